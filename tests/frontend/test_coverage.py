"""The exhaustiveness check against trying every value, on seeded random matches."""

import itertools
import random
import re

from source_test import SourceTest, messages

# A value or pattern is a tuple of its case and its parts. None is the pattern `_`.
CASES = {
    "bool": {"true": [], "false": []},
    "bool?": {"nil": [], "?": ["bool"]},
    "Inner": {"Inner.A": [], "Inner.B": ["bool?"]},
    "Outer": {"Outer.One": ["Inner"], "Outer.Three": ["bool", "Inner", "bool?"]},
}
DECLARATIONS = "enum Inner { A, B(bool?) } enum Outer { One(Inner), Three(bool, Inner, bool?) }"


def values(kind):
    return [(case, *parts) for case, kinds in CASES[kind].items()
            for parts in itertools.product(*map(values, kinds))]


def random_pattern(dice, kind, is_part=False):
    if is_part and dice.random() < 0.55:
        return None
    case = dice.choice(list(CASES[kind]))
    return (case, *(random_pattern(dice, part, True) for part in CASES[kind][case]))


def matches(pattern, value):
    return pattern is None or (pattern[0] == value[0] and all(map(matches, pattern[1:], value[1:])))


def spell(pattern):
    if pattern is None:
        return "_"
    case, *parts = pattern
    if case == "?":
        return spell(parts[0]) + "?"
    return f"{case}({', '.join(map(spell, parts))})" if parts else case


def patterns(kind):
    return [None] + [(case, *parts) for case, kinds in CASES[kind].items()
                     for parts in itertools.product(*map(patterns, kinds))]


class CoverageTest(SourceTest):
    def test_random_matches(self):
        dice = random.Random(1)
        by_spelling = {spell(pattern): pattern for pattern in patterns("Outer")}
        outcomes = set()
        for _ in range(20):
            trials = [[random_pattern(dice, "Outer") for _ in range(dice.randint(1, 12))]
                      for _ in range(40)]
            lines = [f"match x {{ {' '.join(spell(arm) + ' => {}' for arm in arms)} }}"
                     for arms in trials]
            report = self.report(DECLARATIONS + " fn main() {} fn f(x: Outer) {\n"
                                 + "\n".join(lines) + "\n}")
            examples = {line - 2: re.fullmatch("this `match` does not cover `(.*)`", message)[1]
                        for line, _, message in messages(report)}
            for index, arms in enumerate(trials):
                missed = {value for value in values("Outer")
                          if not any(matches(arm, value) for arm in arms)}
                self.assertEqual(index in examples, bool(missed), lines[index])
                outcomes.add(bool(missed))
                if missed:
                    example = by_spelling[examples[index]]
                    claimed = {value for value in values("Outer") if matches(example, value)}
                    self.assertLessEqual(claimed, missed, lines[index])
        self.assertEqual(outcomes, {True, False})
