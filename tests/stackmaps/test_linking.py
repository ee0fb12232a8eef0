"""Maps are found, relocated and named in whatever a linker makes."""

import os
import platform
import unittest

from tools import MAPS, ROOT, MapsTest, case, functions_of, llvm

NAMES = ["roots_shrinking", "roots_none", "roots_framed",
         "derived_outside", "derived_shared_base", "derived_null_base"]

COMDAT = """; run: rs4gc
$shared = comdat any
define internal void @pause() {
  ret void
}
define linkonce_odr ptr addrspace(1) @shared(ptr addrspace(1) %a) comdat gc "statepoint-example" {
  call void @pause()
  ret ptr addrspace(1) %a
}
"""


@unittest.skipUnless(platform.machine() == "x86_64", "links x86-64 objects")
class Linking(MapsTest):
    def setUp(self):
        super().setUp()
        self.objects = [self.compile(case(1)), self.compile(case(2))]

    def addresses(self, path):
        lines = self.call(llvm("llvm-nm"), "--defined-only", path).splitlines()
        return {line.split()[2]: int(line.split()[0], 16) for line in lines}

    def assert_has_both_maps(self, path):
        report = self.report(path)
        addresses = self.addresses(path)
        self.assertEqual(len(report["maps"]), 2)
        self.assertEqual([(found["name"], found["address"]) for found in functions_of(report)],
                         [(name, addresses[name]) for name in NAMES])
        self.assertEqual([function["records"] for function in functions_of(report)],
                         [function["records"] for part in self.objects
                          for function in functions_of(self.report(part))])
        self.assert_problems(path)

    def test_objects_joined_by_ld(self):
        for linker in ("ld.bfd", "ld.lld"):
            with self.subTest(linker):
                self.call(linker, "-r", *self.objects, "-o", "joined.o")
                self.assert_has_both_maps(self.folder / "joined.o")
                self.assertIn("\nmap 2 of 2\n", self.text(self.folder / "joined.o"))

    def test_executables_and_shared_libraries(self):
        for linker in ("bfd", "lld"):
            for kind in ("-no-pie", "-pie", "-shared"):
                with self.subTest(linker=linker, kind=kind):
                    self.assert_has_both_maps(self.link(
                        "linked", f"-fuse-ld={linker}", kind, "-Wl,-z,notext", *self.objects))

    def test_a_section_that_is_not_loaded(self):
        for path in self.objects:
            self.call(llvm("llvm-objcopy"), f"--set-section-flags={MAPS}=readonly", path)
        for linker in ("bfd", "lld"):
            self.assert_has_both_maps(self.link("linked", f"-fuse-ld={linker}", *self.objects))

    def test_stripped_files(self):
        exported = [name if name != "roots_none" else None for name in NAMES]
        for kind, names in (("-pie", [None] * 6), ("-shared", exported)):
            path = self.link("linked", kind, "-Wl,-z,notext", *self.objects)
            addresses = self.addresses(path)
            self.call("strip", path)
            self.assertEqual([(function["name"], function["address"])
                              for function in functions_of(self.report(path))],
                             list(zip(names, map(addresses.get, NAMES))))
            self.assertIn("(unnamed) at 0x", self.text(path, "--disasm"))
            self.assert_problems(path)
        self.call(llvm("llvm-strip"), "--strip-sections", path)
        self.assertIn("has no section headers", self.refusal(path))

    def test_archives(self):
        long_name = self.objects[1].rename(self.folder / "a-member-with-a-long-name.o")
        self.call("ar", "rcs", "both.a", self.objects[0], self.write("odd.txt", "odd"), long_name)
        path = self.folder / "both.a"
        report = self.report(path)
        self.assertEqual([found["member"] for found in report["maps"]],
                         ["01-roots.o", long_name.name])
        self.assertEqual([function["name"] for function in functions_of(report)], NAMES)
        self.assertRegex(self.text(path, "--function", "derived_outside"),
                         r"\Aboth.a\(a-member-with-a-long-name.o\): x86-64")
        self.assert_problems(path)

    def test_comdat_copies_share_an_address(self):
        source = self.write("shared.ll", COMDAT)
        copy = self.compile(source)
        path = self.link("linked", "-no-pie", copy, copy)
        report = self.report(path)
        self.assertEqual([function["address"] for function in functions_of(report)],
                         [self.addresses(path)["shared"]] * 2)
        self.assertEqual(report["stats"]["table_safepoints"], 1)
        self.assert_problems(path)

    def test_the_example(self):
        path = self.link("linked", "-no-pie", self.objects[1])
        self.call("objcopy", "--dump-section", f"{MAPS}=maps.bin", path, os.devnull)
        roots = ["sp+8 sp+16<-sp+8", "sp+16 sp+0<-sp+16 sp+8<-sp+16", "sp+16 sp+8<-sp+16"]
        expected = [f"{function['address'] + function['records'][0]['offset']:#x}: {slots}"
                    for function, slots in zip(functions_of(self.report(path)), roots)]
        self.assertEqual(self.call(os.environ["STACKMAP_EXAMPLE"], "maps.bin").splitlines(),
                         expected + ["3 safepoints in 36 bytes"])


class Library(MapsTest):
    def test_builds_alone_and_links_to_cpp(self):
        self.call("cc", "-std=c11", "-pedantic-errors", "-c", "-I", ROOT,
                  *(ROOT / "stackmaps").glob("*.c"))
        objects = list(self.folder.glob("*.o"))
        needed = {line.split()[-1] for line in self.call("nm", "-uA", *objects).splitlines()}
        self.assertLessEqual({name for name in needed if not name.startswith(("luge_", "_"))},
                             {"bsearch", "calloc", "free", "memcmp", "memcpy", "memset", "qsort",
                              "realloc", "vsnprintf"})
        source = self.write("user.cpp", """
            #include <luge/stackmap.h>
            #include <cstdio>
            int main() {
                luge_stackmap_error error{};
                luge_stackmap_parse("3", 1, LUGE_BIG_ENDIAN, &error);
                std::puts(error.message);
            }""")
        self.call("c++", "-std=c++11", "-pedantic-errors", "-I", ROOT / "stackmaps/include", source,
                  *objects, "-o", "user")
        self.assertEqual(self.call("./user"),
                         "cut short in a map's header: 1 of 16 bytes are there\n")
