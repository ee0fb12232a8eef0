"""The types and variables of a generated program."""

from dataclasses import dataclass, field

SPELLINGS = {
    "array": "[{}]",
    "vec": "Vec<{}>",
    "map": "Map<{}, {}>",
    "pair": "support.Pair<{}, {}>",
    "list": "support.List<{}>",
}


@dataclass(frozen=True)
class Type:
    kind: str
    parts: tuple = ()  # the type arguments; for a function, its parameters and then its result
    name: str = ""  # of a struct or enum

    def __str__(self):
        if self.kind == "fn":
            return f"fn({commas(self.parts[:-1])}) -> {self.inner}"
        if self.kind == "optional":
            return f"({self.inner})?" if self.inner.kind == "fn" else f"{self.inner}?"
        if self.kind in SPELLINGS:
            return SPELLINGS[self.kind].format(*self.parts)
        return self.name or self.kind

    @property
    def inner(self):
        """What the type holds or returns."""
        return self.parts[-1]

    @property
    def is_ref(self):
        return self.kind in ("struct", "array", "pair", "vec", "map")


INT, BYTE, FLOAT, BOOL, STR = SCALARS = [Type(k) for k in ("int", "byte", "float", "bool", "str")]


@dataclass(frozen=True)
class Variable:
    name: str
    type: Type
    is_mutable: bool = False


@dataclass
class Scope:
    """What a piece of code can name, and where it can jump."""

    variables: list = field(default_factory=list)
    result: Type = None
    in_loop: bool = False

    def nested(self, *variables, is_loop=False):
        return Scope([*self.variables, *variables], self.result, self.in_loop or is_loop)


@dataclass(frozen=True)
class Function:
    name: str
    type: Type
    owner: Type = None  # the type of `self`, for a method


def commas(items):
    return ", ".join(map(str, items))


def block(head, lines):
    return [head + " {" if head else "{", *("    " + line for line in lines), "}"]


class Universe:
    """The few types that one program uses. With few, values of each meet often."""

    def __init__(self, random):
        self.random = random
        self.types = list(SCALARS)
        self.members = {}  # a struct's fields or an enum's variants, by name
        named = [Type("struct", name="Node"), Type("enum", name="Shape"),
                 Type("struct", name="Crate")]
        for each in named:
            self.declare(each, named)
        for _ in range(3):
            self.add(self.container(self.any_type()))

    def add(self, type):
        for part in type.parts:
            self.add(part)
        if type not in self.types:
            self.types.append(type)
        return type

    def any_type(self):
        """Favours references, which are what can go wrong."""
        references = self.types[len(SCALARS) - 1:]
        return self.random.choice(references if self.random.random() < 0.6 else SCALARS)

    def container(self, inner, kinds=("array", "pair", "optional", "vec", "map", "list", "fn")):
        kind = self.random.choice(kinds)
        if kind == "map":
            return Type(kind, (self.random.choice([INT, BYTE, BOOL, STR]), inner))
        if kind in ("pair", "fn"):
            return Type(kind, (self.random.choice(SCALARS), inner))
        return Type(kind, (inner,))

    def member_type(self, named):
        """A type may lead back to itself only through something that can be empty."""
        complete = [each for each in self.types if each in SCALARS or each in self.members]
        chance = self.random.random()
        if chance < 0.35:
            return self.add(self.container(self.random.choice(named), ("optional", "vec")))
        inner = self.random.choice(complete)
        return self.add(self.container(inner)) if chance < 0.55 else inner

    def declare(self, type, named):
        def several(least, most):
            return [self.member_type(named) for _ in range(self.random.randint(least, most))]

        if type.kind == "struct":
            members = dict(zip("abcde", several(2, 5)))
        else:
            members = {"Plain": [], "Dot": several(0, 1), "Line": several(1, 3),
                       "Nest": [type, *several(0, 1)]}
        self.members[self.add(type)] = members

    def fields(self, type):
        if type.kind == "pair":
            return dict(zip(("first", "second"), type.parts))
        return self.members[type] if type.kind == "struct" else {}

    def variants(self, type):
        """Each variant's full name and payload. The first has none."""
        if type.kind == "list":
            return {"support.List.End": [], "support.List.Link": [type.inner, type]}
        return {f"{type}.{name}": payload for name, payload in self.members[type].items()}

    def declarations(self):
        for type, members in self.members.items():
            if type.kind == "struct":
                listed = (f"{name}: {member}" for name, member in members.items())
            else:
                listed = (with_payload(name, payload) for name, payload in members.items())
            yield f"{type.kind} {type} {{ {commas(listed)} }}"


def with_payload(variant, items):
    return f"{variant}({commas(items)})" if items else variant


def record(type, values):
    name = "support.Pair" if type.kind == "pair" else type.name
    return f"{name} {{ {commas(f'{field}: {value}' for field, value in values)} }}"
