"""Two functions that a program gets for each type that needs them: one makes a value from a seed,
and one folds a value into the trace.

Each step into something that can be empty divides the seed, and 0 makes it empty, so making ends.
Noting stops at a depth, because values may be cyclic. Every array has at least two elements."""

from model import block, record, with_payload

NOTE_DEPTH = 4

SCALAR_MAKERS = {
    "int": "({} * 37)",
    "byte": "({} as byte)",
    "float": "({} as float / 4.0)",
    "bool": "({} % 2 == 1)",
    "str": '"s{{{}}}"',
}

SCALAR_DIGESTS = {
    "int": "{}",
    "byte": "{} as int",
    "float": 'hash("{{{}}}")',
    "bool": "{} as int",
    "str": "hash({})",
}


class Helpers:
    def __init__(self, universe):
        self.universe = universe
        self.functions = {}

    def lines(self):
        return [line for function in self.functions.values() for line in function]

    def define(self, verb, type, signature, write_body):
        name = f"{verb}_{self.universe.types.index(type)}"
        if name not in self.functions:
            self.functions[name] = []  # a recursive type asks for it again
            self.functions[name] = block(f"fn {name}{signature}", write_body(type))
        return name

    def make(self, type, seed):
        """An expression for a new value. `seed` is an int that is not negative."""
        if type.kind in SCALAR_MAKERS:
            return SCALAR_MAKERS[type.kind].format(f"({seed})")
        return f"{self.define('make', type, f'(seed: int) -> {type}', self.maker)}({seed})"

    def note(self, type, value, depth=NOTE_DEPTH):
        """A statement that folds `value` into the trace."""
        if type.kind in SCALAR_DIGESTS:
            return f"support.note({SCALAR_DIGESTS[type.kind].format(value)});"
        name = self.define("note", type, f"(value: {type}, depth: int)", self.noter)
        return f"{name}({value}, {depth});"

    def maker(self, type):
        if type.kind in ("struct", "pair"):
            fields = self.universe.fields(type).items()
            return [f"return {record(type, ((f, self.make(t, 'seed')) for f, t in fields))};"]
        if type.kind in ("enum", "list"):
            return self.variant_maker(type)
        if type.kind == "array":
            return [f"return [{self.make(type.inner, 'seed')}; 2 + seed % 3];"]
        smaller = self.make(type.inner, "seed / 3")
        if type.kind == "optional":
            return ["if seed % 4 == 0 { return nil; }", f"return {smaller};"]
        if type.kind == "fn":
            return [f"return fn(x: {type.parts[0]}) -> {type.inner} {{ return {smaller}; }};"]
        if type.kind == "vec":
            fill = f"made.push({smaller});"
        else:
            fill = f"made.set({self.make(type.parts[0], 'i')}, {smaller});"
        return [f"let made: {type} = {type.kind.title()}.new();",
                f"for i in 0..seed % 3 {{ {fill} }}", "return made;"]

    def variant_maker(self, type):
        first, *others = self.universe.variants(type).items()
        lines = []
        for number, (name, payload) in enumerate(others, 1):
            value = with_payload(name, [self.make(part, "seed / 3") for part in payload])
            lines.append(f"if seed % {len(others) + 1} == {number} {{ return {value}; }}")
        return [*lines, f"return {first[0]};"]

    def noter(self, type):
        return ["if depth == 0 { return; }", *self.note_parts(type)]

    def note_parts(self, type):
        def deeper(part, value):
            return self.note(part, value, "depth - 1")

        if type.kind in ("struct", "pair"):
            return [deeper(t, f"value.{f}") for f, t in self.universe.fields(type).items()]
        if type.kind in ("enum", "list"):
            arms = []
            for number, (name, payload) in enumerate(self.universe.variants(type).items()):
                names = [f"p{i}" for i in range(len(payload))]
                notes = [f"support.note({number});", *map(deeper, payload, names)]
                arms.append(f"{with_payload(name, names)} => {{ {' '.join(notes)} }}")
            return block("match value", arms)
        if type.kind == "optional":
            return [f"if let held = value {{ {deeper(type.inner, 'held')} }}", "support.note(1);"]
        if type.kind == "fn":
            return []
        item = "value.get(value.keys()[i])!" if type.kind == "map" else "value[i]"
        return ["support.note(value.len());",
                f"for i in max(0, value.len() - 3)..value.len() {{ {deeper(type.inner, item)} }}"]
