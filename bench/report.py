"""What a mode found, as Markdown tables and as JSON."""

from __future__ import annotations

import json
import os
import platform
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bench.chart import number
from bench.measure import MEMORY, PAUSE, ROOT_WALKS, USER, WALL, WORK, Spread, Trial

COLUMNS = {WALL: "wall s", USER: "user s", MEMORY: "peak MB", PAUSE: "pause ms", WORK: "work ms",
           ROOT_WALKS: "root walks ms"}


@dataclass(frozen=True)
class Figure:
    name: str
    value: float | None
    at_most: float | None = None
    at_least: float | None = None

    @property
    def target(self) -> str:
        if self.at_most is not None:
            return f"at most {self.at_most:g}"
        return "" if self.at_least is None else f"at least {self.at_least:g}"

    @property
    def verdict(self) -> str:
        if self.value is None or not self.target:
            return ""
        too_high = self.at_most is not None and self.value > self.at_most
        too_low = self.at_least is not None and self.value < self.at_least
        return "missed" if too_high or too_low else "met"


@dataclass(frozen=True)
class Report:
    trials: list[Trial]
    figures: list[Figure]
    charts: dict[str, str] = field(default_factory=dict)  # SVG text by file name
    # For each task and contestant, the metrics over those of the best peer.
    ratios: dict[tuple[str, str], dict[str, float]] = field(default_factory=dict)


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory_gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"{memory_gibibytes:.0f} GiB, {platform.system()} {platform.release()}")


def table(rows: list[list[str]]) -> str:
    """A Markdown table, padded to read well in a terminal, without its empty columns."""
    columns = [[cell.replace("|", "\\|") for cell in column]
               for column in zip(*rows) if any(column[1:])]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    for column in padded:
        column.insert(1, "-" * len(column[0]))
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*padded))


def cell(spread: Spread | None, ratio: float | None) -> str:
    if spread is None:
        return ""
    text = number(spread.median)
    if spread.least < spread.most:
        text += f" ({number(spread.least)}-{number(spread.most)})"
    return text if ratio is None else f"{text} x{ratio:.2f}"


def trial_table(report: Report) -> str:
    rows = [["task", "contestant", *COLUMNS.values(), "failure"]]
    for trial in report.trials:
        ratios = report.ratios.get((trial.task, trial.contestant), {})
        cells = [cell(trial.spread(metric), ratios.get(metric)) for metric in COLUMNS]
        rows.append([trial.task, trial.contestant, *cells, trial.failure])
    return table(rows)


def figure_table(report: Report) -> str:
    return table([["figure", "value", "target", "verdict"]] + [
        [figure.name, number(figure.value), figure.target, figure.verdict]
        for figure in report.figures if figure.value is not None])


def versions(report: Report) -> dict[str, str]:
    return {trial.contestant: trial.version for trial in report.trials if trial.version}


def as_markdown(report: Report, setting: dict[str, str]) -> str:
    facts = "".join(f"- {name}: {value}\n"
                    for name, value in {**setting, **versions(report)}.items())
    legend = "Each cell is the median (least-most)" + (
        ", and after x its ratio to the best peer.\n" if report.ratios else ".\n")
    return "\n".join([facts, legend, trial_table(report), figure_table(report)])


def trial_as_json(report: Report, trial: Trial) -> dict[str, object]:
    ratios = report.ratios.get((trial.task, trial.contestant), {})
    metrics = {metric: {**asdict(spread), "ratio": ratios.get(metric), "samples": samples}
               for metric, samples in trial.samples.items() if (spread := trial.spread(metric))}
    return {"task": trial.task, "contestant": trial.contestant,
            "failure": trial.failure or None, **metrics}


def as_json(report: Report, setting: dict[str, str]) -> str:
    return json.dumps({
        **setting,
        "peers": versions(report),
        "figures": [asdict(figure) for figure in report.figures],
        "trials": [trial_as_json(report, trial) for trial in report.trials],
    }, indent=1) + "\n"
