"""What the tests of the front end share: giving `luge` a source and reading its answer."""

import re

from tests.cli.command_test import CommandTest


def in_main(body):
    return f"fn main() {{\n{body}\n}}\n"


def messages(report):
    """The line, column and message of each error in a report."""
    found = re.findall(r"^.*:(\d+):(\d+): error: (.*)$", report, re.MULTILINE)
    return [(int(line), int(column), message) for line, column, message in found]


class SourceTest(CommandTest):
    def save(self, source, name="case.luge"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source.encode() if isinstance(source, str) else source)
        return name

    def output(self, source, name="case.luge"):
        """What a valid program prints."""
        return self.luge("run", "--vm", self.save(source, name)).stdout

    def report(self, source, name="case.luge"):
        """All that is said about an invalid program."""
        return self.luge("check", self.save(source, name), status=1).stderr

    def only_message(self, source):
        found = messages(self.report(source))
        self.assertEqual(len(found), 1, found)
        return found[0][2]
