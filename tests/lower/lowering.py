"""What the tests of the lowering share: a scratch folder, and the ways to run a program."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

LUGE = os.environ["LUGE"]
WAYS = ("vm", "unoptimised", "optimised")


def execute(*command, gc=""):
    return subprocess.run([str(word) for word in command], env={**os.environ, "LUGE_GC": gc},
                          capture_output=True, text=True, timeout=300, check=False)


class LoweringTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, text):
        source = self.folder / "program.luge"
        source.write_text(text)
        return source

    def build(self, source, *flags):
        output = self.folder / "output"
        result = execute(LUGE, "build", source, "-o", output, *flags)
        self.assertEqual(result.returncode, 0, result.stderr[:2000])
        return output

    def command(self, source, way):
        """The command that runs `source` in one of the WAYS."""
        if way == "vm":
            return [LUGE, "run", "--vm", source]
        return [self.build(source, *(["-O0"] if way == "unoptimised" else []))]
