"""`luge build`: what it writes, where, and what it never touches."""

import os
import stat

from command_test import HELLO, LUGE, CommandTest


class Output(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("a.luge", HELLO)

    def read(self, name):
        return (self.folder / name).read_bytes()

    def test_the_default_is_named_after_the_source_in_the_current_folder(self):
        self.luge("build", self.write("deep/tool.v2.luge", HELLO))
        self.assertEqual(self.call("./tool.v2").stdout, "hello\n")
        self.assert_only_files("a.luge", "deep", "tool.v2")

    def test_each_stage(self):
        self.write("a.luge", 'fn main() { let a = args(); println("{a.len()}"); println(a[0]); }')
        stages = {"bytecode": ("a.lbc", b"println"), "llvm": ("a.ll", b"addrspace(1)"),
                  "statepoints": ("a.statepoints.ll", b"gc.statepoint"),
                  "asm": ("a.s", b".llvm_stackmaps"), "object": ("a.o", b"\x7fELF")}
        for kind, (name, sign) in stages.items():
            self.luge("build", "a.luge", "--emit", kind)
            self.assertIn(sign, self.read(name), kind)
        self.assertNotIn(b"gc.statepoint", self.read("a.ll"))
        self.assert_only_files("a.luge", *(name for name, _ in stages.values()))

    def test_level_and_target_reach_the_code_generator(self):
        def assembly(*flags):
            return self.luge("build", "a.luge", "--emit=asm", "-o", "-", *flags).stdout

        self.assertNotEqual(assembly("-O0"), assembly())
        self.assertIn("x29", assembly("--target", "aarch64-linux-gnu"))
        self.assertIn("rbp", assembly("--target", "x86_64-linux-gnu"))

    def test_bytecode_builds_to_an_executable(self):
        self.luge("build", "a.luge", "--emit", "bytecode", "-o", "b.LBC")
        self.luge("build", "b.LBC")
        self.assertEqual(self.call("./b").stdout, "hello\n")

    def test_no_source_is_replaced(self):
        files = {"a.luge": 'import "part.txt" as part;\nfn main() { }\n',
                 "part.txt": "pub fn f() { }\n", "other.luge": HELLO, "script": HELLO}
        for name, text in files.items():
            self.write(name, text)
        (self.folder / "soft").symlink_to("other.luge")
        os.link(self.folder / "part.txt", self.folder / "hard")
        for output in ("a.luge", "../work here/a.luge", "part.txt", "hard", "other.luge", "soft"):
            with self.subTest(output):
                self.assertIn("source file",
                              self.luge("build", "a.luge", "-o", output, status=2).stderr)
        self.luge("build", "script", status=2)
        for name, text in files.items():
            self.assertEqual(self.read(name), text.encode())
        self.assert_only_files(*files, "soft", "hard")

    def test_bytecode_is_a_source_too(self):
        self.luge("build", "a.luge", "--emit", "bytecode")
        self.luge("build", "a.lbc", "--emit", "bytecode", status=2)

    def test_a_failure_leaves_the_old_output(self):
        self.write("a", "old")
        self.luge("build", self.write("bad.luge", "fn main( {"), "-o", "a", status=1)
        half = 'while [ "$1" != -o ]; do shift; done; echo half > "$2"; exit 1'
        for linker in (self.tool("half", half), self.tool("crash", "kill -KILL $PPID")):
            self.environment["CC"] = linker
            self.assertNotEqual(self.luge("build", "a.luge", status=1).stderr, "")
        self.assertEqual(self.read("a"), b"old")
        self.assert_only_files("a.luge", "bad.luge", "a")

    def test_a_write_that_fails_leaves_nothing(self):
        self.write("a.luge", f'fn main() {{ println("{"long " * 2000}"); }}')
        for kind in ("bytecode", "llvm", "asm", "object"):
            result = self.call("sh", "-c", 'ulimit -f 1 && exec "$@"', "sh",
                               LUGE, "build", "a.luge", "--emit", kind, status=1)
            self.assertIn("File too large", result.stderr, kind)
        self.assert_only_files("a.luge")

    def test_a_missing_linker_is_named(self):
        self.environment["CC"] = "absent-cc"
        self.assertIn("absent-cc", self.luge("build", "a.luge", status=1).stderr)
        self.assert_only_files("a.luge")

    def test_an_impossible_place_is_named(self):
        self.assertIn("'absent': No such file",
                      self.luge("build", "a.luge", "-o", "absent/a", status=1).stderr)
        self.assertIn("it is a folder", self.luge("build", "a.luge", "-o", ".", status=1).stderr)
        self.assert_only_files("a.luge")

    def test_a_link_is_followed(self):
        (self.folder / "link").symlink_to(self.write("bin/real", "old"))
        self.luge("build", "a.luge", "-o", "link")
        self.assertEqual(self.call("bin/real").stdout, "hello\n")

    def test_a_pipe_is_written_and_not_replaced(self):
        os.mkfifo(self.folder / "pipe")
        reader = self.start("cat", "pipe")
        self.luge("build", "a.luge", "--emit", "bytecode", "-o", "pipe")
        self.assertTrue(stat.S_ISFIFO((self.folder / "pipe").stat().st_mode))
        self.assertEqual(reader.stdout.read(),
                         self.luge("build", "a.luge", "--emit", "bytecode", "-o", "-").stdout)
        self.assert_only_files("a.luge", "pipe")

    def test_full_standard_output_is_a_failure(self):
        with open("/dev/full", "w") as full:
            result = self.luge("build", "a.luge", "--emit=bytecode", "-o-", stdout=full, status=1)
        self.assertIn("No space left", result.stderr)
