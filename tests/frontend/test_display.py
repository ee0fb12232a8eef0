"""How an error looks: columns, carets, colour, and text that a terminal must not obey."""

import os
import pty
import re

from source_test import SourceTest, in_main, messages

FAULTY = in_main("let a: int = wrong;")


class CaretTest(SourceTest):
    def excerpt(self, body):
        """The column of the only error, its source line and the line under that."""
        report = self.report(in_main(body))
        [(_, column, _)] = messages(report)
        return (column, *(line[len("    2 | "):] for line in report.split("\n")[1:3]))

    def test_tabs_are_kept_under_tabs(self):
        body = "\t\tlet a =\twrong;"
        self.assertEqual(self.excerpt(body), (11, body, "\t\t       \t^^^^^"))

    def test_a_column_counts_characters_and_a_caret_cells(self):
        for text, cells in {"größe": 5, "世界": 4, "🎉": 2, "e\u0301": 1}.items():
            with self.subTest(text):
                body = f'"{text}" + wrong;'
                self.assertEqual(self.excerpt(body),
                                 (len(text) + 6, body, " " * (cells + 5) + "^^^^^"))

    def test_the_locale_does_not_matter(self):
        self.environment["LC_ALL"] = "C"
        self.assertEqual(self.excerpt('"世界" + wrong;')[2], " " * 9 + "^^^^^")

    def test_a_long_line_is_cut_around_the_error(self):
        column, line, carets = self.excerpt("1 + " * 5000 + "wrong" + " + 1" * 5000 + ";")
        self.assertEqual(column, 20001)
        self.assertRegex(line, r"^\.\.\..{320}\.\.\.$")
        self.assertEqual(carets, " " * line.index("wrong") + "^^^^^")

    def test_control_codes_are_not_passed_on(self):
        report = self.report(in_main("wrong; // \x1b[2J \u202e \x9b"), "a\x1b[1m.luge")
        self.assertIn("wrong; // \ufffd[2J \ufffd \ufffd\n", report)
        self.assertNotIn("\x1b", report)

    def test_a_flood_of_errors_is_counted(self):
        report = self.report(in_main("wrong;\n" * 1000))
        self.assertEqual([line for line, _, _ in messages(report)], list(range(2, 52)))
        self.assertTrue(report.endswith("\nluge: only 50 of the 1000 errors are shown\n"))


class ColourTest(SourceTest):
    def on_terminal(self, **environment):
        self.environment.update({"TERM": "xterm", "NO_COLOR": "", **environment})
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.luge("check", self.save(FAULTY), status=1, stderr=terminal)
        os.write(terminal, b"\0")
        shown = b""
        while not shown.endswith(b"\0"):
            shown += os.read(screen, 4096)
        return shown[:-1].decode().replace("\r\n", "\n")

    def test_a_terminal_gets_the_same_text_in_colour(self):
        shown = self.on_terminal()
        self.assertIn("\x1b[1;31merror", shown)
        self.assertEqual(re.sub(r"\x1b\[[0-9;]*m", "", shown), self.report(FAULTY))

    def test_no_color_is_obeyed(self):
        self.assertEqual(self.on_terminal(NO_COLOR="1"), self.report(FAULTY))

    def test_a_dumb_terminal_gets_none(self):
        self.assertEqual(self.on_terminal(TERM="dumb"), self.report(FAULTY))
