"""Each rule of the reader and the verifier refuses what breaks it, and says where and why."""

import re

from bytecode_test import BytecodeTest, program

DECLARATIONS = """
struct Pair { number: int, text: str }
enum List { Nil, Cons(int, List) }
global count: int
extern labs(int) -> int
fn add[%step: int](%value: int) -> int {
    return %value
}
"""

PARAMETERS = """
    %int: int, %byte: byte, %float: float, %bool: bool, %str: str, %pair: Pair, %list: List,
    %ints: [int], %bytes: [byte], %pairs: [Pair], %slots: buffer<Pair>, %weak: weak<Pair>,
    %box: int?, %maybe: Pair?, %text: str?, %deep: Pair??, %adder: fn(int) -> int"""

# An instruction over those parameters, and the end of its refusal.
INSTRUCTIONS = """
%str = const "a"                    | the result of `const` must be a scalar, not str [type]
%pair = const 0                     | `const` needs a type that has literals, not Pair
%byte = const 256                   | 256 is not a byte [range]
%byte = const -1                    | -1 is not a byte [range]
%bool = const 2                     | expected `true` or `false`, found `2`
%int = const 1.5                    | expected an int, found `1.5`
%int = const 9223372036854775808    | the number is too large for an int
%int = const 0x10000000000000000    | the number is too large for an int
%float = const 1e999                | the number is too large for a float
%float = const 1,5                  | expected the end of the line, found `,`
%float = const                      | expected a float, but the line ends
%int = string "a"                   | must be str, not int [type]
%str = string "\\q"                 | unknown escape
%str = string "a                    | the string does not end on its line
%pair = move %int                   | must be int, not Pair [type]
%pair = move %maybe                 | must be Pair?, not Pair [type]
%int = convert %pair                | must be a scalar, not Pair [type]
%pair = convert %int                | must be an int, a byte or a float, not Pair [type]
%bool = convert %int                | must be an int, a byte or a float, not bool [type]
%float = convert %bool              | must be int, not float [type]
%int = add %int, %byte              | operand 2 of `add` must be int, not byte [type]
%str = add %str, %str               | operand 1 of `add` must be an int, a byte or a float
%byte = mul %int, %int              | the result of `mul` must be int, not byte [type]
%bool = sub %bool, %bool            | not bool [type]
%float = rem %float, %float         | must be an int or a byte, not float [type]
%byte = neg %byte                   | must be an int or a float, not byte [type]
%float = not %float                 | must be an int, a byte or a bool, not float [type]
%pair = xor %pair, %pair            | not Pair [type]
%byte = shl %byte, %byte            | must be an int, not byte [type]
%bool = eq %str, %str               | must be a scalar or have an identity, not str [type]
%bool = eq %box, %box               | not int? [type]
%bool = ne %deep, %deep             | not Pair?? [type]
%bool = eq %pair, %maybe            | must be Pair, not Pair? [type]
%int = lt %int, %int                | must be bool, not int [type]
%bool = le %pair, %pair             | not Pair [type]
%bool = before %list, %list         | must be a struct, an array or a weak, not List [type]
%bool = before %maybe, %maybe       | not Pair? [type]
%pair = nil                         | must be an optional, not Pair [type]
%deep = some %pair                  | must be Pair?, not Pair [type]
%bool = is_nil %int                 | must be an optional, not int [type]
%int = is_nil %box                  | must be bool, not int [type]
%pair = unwrap %box                 | must be int, not Pair [type]
%pair = new %int                    | `new` needs 2 operands here, not 1 [count]
%pair = new %str, %int              | operand 1 of `new` must be int, not str [type]
%list = new                         | must be a struct, not List [type]
%int = get_field %maybe, number     | `get_field` needs a struct, not Pair?
%int = get_field %pair, text        | must be str, not int [type]
%int = get_field %pair, size        | unknown field `size`
set_field %pair, text, %text        | must be str, not str? [type]
%list = variant Cons                | needs 2 operands here, not 0 [count]
%list = variant Cons, %int, %pair   | must be List, not Pair [type]
%list = variant Tree                | unknown variant `Tree`
%pair = variant Nil                 | `variant` needs an enum, not Pair
%int = is_variant %list, Nil        | must be bool, not int [type]
%int = payload %list, Cons, 1       | must be List, not int [type]
%int = payload %list, Nil, 0        | there is no field 0, counting from 0 [member]
%pairs = new_array %maybe, %int     | must be Pair, not Pair? [type]
%ints = new_array %int, %byte       | must be int, not byte [type]
%bytes = data_array [1, 300]        | 300 is not a byte [range]
%pairs = data_array []              | a data list holds scalars or strs, not Pair [type]
%slots = data_array []              | `data_array` needs an array, not buffer<Pair>
%str = empty_array                  | must be an array, not str [type]
%pairs = new_buffer %int            | must be a buffer, not [Pair] [type]
%slots = new_buffer %float          | must be int, not float [type]
%int = length %pair                 | must be an array, a buffer or a str, not Pair [type]
%byte = length %str                 | must be int, not byte [type]
%int = get %str, %int               | must be byte, not int [type]
%int = get %ints, %pair             | must be int, not Pair [type]
set %str, %int, %byte               | must be an array or a buffer, not str [type]
set %pairs, %int, %int              | operand 3 of `set` must be Pair, not int [type]
clear %pairs, %int                  | must be a buffer, not [Pair] [type]
copy %str, %int, %bytes, %int, %int | must be an array or a buffer, not str [type]
copy %ints, %int, %box, %int, %int  | must be an array, a buffer or a str, not int? [type]
copy %ints, %int, %ints, %int, %str | operand 5 of `copy` must be int, not str [type]
copy %ints, %int, %str, %int, %int  | [int] and str have different elements [copy]
copy %pairs,%int, %slots,%int, %int | an empty slot of buffer<Pair> cannot go into [Pair] [copy]
check_index %int, %float            | must be int, not float [type]
%weak = new_weak %maybe             | must be Pair, not Pair? [type]
%pair = get_weak %weak              | must be Pair?, not Pair [type]
%maybe = get_weak %maybe            | must be a weak, not Pair? [type]
%pair = get_global count            | must be int, not Pair [type]
set_global count, %pair             | must be int, not Pair [type]
set_global total, %int              | unknown global `total`
%adder = closure add                | needs 1 operand here, not 0 [count]
%adder = closure add, %str          | must be int, not str [type]
%adder = closure show               | must be fn(int), not fn(int) -> int [type]
%int = call add, %int               | needs 2 operands here, not 1 [count]
call add, %int, %int                | the result of `call` must be int, not void [type]
%int = call show, %int              | must be void, not int [type]
call absent                         | unknown function `absent`
%int = call_closure %pair           | must be a function, not Pair [type]
%int = call_closure %adder          | needs 2 operands here, not 1 [count]
%int = call_closure %adder, %str    | must be int, not str [type]
%str = call_closure %adder, %int    | must be int, not str [type]
call_builtin print                  | needs 1 operand here, not 0 [count]
call_builtin print, %text           | must be str, not str? [type]
%str = call_builtin read_line       | must be str?, not str [type]
call_builtin thread_start, %adder   | must be fn(), not fn(int) -> int [type]
call_builtin system, %str           | unknown built-in `system`
%int = call_extern labs             | needs 1 operand here, not 0 [count]
%int = call_extern labs, %pair      | must be int, not Pair [type]
%pair = call_extern labs, %int      | must be int, not Pair [type]
branch %int, start, start           | must be bool, not int [type]
jump elsewhere                      | unknown label `elsewhere`
return %int                         | needs 0 operands here, not 1 [count]
%int = jump start                   | `jump` has no result
add %int, %int                      | `add` needs a result register
%int = add %int                     | expected `,`, but the line ends
%int = add %int, 1                  | expected a register, found `1`
%int = add %int, %other             | unknown register `%other`
%other = move %int                  | the new register needs a type: `%other: TYPE`
%int: int = const 1                 | the register `%int` is declared twice
%new: int = move %new               | is not assigned on every path to it [initialisation]
var %new: void                      | no value is void
var %new: Tree                      | unknown type `Tree`
var %new: $tree                     | `$tree` is not declared above
start:                              | the label `start` is declared twice
halt                                | unknown instruction `halt`
%int = const 1 @4                   | `@` needs `at "FILE":LINE` in the heading
%int = const 1;                     | unexpected character `;`
"""

# Declarations, in which "// here" marks the line at fault, and the end of the refusal.
DECLARED = [
    ("global g: weak<str> // here", "a weak refers to a struct, an array or a weak, not to str"),
    ("global g: weak<E> // here\nenum E { A }", "not to E [weak]"),
    ("global g: [void] // here", "no value is void"),
    ("global g: int\nglobal g: str // here", "the global `g` is declared twice"),
    ("struct S { a: T } // here", "unknown type `T`"),
    ("struct S { a: int, a: int } // here", "the field `a` is declared twice"),
    ('struct S { "a,b": int } // here', "has a comma in its name [name]"),
    ("struct S {}\nenum S { A } // here", "the type `S` is declared twice"),
    ("struct int {} // here", "a type named `int` needs quotes"),
    ('struct "" {} // here', "expected a name"),
    ('struct "a\\0" {} // here', "only the value of a str may hold a NUL"),
    ("enum E { A, A } // here", "the variant `A` is declared twice"),
    ("type $a = [$a] // here", "`$a` is not declared above"),
    ("type $a = int\ntype $a = str // here", "the alias `$a` is declared twice"),
    ("extern getenv(str) -> str // here", "must return a scalar or nothing [extern]"),
    ("extern f([int]) // here", "expected `byte`, found `int`"),
    ('extern "a b"() // here', "`a b` is not a name in C [extern]"),
    ("entry main // here", "the entry is declared twice"),
    ("function f() // here", "expected fn, struct, enum, type, global, extern or entry"),
    ("fn main() { // here\n}", "the function `main` is declared twice"),
    ("fn f() { // here\nreturn", "in function f: the closing `}` is missing"),
    ("fn f() { // here\n}", "in function f: the function has no instructions [block]"),
    ("fn f() { // here\na:\nb:\nreturn\n}", "the next label starts an empty block [block]"),
    ("fn f() {\nreturn\nreturn // here\n}", "a label must come next [block]"),
    ("fn f() {\ncall f // here\na:\nreturn\n}", "jump, branch, return or unreachable [block]"),
    ("fn f() -> int {\nreturn // here\n}", "needs 1 operand here, not 0 [count]"),
    ("fn f(%a: int) -> str {\nreturn %a // here\n}", "must be str, not int [type]"),
    ("fn f(%c: bool) -> int {\nbranch %c, a, b\na:\n%x: int = const 1\njump b\n"
     "b:\nreturn %x // here\n}", "operand 1 of `return` is not assigned on every path"),
    ("fn f() {\nvar %x: int\na:\ncall show, %x // here\n%x = const 1\njump a\n}",
     "[initialisation]"),
]


class Refusals(BytecodeTest):
    def assert_refused(self, text, *messages):
        line = text[:text.index("// here")].count("\n") + 1
        error = self.refusal(text)
        self.assertRegex(error, rf"^a\.lbc:{line}(:\d+)?: error: .*\n$")
        for message in messages:
            self.assertIn(message, error)

    @staticmethod
    def around(instruction):
        function = f"fn f({PARAMETERS}) {{\nstart:\n{instruction} // here\nreturn\n}}"
        return program("", DECLARATIONS + function)

    def test_the_surroundings_are_valid(self):
        self.interpret(self.around("%int = add %int, %int"))

    def test_instructions(self):
        for case in INSTRUCTIONS.strip().split("\n"):
            instruction, message = re.split(r" +\| ", case)
            with self.subTest(instruction):
                self.assert_refused(self.around(instruction), "in function f: ", message)

    def test_declarations(self):
        for declarations, message in DECLARED:
            with self.subTest(declarations):
                self.assert_refused(program("", declarations), message)

    def test_the_entry(self):
        for heading in ("f()", "f(%a: int) -> int", "f[%a: int]() -> int", "f() -> byte"):
            text = f"luge bytecode 1\nentry f\nfn {heading} {{ // here\nunreachable\n}}"
            self.assert_refused(text, "must take nothing and return an int [entry]")
        self.assert_refused("luge bytecode 1\nentry f // here", "unknown function `f`")
        self.assert_refused("luge bytecode 1 // here", "no `entry` line")

    def test_names_cannot_control_the_terminal(self):
        error = self.refusal(program("", 'struct "\\x1b[2J" {}\n'
                                         'fn "\\x07"(%a: "\\x1b[2J") -> int {\nreturn %a\n}'))
        self.assertIn(r'in function "\x07": operand 1 of `return` must be int, not \x1b[2J', error)
