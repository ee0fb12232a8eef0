"""The root table is what keeps a program right: without one of its roots, the program is not."""

import io

from native import LEVELS, STRESS, NativeTest, run, sections

# Both parameters are roots while the pair is allocated, and are then stored in the heap.
PAIRS = """
struct Pair { first: Pair?, second: Pair? }
var kept: Pair? = nil;
fn grow(older: Pair, newer: Pair, rounds: int) {
    kept = Pair { first: older, second: newer };
    if rounds > 0 { grow(newer, kept!, rounds - 1); }
}
fn main() {
    let seed = Pair { first: nil, second: nil };
    grow(seed, Pair { first: seed, second: nil }, 20 + gc_count() / 1000);
    gc_collect();
    println("{kept!.second!.second == kept!.first}");
}
"""


def read_number(stream):
    number = shift = 0
    while True:
        byte = stream.read(1)[0]
        number |= (byte & 0x7f) << shift
        shift += 7
        if byte < 0x80:
            return number


def find_masks(table):
    """Where the table, drawn in stackmaps/table_format.h, has a run of more than one root."""
    stream = io.BytesIO(table)
    _, widths = stream.read(2)
    row_bytes = (widths & 7) + (widths >> 3 & 7) + 2
    count, entries_bytes = read_number(stream), read_number(stream)
    end = stream.seek(count * row_bytes, io.SEEK_CUR) + entries_bytes
    while stream.tell() < end:
        if widths & 0x40:
            read_number(stream)
        runs, has_derived = divmod(read_number(stream), 2)
        derived = read_number(stream) if has_derived else 0
        for _ in range(runs):
            read_number(stream)
            place = stream.tell()
            if read_number(stream) != 0:
                yield place
        for _ in range(2 * derived):
            read_number(stream)


class RootTable(NativeTest):
    def test_a_missing_root_is_caught(self):
        for level in LEVELS:
            program = self.build(PAIRS, *level)
            self.assert_prints(program, "true\n", STRESS)
            section = sections(program)[".luge_roots"]
            whole = program.read_bytes()
            places = list(find_masks(whole[section.offset:][:section.size]))
            self.assertTrue(places)
            for place in places:
                damaged = bytearray(whole)
                damaged[section.offset + place] &= damaged[section.offset + place] - 1
                program.write_bytes(damaged)
                self.assert_prints(program, "true\n", {"LUGE_GC": "nursery=1M"})
                result = run([program], STRESS)
                self.assertEqual((result.returncode, result.stdout), (101, ""))
                self.assertIn("verif", result.stderr)
