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
                self.assertEqual(result.stderr, "")
                self.assertEqual(result.stdout.encode(), f"{expected}\n".encode())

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

    def test_array_of_optionals(self):
        elements = ", ".join(f"{i}" if i % 5 else "nil" for i in range(100_000))
        self.check(f"let all: [int?] = [{elements}]; var result = 0;\n"
                   "for i in 0..all.len() { if all[i] == i { result += one; } }", 80_000)

    def test_array_of_objects(self):
        """Elements of several shapes, among a few that must be evaluated in their turn."""
        def element(i):
            if i % 25_000 == 1:
                return "Row.Flag(next())", f"{i // 25_000 % 2 == 0}".lower()
            return [(f"Row.Point(Point {{ x: {i}, y: -{i} }})", f"{i},{-i}"),
                    (f"Row.Point(Point {{ y: {i}, x: -{i} }})", f"{-i},{i}"),
                    (f"Row.Text([\"{i % 7}\", \"\"], -{i}.5)", f"{i % 7}2-{i}.5"),
                    (f"Row.Text([\"{i % 9}\"], {i}.5)", f"{i % 9}1{i}.5"),
                    ("Row.Flag(!true)", "false"), ("Row.Empty", "empty")][i % 6]

        elements, shown = zip(*map(element, range(100_000)))
        self.check(f"let texts: Vec<str> = Vec.new();\nfor row in [{', '.join(elements)}] {{\n"
                   "texts.push(show(row)); }\nlet result = join(texts, \" \");", " ".join(shown),
                   """struct Point { x: int, y: int }
                   enum Row { Point(Point), Text([str], float), Flag(bool), Empty }
                   var flag = false;
                   fn next() -> bool { flag = !flag; return flag; }
                   fn show(row: Row) -> str {
                       return match row {
                           Row.Point(point) => "{point.x},{point.y}",
                           Row.Text(texts, real) => "{texts[0]}{texts.len()}{real}",
                           Row.Flag(value) => "{value}",
                           Row.Empty => "empty",
                       };
                   }""")
