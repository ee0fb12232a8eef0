"""The benchmarks' Luge programs print what they should, in both engines."""

from bench import large_program, workload
from bench.modes.threads import INDEPENDENT
from command_test import ENGINES, CommandTest


class Workloads(CommandTest):
    def outputs(self, source, *arguments):
        return [self.luge("run", *flags, "--gc", "nursery=64K,verify", source, *arguments).stdout
                for flags in ENGINES.values()]

    def test_small_arguments(self):
        self.assertIn("binary-trees", workload.names())
        for name in workload.names():
            with self.subTest(name):
                subject = workload.load(name, small=True)
                self.assertEqual(self.outputs(subject.folder / "main.luge", *subject.arguments),
                                 [subject.expected] * 2)

    def test_independent_threads_share_out_all_the_work(self):
        self.assertEqual(self.outputs(INDEPENDENT, "3", "100", "6"), ["12700 nodes\n"] * 2)

    def test_the_generated_program_has_its_size_and_runs(self):
        text = large_program.generate(1000)
        self.assertAlmostEqual(text.count("\n"), 1000, delta=50)
        native, interpreted = self.outputs(self.write("large.luge", text))
        self.assertRegex(native, r"\A\d+\n\Z")
        self.assertEqual(native, interpreted)
