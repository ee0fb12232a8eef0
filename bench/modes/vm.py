"""Luge's interpreter against OCaml's."""

from __future__ import annotations

from dataclasses import replace

from bench import chart, scores, toolchain, workload
from bench.contestant import PEERS, choose_peers, luge_name, luge_trials
from bench.measure import WALL, measure
from bench.modes.race import ratios_to_best_peer
from bench.report import Figure, Report
from bench.session import Session
from bench.workload import Workload

# An interpreter would take minutes over the full arguments, and the small ones time only start-up.
MEDIUM_ARGUMENTS = {
    "binary-trees": "17",
    "deep-stack": "500000 4",
    "deriv": "120 8",
    "fannkuch": "10",
    "gcbench": "18",
    "graph": "100000 400000",
    "lru-cache": "100000 500000",
    "mixed-arrays": "2000 300000",
    "nbody": "1000000",
    "rbtree": "80 5000 50000 32",
    "splay": "50000 100000",
    "text": "10000 4",
}


def medium(session: Session, subject: Workload) -> Workload:
    """The workload with its medium arguments, and what its C version prints for them."""
    if session.small or subject.name not in MEDIUM_ARGUMENTS:
        return subject
    resized = replace(subject, arguments=MEDIUM_ARGUMENTS[subject.name].split())
    return replace(resized,
                   expected=toolchain.call(*PEERS["c-boehm"].trial(session, resized).command))


def run(session: Session) -> Report:
    """the VM against OCaml's bytecode interpreter, with medium arguments"""
    workloads = [medium(session, subject) for subject in
                 workload.choose(session, lambda subject: subject.kind in ("gc", "compute"))]
    peers = choose_peers(session, ["ocamlc"])
    trials = []
    for subject in workloads:
        trials += luge_trials(session, subject, interpreted=True)
        trials += [peer.trial(session, subject) for peer in peers]
    measure(session, trials)
    figures = [
        Figure(f"{luge}: wall time against ocamlc, mean of {len(workloads)} workloads",
               scores.mean([scores.against_best(trials, subject.name, luge, ["ocamlc"], WALL)
                            for subject in workloads]), at_most=0.8)
        for luge in map(luge_name, ["", *session.collector_options])]
    return Report(trials, figures,
                  {"vm.svg": chart.draw(chart.task_panels(trials, WALL, "wall seconds"))},
                  ratios_to_best_peer(trials))
