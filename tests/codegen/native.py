"""Builds Luge programs in a scratch folder, runs them and reads their files."""

import os
import re
import subprocess
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

LUGE = os.environ["LUGE"]
SANITIZED = bool(os.environ.get("LUGE_SANITIZE"))
LEVELS = ([], ["-O0"])
STRESS = {"LUGE_GC": "stress=1,verify"}

TREES = """
struct Node { left: Node?, right: Node? }
fn build(depth: int) -> Node {
    if depth == 0 { return Node { left: nil, right: nil }; }
    return Node { left: build(depth - 1), right: build(depth - 1) };
}
fn count(tree: Node?) -> int {
    if let node = tree { return 1 + count(node.left) + count(node.right); }
    return 0;
}
fn main() { println("{count(build(6 + args().len()))}"); }
"""

Section = namedtuple("Section", "offset size flags")


def run(command, environment=None, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          env={**os.environ, **(environment or {})}, timeout=300, **options)


def readelf(path, option):
    return run(["readelf", "--wide", option, path], {"LC_ALL": "C"}, check=True).stdout


def sections(path):
    row = r"\] (\S+) +\w+ +\w{16} (\w+) (\w+) \w\w +([A-Za-z]*) +\d+"
    return {name: Section(int(offset, 16), int(size, 16), flags)
            for name, offset, size, flags in re.findall(row, readelf(path, "--sections"))}


class NativeTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="luge $(test) '")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.output = self.folder / "output"

    def try_build(self, source, *flags, environment=None, **options):
        (self.folder / "main.luge").write_text(source)
        return run([LUGE, "build", "main.luge", "-o", self.output, *flags], environment,
                   cwd=self.folder, **options)

    def build(self, source, *flags, **options):
        result = self.try_build(source, *flags, **options)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return self.output

    def emit(self, kind, source, *flags):
        return self.build(source, "--emit", kind, *flags).read_text()

    def assert_prints(self, program, expected, environment=None):
        result = run([program], environment)
        self.assertEqual((result.returncode, result.stdout, result.stderr), (0, expected, ""))

    def assert_always_prints(self, source, expected, *flags):
        """Optimised and not, with and without a collection at every allocation."""
        for level in LEVELS:
            with self.subTest(level=level):
                program = self.build(source, *level, *flags)
                self.assert_prints(program, expected)
                self.assert_prints(program, expected, STRESS)
