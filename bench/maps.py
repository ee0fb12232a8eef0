"""Races `luge maps` against llvm-readobj, and measures the root tables of the gc workloads.

    python3 bench/maps.py build/luge
"""

from __future__ import annotations

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WORKLOADS = Path(__file__).resolve().parent / "workloads"
SAFEPOINTS_PER_FUNCTION = 10
FRAME_SLOTS = 7
INDIRECT, CONSTANT = 3, 4
RSP = 7


def location(kind: int, register: int, offset: int) -> str:
    return f".short {kind}, 8, {register}, 0; .long {offset}"


def record(function: int, call: int, chance: random.Random) -> list[str]:
    """A statepoint with up to four roots, laid out as LLVM would."""
    slots = chance.sample(range(FRAME_SLOTS), chance.randrange(5))
    locations = [location(CONSTANT, 0, 0)] * 3
    locations += [location(INDIRECT, RSP, 8 * slot) for slot in slots for _ in range(2)]
    return [f".quad {call}; .long .L{function}_{call} - f{function}; .short 0, {len(locations)}",
            *locations, ".balign 8; .quad 0"]


def assembly(function_count: int) -> str:
    """Written by hand, because llc would take far longer than the race."""
    chance = random.Random(1)
    frame_bytes = 8 * FRAME_SLOTS
    code = [".text"]
    functions = ['.section .llvm_stackmaps, "a"; .balign 8',
                 f".long 3, {function_count}, 0, {function_count * SAFEPOINTS_PER_FUNCTION}"]
    records = []
    for function in range(function_count):
        name = f"f{function}"
        code.append(f".globl {name}; .type {name}, @function; {name}: sub ${frame_bytes}, %rsp")
        for call in range(SAFEPOINTS_PER_FUNCTION):
            code.append(f"call callee; .L{function}_{call}:")
            records += record(function, call, chance)
        code.append(f"add ${frame_bytes}, %rsp; ret; .size {name}, . - {name}")
        functions.append(f".quad {name}, {frame_bytes}, {SAFEPOINTS_PER_FUNCTION}")
    return "\n".join(code + functions + records) + "\n"


def stats(luge: str, path: Path) -> dict[str, int]:
    report = json.loads(subprocess.check_output([luge, "maps", path, "--json"]))
    return dict(report["stats"])


def seconds(command: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def race(options: argparse.Namespace, folder: Path) -> None:
    path = folder / "large.o"
    subprocess.run([f"llvm-mc-{options.llvm}", "-triple=x86_64-linux-gnu", "-filetype=obj",
                    "-o", path], text=True, check=True,
                   input=assembly(options.safepoints // SAFEPOINTS_PER_FUNCTION))
    commands = [[f"llvm-readobj-{options.llvm}", "--stackmap"], [options.luge, "maps"],
                [options.luge, "maps", "--json"], [options.luge, "maps", "--check"]]
    rounds = [[seconds([*command, str(path)]) for command in commands] for _ in range(options.runs)]
    print(f"| {stats(options.luge, path)['safepoints']:,} safepoints | median, ms | range |")
    print("|---|--:|--:|")
    for command, times in zip(commands, zip(*rounds)):
        name = " ".join([Path(command[0]).name, *command[1:]])
        print(f"| `{name}` | {1000 * statistics.median(times):.0f} "
              f"| {1000 * min(times):.0f} to {1000 * max(times):.0f} |")


def print_sizes(name: str, found: list[dict[str, int]]) -> None:
    safepoints, llvm_bytes, table_bytes = (sum(one[key] for one in found)
                                           for key in ("safepoints", "llvm_bytes", "table_bytes"))
    print(f"| {name} | {safepoints} | {llvm_bytes / safepoints:.1f} "
          f"| {table_bytes / safepoints:.1f} |")


def measure_tables(luge: str, folder: Path) -> None:
    print("\n| workload | safepoints | LLVM's bytes each | root table's bytes each |")
    print("|---|--:|--:|--:|")
    found = []
    for description in sorted(WORKLOADS.glob("*/workload.json")):
        if json.loads(description.read_text())["kind"] == "gc":
            source = description.with_name("main.luge")
            subprocess.run([luge, "build", source, "-o", folder / "program"], check=True)
            found.append(stats(luge, folder / "program"))
            print_sizes(source.parent.name, found[-1:])
    print_sizes("all", found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("luge", help="the path of the luge command")
    parser.add_argument("--safepoints", type=int, default=100_000, help="default: 100,000")
    parser.add_argument("--runs", type=int, default=5, help="of each command (default: 5)")
    parser.add_argument("--llvm", default="19", help="the version of LLVM's tools (default: 19)")
    options = parser.parse_args()
    if options.runs < 1 or options.safepoints < SAFEPOINTS_PER_FUNCTION:
        parser.error(f"it takes at least 1 run and {SAFEPOINTS_PER_FUNCTION} safepoints")
    try:
        with tempfile.TemporaryDirectory() as folder:
            race(options, Path(folder))
            measure_tables(options.luge, Path(folder))
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"maps: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
