"""A signal in the middle of a build leaves no file and no process."""

import os
import signal

from command_test import HELLO, LUGE, CommandTest

# A linker that makes a temporary file, tells its process id through one pipe, and waits for a
# line from another before it links.
SLOW_LINKER = """
touch "$TMPDIR/litter"
echo $$ > "$TOOLS/started"
read -r line < "$TOOLS/proceed"
exec cc "$@"
"""


class Interruption(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("a.luge", HELLO)
        self.write("a", "old")
        for pipe in ("started", "proceed"):
            os.mkfifo(self.tools / pipe)
        self.environment.update(CC=self.tool("slow", SLOW_LINKER), TOOLS=str(self.tools))

    def signal_while_linking(self, command, ending, action):
        process = self.start(LUGE, command, "a.luge",
                             preexec_fn=lambda: signal.signal(ending, action))
        linker = int((self.tools / "started").read_text())
        process.send_signal(ending)
        return process, linker

    def test_each_signal_cleans_up_and_is_passed_on(self):
        for command in ("build", "run"):
            for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                with self.subTest(command=command, signal=ending):
                    process, linker = self.signal_while_linking(command, ending, signal.SIG_DFL)
                    self.assertEqual(process.wait(), -ending)
                    self.assertFalse(os.path.exists(f"/proc/{linker}"))
                    self.assert_only_files("a.luge", "a")
                    self.assertEqual((self.folder / "a").read_text(), "old")

    def test_an_ignored_signal_stays_ignored(self):
        process, _ = self.signal_while_linking("build", signal.SIGHUP, signal.SIG_IGN)
        (self.tools / "proceed").write_text("go\n")
        self.assertEqual(process.wait(), 0)
        self.assertEqual(self.call("./a").stdout, "hello\n")
        self.assert_only_files("a.luge", "a")
