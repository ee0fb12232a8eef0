"""How long the user waits for `luge` itself."""

from __future__ import annotations

from pathlib import Path

from bench import chart, large_program, scores, toolchain, workload
from bench.measure import WALL, Trial, measure
from bench.report import Figure, Report
from bench.session import Session

ONE_LINE = "one line"
TREES = "binary-trees"
CHECK, BUILD, BUILD_UNOPTIMISED = "luge check", "luge build", "luge build -O0"
INTERPRET = "luge run --vm"


def compiling(session: Session, task: str, source: Path) -> list[Trial]:
    build = ["build", "-o", str(session.cache / "compiled")]
    commands = {CHECK: ["check"], BUILD: build, BUILD_UNOPTIMISED: [*build, "-O0"]}
    return [Trial(task, name, [str(session.luge), *words, str(source)], "")
            for name, words in commands.items()]


def starting(session: Session) -> list[Trial]:
    source = session.cache / "hello.luge"
    source.write_text('fn main() { println("hello"); }\n')
    executable = toolchain.build_luge(session.luge, source, session.cache)
    return compiling(session, ONE_LINE, source) + [
        Trial(ONE_LINE, INTERPRET, [str(session.luge), "run", "--vm", str(source)], "hello\n"),
        Trial(ONE_LINE, "luge executable", [str(executable)], "hello\n"),
    ]


def generated(session: Session, line_count: int) -> list[Trial]:
    source = session.cache / f"lines-{line_count}.luge"
    source.write_text(large_program.generate(line_count))
    return compiling(session, f"{line_count:,} lines", source)


def figures(trials: list[Trial], smaller: str, larger: str) -> list[Figure]:
    def seconds(task: str, command: str) -> float | None:
        return scores.median(trials, task, command, WALL)

    times = [(ONE_LINE, CHECK, 0.01), (ONE_LINE, INTERPRET, 0.01), (TREES, BUILD, 0.5),
             (larger, CHECK, 1.0)]
    return [
        *(Figure(f"{command}, {task}, seconds", seconds(task, command), at_most=target)
          for task, command, target in times),
        *(Figure(f"{command}, {larger} over {smaller}",
                 scores.divide(seconds(larger, command), seconds(smaller, command)), at_most=13)
          for command in (CHECK, BUILD, BUILD_UNOPTIMISED)),
    ]


def run(session: Session) -> Report:
    """the times to start, check and build, up to a program of 100,000 lines"""
    line_count = 100 if session.small else 10_000
    smaller, larger = generated(session, line_count), generated(session, 10 * line_count)
    trials = [*starting(session), *compiling(session, TREES, workload.FOLDER / TREES / "main.luge"),
              *smaller, *larger]
    measure(session, trials)
    return Report(trials, figures(trials, smaller[0].task, larger[0].task),
                  {"compiler.svg": chart.draw(chart.task_panels(trials, WALL, "wall seconds"))})
