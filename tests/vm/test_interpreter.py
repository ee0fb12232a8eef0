"""The interpreter against Python: each choice of steps, and random control flow."""

import itertools
import math
import operator
import os
import random

from bytecode_test import BytecodeTest, program
from command_test import ENGINES

INTS = [0, 1, -1, 7, -64, 2**63 - 1, -2**63]
BYTES = [0, 1, 7, 200, 255]
FLOATS = [0.0, -0.0, 1.5, -math.inf, math.nan]
TESTS = {"eq": operator.eq, "ne": operator.ne, "lt": operator.lt, "le": operator.le}


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


ON_BYTES = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": quotient,
            "rem": lambda a, b: a - quotient(a, b) * b,
            "and": operator.and_, "or": operator.or_, "xor": operator.xor}
ON_INTS = {**ON_BYTES, "shl": lambda a, b: a << b % 64, "shr": lambda a, b: a >> b % 64,
           "ushr": lambda a, b: a % 2**64 >> b % 64}


def wrap(value):
    return (value + 2**63) % 2**64 - 2**63


def operand_forms(kind, a, b):
    """Code that sets %a and %b, with each as a constant and as a variable in turn."""
    for is_variable in itertools.product([False, True], repeat=2):
        lines = [f"%a: {kind} = const {a}", f"%b: {kind} = const {b}"]
        lines += [f"{name} = move {name}" for name in itertools.compress(["%a", "%b"], is_variable)]
        yield "\n".join([*lines, "jump go\ngo:\n"])


class Steps(BytecodeTest):
    def assert_cases(self, cases):
        """Each case is code that sets %n, and the value that it must have."""
        functions = "".join(f"fn f{number}() {{\n{code}\ncall show, %n\nreturn\n}}\n"
                            for number, (code, _) in enumerate(cases))
        calls = "\n".join(f"call f{number}" for number in range(len(cases)))
        printed = self.interpret(program(calls, functions)).stdout.split()
        self.assertEqual(len(printed), len(cases))
        for (code, expected), line in zip(cases, printed):
            self.assertEqual(int(line), expected, code)

    def test_arithmetic(self):
        kinds = [("int", INTS, ON_INTS, wrap), ("byte", BYTES, ON_BYTES, lambda n: n % 256)]
        self.assert_cases([
            (f"{operands}%r: {kind} = {name} %a, %b\n%n: int = convert %r", narrow(model(a, b)))
            for kind, values, models, narrow in kinds
            for (name, model), a, b in itertools.product(models.items(), values, values)
            if b != 0 or name not in ("div", "rem")
            for operands in operand_forms(kind, a, b)])

    def test_comparisons_kept_and_branched_on(self):
        yes, no = "yes:\n%n = const 1\njump end\n", "no:\n%n = const 0\njump end\n"
        branch = "var %n: int\nbranch %r, yes, no\n"
        uses = ["%n: int = convert %r", f"{branch}{yes}{no}end:", f"{branch}{no}{yes}end:"]
        self.assert_cases([
            (f"{operands}%r: bool = {name} %a, %b\n{use}", int(model(a, b)))
            for kind, values in (("int", [-2**63, 0, 2**63 - 1]), ("float", FLOATS))
            for (name, model), a, b in itertools.product(TESTS.items(), values, values)
            for operands in operand_forms(kind, a, b) for use in uses])

    def test_floats_saturate(self):
        cases = [("nan", 0, 0), ("inf", 2**63 - 1, 255), ("-inf", -2**63, 0), ("-1.9", -1, 0),
                 ("254.9", 254, 254), ("9223372036854775808", 2**63 - 1, 255)]
        self.assert_cases([
            (f"%a: float = const {text}\n%r: {kind} = convert %a\n%n: int = convert %r", value)
            for text, *values in cases for kind, value in zip(["int", "byte"], values)])

    def test_checks_that_only_bytecode_can_fail(self):
        one = "%one: int = const 1\n%zero: int = const 0\n"
        cases = {
            "%e: E = variant A\n%n: int = payload %e, B, 0": "variant",
            "%b: buffer<str> = new_buffer %one\n%s: str = get %b, %zero": "empty",
            "%s: str = get_global g": "global",
            "%s: str? = nil\n%t: str = unwrap %s": "unwrapped nil",
            "%n: int = rem %one, %zero": "division by zero",
            "check_index %one, %one": "index out of bounds",
            "%a: [int] = empty_array\ncopy %a, %zero, %a, %zero, %one": "index out of bounds",
            "unreachable\nnext:": "unreachable",
        }
        for code, message in cases.items():
            with self.subTest(code):
                text = program(one + code, "enum E { A, B(int) }\nglobal g: str")
                self.assertRegex(self.interpret(text, status=101).stderr, f"^panic: .*{message}")


class Cell:
    SIZE_BYTES = 16

    def __init__(self, number):
        self.number = number


def number_of(cell):
    return cell.number if cell else 0


class RandomFunction:
    """Blocks that copy, wrap, test and allocate cells, and jump anywhere while there is fuel.
    The model of a register is its Cell, or None."""

    def __init__(self, name, seed):
        self.name = name
        self.random = random.Random(seed)
        self.cells = ["%p"]
        self.blocks = []
        for _ in range(self.random.randint(2, 7)):
            self.blocks.append(self.make_block(len(self.blocks)))

    def make_block(self, number):
        """Only a register of the first block is sure to be set in the others."""
        known = list(self.cells)
        actions = []
        for position in range(self.random.randint(0, 6)):
            kind = self.random.choice(["move", "next", "wrap", "nil", "show"])
            source = self.random.choice(known)
            target = self.random.choice([f"%r{number}_{position}"] * 2 + known)
            if kind != "show" and target not in known:
                known.append(target)
            actions.append((kind, target, source))
        if number == 0:
            self.cells = known
        return actions, self.random.choice(known), [self.random.random() for _ in range(2)]

    def targets(self, shares):
        return [int(share * len(self.blocks)) for share in shares]

    def text(self, after_collecting=""):
        forms = {"move": "{0} = move {1}", "nil": "{0} = nil",
                 "next": "{0} = call next, {1}", "wrap": "%deep = some {1}\n{0} = unwrap %deep",
                 "show": "%n = call number, {1}\ncall show, %n"}
        names = {target for actions, _, _ in self.blocks for _, target, _ in actions} - {"%p"}
        lines = [f"fn {self.name}(%p: Cell?, %fuel: int) {{", "var %deep: Cell??", "var %n: int",
                 "var %t: bool", *(f"var {name}: Cell?" for name in sorted(names))]
        for number, (actions, tested, shares) in enumerate(self.blocks):
            if_nil, if_not = self.targets(shares)
            lines += [f"b{number}:", *(forms[kind].format(*rest) for kind, *rest in actions),
                      "%n = const 1\n%fuel = sub %fuel, %n\n%t = lt %fuel, %n",
                      f"branch %t, end, c{number}\nc{number}:\n%t = is_nil {tested}",
                      f"branch %t, b{if_nil}, d{number}\nd{number}:",
                      f"%u{number}: Cell = unwrap {tested}\ncall_builtin gc_collect",
                      after_collecting,
                      f"%n = get_field %u{number}, number\ncall show, %n\njump b{if_not}"]
        return "\n".join([*lines, "end:\nreturn\n}\n"])

    def live_at_starts(self):
        live = [set() for _ in self.blocks]
        for _ in self.blocks:
            for number, (actions, tested, shares) in enumerate(self.blocks):
                needed = {tested}.union(*(live[target] for target in self.targets(shares)))
                for kind, target, source in reversed(actions):
                    needed -= set() if kind == "show" else {target}
                    needed |= set() if kind == "nil" else {source}
                live[number] = needed
        return live

    def model(self, fuel):
        """Yields each number that is shown, with the cells that are live if a collection has just
        run, and otherwise None."""
        live = self.live_at_starts()
        values, block = {"%p": None}, 0
        for left in reversed(range(fuel)):
            actions, tested, shares = self.blocks[block]
            for kind, target, source in actions:
                if kind == "show":
                    yield number_of(values[source]), None
                elif kind == "next":
                    values[target] = Cell(number_of(values[source]) + 1)
                else:
                    values[target] = None if kind == "nil" else values[source]
            block = self.targets(shares)[values[tested] is not None]
            if left > 0 and values[tested] is not None:
                kept = {values[name] for name in live[block] | {tested}} - {None}
                yield values[tested].number, kept


CELLS = """
struct Cell { number: int }
fn number(%maybe: Cell?) -> int {
    %number: int = const 0
    %absent: bool = is_nil %maybe
    branch %absent, done, present
present:
    %cell: Cell = unwrap %maybe
    %number = get_field %cell, number
    jump done
done:
    return %number
}
fn next(%maybe: Cell?) -> Cell? {
    %number: int = call number, %maybe
    %one: int = const 1
    %number = add %number, %one
    %cell: Cell = new %number
    %maybe = some %cell
    return %maybe
}
"""


class Frames(BytecodeTest):
    def random_module(self, function_count, after_collecting=""):
        """Writes a.lbc, and returns what the model yields for it."""
        functions = [RandomFunction(f"f{seed}", seed) for seed in range(function_count)]
        body = "%none: Cell? = nil\n%fuel: int = const 12\n" + "\n".join(
            f"call {function.name}, %none, %fuel" for function in functions)
        texts = "".join(function.text(after_collecting) for function in functions)
        self.write("a.lbc", program(body, CELLS + texts))
        return [shown for function in functions for shown in function.model(12)]

    def test_random_control_flow_keeps_every_value(self):
        """The front end makes no loop with two ways in, so only this gives one to native code."""
        for engine in ENGINES.values():
            with self.subTest(engine):
                expected = self.random_module(300 if "--vm" in engine else 60)
                printed = self.luge("run", *engine, "--gc", "stress=1,verify", "a.lbc").stdout
                self.assertEqual(printed.split(), [str(number) for number, _ in expected])

    def test_random_control_flow_keeps_exactly_the_live_cells(self):
        expected = self.random_module(300, "%n = call_builtin gc_live_bytes\ncall show, %n")
        printed = map(int, self.luge("run", "--vm", "a.lbc").stdout.split())
        for number, kept in expected:
            if kept is not None:
                self.assertEqual(next(printed), len(kept) * Cell.SIZE_BYTES)
            self.assertEqual(next(printed), number)

    def test_an_argument_is_dropped_once_the_callee_is_done_with_it(self):
        body = ("%n: int = const 1\n%cell: Cell = new %n\n%weak: weak<Cell> = new_weak %cell\n"
                "%watcher: fn(Cell) = closure watch, %weak\ncall_closure %watcher, %cell")
        look = ("call_builtin gc_collect\n%found = get_weak %weak\n"
                "%n = call number, %found\ncall show, %n\n")
        watch = ("fn watch[%weak: weak<Cell>](%cell: Cell) {\nvar %found: Cell?\nvar %n: int\n"
                 f"{look}%n = get_field %cell, number\n{look}return\n}}")
        self.assertEqual(self.interpret(program(body, CELLS + watch)).stdout, "1\n0\n")


class Externs(BytecodeTest):
    def test_libraries_are_found_as_the_linker_finds_them(self):
        self.write("twice.c", "long twice(long n) { return 2 * n; }")
        self.call(os.environ.get("CC", "cc"), "-shared", "-o", "libtwice.so", "twice.c")
        text = program("%n: int = const 4\n%n = call_extern twice, %n\ncall show, %n",
                       "extern twice(int) -> int")
        self.assertEqual(self.interpret(text, "-L.", "-ltwice", "-lm").stdout, "8\n")
        self.assertIn("libabsent.so", self.interpret(text, "-labsent", status=1).stderr)

    def test_a_missing_function_is_an_error_before_the_program_starts(self):
        result = self.interpret(program("%n: int = const 4\ncall show, %n", "extern ffi_call()"),
                                status=1)
        self.assertEqual(result.stdout, "")
        self.assertIn("a.lbc:9:8: error: cannot find the C function 'ffi_call'", result.stderr)
