"""What the tests of the bytecode share."""

from command_test import CommandTest

SHOW = """
fn show(%value: int) {
    call_builtin text_add_int, %value
    %text: str = call_builtin text_finish
    call_builtin println, %text
    return
}
"""


def program(body, declarations=""):
    """A module whose entry runs `body` and returns 0. It may call `show` to print an int."""
    return (f"luge bytecode 1\nentry main\nfn main() -> int {{\n{body}\n"
            f"%status: int = const 0\nreturn %status\n}}\n{declarations}\n{SHOW}")


class BytecodeTest(CommandTest):
    def interpret(self, text, *options, status=0):
        return self.luge("run", "--vm", *options, self.write("a.lbc", text), status=status)

    def refusal(self, text):
        """The error for a module that must be refused."""
        return self.luge("check", self.write("a.lbc", text), status=1).stderr

    def rewrite(self, name):
        """The text that the writer makes of a file."""
        return self.luge("build", "--emit", "bytecode", name, "-o", "-").stdout
