"""A backtrace gives the line of the operation that failed, even within a long expression."""

import re

from lowering import WAYS, LoweringTest, execute

# Each line that a backtrace must name says for which argument, and in which function.
PROGRAM = """\
fn pick(row: [int], n: int) -> int {
    return row[0]
        + row[n];                               // 1:pick
}

let ARGUMENT = args()[0].to_int()!;
let EARLY = 1 / ARGUMENT;                       // 0:EARLY

fn main() {
    let n = ARGUMENT;
    let none: int? = nil;
    var total = 1 +
        pick([EARLY], if n == 1 { 5 } else { 0 })   // 1:main
        + 2;
    total /=                                    // 2:main
        pick([n - 2], 0);
    while total >= -9
        && (n != 3 || none! > 0) {              // 3:main
        total -= 10;
    }
    let check = fn() {
        assert(                                 // 4:main.<closure>
            n != 4);
    };
    let call = assert;
    call(n != 5);                               // 5:main
    check();                                    // 4:main
}
"""


def expected_frames(argument):
    return [(match[1], str(number)) for number, line in enumerate(PROGRAM.split("\n"), 1)
            if (match := re.search(rf"// {argument}:(\S+)", line))]


class PanicLines(LoweringTest):
    def test_each_frame(self):
        source = self.write(PROGRAM)
        for way in WAYS:
            command = self.command(source, way)
            for argument in range(6):
                with self.subTest(way=way, argument=argument):
                    errors = execute(*command, argument).stderr
                    frames = re.findall(r"^  at (\S+) \(.*:(\d+)\)$", errors, re.MULTILINE)
                    self.assertEqual(frames, expected_frames(argument), errors)
