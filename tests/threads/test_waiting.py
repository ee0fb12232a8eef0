"""A thread that waits holds up neither a collection nor the exit."""

import os

from engines import EnginesTest

# Every collection moves every object.
MOVING = "stress=1,verify"


class WaitingTest(EnginesTest):
    program = "waiting.luge"

    def idle_pipe(self):
        """The two ends of a pipe that this process neither reads nor writes."""
        ends = os.pipe()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def assert_holds_up_nobody(self, *ways, **streams):
        for way in ways:
            self.assert_reports(way, "collected\n", gc=MOVING, **streams)

    def test_for_another_thread(self):
        self.assert_holds_up_nobody("lock", "recv", "send", "join")

    def test_in_sleep_or_in_c(self):
        self.assert_holds_up_nobody("sleep", "extern")

    def test_for_input(self):
        self.assert_holds_up_nobody("read_line", "read_file", stdin=self.idle_pipe()[0])

    def test_for_room_in_the_output(self):
        self.assert_holds_up_nobody("print", "write_file", stdout=self.idle_pipe()[1])

    def test_what_c_holds_stays_valid(self):
        self.assert_reports("c_holds", "4 kept.\n", gc=MOVING)

    def test_collections_take_turns(self):
        self.assert_reports("collector", "in turn\n")
