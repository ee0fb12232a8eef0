"""Our records equal llvm-readobj's, and are shown as what they mean."""

import re
import textwrap

from tools import CASES, HERE, LUGE, MAPS, Binary, MapsTest, case, functions_of, llvm


def signed(number, bits):
    return (int(number) + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def read_location(text, size):
    """llvm-readobj prints constants without their sign."""
    if match := re.fullmatch(r"Constant (\d+)", text):
        return {"kind": "constant", "size": size, "value": signed(match[1], 32)}
    if match := re.fullmatch(r"ConstantIndex #\d+ \((\d+)\)", text):
        return {"kind": "constant", "size": size, "value": signed(match[1], 64)}
    match = re.fullmatch(r"(\w+) \[?R#(\d+)(?: \+ (-?\d+))?\]?", text)
    return {"kind": match[1].lower(), "size": size, "register": int(match[2]),
            "offset": int(match[3] or 0)}


def read_record(text):
    record_id, offset = re.match(r"(\d+), instruction offset: (\d+)", text).groups()
    return {"id": int(record_id), "offset": int(offset),
            "locations": [read_location(location, int(size)) for location, size
                          in re.findall(r"#\d+: (.*), size: (\d+)", text)],
            "live_outs": [{"register": int(register), "size": int(size)} for register, size
                          in re.findall(r"R#(\d+) \((\d+)-bytes\)", text)]}


def read_functions(text):
    records = map(read_record, text.split("Record ID: ")[1:])
    return [(int(size), [next(records) for _ in range(int(count))]) for size, count
            in re.findall(r"stack size: (\d+), callsite record count: (\d+)", text)]


class Records(MapsTest):
    def assert_equal_to_readobj(self, path):
        expected = read_functions(self.call(llvm("llvm-readobj"), "--stackmap", path))
        keys = ("id", "offset", "locations", "live_outs")
        found = [(function["stack_size"],
                  [{key: record[key] for key in keys} for record in function["records"]])
                 for function in functions_of(self.report(path))]
        self.assertTrue(expected)
        self.assertEqual(found, expected)

    def assert_shows(self, path, options, expected):
        """Ignores addresses and the width of gaps, which vary with the LLVM that compiled it."""
        def tidy(text):
            return re.sub(" +", " ", re.sub(r"^ +|0x[0-9a-f]+ *", "", text, flags=re.MULTILINE))
        self.assertIn(tidy(textwrap.dedent(expected)), tidy(self.text(path, *options)))

    def test_every_case_equals_readobj(self):
        self.assertEqual(len(CASES), 12)
        for source in CASES:
            with self.subTest(source.name):
                self.assert_equal_to_readobj(self.compile(source))

    def test_aarch64_in_both_byte_orders(self):
        for target in ("aarch64", "aarch64_be"):
            with self.subTest(target):
                path = self.compile(case(1), target=f"{target}-linux-gnu")
                self.assert_equal_to_readobj(path)
                self.assertEqual([function["name"] for function in functions_of(self.report(path))],
                                 ["roots_shrinking", "roots_none", "roots_framed"])
                self.assertIn("root     [sp+", self.text(path))
                self.assert_problems(path)

    def test_other_machines_are_shown_with_numbers(self):
        for target in ("powerpc64", "powerpc64le", "s390x"):
            with self.subTest(target):
                path = self.compile(case(9), target=f"{target}-linux-gnu")
                self.assert_equal_to_readobj(path)
                self.assertRegex(self.text(path), r"\nplain_kinds at (.*\n)+ +value +dwarf#")
                self.assertIn("know x86-64 and AArch64", self.refusal(path, "--check"))

    def test_statepoints_are_shown_by_meaning(self):
        self.assert_shows(self.compile(case(2)), [], """
            0x7e  statepoint 11
                root     [rsp+16]
                derived  [rsp+0] from [rsp+16]
                derived  [rsp+8] from [rsp+16]
            """)
        self.assert_shows(self.compile(case(3)), [], """
            vectors_32 at 0x30, frame of no fixed size
            0x49  statepoint 32
                root     [rsp+0] (4 lanes)
            """)
        self.assert_shows(self.compile(case(4)), [], """
                constant 0
                deopt    -7
                deopt    81985529216486895
                deopt    [rsp+28] (4 bytes)
            """)
        explicit = self.compile(case(8))
        self.assert_shows(explicit, [], "constant 1\nconstant 4278124286 (undef)\n")
        self.assert_shows(explicit, [], "root [rsp+8]\nalloca rsp+16\n")
        self.assert_shows(self.compile(case(12)), [], "statepoint 121\nroot [x29-8]\n")

    def test_other_records_are_not_taken_for_statepoints(self):
        plain = self.compile(case(9))
        self.assert_shows(plain, [], "stackmap 91\nvalue 0\nvalue 0\nvalue 0\nvalue rdi\n")
        self.assert_shows(plain, [], "value rsi (4 bytes)\nvalue xmm0 (16 bytes)\nvalue rbp-8\n")
        self.assert_shows(self.compile(case(10)), [], "patchpoint 100\nvalue r14\nlive-out rbx")
        self.assert_shows(self.compile(case(7)), [], "statepoint 70\nroot rbx\nroot r14\n")
        in_registers = self.compile(case(7), target="aarch64-linux-gnu")
        self.assert_shows(in_registers, [], "statepoint 70\nroot x19\n")

    def test_json_values_point_at_locations(self):
        function, = functions_of(self.report(self.compile(case(8)), "--function",
                                             "explicit_derived_only"))
        self.assertEqual(function["records"][0]["values"],
                         [{"role": "root", "location": 3},
                          {"role": "derived", "location": 4, "base": 3}])

    def test_disassembly_has_roots_beside_calls(self):
        for flags in ([], ["-function-sections"]):
            self.assert_shows(self.compile(case(1), *flags), ["--disasm"], """
                0x5c  callq roots_none    statepoint 3
                                            root [rsp+8]
                0x61  movq""")
        self.assertRegex(self.text(self.compile(case(11)), "--disasm"),
                         r"callq \w+ +statepoint 110\n +root .*\n\nending_invoke")
        self.assert_shows(self.compile(case(12)), ["--disasm"], "bl touch statepoint 120\n")
        function, = functions_of(self.report(self.compile(case(1)), "--disasm",
                                             "--function=roots_none"))
        self.assertIn({"offset": 1, "size": 5, "text": "callq pause"}, function["instructions"])

    def test_stats(self):
        path = self.compile(case(2))
        self.assertEqual(self.report(path)["stats"], {
            "safepoints": 3, "llvm_bytes": Binary(path).size_of(MAPS), "table_bytes": 30,
            "table_safepoints": 3, "functions": 3, "statepoints": 3, "roots": 3, "derived": 4,
            "most_roots": 1})
        self.assertIn("root table    30 bytes, 10.0 a safepoint", self.text(path, "--stats"))
        one = self.report(self.compile(case(1)), "--function", "roots_none")["stats"]
        self.assertEqual((one["safepoints"], one["llvm_bytes"]), (1, 24 + 64))
        self.assertEqual(self.report(self.compile(case(3)))["stats"]["most_roots"], 8)

    def test_lines_and_variables(self):
        source = HERE / "debug.ll"
        plain = self.compile(source)
        split = self.compile(source, "-function-sections", name="split.o")
        self.call("ar", "rc", "debug.a", split)
        for path in (plain, split, self.folder / "debug.a", self.link("pie", plain)):
            with self.subTest(path.name):
                found = [(function["source_name"], record["file"], record["line"],
                          [value.get("variable") for value in record["values"]])
                         for function in functions_of(self.report(path))
                         for record in function["records"]]
                self.assertEqual(found, [("stops", "/source/list.x", 3, []),
                                         ("keeps", "/source/list.x", 12, ["head"])])
        self.assert_shows(plain, ["--function", "keeps"], """
            keeps (x.keeps) at 0x20, frame of 24 bytes
            0x31  statepoint 2  /source/list.x:12
                alloca rsp+8  head
            """)

    def test_wrong_calls(self):
        for arguments in ([], ["a", "b"], ["a", "--function"], ["a", "--wrong"]):
            result = self.execute(LUGE, "maps", *arguments)
            self.assertEqual(result.returncode, 2)
            self.assertIn("usage: luge maps", result.stderr)
        self.assertIn("no function called 'absent'",
                      self.refusal(self.compile(case(1)), "--function", "absent"))
