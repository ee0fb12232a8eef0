"""Runs one of this folder's programs on both engines."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

LUGE = os.environ["LUGE"]
HANG_SECONDS = 120


class EnginesTest(unittest.TestCase):
    """A subclass names its `program`, whose first argument chooses a case."""

    program = ""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        source = Path(__file__).with_name(cls.program)
        executable = Path(folder.name, "program")
        subprocess.run([LUGE, "build", source, "-o", executable], check=True)
        cls.engines = {"native": [executable], "vm": [LUGE, "run", "--vm", source]}

    def run_case(self, engine, *arguments, gc="", stdout=subprocess.PIPE, **options):
        return subprocess.run([*self.engines[engine], *arguments], stdout=stdout,
                              stderr=subprocess.PIPE, text=True, timeout=HANG_SECONDS,
                              env={**os.environ, "LUGE_GC": gc}, **options)

    def assert_reports(self, case, expected, **options):
        """The case succeeds, with `expected` on standard error."""
        for engine in self.engines:
            with self.subTest(case=case, engine=engine):
                result = self.run_case(engine, case, **options)
                self.assertEqual((result.returncode, result.stderr), (0, expected))
