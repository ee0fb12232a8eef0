"""Long flat code builds, also with little address space, and still has exact roots."""

import resource

from native import SANITIZED, NativeTest


def limit_address_space():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))


class LargeFunctions(NativeTest):
    def check(self, statements, expected):
        source = "struct Cell { value: int }\n"
        source += f"fn main() {{\nlet x = args().len() + 1;\n{statements}\n}}"
        program = self.build(source, preexec_fn=limit_address_space)
        self.assert_prints(program, f"{expected}\n", {"LUGE_GC": "stress=101,verify"})

    def test_a_long_sum(self):
        terms = " + ".join(f"x * {term}" for term in range(10_000))
        self.check(f'let sum = {terms};\nprintln("{{sum}}");', sum(range(10_000)))

    def test_a_long_chain_of_branches(self):
        arms = (f'if x + 4998 == {arm} {{ println("arm {arm}"); }}' for arm in range(5_000))
        self.check("\nelse ".join(arms), "arm 4999")

    def test_a_long_literal(self):
        items = ", ".join(map(str, range(100_000)))
        self.check(f'let items = [{items}];\nprintln("{{items[99998 + x]}}");', 99_999)

    def test_a_long_literal_of_objects(self):
        items = ", ".join(f"Cell {{ value: x + {item} }}" for item in range(3_000))
        total = 'var sum = 0;\nfor item in items { sum += item.value; }\nprintln("{sum}");'
        self.check(f"let items = [{items}];\n{total}", sum(range(3_001)))
