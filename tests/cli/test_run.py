"""`luge run`: the program gets the arguments, streams and signals, and the user its status."""

import signal

from command_test import ENGINES, HELLO, LUGE, CommandTest

COUNTS_COLLECTIONS = """
fn main() {
    var kept = [0; 1];
    for i in 0..50 { kept = [i; kept.len() + 1]; }
    println("{gc_count() > 0} {kept.len()}");
}
"""


class Run(CommandTest):
    def engines(self):
        return [["run", *flags] for flags in ENGINES.values()]

    def test_all_after_the_file_is_the_programs(self):
        source = self.write("a.luge", 'fn main() { for word in args() { println("<{word}>"); } }')
        words = ["--help", "-O0", "two words", "", "--", "$HOME"]
        for run in self.engines():
            self.assertEqual(self.luge(*run, source, *words).stdout,
                             "".join(f"<{word}>\n" for word in words))

    def test_input_and_status_pass_through(self):
        source = self.write("a.luge", "fn main() -> int { return read_line()!.to_int()!; }")
        for run in self.engines():
            self.luge(*run, source, text="42\n", status=42)
            self.assertIn("panic: unwrapped nil", self.luge(*run, source, status=101).stderr)
        self.assert_only_files("a.luge")

    def test_a_signal_ends_the_program_and_leaves_nothing(self):
        source = self.write("a.luge", 'fn main() { eprintln("ready"); read_line(); }')
        for run in self.engines():
            for ending in (signal.SIGTERM, signal.SIGKILL):
                process = self.start(LUGE, *run, source)
                self.assertEqual(process.stderr.readline(), "ready\n")
                process.send_signal(ending)
                self.assertEqual(process.wait(), -ending)
                self.assert_only_files("a.luge")

    def test_a_closed_pipe_ends_the_program_quietly(self):
        source = self.write("a.luge", 'fn main() { while true { println("more"); } }')
        for run in self.engines():
            process = self.start(LUGE, *run, source)
            self.assertEqual(process.stdout.readline(), "more\n")
            process.stdout.close()
            self.assertEqual(process.stderr.read(), "")

    def test_a_backtrace_survives_the_executables_deletion(self):
        source = self.write("a.luge", 'fn main() {\n    panic("stop");\n}\n')
        self.assertIn("  at main (a.luge:2)", self.luge("run", source, status=101).stderr)

    def test_gc_adds_to_the_environment_and_wins(self):
        source = self.write("a.luge", COUNTS_COLLECTIONS)
        for run in self.engines():
            self.environment["LUGE_GC"] = "stress=1"
            self.assertEqual(self.luge(*run, "--gc", "verify", source).stdout, "true 51\n")
            self.assertEqual(self.luge(*run, "--gc=stress=99999", "--gc", "", source).stdout,
                             "false 51\n")

    def test_collector_options_are_refused_before_compiling(self):
        errors = self.luge("run", "--gc", "speed=11", "absent.luge", status=2).stderr
        self.assertIn("speed", errors)
        self.assertIn("nursery", errors)
        self.environment["LUGE_GC"] = "max=lots"
        self.assertIn("lots", self.luge("run", "absent.luge", status=2).stderr)

    def test_libraries(self):
        self.write("c code/triple.c", "long triple(long x) { return 3 * x; }\n")
        self.call("cc", "-shared", "-fPIC", "c code/triple.c", "-o", "c code/libtriple.so")
        source = self.write("a.luge", "extern fn triple(x: int) -> int;\n"
                                      "fn main() -> int { return triple(5); }\n")
        for run in self.engines():
            self.luge(*run, "-ltriple", "-L", "c code", source, status=15)
        self.luge("check", source, "-l", "triple", "-Lc code")
        self.luge("check", source, status=1)

    def test_no_name_passes_through_a_shell(self):
        for name in ("$(touch injected) `x`;.luge", "it's \"größe\".luge", "-dash.luge"):
            self.write(name, HELLO)
            self.assertEqual(self.luge("run", "--", name).stdout, "hello\n")
            self.luge("build", "--", name)
            self.assertEqual(self.call(self.folder / name[:-5]).stdout, "hello\n")
            self.assert_only_files(name, name[:-5])
            for made in (name, name[:-5]):
                (self.folder / made).unlink()

    def test_a_missing_temporary_folder_is_named(self):
        self.environment["TMPDIR"] = "/absent"
        errors = self.luge("run", self.write("a.luge", HELLO), status=1).stderr
        self.assertIn("'/absent': No such file or directory; set TMPDIR", errors)
