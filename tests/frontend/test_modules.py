"""How imports are found, and that each file is one module."""

from source_test import SourceTest, in_main, messages


class ModulesTest(SourceTest):
    def test_one_module_by_every_path(self):
        self.save('pub var count = 0; let _ = println("set up");', "lib/counter.luge")
        (self.folder / "link.luge").symlink_to("lib/counter.luge")
        paths = ["lib/counter.luge", "./lib/../lib/counter.luge", "link.luge",
                 f"{self.folder}/lib/counter.luge"]
        imports = "".join(f'import "{path}" as m{n};\n' for n, path in enumerate(paths))
        body = 'm0.count += 1; m1.count += 1; m2.count += 1; println("{m3.count}");'
        self.assertEqual(self.output(imports + in_main(body)), "set up\n3\n")

    def test_a_long_chain_of_imports(self):
        for n in range(1000):
            self.save(f'import "m{n + 1}.luge"; pub let depth = m{n + 1}.depth + 1;', f"m{n}.luge")
        self.save("pub let depth = 0;", "m1000.luge")
        self.assertEqual(self.output('import "m0.luge";' + in_main('println("{m0.depth}");')),
                         "1000\n")

    def test_a_module_is_checked_alone_but_not_run(self):
        name = self.save("pub fn twice(x: int) -> int { return 2 * x; }")
        self.assertEqual(self.luge("check", name).stderr, "")
        self.assertIn("has no `main`", self.luge("run", "--vm", name, status=1).stderr)

    def test_errors_come_imports_first_and_then_by_line(self):
        self.save("\n\n\n\npub fn f() { second; }", "other.luge")
        report = self.report('import "other.luge";\nfn main() { third; }\nstruct S { a: Fourth }')
        self.assertEqual([line for line, _, _ in messages(report)], [5, 2, 3])
        self.assertTrue(report.startswith("other.luge:5:"))
