"""What the lowering puts in a module, and what it leaves out."""

import re

from lowering import LUGE, WAYS, LoweringTest, execute


class Bytecode(LoweringTest):
    def lower(self, text):
        return self.build(self.write(text), "--emit", "bytecode").read_text()

    def test_only_the_instances_in_use(self):
        text = self.lower("""
            struct Unused { x: int }
            fn unused(value: Unused) { println("{value.x}".trim()); }
            fn same<T>(value: T) -> T { return value; }
            fn main() { println(same("{same(1)} {same(2)}")); }""")
        self.assertCountEqual(re.findall(r'^fn "?([^"(]+)', text, re.MULTILINE),
                              ["<entry>", "main", "same<int>", "same<str>"])
        self.assertNotIn("Unused", text)

    def test_constant_globals_are_folded(self):
        text = self.lower("""
            let SIZE = 1 << 20;
            let MASK = SIZE - 1;
            fn main() -> int { return args().len() & MASK; }""")
        self.assertIn("const 1048575", text)
        self.assertNotIn("get_global", text)

    def test_only_a_read_that_may_be_early_is_checked(self):
        text = self.lower("""
            var first = args().len();
            var second = peek();
            var third = 3;
            fn peek() -> int { return if first > 0 { third } else { first }; }
            fn main() -> int { return first + second + third; }""")
        self.assertEqual(re.findall(r"get_global \W?(\w+)\.is_set_up", text), ["third"])

    def test_a_long_function_needs_no_more_registers(self):
        def registers(lines):
            body = "x = x * 3 + (x >> 1);\n" * lines
            text = self.lower(f"fn main() -> int {{ var x = 1;\n{body} return x; }}")
            return set(re.findall(r"%\w+", text))

        self.assertEqual(registers(1000), registers(1))

    def test_an_unused_extern_must_exist(self):
        source = self.write("fn main() { }\nextern fn luge_has_no_such_function();\n")
        for way, flags in zip(WAYS, (["--vm"], ["-O0"], [])):
            with self.subTest(way):
                result = execute(LUGE, "run", *flags, source)
                self.assertEqual(result.returncode, 1)
                self.assertRegex(result.stderr, r"program\.luge:2:\d+: error: .*no_such_function")
