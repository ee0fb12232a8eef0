"""Both sides of each limit, and modules that are large in each direction."""

from bytecode_test import BytecodeTest, program


class Limits(BytecodeTest):
    def test_nesting_of_types(self):
        def nested(depth):
            return program("", f"global g: {'[' * (depth - 1)}int{']' * (depth - 1)}")
        self.interpret(nested(200))
        for depth in (201, 100_000):
            self.assertIn("nested more than 200 deep", self.refusal(nested(depth)))

    def test_parameters_of_an_extern(self):
        def taking(count):
            body = "%n: int = const -3\n%n = call_extern labs" + ", %n" * count + "\ncall show, %n"
            return program(body, f"extern labs({'int, ' * count}) -> int")
        self.assertEqual(self.interpret(taking(127)).stdout, "3\n")
        self.assertIn("more than 127 parameters [extern]", self.refusal(taking(128)))

    def test_size_of_a_file(self):
        with open(self.folder / "a.lbc", "wb") as file:
            file.truncate(64 * 1024 * 1024 + 1)
        self.assertIn("64 MiB", self.luge("check", "a.lbc", status=1).stderr)

    def test_types_that_double_stay_small_when_written(self):
        aliases = "".join(f"type $t{n + 1} = fn($t{n}) -> $t{n}\n" for n in range(5000))
        text = program("%none: $t5000? = nil", "type $t0 = int\n" + aliases)
        written = self.rewrite(self.write("a.lbc", text))
        self.assertLess(len(written), 2 * len(text))
        self.interpret(written)

    def test_the_name_of_a_long_type_is_cut_short(self):
        for spelled in ("int" + "?" * 5000, f"fn({'int, ' * 5000})"):
            refusal = self.refusal(program('%s: $long = string ""', f"type $long = {spelled}"))
            self.assertRegex(refusal, r"must be str, not .{,220}\.\.\.. \[type\]")

    def test_a_function_of_100_000_registers_in_15_000_blocks(self):
        lines = ["%sum: int = const 0"]
        for block in range(15_000):
            lines += [f"%n{block}: int = const {block}", f"%kept{block}: int = neg %n{block}",
                      f"%a{block}: int? = some %n{block}", f"jump b{block}", f"b{block}:",
                      f"%b{block}: int = unwrap %a{block}", f"%c{block}: int = neg %b{block}",
                      f"%d{block}: int = neg %c{block}", f"%e{block}: int = move %d{block}",
                      f"%sum = add %sum, %e{block}"]
        lines += [f"%sum = sub %sum, %kept{block}" for block in range(15_000)]
        result = self.interpret(program("\n".join([*lines, "call show, %sum"])))
        self.assertEqual(result.stdout, f"{2 * sum(range(15_000))}\n")

    def test_a_frame_with_hundreds_of_roots(self):
        numbers = range(300)
        lines = [f"%n{n}: int = const {n}\n%box{n}: int? = some %n{n}" for n in numbers]
        lines += ["%wide: Wide = new " + ", ".join(f"%box{n}" for n in numbers)]
        lines += [f"%box{n} = get_field %wide, f{n}" for n in numbers]
        lines += ["call show_all" + "".join(f", %box{n}" for n in numbers)]
        declarations = [
            "struct Wide {" + ", ".join(f"f{n}: int?" for n in numbers) + "}",
            "fn show_all(" + ", ".join(f"%box{n}: int?" for n in numbers) + ") {",
            *(f"%n{n}: int = unwrap %box{n}\ncall show, %n{n}" for n in numbers), "return\n}"]
        result = self.interpret(program("\n".join(lines), "\n".join(declarations)),
                                "--gc", "stress=1,verify")
        self.assertEqual(result.stdout.split(), [str(n) for n in numbers])
