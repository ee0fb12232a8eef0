#!/usr/bin/env python3
"""Runs generated programs on the VM, at -O0 and optimised, under stress, and compares them with a
plain run on the VM: the output, the exit status and the first line of standard error.

Programs that are refused or disagree are kept. The variable LUGE names the compiler."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from generate import generate
from reduce import reduce

SUPPORT = Path(__file__).with_name("support.luge")
TIMEOUT_SECONDS = 120
STRESS = ["stress=1,verify", "stress=3,verify", "stress=7,generational=off", "stress=2,threads=3"]
IN_PLACE = "nursery=4K,verify"
FULL_STRESS_BYTES = 300_000

# How a program may end, by the first line of standard error. Engines might agree on anything else
# and still be wrong.
INTENDED_END = re.compile(
    rb"$|panic: (division by|index out of|unwrapped nil|negative length|assertion|gave up)")


class Outcome(NamedTuple):
    status: object
    complaint: bytes
    output: bytes


class Failure(NamedTuple):
    stage: str
    detail: str


def execute(command, folder, setting=""):
    try:
        result = subprocess.run(command, cwd=folder, env={**os.environ, "LUGE_GC": setting},
                                stdin=subprocess.DEVNULL, capture_output=True,
                                timeout=TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        return Outcome(None, b"timed out", b"")
    return Outcome(result.returncode, result.stderr.split(b"\n")[0], result.stdout)


def describe(outcome):
    return f"status {outcome.status}, {outcome.complaint[:200].decode(errors='replace')!r}"


def affordable(stress, luge, folder):
    """Stress can cost the square of what a program allocates, so a hungry one gets less of it."""
    stats = subprocess.run([luge, "run", "--vm", "--gc", "stats", "main.luge"], cwd=folder,
                           stdin=subprocess.DEVNULL, capture_output=True).stderr
    allocated_bytes = int(re.search(rb"gc allocated: +(\d+)", stats)[1])
    least = (allocated_bytes // FULL_STRESS_BYTES) ** 2
    return re.sub(r"(?<=stress=)\d+", lambda interval: str(max(int(interval[0]), least)), stress)


def stages(luge, stress):
    """Each stage's name, the command that builds for it, the one that runs, and its LUGE_GC."""
    build = [luge, "build", "main.luge", "-o", "main"]
    yield "--vm", None, [luge, "run", "--vm", "main.luge"], stress
    yield "-O0", [*build, "-O0"], ["./main"], stress
    yield "optimised", build, ["./main"], stress
    yield "optimised", None, ["./main"], IN_PLACE


def examine(luge, text, stress, only=None):
    """Returns the first Failure of a program, or None. `only` names the one stage to try."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(SUPPORT, folder)
        Path(folder, "main.luge").write_text(text, "utf-8")
        expected = execute([luge, "run", "--vm", "main.luge"], folder)
        if not INTENDED_END.match(expected.complaint) or expected.status < 0:
            return Failure("the plain run", describe(expected))
        for stage, build, run, setting in stages(luge, affordable(stress, luge, folder)):
            if only not in (None, stage):
                continue
            if build and (built := execute(build, folder)).status != 0:
                return Failure(stage, f"cannot build: {describe(built)}")
            if (outcome := execute(run, folder, setting)) != expected:
                output = "the same" if outcome.output == expected.output else "other"
                return Failure(stage, f"LUGE_GC={setting}: {output} output, {describe(outcome)}")
    return None


def is_same_kind(failure, other):
    def kind(each):
        return each.stage, re.sub(r"0x[0-9a-f]+|\d+", "", each.detail)

    return other is not None and kind(failure) == kind(other)


def check(options, seed):
    """Returns a line about the seed's failure, or None."""
    text, stress = generate(seed), STRESS[seed % len(STRESS)]
    failure = examine(options.luge, text, stress)
    if not failure:
        return None
    if options.reduce:
        text = reduce(text, lambda shorter: is_same_kind(
            failure, examine(options.luge, shorter, stress, failure.stage)))
    options.keep.mkdir(parents=True, exist_ok=True)
    shutil.copy(SUPPORT, options.keep)
    path = options.keep / f"seed_{seed}.luge"
    path.write_text(text, "utf-8")
    return f"FAIL {path}: {failure.stage}: {failure.detail}"


def parse_arguments():
    default_luge = Path(__file__).resolve().parents[2] / "build/luge"
    luge = Path(os.environ.get("LUGE", default_luge)).resolve()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", metavar="SEED", type=int, default=0)
    parser.add_argument("--count", metavar="N", type=int, default=100)
    parser.add_argument("-j", dest="jobs", metavar="N", type=int,
                        default=len(os.sched_getaffinity(0)))
    parser.add_argument("--keep", metavar="FOLDER", type=Path, default=luge.parent / "kept",
                        help="where failing programs go (default: %(default)s)")
    parser.add_argument("--reduce", action="store_true", help="shrink them first, which is slow")
    options = parser.parse_args()
    if not luge.exists():
        parser.error(f"{luge} does not exist")
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and -j must be at least 1")
    options.luge = luge
    return options


def main():
    options = parse_arguments()
    seeds = range(options.first, options.first + options.count)
    failed = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for done, report in enumerate(pool.map(lambda seed: check(options, seed), seeds), 1):
            if report:
                failed += 1
                print(report, flush=True)
            if done % 100 == 0 or done == len(seeds):
                print(f"{done - failed} agreed, {failed} failed", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
