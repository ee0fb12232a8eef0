"""What a smaller heap costs in time, and how small it can be."""

from __future__ import annotations

import math
from dataclasses import replace

from bench import chart, toolchain, workload
from bench.contestant import LUGE, Peer, choose_peers, luge_trial
from bench.measure import MEMORY, WALL, Trial, measure, run_once
from bench.report import Figure, Report
from bench.session import BenchError, Session
from bench.workload import Workload

DEFAULT_WORKLOADS = ("binary-trees", "gcbench", "lru-cache", "splay")

# The limits, as multiples of the memory that Luge takes when it has none.
FACTORS = (0.4, 0.5, 0.65, 0.8, 1.0, 1.5, 2.0, 3.0)

Ladder = list[tuple[int, Trial]]  # each trial with its limit in MiB


def limits_in_mebibytes(session: Session, subject: Workload) -> list[int]:
    unlimited = luge_trial(session, subject)
    run_once(unlimited, session.timeout_seconds)
    peak = unlimited.spread(MEMORY)
    if peak is None:
        raise BenchError(f"{subject.name} fails without a limit: {unlimited.failure}")
    return sorted({math.ceil(factor * peak.median * 1e6 / 2**20) for factor in FACTORS})


def limited_peer(peer: Peer, mebibytes: int) -> Peer:
    if peer.tools is not toolchain.JAVA:
        raise BenchError(f"{peer.name} has no hard limit to compare with; choose among Java's")
    return replace(peer, java_flags=(*peer.java_flags, f"-Xmx{mebibytes}m"))


def ladder(session: Session, subject: Workload, peers: list[Peer]) -> Ladder:
    rungs: Ladder = []
    for limit in limits_in_mebibytes(session, subject):
        trials = [replace(luge_trial(session, subject, f"max={limit}M"), contestant=LUGE)]
        trials += [limited_peer(peer, limit).trial(session, subject) for peer in peers]
        rungs += [(limit, replace(trial, task=f"{subject.name} in {limit} MiB",
                                  may_run_out_of_memory=True)) for trial in trials]
    return rungs


def curves(rungs: Ladder) -> dict[str, list[tuple[float, float]]]:
    points: dict[str, list[tuple[float, float]]] = {trial.contestant: [] for _, trial in rungs}
    for limit, trial in rungs:
        if wall := trial.spread(WALL):
            points[trial.contestant].append((limit, wall.median))
    return points


def run(session: Session) -> Report:
    """time against the heap limit, for Luge and Java"""
    peers = choose_peers(session, ["java-serial", "java-parallel"])
    ladders = {subject.name: ladder(session, subject, peers) for subject in
               workload.choose(session, lambda subject: subject.name in DEFAULT_WORKLOADS)}
    trials = [trial for rungs in ladders.values() for _, trial in rungs]
    measure(session, trials)
    plots = {name: curves(rungs) for name, rungs in ladders.items()}
    figures = [Figure(f"{contestant}: least limit tried in which {name} completes, MiB",
                      curve[0][0])
               for name, plot in plots.items() for contestant, curve in plot.items() if curve]
    panels = [chart.line_panel(f"{name}, wall seconds", "heap limit, MiB", plot)
              for name, plot in plots.items() if any(plot.values())]
    return Report(trials, figures, {"heap.svg": chart.draw(panels)})
