"""A race on a collection may panic or give stale values, but never breaks the heap."""

from engines import EnginesTest

# Not among them: a failed verification, a signal, and the program's own checks.
HARMLESS_PANIC = (r"\Apanic: (index out of bounds|read an empty slot|negative length"
                  r"|a Map was changed by several threads)")

# Each collection stops the threads in the middle of an operation, so they race even on one core.
SETTINGS = ("verify,stress=97", "verify,nursery=64K")


class RacesTest(EnginesTest):
    program = "races.luge"

    def race_on(self, kind):
        for engine in self.engines:
            for seed, gc in enumerate(SETTINGS * 2):
                with self.subTest(engine=engine, seed=seed, gc=gc):
                    result = self.run_case(engine, kind, str(seed), gc=gc)
                    if result.returncode == 101:
                        self.assertRegex(result.stderr, HARMLESS_PANIC)
                    else:
                        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_a_vec(self):
        self.race_on("vec")

    def test_a_map(self):
        self.race_on("map")

    def test_a_builder(self):
        self.race_on("builder")
