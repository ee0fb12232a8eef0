"""Runs commands by turns, checks what they print, and records what they cost."""

from __future__ import annotations

import os
import re
import resource
import signal
import statistics
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from typing import IO

from bench.session import BenchError, Session

WALL = "wall_seconds"
USER = "user_seconds"
MEMORY = "peak_megabytes"
PAUSE = "pause_milliseconds"
WORK = "work_milliseconds"
ROOT_WALKS = "root_walk_milliseconds"

# What a program may time itself, by the label that it prints on standard error.
SELF_TIMED = {"pause_ms": PAUSE, "work_ms": WORK, "gc root walks": ROOT_WALKS}

STACK_LIMIT_BYTES = 1 << 30

# Every contestant runs with its default heap settings, whatever the user's shell has.
HEAP_VARIABLES = re.compile(r"LUGE_GC|GOGC|GOMEMLIMIT|GOMAXPROCS|GODEBUG|O?CAMLRUNPARAM|GC_.*"
                            r"|JAVA_TOOL_OPTIONS|_JAVA_OPTIONS|JDK_JAVA_OPTIONS")


@dataclass(frozen=True)
class Spread:
    median: float
    least: float
    most: float


@dataclass
class Trial:
    """One command, and what its runs have shown so far."""

    task: str
    contestant: str
    command: list[str]
    expected: str | None  # None accepts any output
    environment: dict[str, str] = field(default_factory=dict)
    version: str = ""
    may_run_out_of_memory: bool = False
    samples: dict[str, list[float]] = field(default_factory=dict)
    failure: str = ""

    def spread(self, metric: str) -> Spread | None:
        """None for a trial that failed, even once, or that does not report this metric."""
        values = self.samples.get(metric)
        if self.failure or not values:
            return None
        return Spread(statistics.median(values), min(values), max(values))

    @property
    def went_wrong(self) -> bool:
        return bool(self.failure) and not (
            self.may_run_out_of_memory and self.failure == OUT_OF_MEMORY)


OUT_OF_MEMORY = "out of memory"


def raise_stack_limit() -> None:
    """The children inherit it."""
    _, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if hard != resource.RLIM_INFINITY and hard < STACK_LIMIT_BYTES:
        raise BenchError("the peers need a stack limit of 1 GiB, and `ulimit -Hs` is below it")
    resource.setrlimit(resource.RLIMIT_STACK, (STACK_LIMIT_BYTES, hard))


def start(trial: Trial, output: IO[bytes], errors: IO[bytes]) -> int:
    environment = {name: value for name, value in os.environ.items()
                   if not HEAP_VARIABLES.fullmatch(name)}
    redirections = [(os.POSIX_SPAWN_DUP2, output.fileno(), 1),
                    (os.POSIX_SPAWN_DUP2, errors.fileno(), 2)]
    try:
        return os.posix_spawnp(trial.command[0], trial.command,
                               {**environment, **trial.environment}, file_actions=redirections)
    except OSError as error:
        raise BenchError(f"cannot run {trial.command[0]}: {error.strerror}") from error


def await_end(process: int, timeout_seconds: float) -> float:
    """Returns the time at which the process ended. It is not yet reaped, so its id stays its own
    for as long as a signal may be sent to it."""
    timer = threading.Timer(timeout_seconds, os.kill, (process, signal.SIGKILL))
    timer.start()
    try:
        os.waitid(os.P_PID, process, os.WEXITED | os.WNOWAIT)
        return time.perf_counter()
    finally:
        timer.cancel()
        timer.join()
        os.kill(process, signal.SIGKILL)


def read_back(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace")


def find_failure(trial: Trial, status: int, output: str, errors: str) -> str:
    if status == 0:
        return "" if trial.expected in (None, output) else f"wrong output: {output[:60]!r}"
    if re.search("out of memory|OutOfMemoryError|heap too small|too small.* heap",
                 output + errors, re.IGNORECASE):
        return OUT_OF_MEMORY
    return f"status {status}: {errors[:60]!r}"


def run_once(trial: Trial, timeout_seconds: float) -> None:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = start(trial, output, errors)
        wall_seconds = await_end(process, timeout_seconds) - started
        _, status, usage = os.wait4(process, 0)
        remarks = read_back(errors)
        trial.failure = (
            f"still running after {timeout_seconds:g} s" if wall_seconds >= timeout_seconds else
            find_failure(trial, os.waitstatus_to_exitcode(status), read_back(output), remarks))
    sample = {WALL: wall_seconds, USER: usage.ru_utime, MEMORY: usage.ru_maxrss * 1024 / 1e6}
    for label, metric in SELF_TIMED.items():
        if timed := re.search(rf"^{label}: +([\d.]+)( ms)?$", remarks, re.MULTILINE):
            sample[metric] = float(timed[1])
    for metric, value in sample.items():
        trial.samples.setdefault(metric, []).append(value)


def by_task(trials: list[Trial]) -> dict[str, list[Trial]]:
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(trial.task, []).append(trial)
    return groups


def schedule(trials: list[Trial], runs: int) -> list[Trial]:
    """Each round runs every trial once, so that a slow minute of the machine falls on all alike.
    Odd rounds run a task's contestants backwards, so that none always follows the same rival."""
    return [trial for round_number in range(runs) for group in by_task(trials).values()
            for trial in (group[::-1] if round_number % 2 else group)]


def measure(session: Session, trials: list[Trial]) -> None:
    turns = schedule(trials, session.runs)
    for number, trial in enumerate(turns, 1):
        if trial.failure:
            continue
        print(f"[{number}/{len(turns)}] {trial.task}, {trial.contestant}: ",
              end="", file=sys.stderr, flush=True)
        run_once(trial, session.timeout_seconds)
        print(trial.failure or f"{trial.samples[WALL][-1]:.3f} s", file=sys.stderr)
