"""The optimiser does not change which objects a collection keeps."""

from native import NativeTest

WATCHED = """
struct Cell { value: int }
struct Holder { cell: Cell?, count: int }
fn main() {
    let zero = args().len();
    let cell = Cell { value: 1 };
    let watch = Weak.new(cell);
"""


class Reachability(NativeTest):
    def check(self, statements, expected):
        self.assert_always_prints(WATCHED + statements + "}", expected + "\n")

    def test_a_struct_that_never_escapes_keeps_its_fields(self):
        self.check("""
            let holder = Holder { cell: cell, count: 2 };
            gc_collect();
            println("{watch.get() != nil} {holder.count}");""", "true 2")

    def test_a_nil_that_only_the_collector_reads_is_stored(self):
        self.check("""
            let cells: [Cell?] = [nil; 4];
            cells[zero] = cell;
            if cells[zero * zero] == nil { return; }
            cells[zero] = nil;
            gc_collect();
            let gone = watch.get() == nil;
            cells[zero] = Cell { value: 2 };
            println("{gone} {cells[zero * zero]!.value}");""", "true 2")

    def test_a_comparison_is_not_put_off(self):
        self.check("""
            let same = watch.get() == cell;
            gc_collect();
            if watch.get() == nil { println("gone {same}"); }""", "gone true")

    def test_a_comparison_is_not_made_early(self):
        self.check("""
            let other = watch.get();
            for i in 0..zero + 2 {
                gc_collect();
                print("{watch.get() != nil} {other == cell} ");
            }
            println("done");""", "true true true true done")

    def test_a_choice_is_not_put_off(self):
        self.check("""
            let other = Cell { value: 2 };
            let chosen = if zero == 0 { other } else { cell };
            gc_collect();
            if watch.get() == nil { println("gone {chosen.value}"); }""", "gone 2")
