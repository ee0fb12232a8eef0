"""Native Luge against Java, Go, OCaml and C with Boehm's collector."""

from __future__ import annotations

from bench import chart, scores, workload
from bench.contestant import LUGE, PEERS, choose_peers, luge_trials
from bench.measure import MEMORY, PAUSE, USER, WALL, Spread, Trial, measure
from bench.report import COLUMNS, Figure, Report
from bench.session import Session
from bench.workload import Workload

COMPACTING_PEERS = ["java-serial", "java-parallel", "java-g1", "ocaml"]


def default_peers(subject: Workload) -> list[str]:
    for_latency = ["java-zgc"] if subject.name.startswith("latency") else []
    return ["java-serial", "java-parallel", "java-g1", *for_latency, "go", "ocaml", "c-boehm"]


def ratios_to_best_peer(trials: list[Trial]) -> dict[tuple[str, str], dict[str, float]]:
    return {(trial.task, trial.contestant): {
        metric: ratio for metric in COLUMNS
        if (ratio := scores.against_best(trials, trial.task, trial.contestant, PEERS, metric))
    } for trial in trials}


def gc_ratios(trials: list[Trial], workloads: list[Workload], contestant: str,
              metric: str) -> list[float | None]:
    return [scores.against_best(trials, subject.name, contestant, PEERS, metric)
            for subject in workloads if subject.kind == "gc"]


def figures(trials: list[Trial], workloads: list[Workload], luge: str) -> list[Figure]:
    wall, user, memory = (gc_ratios(trials, workloads, luge, metric)
                          for metric in (WALL, USER, MEMORY))
    over = f"of {len(wall)} gc workloads"
    found = [
        Figure(f"{luge}: wall time, mean {over}", scores.mean(wall), at_most=0.8),
        Figure(f"{luge}: user time, mean {over}", scores.mean(user), at_most=0.9),
        Figure(f"{luge}: wall time, worst {over}", scores.worst(wall), at_most=1.1),
        Figure(f"{luge}: peak memory, mean {over}", scores.mean(memory), at_most=1.25),
    ]
    for subject in workloads:
        if subject.kind == "compute":
            ratio = scores.against_best(trials, subject.name, luge, ["c-boehm"], WALL)
            found.append(Figure(f"{luge}: {subject.name} against C", ratio, at_most=1.05))
        elif subject.name.startswith("full-gc"):
            ratio = scores.against_best(trials, subject.name, luge, COMPACTING_PEERS, PAUSE)
            found.append(Figure(f"{luge}: {subject.name} pause against the best compacting peer",
                                ratio, at_most=0.5))
    return found


def headline_panel(title: str, trials: list[Trial], workloads: list[Workload],
                   metric: str) -> chart.Panel:
    means = {name: mean for name in dict.fromkeys(trial.contestant for trial in trials)
             if (mean := scores.mean(gc_ratios(trials, workloads, name, metric)))}
    return chart.bar_panel(title, {name: Spread(mean, mean, mean) for name, mean in means.items()})


def charts(trials: list[Trial], workloads: list[Workload]) -> dict[str, str]:
    pairs = zip(chart.task_panels(trials, WALL, "wall seconds"),
                chart.task_panels(trials, MEMORY, "peak MB"))
    return {
        "race.svg": chart.draw([
            headline_panel("Time over the fastest peer's, geometric mean", trials, workloads, WALL),
            headline_panel("Memory over the leanest peer's, geometric mean", trials, workloads,
                           MEMORY)]),
        "race-workloads.svg": chart.draw([panel for pair in pairs for panel in pair]
                                         + chart.task_panels(trials, PAUSE, "pause in ms")),
    }


def run(session: Session) -> Report:
    """native Luge against Java, Go, OCaml and C with Boehm's collector (the default)"""
    workloads = workload.choose(session, lambda _: True)
    trials = []
    for subject in workloads:
        peers = choose_peers(session, default_peers(subject))
        trials += luge_trials(session, subject) + [peer.trial(session, subject) for peer in peers]
    measure(session, trials)
    luges = dict.fromkeys(trial.contestant for trial in trials if trial.contestant.startswith(LUGE))
    return Report(trials, [figure for luge in luges for figure in figures(trials, workloads, luge)],
                  charts(trials, workloads), ratios_to_best_peer(trials))
