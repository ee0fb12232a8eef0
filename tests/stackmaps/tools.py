"""Makes binaries with LLVM and the linkers, edits them, and runs `luge maps` on them."""

import json
import os
import re
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CASES = sorted((HERE / "cases").glob("*.ll"))
LUGE = os.environ["LUGE"]
MAPS = ".llvm_stackmaps"


def llvm(tool):
    return Path(os.environ["LLVM_TOOLS"]) / tool


def case(number):
    return CASES[number - 1]


def functions_of(report):
    return [function for found in report["maps"] for function in found["functions"]]


class Binary:
    """A little-endian ELF file, open to be damaged."""

    def __init__(self, path):
        self.bytes = bytearray(path.read_bytes())

    def header_of(self, name):
        """The offset of a section's header."""
        start, count, names_index = struct.unpack_from("<40xQ12xHH", self.bytes)
        names, = struct.unpack_from("<24xQ", self.bytes, start + 64 * names_index)
        return next(header for header in range(start, start + 64 * count, 64)
                    if self.bytes.startswith(name.encode() + b"\0", names + self.get("I", header)))

    def start_of(self, name):
        return self.get("Q", self.header_of(name) + 24)

    def size_of(self, name):
        return self.get("Q", self.header_of(name) + 32)

    def resize(self, name, size):
        self.set("Q", self.header_of(name) + 32, size)

    def get(self, code, offset):
        return struct.unpack_from("<" + code, self.bytes, offset)[0]

    def set(self, code, offset, value):
        struct.pack_into("<" + code, self.bytes, offset, value)


class MapsTest(unittest.TestCase):
    """Each test works in a folder of its own."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, *command):
        return subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8",
                              timeout=120)

    def call(self, *command):
        result = self.execute(*command)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def write(self, name, contents):
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def compile(self, source, *flags, target="x86_64-linux-gnu", name=None):
        """Compiles IR as its first lines ask: `; run: rs4gc` and `; flags: ...`."""
        text = source.read_text()
        output = self.folder / (name or source.stem + ".o")
        asked = " ".join(re.findall(r"^; flags: (.*)", text, re.MULTILINE)).split()
        triple = [] if any("-mtriple" in flag for flag in asked) else [f"-mtriple={target}"]
        if "; run: rs4gc" in text:
            self.call(llvm("opt"), "-passes=rewrite-statepoints-for-gc", source, "-o", "input.bc")
            source = "input.bc"
        self.call(llvm("llc"), "-relocation-model=pic", "-filetype=obj", *triple, *asked, *flags,
                  source, "-o", output)
        return output

    def link(self, name, *arguments):
        """Links objects with a `main` that does nothing."""
        main = self.write("main.c", "int main(void) { return 0; }")
        self.call("cc", main, *arguments, "-o", name)
        return self.folder / name

    def text(self, path, *options):
        return self.call(LUGE, "maps", os.path.relpath(path, self.folder), *options)

    def report(self, path, *options):
        return json.loads(self.text(path, "--json", *options))

    def refusal(self, path, *options):
        """The message of a run that must fail without output."""
        result = self.execute(LUGE, "maps", path, *options)
        self.assertEqual((result.returncode, result.stdout), (1, ""), result.stderr)
        self.assertRegex(result.stderr, r"\Aluge: .*\n\Z")
        return result.stderr

    def problems(self, path):
        """What --check finds, as "function: message"."""
        result = self.execute(LUGE, "maps", path, "--check", "--json")
        found = json.loads(result.stdout)["problems"]
        self.assertEqual(result.returncode, 1 if found else 0, result.stderr)
        return [f"{problem.get('function')}: {problem['message']}" for problem in found]

    def assert_problems(self, path, *patterns):
        found = self.problems(path)
        self.assertEqual(len(found), len(patterns), found)
        for problem, pattern in zip(found, patterns):
            self.assertRegex(problem, pattern)
