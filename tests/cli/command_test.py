"""What the tests of the commands share: an empty folder to work in, and one for temporary files."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

LUGE = Path(os.environ["LUGE"]).resolve()
ROOT = Path(__file__).resolve().parents[2]
HELLO = 'fn main() { println("hello"); }\n'
ENGINES = {"native": [], "vm": ["--vm"]}

# Only a test that hangs waits this long.
PATIENCE_SECONDS = 300


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder, self.temporary, self.tools = (
            Path(scratch.name, name) for name in ("work here", "temporary", "tools"))
        for folder in (self.folder, self.temporary, self.tools):
            folder.mkdir()
        self.environment = {**os.environ, "TMPDIR": str(self.temporary), "LUGE_GC": ""}

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return name

    def tool(self, name, script):
        """Writes a shell script that stands in for a program."""
        path = self.tools / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    def start(self, *command, **options):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(command, cwd=self.folder, env=self.environment, text=True,
                                   errors="backslashreplace", **{**streams, **options})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def call(self, *command, status=0, text="", **options):
        """Runs a command that must end with `status`."""
        process = self.start(*command, **options)
        output, errors = process.communicate(text, PATIENCE_SECONDS)
        self.assertEqual(process.returncode, status, errors)
        return subprocess.CompletedProcess(command, status, output, errors)

    def luge(self, *arguments, **options):
        return self.call(LUGE, *arguments, **options)

    def assert_only_files(self, *names):
        """These are all that the working folder holds, and no temporary file is left."""
        self.assertEqual(sorted(os.listdir(self.folder)), sorted(names))
        self.assertEqual(os.listdir(self.temporary), [])
