"""The runner of test programs fails when a case is not as its comments say."""

import sys

from command_test import ROOT, CommandTest

RUNNER = [sys.executable, ROOT / "tests/programs/run.py", "--way", "vm"]


class Runner(CommandTest):
    def test_each_kind_of_mismatch(self):
        for program, complaint in {
            'fn main() { println("a"); } // expect: b': "output line 1 is 'a', expected 'b'",
            'fn main() { println("a"); }': "output line 1 is 'a', expected ''",
            "fn main() { } // exit: 3": "exit status 0, expected 3",
            "fn main() { } // stderr: panic": "no line of standard error starts with 'panic'",
            "fn main() { } // error": "exit status 0, expected 1",
            "fn main() { // error\nabsent(); }": "expected a compile error on line 1",
        }.items():
            with self.subTest(program):
                result = self.call(*RUNNER, self.write("a.luge", program), status=1)
                self.assertIn(complaint, result.stdout)

    def test_each_setting_is_run(self):
        case = self.write("a.luge", 'fn main() { println(env("LUGE_GC")!); } // expect:')
        self.assertIn("1 passed", self.call(*RUNNER, case).stdout)
        self.assertIn("with LUGE_GC=verify",
                      self.call(*RUNNER, "--gc", "verify", case, status=1).stdout)

    def test_no_case_is_no_success(self):
        self.write("lib/part.luge", "")
        self.assertIn("0 passed, 0 failed", self.call(*RUNNER, ".", status=1).stdout)
