"""Long flat code is not nesting: it must cost the compiler no stack and no quadratic time.

Each program depends on `one`, which is known only at run time, so nothing is folded away.
"""

from lowering import WAYS, LoweringTest, execute


class LongCode(LoweringTest):
    def check(self, body, expected, declarations=""):
        source = self.write(f"{declarations}\nfn main() {{\nlet one = args().len() + 1;\n"
                            f"{body}\nprintln(\"{{result}}\");\n}}\n")
        for way in WAYS:
            with self.subTest(way):
                result = execute(*self.command(source, way))
                self.assertEqual((result.stdout, result.stderr), (f"{expected}\n", ""))

    def test_sum(self):
        self.check(f"let result = {' + '.join(['one'] * 10_000)};", 10_000)

    def test_else_if(self):
        branches = " else ".join(f"if n == {i} {{ result = {i * i}; }}" for i in range(5_000))
        self.check(f"let n = one * 4321; var result = 0;\n{branches}", 4321 * 4321)

    def test_match(self):
        arms = "".join(f"{i} => {i * 3},\n" for i in range(5_000))
        self.check(f"let result = match one * 4321 {{ {arms} _ => 0 }};", 4321 * 3)

    def test_array_of_numbers(self):
        elements = ", ".join("one" if i == 777 else f"{i - 5}" for i in range(100_000))
        self.check(f"var result = 0; for x in [{elements}] {{ result += x; }}",
                   sum(range(-5, 99_995)) - 772 + 1)

    def test_array_of_strings(self):
        elements = ", ".join(f'"{i % 1000}"' for i in range(100_000))
        self.check(f"let result = [{elements}][one * 99_998];", 998)

    def test_conditions(self):
        tests = " || ".join(f"one > 0 && one == {i}" for i in range(2_000, 0, -1))
        self.check(f"let result = {tests};", "true")

    def test_method_chain(self):
        self.check(f"let result = (Count {{ n: 0 }}){'.add(one)' * 2_000}.n;", 2_000,
                   "struct Count { n: int }\n"
                   "impl Count { fn add(self, n: int) -> Count { self.n += n; return self; } }")

    def test_chain_of_types(self):
        types = "".join(f"struct S{i} {{ next: S{i + 1}? }}\n" for i in range(20_000))
        self.check("let result = (S0 { next: nil }).next == nil && one == 1;", "true",
                   types + "struct S20000 {}")
