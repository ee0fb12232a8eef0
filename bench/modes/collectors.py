"""The classic collectors and markers against each other. Each question is one task, whose first
contestant is the one that the others are measured by."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from bench import chart, scores, toolchain, workload
from bench.contestant import luge_trial
from bench.measure import PAUSE, WORK, Trial, by_task, measure
from bench.report import Figure, Report
from bench.session import Session

PROGRAMS = Path(__file__).resolve().parents[1] / "programs"

# A quarter of the workloads' own size, with what they print for it.
SURVIVORS = "500000"
CHECKSUMS = {"full-gc-ordered": 843612570, "full-gc-shuffled": 3570817841}

SLIDE = "generational=off"
SWEEP = "collector=mark-sweep"
MARKERS = ("stack", "finger", "reversal", "prefetch", "edge")

# For each question about one full collection: the contestants, with their LUGE_GC.
PAUSES = {
    "sliding": {"slide": SLIDE,
                **{name: f"collector={name}" for name in ("lisp2", "threaded", "fixup")}},
    "marking": {
        **{f"{name}, bitmap": f"{SWEEP},marker={name}" for name in MARKERS},
        **{f"{name}, header": f"{SWEEP},marker={name},marks=header" for name in ("stack", "edge")}},
}

# The LUGE_GC and the age of the stored objects. stores.luge explains the stress.
BARRIERS = {
    "closed": (SLIDE, "old"),
    "generational, old value": ("", "old"),
    "generational, young value": ("", "young"),
    "incremental, marking": ("collector=incremental,stress=5000", "young"),
    "concurrent, marking": ("collector=concurrent,stress=5000", "young"),
}

LAYOUTS = {
    "slid (slide)": SLIDE,
    "arbitrary (two-finger)": "collector=two-finger",
    "breadth-first (cheney)": "collector=cheney",
    "uncompacted (mark-sweep)": SWEEP,
}


def pause_trials(session: Session, name: str) -> list[Trial]:
    subject = workload.load(name, session.small)
    if not session.small:
        subject = replace(subject, arguments=[SURVIVORS, *subject.arguments[1:]],
                          expected=f"checksum {CHECKSUMS[name]}\n")
    plain = luge_trial(session, subject)
    return [replace(plain, task=f"{question}, {name}", contestant=contestant, samples={},
                    environment={"LUGE_GC": f"{options},threads=1"})
            for question, contestants in PAUSES.items()
            for contestant, options in contestants.items()]


def build(session: Session, name: str) -> str:
    return str(toolchain.build_luge(session.luge, PROGRAMS / f"{name}.luge", session.cache))


def barrier_trials(session: Session) -> list[Trial]:
    program = build(session, "stores")
    rounds = 10 if session.small else 100_000
    return [Trial(f"barrier, {rounds * 1024:,} stores", name, [program, str(rounds), age],
                  f"sum {sum(range(1024))}\n", {"LUGE_GC": options})
            for name, (options, age) in BARRIERS.items()]


def layout_trials(session: Session) -> list[Trial]:
    program = build(session, "aftermath")
    depth, walks = (6, 2) if session.small else (20, 20)
    return [Trial(f"layout, {walks} walks", name, [program, str(depth), str(walks)],
                  f"{walks * (2 ** (depth + 1) - 1)} visits\n", {"LUGE_GC": options})
            for name, options in LAYOUTS.items()]


def ratios(trials: list[Trial], metric: str) -> list[Figure]:
    return [Figure(f"{task}: {trial.contestant} over {first.contestant}",
                   scores.against_best(trials, task, trial.contestant, [first.contestant], metric))
            for task, (first, *others) in by_task(trials).items() for trial in others]


def run(session: Session) -> Report:
    """the sliding compactors, the markers, the barriers, and the layouts that collectors leave"""
    pausing = [trial for name in CHECKSUMS for trial in pause_trials(session, name)]
    working = barrier_trials(session) + layout_trials(session)
    measure(session, pausing + working)
    panels = (chart.task_panels(pausing, PAUSE, "pause in ms")
              + chart.task_panels(working, WORK, "ms"))
    return Report(pausing + working, ratios(pausing, PAUSE) + ratios(working, WORK),
                  {"collectors.svg": chart.draw(panels)})
