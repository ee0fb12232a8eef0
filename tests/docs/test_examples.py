"""Runs the programs in examples/, natively and on the VM, with a heap that collects often."""

import codecs
import functools
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LUGE = os.environ["LUGE"]
FOLDER = tempfile.TemporaryDirectory()
unittest.addModuleCleanup(FOLDER.cleanup)


@functools.cache
def commands(name):
    source, executable = EXAMPLES / f"{name}.luge", Path(FOLDER.name, name)
    subprocess.run([LUGE, "build", source, "-o", executable], check=True)
    return [executable], [LUGE, "run", "--vm", source]


class ExamplesTest(unittest.TestCase):
    def expect(self, name, *arguments, given=b"", output="", errors="", status=0):
        for command in commands(name):
            result = subprocess.run([*command, *arguments], input=given, capture_output=True,
                                    env={**os.environ, "LUGE_GC": "nursery=64K,verify"})
            self.assertEqual((result.stdout.decode(), result.stderr.decode(), result.returncode),
                             (output, errors, status))

    def test_trees(self):
        self.expect("trees", "8", output="256 trees of depth 4: 7936 nodes\n"
                                         "16 trees of depth 8: 8176 nodes\n"
                                         "the tree that stayed: 511 nodes\n")

    def test_identity(self):
        self.expect("identity",
                    output="copied 2000 towns and 4000 roads, and found each after a collection\n")

    def test_json_is_indented_as_python_does_it(self):
        document = {"é\n": [1, -2.5e-30, True, None, [], {}], "a": {"b": ['"\\', False]}}
        self.expect("json", given=json.dumps(document).encode(),
                    output=json.dumps(document, indent=2) + "\n")

    def test_json_errors_name_their_place(self):
        for text, complaint in {
            "": "1:1: expected a value",
            "[1,]": "1:4: expected a value",
            "01": "1:2: expected the end of the text",
            '{\n"é" 1}': "2:5: expected `:`",
            '"\\x"': "1:3: expected an escape",
            '"open': "1:6: expected the end of the string",
            "[" * 2000: "1:1002: nested more than 1000 deep",
        }.items():
            self.expect("json", given=text.encode(), errors=f"/dev/stdin:{complaint}\n", status=1)

    def test_json_does_not_guess_an_encoding(self):
        self.expect("json", given='"é"'.encode("latin-1"), status=1,
                    errors="/dev/stdin: not UTF-8; save it in that encoding\n")

    def test_lisp(self):
        program = b"""
            (define (map f items) (if items (cons (f (car items)) (map f (cdr items))) '()))
            (map (lambda (x) (* x x)) '(1 2 3)) ; a comment
            (define (counter n) (lambda () (set! n (+ n 1)) n))
            (define next (counter 10))
            (cons (next) (next))
            (define (sum n total) (if (= n 0) total (sum (- n 1) (+ total n))))
            (sum 10000 0)
            (next 1)"""
        self.expect("lisp", given=program, output="(1 4 9)\n(11 . 12)\n50005000\n",
                    errors="error: expected arguments for (): (1)\n", status=1)

    def test_words_are_the_same_in_each_encoding(self):
        text = "“Don’t,” said Émile—don't 😀 ÉMILE'' 𝒳\r\ndon't"
        counts = "      3 don't\n      2 émile\n      1 said\n      1 𝒳\n7 words, 4 different\n"
        for saved in (text.encode(), text.encode("utf-8-sig"), text.encode("utf-16"),
                      codecs.BOM_UTF16_BE + text.encode("utf-16-be")):
            self.expect("words", given=saved, output=counts)

    def test_words_says_when_it_guesses_or_cannot_read(self):
        self.expect("words", given="Café".encode("latin-1"),
                    output="      1 café\n1 words, 1 different\n",
                    errors="/dev/stdin: not UTF-8, so read as Latin-1\n")
        self.expect("words", "missing", errors="missing: No such file or directory\n", status=1)
