"""Each golden/NAME.luge must give exactly the errors in golden/NAME.txt.

To accept a change, run `luge check NAME.luge 2> NAME.txt` in that folder and read the difference.
"""

import shutil
from pathlib import Path

from source_test import SourceTest

GOLDEN = Path(__file__).resolve().parent / "golden"


class GoldenTest(SourceTest):
    maxDiff = None

    def test_reports(self):
        shutil.copytree(GOLDEN, self.folder, dirs_exist_ok=True)
        cases = sorted(GOLDEN.glob("*.luge"))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case.name):
                self.assertEqual(self.luge("check", case.name, status=1).stderr,
                                 case.with_suffix(".txt").read_text("utf-8"))
