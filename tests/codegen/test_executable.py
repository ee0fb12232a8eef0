"""What a linked program is like, and what happens when it cannot be linked."""

import re
import shutil
import unittest

from native import SANITIZED, STRESS, TREES, NativeTest, readelf, run, sections


class Executable(NativeTest):
    def check_linked_by(self, compiler):
        program = self.build(TREES, environment={"CC": compiler})
        dynamic = readelf(program, "--dynamic")
        self.assertRegex(dynamic, r"FLAGS_1.*PIE")
        self.assertNotIn("TEXTREL", dynamic)
        self.assertRegex(readelf(program, "--segments"), r"GNU_STACK.* RW ")
        if not SANITIZED:
            needed = set(re.findall(r"NEEDED.*\[(lib\w+)", dynamic))
            self.assertIn(needed, ({"libc"}, {"libc", "libm"}))
        found = sections(program)
        self.assertEqual(found["luge_text"].flags, "AX")
        self.assertEqual(found[".luge_roots"].flags, "A")
        self.assertEqual(found[".llvm_stackmaps"].flags, "")

        run(["strip", program], check=True)
        self.assertNotIn(".symtab", sections(program))
        self.assertIn(".llvm_stackmaps", sections(program))
        self.assert_prints(program, "127\n", STRESS)

    def test_gnu_ld(self):
        self.check_linked_by("cc -fuse-ld=bfd")

    @unittest.skipUnless(shutil.which("ld.lld"), "lld is not installed")
    def test_lld(self):
        self.check_linked_by("cc -fuse-ld=lld")

    def test_a_program_without_safepoints(self):
        program = self.build("fn main() -> int { return 7; }")
        self.assertEqual(run([program]).returncode, 7)

    def test_a_missing_linker_is_named(self):
        result = self.try_build(TREES, environment={"CC": "no-such-linker"})
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"^luge: cannot run the linker 'no-such-linker': .*\n$")
        self.assertFalse(self.output.exists())

    def test_a_missing_library_is_named(self):
        result = self.try_build(TREES, "-lno_such_library")
        self.assertEqual(result.returncode, 1)
        self.assertIn("no_such_library", result.stderr)
        self.assertFalse(self.output.exists())
