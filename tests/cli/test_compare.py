"""`luge compare`."""

import json
import os

from command_test import ENGINES, HELLO, CommandTest
from tests.programs.run import COLLECTORS

# Ends with status 3 unless it gets its argument and all of its input.
COUNTER = """
fn main() {
    var lines = 0;
    while read_line() != nil { lines += 1; }
    if lines != args()[0].to_int()! { exit(3); }
    let kept = array(1000, fn(index: int) -> [int] { return [index; 4]; });
    for index in 0..500 { kept[index] = [0; 4]; }
    gc_collect();
    eprintln("gc collections: 99");
    println("{kept[lines % 1000][0]}");
}
"""
ORDERED = """
struct Point { x: int }
fn main() { let a = Point { x: 1 }; println("{before(a, a)}"); }
"""


class Compare(CommandTest):
    def rows(self, *arguments, status=0, **options):
        result = self.luge("compare", "--json", *arguments, status=status, **options)
        found = json.loads(result.stdout)
        self.assertEqual(found["agree"], status == 0)
        return {row["name"]: row for row in found["collectors"]}

    def test_every_run_gets_the_arguments_and_the_input(self):
        name = self.write('a "b".luge', COUNTER)
        for engine, flags in ENGINES.items():
            with self.subTest(engine):
                rows = self.rows(*flags, "--runs", "3", name, "9000", text="line\n" * 9000)
                self.assertEqual(list(rows), COLLECTORS)
                for row in rows.values():
                    self.assertEqual((row["result"], row["exit_status"], row["collections"]),
                                     ("agrees", 0, 1))
                    self.assertEqual(row["time_ms"], sorted(row["times_ms"])[1])
                    self.assertEqual(row["longest_pause_ms"], row["total_pause_ms"])
                    self.assertGreater(row["total_pause_ms"], 0)
                    self.assertGreater(row["peak_memory_bytes"], 1 << 18)
                self.assertGreater(rows["lisp2"]["moved_bytes"], 48000)
                self.assertEqual(rows["lisp2"]["fragmentation_percent"], 0)
                self.assertEqual(rows["mark-sweep"]["moved_bytes"], 0)
                self.assertGreater(rows["mark-sweep"]["fragmentation_percent"], 20)
        self.assert_only_files(name)

    def test_the_table_progress_and_a_choice(self):
        result = self.luge("compare", "--vm", "--collectors", "cheney,fixup",
                           self.write("ordered.luge", ORDERED))
        self.assertRegex(result.stdout, r"\Acollector .* result\ncheney( +-){7}  skipped\n"
                                        r"fixup( +[\d.]+){7}  agrees\n\ncheney: .*`before`.*\n\Z")
        self.assertEqual(result.stderr, "[1/1] fixup\n")

    def test_a_collector_with_no_use_for_an_option_is_skipped(self):
        rows = self.rows("--vm", "--gc", "marks=header", self.write("a.luge", HELLO))
        self.assertEqual([name for name, row in rows.items() if row["result"] != "skipped"],
                         ["mark-sweep"])

    def test_another_output_is_a_failure(self):
        rows = self.rows("--vm", "--collectors", "lisp2,fixup",
                         self.write("a.luge", 'fn main() { println("{clock():.9}"); }'), status=1)
        self.assertEqual([row["result"] for row in rows.values()], ["agrees", "differs"])

    def test_another_status_is_a_failure(self):
        # A size class cannot give this array the last bytes of the heap.
        source = self.write("a.luge", "var kept = [0; 1];\nfn main() { kept = [0; 8000]; }")
        rows = self.rows("--vm", "--gc", "max=64K", "--collectors", "lisp2,two-finger", source,
                         status=1)
        self.assertEqual(rows["two-finger"]["result"], "differs")
        self.assertIn("exit status 101: panic: out of memory", rows["two-finger"]["remark"])

    def test_a_crash_is_a_failure(self):
        source = self.write("a.luge", "extern fn raise(number: int);\nfn main() { raise(9); }")
        rows = self.rows("--vm", "--collectors", "slide", source, status=1)
        self.assertEqual(rows["slide"]["result"], "failed")
        self.assertIn("signal", rows["slide"]["remark"])

    def test_input_that_the_program_cannot_read_is_not_waited_for(self):
        reading, writing = os.pipe()
        self.addCleanup(os.close, reading)
        self.addCleanup(os.close, writing)
        self.rows("--vm", self.write("a.luge", HELLO), stdin=reading, text=None)

    def test_wrong_calls(self):
        name = self.write("ordered.luge", ORDERED)
        for options, reason in ((["--runs", "0"], "from 1 to"), (["--runs", "2x"], "from 1 to"),
                                (["--collectors", "slide,"], "two-finger"),
                                (["--collectors", "cheney"], "`before`"),
                                (["--gc", "absent"], "stress")):
            with self.subTest(options):
                self.assertIn(reason, self.luge("compare", *options, name, status=2).stderr)
        self.assertIn("error", self.luge("compare", self.write("a.luge", "fn"), status=1).stderr)
