"""Calls to C, made directly and, in a program with threads, from a parked thread."""

import shutil

from native import NativeTest, run

LIBRARY = """
#include <stdbool.h>
#include <stdint.h>
double mixed(int32_t a, float b, uint8_t c, bool d, uint32_t e, double f, const char *g,
             int64_t h, int64_t i, int64_t j)
{
    return a + b + c + d + e + f + g[1] + h + i + j;
}
void increment(uint8_t *bytes, int64_t count) { while (count--) bytes[count]++; }
int32_t negative(void) { return -5; }
"""

CALLS = """
extern fn mixed(a: i32, b: f32, c: byte, d: bool, e: u32, f: float, g: str,
                h: int, i: int, j: int) -> float;
extern fn increment(bytes: [byte], count: int);
extern fn negative() -> i32;
extern fn snprintf(into: [byte], size: int, format: str, value: float) -> i32;
fn calls() {
    println("{mixed(-1, 0.5, 200, true, 7, 0.25, "a" + "b", 1000, 2000, 3000)} {negative()}");
    let bytes = "abc".bytes();
    increment(bytes, 2);
    println(from_bytes(bytes));
    snprintf(bytes, 3, "%.0f", 42.0);
    println(from_bytes(bytes.slice(0, 2)));
}
"""
PRINTED = "6305.75 -5\nbcc\n42\n"


class Externs(NativeTest):
    def check_calls(self, main):
        (self.folder / "library.c").write_text(LIBRARY)
        run(["cc", "-shared", "-fPIC", "library.c", "-o", "libsample.so"],
            cwd=self.folder, check=True)
        self.assert_always_prints(CALLS + main, PRINTED, "-L.", "-lsample")

    def test_direct_calls(self):
        self.check_calls("fn main() { calls(); }")

    def test_parked_calls(self):
        self.check_calls("fn main() { spawn(calls).join(); }")

    def test_one_symbol_with_two_signatures(self):
        (self.folder / "other.luge").write_text(
            "extern fn abs(x: i32) -> byte;\npub fn low(x: int) -> byte { return abs(x); }\n")
        source = """
            import "other.luge";
            extern fn abs(x: i32) -> i32;
            fn main() { println("{abs(-258)} {other.low(-258)}"); }"""
        self.assert_always_prints(source, "258 2\n")

    def test_a_function_may_have_the_name_of_one_in_c(self):
        source = """
            struct Cell { value: int }
            fn memcpy(cell: Cell) -> int { gc_collect(); return cell.value; }
            fn main() { let cell = Cell { value: 4 }; println("{memcpy(cell) + cell.value}"); }"""
        self.assert_always_prints(source, "8\n")

    def test_a_missing_function_is_an_error_at_its_declaration(self):
        source = "fn main() { if args().len() < 0 { absent(); } }\nextern fn absent();\n"
        for linker in ["bfd"] + (["lld"] if shutil.which("ld.lld") else []):
            result = self.try_build(source, environment={"CC": f"cc -fuse-ld={linker}"})
            self.assertEqual(result.returncode, 1)
            first, line, caret = result.stderr.splitlines()
            self.assertRegex(first, r"^main.luge:2:11: error: cannot find the C function 'absent'")
            self.assertEqual(line.index("absent"), caret.index("^"))

    def test_the_runtime_is_not_a_library(self):
        result = self.try_build("extern fn luge_poll_slow();\nfn main() { luge_poll_slow(); }")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"^main.luge:1:\d+: error: cannot find the C function")
