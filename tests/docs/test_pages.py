"""Runs the code of the manual.

Each block marked `luge` is a case for tests/programs/run.py, unless its first line is
`// file: PATH`, which makes it a module for the other blocks of its page."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
BLOCK = re.compile(r"^```luge\n((?:// file: ([\w/]+\.luge)\n)?.*?)^```$", re.MULTILINE | re.DOTALL)


def extract(page, folder):
    """Writes a page's blocks into `folder`, and returns the paths of those that are programs."""
    text = page.read_text("utf-8")
    programs = []
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start()) + 1
        path = folder / page.stem / (block[2] or f"line_{line}.luge")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(block[1], "utf-8")
        if not block[2]:
            programs.append(path)
    return programs


class PagesTest(unittest.TestCase):
    def test_the_code_does_what_its_comments_say(self):
        with tempfile.TemporaryDirectory() as folder:
            programs = [path for page in PAGES for path in extract(page, Path(folder))]
            for way in ("vm", "optimised"):
                command = [sys.executable, ROOT / "tests/programs/run.py", "--way", way, *programs]
                result = subprocess.run(command, capture_output=True, text=True)
                self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_every_public_function_of_the_library_is_described(self):
        source = "".join(path.read_text("utf-8") for path in ROOT.glob("frontend/library/*.luge"))
        public = set(re.findall(r"\bpub fn (\w+)", source))
        described = set(re.findall(r"[`.](\w+)\(", (ROOT / "docs/library.md").read_text("utf-8")))
        self.assertIn("println", public)
        self.assertEqual(public - described, set())
