"""What the language promises not to allocate, checked by counting allocated bytes."""

import re
from pathlib import Path

from lowering import LoweringTest, execute

SOURCE = Path(__file__).with_name("allocation.luge")
ROUNDS = 99999

NEVER_ALLOCATE = ["variant", "optional reference", "function value", "for", "optional comparison"]
ALLOCATE_UNLESS_OPTIMISED = ["returned int", "Map.get", "Vec.pop", "Map.remove", "to_int"]
# These show that the count can tell.
ALWAYS_ALLOCATE = ["stored int", "capture"]


class Allocation(LoweringTest):
    def allocated_bytes(self, command, work, rounds):
        # The padding keeps the argument, which is allocated too, at one length.
        result = execute(*command, work, f"{rounds:05}", gc="stats")
        self.assertEqual(result.returncode, 0, result.stderr)
        return int(re.search(r"allocated: +(\d+) bytes", result.stderr)[1])

    def check(self, way, free):
        command = self.command(SOURCE, way)
        for work in free + ALWAYS_ALLOCATE:
            with self.subTest(work):
                extra_bytes = (self.allocated_bytes(command, work, ROUNDS)
                               - self.allocated_bytes(command, work, 0))
                if work in free:
                    self.assertEqual(extra_bytes, 0)
                else:
                    self.assertGreaterEqual(extra_bytes, 8 * ROUNDS)

    def test_vm(self):
        self.check("vm", NEVER_ALLOCATE)

    def test_unoptimised(self):
        self.check("unoptimised", NEVER_ALLOCATE)

    def test_optimised(self):
        self.check("optimised", NEVER_ALLOCATE + ALLOCATE_UNLESS_OPTIMISED)
