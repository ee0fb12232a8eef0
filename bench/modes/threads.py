"""What a second thread gains: in the collector, and in the program."""

from __future__ import annotations

from pathlib import Path

from bench import chart, scores, toolchain, workload
from bench.contestant import luge_trial
from bench.measure import PAUSE, WALL, Trial, measure
from bench.report import Figure, Report
from bench.session import Session

INDEPENDENT = Path(__file__).resolve().parents[1] / "programs" / "independent.luge"
COLLECTOR_THREADS = ("threads=1", "threads=2")
PROGRAM_THREADS = {"luge, one thread": 1, "luge, two threads": 2}


def independent_trials(session: Session) -> list[Trial]:
    trees, depth = (100, 6) if session.small else (200_000, 10)
    executable = toolchain.build_luge(session.luge, INDEPENDENT, session.cache)
    return [Trial(INDEPENDENT.stem, name, [str(executable), str(count), str(trees), str(depth)],
                  f"{trees * (2 ** (depth + 1) - 1)} nodes\n")
            for name, count in PROGRAM_THREADS.items()]


def speed_up(name: str, one: Trial, two: Trial, metric: str) -> Figure:
    ratio = scores.against_best([one, two], one.task, one.contestant, [two.contestant], metric)
    return Figure(f"{one.task}: {name}", ratio, at_least=1.6)


def run(session: Session) -> Report:
    """one collector thread against two, and one allocating thread against two"""
    workloads = workload.choose(session, lambda subject: subject.name.startswith("full-gc"))
    pairs = [[luge_trial(session, subject, options) for options in COLLECTOR_THREADS]
             for subject in workloads]
    collecting = [trial for pair in pairs for trial in pair]
    allocating = independent_trials(session)
    measure(session, collecting + allocating)
    figures = [speed_up("speed-up of the pause on two collector threads", one, two, PAUSE)
               for one, two in pairs]
    figures.append(speed_up("speed-up on two threads", allocating[0], allocating[1], WALL))
    panels = (chart.task_panels(collecting, PAUSE, "pause in ms")
              + chart.task_panels(allocating, WALL, "wall seconds"))
    return Report(collecting + allocating, figures, {"threads.svg": chart.draw(panels)})
