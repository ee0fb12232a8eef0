"""Random statements, as lists of lines. `depth` limits expressions, and `nesting` blocks."""

from model import BOOL, BYTE, INT, STR, Type, Variable, block
from operations import ASSIGNMENTS

STOP_WHEN_SPENT = "if support.is_spent() { break; }"


class Statements:
    def __init__(self, program):
        self.program = program
        self.random = program.random
        self.universe = program.universe
        self.helpers = program.helpers
        self.expressions = program.expressions

    def body(self, scope, count, depth, nesting):
        """The whole of a function or closure."""
        fallback = self.expressions.leaf(scope.result, scope)
        lines = [f"if support.is_spent() {{ return {fallback}; }}"]
        lines += self.sequence(scope, count, depth, nesting)
        return [*lines, f"return {self.expressions.expected(scope.result, scope, depth)};"]

    def sequence(self, scope, count, depth, nesting):
        """Ends by reading some variables, which so stay live across all that went before."""
        ways = {self.declaration: 5, self.assignment: 6, self.mutation: 4, self.call: 2,
                self.jump: 1, self.effect: 1}
        compound = {self.branch: 2, self.counted_loop: 2, self.open_loop: 2, self.match: 1}
        lines = []
        for _ in range(count):
            if nesting > 0 and self.random.random() < 0.3:
                way = self.random.choices(list(compound), list(compound.values()))[0]
                lines += way(scope, depth, nesting - 1)
            else:
                lines += self.random.choices(list(ways), list(ways.values()))[0](scope, depth)
        recent = scope.variables[-count - 2:]
        for variable in self.random.sample(recent, min(len(recent), (count + 1) // 2)):
            lines.append(self.helpers.note(variable.type, variable.name, 2))
        return lines

    def nested(self, scope, depth, nesting):
        return self.sequence(scope, self.random.randint(1, 3), depth, nesting)

    def type_among(self, *kinds):
        fitting = [each for each in self.universe.types if each.kind in kinds]
        return self.random.choice(fitting)

    def declaration(self, scope, depth):
        type = self.universe.any_type()
        variable = Variable(self.program.new_name(), type, self.random.random() < 0.6)
        head = f"{'var' if variable.is_mutable else 'let'} {variable.name}"
        if self.random.random() < 0.5:
            line = f"{head}: {type} = {self.expressions.expected(type, scope, depth)};"
        else:
            line = f"{head} = {self.expressions.of(type, scope, depth)};"
        scope.variables.append(variable)
        return [line]

    def place(self, scope):
        """A variable, or a path of fields and elements from one."""
        variable = self.random.choice([each for each in scope.variables if each.is_mutable
                                       or each.type.kind in ("struct", "pair", "array")])
        text, type, may_stop = variable.name, variable.type, variable.is_mutable
        while not may_stop or self.random.random() < 0.7:
            if fields := self.universe.fields(type):
                name, type = self.random.choice(list(fields.items()))
                text += f".{name}"
            elif type.kind == "array":
                text += f"[support.wrap({self.expressions.of(INT, scope, 0)}, {text}.len())]"
                type = type.inner
            else:
                break
            may_stop = True
        return text, type

    def assignment(self, scope, depth):
        place, type = self.place(scope)
        sign = self.random.choice(ASSIGNMENTS.get(type.kind, []) + ["="] * 3)
        return [f"{place} {sign} {self.expressions.expected(type, scope, depth)};"]

    def mutation(self, scope, depth):
        """A call that changes an array, a Vec or a Map."""
        types = [each for each in self.universe.types if each.kind in ("array", "vec", "map")]
        if not types:
            return self.assignment(scope, depth)
        type = self.random.choice(types)
        whole = self.expressions.of(type, scope, 1)
        item = self.expressions.expected(type.inner, scope, depth)
        chance = self.random.random()
        if type.kind == "map":
            return [f"{whole}.set({self.expressions.of(type.parts[0], scope, 1)}, {item});"]
        if chance < 0.15:
            less = self.expressions.closure(Type("fn", (type.inner, type.inner, BOOL)), scope, 1)
            return [f"{whole}.sort_by({less});"]
        if type.kind == "array":
            return [f"{whole}.fill({item});"]
        if chance < 0.35:
            return block("", [f"let items = {whole};", f"let item: {type.inner} = {item};",
                              "if items.len() > 0 { items[items.len() / 2] = item; }"])
        return [f"{whole}.clear();" if chance < 0.4 else f"{whole}.push({item});"]

    def call(self, scope, depth):
        if not self.program.callees:
            return self.mutation(scope, depth)
        function = self.random.choice(self.program.callees)
        call = self.expressions.call_of(function, scope, depth - 1)
        return [self.helpers.note(function.type.inner, call, 2)]

    def jump(self, scope, depth):
        jumps = ["break;", "continue;"] if scope.in_loop else []
        jumps.append(f"return {self.expressions.expected(scope.result, scope, depth)};")
        condition = self.expressions.fill("$bool && support.trace & 1 == 0", scope, depth)
        return [f"if {condition} {{ {self.random.choice(jumps)} }}"]

    def effect(self, scope, depth):
        template = self.random.choice([
            "if support.fuel % 16 == 0 { gc_collect(); }",
            'println("{($int)} {($float)} " + $str);',
            "{ let out = Builder.new(); out.add($str); out.add_byte($byte); print(out.build()); }",
        ])
        return [self.expressions.fill(template, scope, depth - 1)]

    def branch(self, scope, depth, nesting):
        if self.random.random() < 0.4:
            type = self.universe.add(Type("optional", (self.type_among("struct", "int"),)))
            held = Variable(self.program.new_name(), type.inner)
            head = f"if let {held.name} = {self.expressions.of(type, scope, depth)}"
            lines = block(head, self.nested(scope.nested(held), depth, nesting))
        else:
            head = f"if {self.expressions.of(BOOL, scope, depth)}"
            lines = block(head, self.nested(scope.nested(), depth, nesting))
        if self.random.random() < 0.5:
            lines += block("else", self.nested(scope.nested(), depth, nesting))
        return lines

    def counted_loop(self, scope, depth, nesting):
        """Burns no fuel, so that the optimiser sees a plain loop."""
        counter = Variable(self.program.new_name(), INT)
        limit = self.expressions.fill(self.random.choice(["3", "5", "($int & 7)"]), scope, 1)
        inside = scope.nested(counter, is_loop=True)
        return block(f"for {counter.name} in 0..{limit}", self.nested(inside, depth, nesting))

    def open_loop(self, scope, depth, nesting):
        type = self.type_among("array", "vec", "str", "bool")
        subject = self.expressions.of(type, scope, 1)
        if type == BOOL:
            head, bound = f"while {subject} && support.fuel % 8 != 0", []
        else:
            bound = [Variable(self.program.new_name(), BYTE if type == STR else type.inner)]
            head = f"for {bound[0].name} in {subject}"
            if type.kind == "vec" and self.random.random() < 0.2:
                head = f"while let {bound[0].name} = {subject}.pop()"
        inside = scope.nested(*bound, is_loop=True)
        return block(head, [STOP_WHEN_SPENT, *self.nested(inside, depth, nesting)])

    def match(self, scope, depth, nesting):
        head, arms = self.program.patterns.match(scope, depth)
        lines = []
        for pattern, inner in arms:
            lines += block(f"{pattern} =>", self.sequence(inner.nested(), 1, depth, nesting))
        return block(head, lines)
