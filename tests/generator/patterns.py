"""Random arms for `match`."""

from model import BOOL, BYTE, INT, STR, Variable, with_payload
from operations import LITERALS


class Patterns:
    def __init__(self, program):
        self.program = program
        self.random = program.random
        self.universe = program.universe

    def match(self, scope, depth):
        """The head of a match, and each arm's pattern with the scope of its body."""
        kinds = ("enum", "list", "optional") if self.random.random() < 0.8 else ("int", "str")
        type = self.random.choice([each for each in self.universe.types if each.kind in kinds])
        arms = {}
        for _ in range(self.random.randint(1, 3)):
            bound = []
            pattern = self.refutable(type, bound, 2)
            arms[pattern] = scope.nested(*bound)
        head = f"match ({self.program.expressions.of(type, scope, depth)})"
        return head, [*arms.items(), ("_", scope)]

    def any(self, type, bound, depth):
        if depth > 0 and self.random.random() < 0.3:
            if pattern := self.refutable(type, bound, depth):
                return pattern
        if self.random.random() < 0.2:
            return "_"
        bound.append(Variable(self.program.new_name(), type))
        return bound[-1].name

    def refutable(self, type, bound, depth):
        """A pattern that tests something, or None if the type has none."""
        if type in (INT, BYTE, BOOL, STR):
            return self.random.choice(LITERALS[type.kind])
        if type.kind == "optional":
            is_nil = self.random.random() < 0.2
            return "nil" if is_nil else self.any(type.inner, bound, depth - 1) + "?"
        if type.kind in ("enum", "list"):
            name, payload = self.random.choice(list(self.universe.variants(type).items()))
            return with_payload(name, [self.any(part, bound, depth - 1) for part in payload])
        return None
