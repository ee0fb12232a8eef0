"""The benchmarks' Luge programs print what they should, in both engines, under each collector."""

from bench import large_program, workload
from bench.modes.threads import INDEPENDENT
from command_test import ENGINES, LUGE, CommandTest
from tests.programs.run import COLLECTORS


class Workloads(CommandTest):
    def outputs(self, source, *arguments):
        return [self.luge("run", *flags, "--gc", "nursery=64K,verify", source, *arguments).stdout
                for flags in ENGINES.values()]

    def assert_prints_under_each_collector(self, subject):
        source = subject.folder / "main.luge"
        self.luge("build", source, "-o", "program")
        # The limit makes even these small runs collect.
        settings = [f"collector={name},max=1M,verify" for name in COLLECTORS]
        for command in (["./program"], [LUGE, "run", "--vm", source]):
            for setting in ("nursery=64K,verify", *settings):
                with self.subTest(command[0], setting=setting):
                    self.environment["LUGE_GC"] = setting
                    self.assertEqual(self.call(*command, *subject.arguments).stdout,
                                     subject.expected)

    def test_small_arguments(self):
        self.assertIn("binary-trees", workload.names())
        for name in workload.names():
            with self.subTest(name):
                self.assert_prints_under_each_collector(workload.load(name, small=True))

    def test_independent_threads_share_out_all_the_work(self):
        self.assertEqual(self.outputs(INDEPENDENT, "3", "100", "6"), ["12700 nodes\n"] * 2)

    def test_the_generated_program_has_its_size_and_runs(self):
        text = large_program.generate(1000)
        self.assertAlmostEqual(text.count("\n"), 1000, delta=50)
        native, interpreted = self.outputs(self.write("large.luge", text))
        self.assertRegex(native, r"\A\d+\n\Z")
        self.assertEqual(native, interpreted)
