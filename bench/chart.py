"""Bar charts and line plots as SVG: a grid of small panels, each with a scale from zero."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape

from bench.measure import Spread, Trial, by_task

PANEL_WIDTH = 420
PANELS_ACROSS = 2
TITLE_HEIGHT = 34
BAR_PITCH = 20
PLOT_HEIGHT = 190

# The first is Luge's. They stay apart for readers who do not see every colour.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000"]
GREY = "#b4bac1"


@dataclass(frozen=True)
class Panel:
    title: str
    height: int
    shapes: list[str]


def number(value: float) -> str:
    """Three significant digits, or all before the point, and never an exponent."""
    digits = 2 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{value:.{max(digits, 0)}f}"


def text(x: float, y: float, words: str, anchor: str = "start", fill: str = "#222") -> str:
    return (f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}">'
            f"{escape(words)}</text>")


def line(points: list[tuple[float, float]], colour: str, width: float = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def bar_panel(title: str, bars: dict[str, Spread]) -> Panel:
    """A bar to each median, with a whisker from the least to the most."""
    left = 20 + 7 * max(map(len, bars), default=0)
    longest = max((spread.most for spread in bars.values()), default=0) or 1
    scale = (PANEL_WIDTH - left - 60) / longest
    shapes = []
    for row, (label, spread) in enumerate(bars.items()):
        middle = (row + 0.5) * BAR_PITCH
        colour = COLOURS[0] if label.startswith("luge") else GREY
        shapes += [
            text(left - 6, middle + 4, label, "end"),
            line([(left, middle), (left + scale * spread.median, middle)], colour, 14),
            line([(left + scale * end, middle) for end in (spread.least, spread.most)], "#222"),
            text(left + scale * spread.most + 5, middle + 4, number(spread.median)),
        ]
    return Panel(title, BAR_PITCH * len(bars), shapes)


def task_panels(trials: list[Trial], metric: str, unit: str) -> list[Panel]:
    """A panel of bars for each task that has the metric."""
    panels = []
    for task, group in by_task(trials).items():
        bars = {trial.contestant: spread for trial in group if (spread := trial.spread(metric))}
        if bars:
            panels.append(bar_panel(f"{task}, {unit}", bars))
    return panels


def ticks(most: float) -> list[float]:
    """Up to six round numbers from zero, of which the last is not below `most`."""
    power = 10.0 ** math.floor(math.log10(most / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 5 >= most)
    return [step * index for index in range(math.ceil(most / step) + 1)]


def line_panel(title: str, x_name: str, curves: dict[str, list[tuple[float, float]]]) -> Panel:
    """A line through each contestant's points, of which there must be at least one."""
    left, width = 55, PANEL_WIDTH - 175
    x_ticks, y_ticks = (ticks(max(point[axis] for curve in curves.values() for point in curve))
                        for axis in (0, 1))

    def place(x: float, y: float) -> tuple[float, float]:
        return left + width * x / x_ticks[-1], PLOT_HEIGHT * (1 - y / y_ticks[-1])

    shapes = [text(left + width / 2, PLOT_HEIGHT + 32, x_name, "middle")]
    shapes += [text(place(x, 0)[0], PLOT_HEIGHT + 16, f"{x:g}", "middle") for x in x_ticks]
    for y in y_ticks:
        shapes += [line([place(0, y), place(x_ticks[-1], y)], "#e1e4e8"),
                   text(left - 6, place(0, y)[1] + 4, f"{y:g}", "end")]
    for index, (name, curve) in enumerate(curves.items()):
        colour = COLOURS[index % len(COLOURS)]
        points = [place(x, y) for x, y in curve]
        shapes += [line(points, colour, 2), text(left + width + 12, 12 + 18 * index, name,
                                                 fill=colour)]
        shapes += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>' for x, y in points]
    return Panel(title, PLOT_HEIGHT + 36, shapes)


def draw(panels: list[Panel]) -> str:
    parts = []
    top = 0
    for first in range(0, len(panels), PANELS_ACROSS):
        row = panels[first:first + PANELS_ACROSS]
        for column, panel in enumerate(row):
            parts += [f'<g transform="translate({column * PANEL_WIDTH},{top + TITLE_HEIGHT})">',
                      f'<g font-weight="bold">{text(12, -12, panel.title)}</g>',
                      *panel.shapes, "</g>"]
        top += TITLE_HEIGHT + max(panel.height for panel in row) + 12
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PANEL_WIDTH * PANELS_ACROSS}" '
        f'height="{top}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])
