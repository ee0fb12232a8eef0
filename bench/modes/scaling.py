"""Whether time and memory grow in step with the data, in programs whose own work does."""

from __future__ import annotations

from dataclasses import replace

from bench import chart, scores, toolchain, workload
from bench.contestant import choose_peers, luge_trial
from bench.measure import MEMORY, WALL, Trial, measure
from bench.report import Figure, Report
from bench.session import Session

# The size of the data, and the arguments after it. Each size is already far beyond the caches and
# the smallest heap, which would otherwise flatter the smaller run.
SIZES = {"deep-stack": (500_000, "4"), "text": (30_000, "2"),
         "full-gc-ordered": (300_000, "ordered")}
SMALL_SIZE = 50
SMALLER, LARGER = "luge", "luge, ten times the data"


def sized_trial(session: Session, name: str, size: int, contestant: str) -> Trial:
    """Its output is checked against that of the C version, unless the peers are left out."""
    subject = replace(workload.load(name, session.small), arguments=[str(size), SIZES[name][1]])
    expected = None
    for peer in choose_peers(session, ["c-boehm"])[:1]:
        expected = toolchain.call(*peer.trial(session, subject).command)
    return replace(luge_trial(session, subject), contestant=contestant, expected=expected)


def growth(trials: list[Trial], name: str, metric: str) -> float | None:
    return scores.against_best(trials, name, LARGER, [SMALLER], metric)


def run(session: Session) -> Report:
    """time and memory with ten times the data"""
    trials = []
    for name, (full_size, _) in SIZES.items():
        size = SMALL_SIZE if session.small else full_size
        trials += [sized_trial(session, name, size, SMALLER),
                   sized_trial(session, name, 10 * size, LARGER)]
    measure(session, trials)
    figures = []
    for name in SIZES:
        figures += [Figure(f"{name}: growth of the time", growth(trials, name, WALL), at_most=13),
                    Figure(f"{name}: growth of the memory", growth(trials, name, MEMORY),
                           at_most=10)]
    return Report(trials, figures,
                  {"scaling.svg": chart.draw(chart.task_panels(trials, WALL, "wall seconds"))})
