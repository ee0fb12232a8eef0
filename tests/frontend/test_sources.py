"""Source files as people save them."""

from source_test import SourceTest, in_main, messages

PROGRAM = '// A comment.\nfn main() {\n    println("größe 世界 🎉");\n}\n'
FAULTY = '// A comment.\nfn main() {\n    println("größe 世界 🎉" + 1);\n}\n'
FORMS = {
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "UTF-16, little end first": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "UTF-16, big end first": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no final newline": lambda text: text.rstrip("\n"),
    "comment at the very end": lambda text: text + "// the end",
    "#! line": lambda text: text.replace("// A comment.", "#!/usr/bin/env -S luge run"),
    "mark and #! line": lambda text: text.replace("// A comment.", "\ufeff#!/bin/luge"),
    "Latin-1 comment": lambda text: text.encode().replace(b"A comment.", b"Caf\xe9 \xe0"),
}


class SavedFormsTest(SourceTest):
    def test_every_form_runs_alike(self):
        for name, form in FORMS.items():
            with self.subTest(name):
                self.assertEqual(self.output(form(PROGRAM)), "größe 世界 🎉\n")

    def test_every_form_reports_alike(self):
        clean = self.report(FAULTY)
        self.assertEqual(messages(clean), [(3, 26, "`+` cannot take `str` and `int`")])
        for name, form in FORMS.items():
            with self.subTest(name):
                self.assertEqual(self.report(form(FAULTY)), clean)

    def test_odd_paths(self):
        folder = "my 'files' $HOME \"größe\""
        self.save("pub fn seven() -> int { return 7; }", f"{folder}/a b.luge")
        source = 'import "a b.luge" as other;\n' + in_main('println("{other.seven()}");')
        self.assertEqual(self.output(source, f"{folder}/%s `x`.luge"), "7\n")

    def test_a_pipe(self):
        self.assertEqual(self.luge("run", "--vm", "/dev/stdin", text=PROGRAM).stdout,
                         "größe 世界 🎉\n")


class NamedFaultsTest(SourceTest):
    def test_characters(self):
        for body, message in {
            "\u00a0\u00a0let a = 1;": "unexpected no-break space (U+00A0)",
            "println(“hello there”);": "unexpected typographic quote (U+201C)",
            "let a = ‘a’;": "unexpected typographic quote (U+2018)",
            "let a = 2 − 1;": "unexpected minus sign (U+2212)",
            "let a\u200b = 1;": "unexpected zero-width character (U+200B)",
            "let a = 1;\ufeff": "unexpected byte order mark (U+FEFF)",
            "let a = \x07;": "unexpected control character (U+0007)",
            "let a = 1;\0": "unexpected NUL byte",
        }.items():
            with self.subTest(body):
                self.assertEqual(self.only_message(in_main(body)), message)

    def test_legacy_bytes_in_a_string(self):
        self.assertEqual(self.report(in_main('println("café à");').encode("latin-1")), """\
case.luge:2:13: error: the byte 0xE9 is not UTF-8; the file seems to be in a legacy encoding
    2 | println("caf\ufffd \ufffd");
      |             ^
      = help: save the file as UTF-8, or write the byte as `\\xe9`
""")

    def test_legacy_bytes_in_code(self):
        self.assertEqual(self.only_message(in_main("let café = 1;").encode("latin-1")),
                         "unexpected byte 0xE9, which is not UTF-8")

    def test_files_that_cannot_be_decoded(self):
        unmarked = "the file is binary, or UTF-16 without a byte order mark; save it as UTF-8"
        for source, reason in {
            PROGRAM.encode("utf-16-le"): unmarked,
            PROGRAM.encode("utf-16-be"): unmarked,
            PROGRAM.encode("utf-32"): "the file is UTF-32; save it as UTF-8",
            PROGRAM.encode("utf-16")[:-1]:
                "the file is UTF-16, but ends in the middle of a character",
        }.items():
            with self.subTest(reason):
                self.assertEqual(self.report(source),
                                 f"luge: error: cannot read `case.luge`: {reason}\n")

    def test_an_empty_file(self):
        self.assertEqual(self.only_message(""), "this program has no `main` function")

    def test_a_file_cut_off_anywhere(self):
        source = 'struct P { x: [int?] }\nfn main() { match \'a\' { _ => print("{1.5:.1}\\n") } }'
        for size in range(len(source)):
            with self.subTest(source[:size]):
                self.assertTrue(messages(self.report(source[:size])))
