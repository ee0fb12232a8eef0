"""What stack maps cost: to walk, to keep, and to inspect."""

from __future__ import annotations

import json
from pathlib import Path

from bench import chart, large_object, scores, toolchain, workload
from bench.measure import ROOT_WALKS, WALL, Trial, measure
from bench.report import Figure, Report
from bench.session import BenchError, Session

FRAMES = Path(__file__).resolve().parents[1] / "programs" / "frames.luge"
READOBJ = "llvm-readobj-19 --stackmap"
INSPECTORS = ("luge maps", "luge maps --json", "luge maps --check")
NANOSECONDS_PER_MILLISECOND = 1e6


def stats(session: Session, path: Path) -> dict[str, int]:
    report = json.loads(toolchain.call(str(session.luge), "maps", "--json", str(path)))
    return dict(report["stats"])


def walking(session: Session, frames: int, collections: int) -> Trial:
    executable = toolchain.build_luge(session.luge, FRAMES, session.cache)
    return Trial(f"{collections} walks of {frames:,} frames", "luge",
                 [str(executable), str(frames), str(collections)],
                 f"{frames} frames, {collections} collections\n", {"LUGE_GC": "stats"})


def walk_figure(trial: Trial, frames_walked: int) -> Figure:
    spread = trial.spread(ROOT_WALKS)
    if spread is None and not trial.failure:
        raise BenchError("LUGE_GC=stats printed no line `gc root walks:`")
    nanoseconds = spread.median * NANOSECONDS_PER_MILLISECOND / frames_walked if spread else None
    return Figure("root walk, ns a frame", nanoseconds, at_most=10)


def inspecting(session: Session, safepoint_count: int) -> list[Trial]:
    source = session.cache / "safepoints.s"
    source.write_text(large_object.generate(safepoint_count))
    path = source.with_suffix(".o")
    toolchain.call("llvm-mc-19", "-triple=x86_64-linux-gnu", "-filetype=obj", str(source),
                   "-o", str(path))
    task = f"{stats(session, path)['safepoints']:,} safepoints"
    return [Trial(task, READOBJ, [*READOBJ.split(), str(path)], None),
            *(Trial(task, name, [str(session.luge), *name.split()[1:], str(path)], None)
              for name in INSPECTORS)]


def size_figures(session: Session) -> list[Figure]:
    found = {subject.name: stats(session, toolchain.build_luge(
                 session.luge, subject.folder / "main.luge", session.cache))
             for subject in workload.choose(session, lambda subject: subject.kind == "gc")}
    total = {key: sum(one[key] for one in found.values())
             for key in ("safepoints", "llvm_bytes", "table_bytes")}
    over_all = f"bytes a safepoint, of {total['safepoints']} in {len(found)} workloads"
    return [*(Figure(f"{name}: root table, bytes a safepoint, of {one['safepoints']}",
                     scores.divide(one["table_bytes"], one["safepoints"]))
              for name, one in found.items()),
            Figure(f"root table, {over_all}",
                   scores.divide(total["table_bytes"], total["safepoints"]), at_most=8),
            Figure(f"LLVM's form, {over_all}",
                   scores.divide(total["llvm_bytes"], total["safepoints"]))]


def run(session: Session) -> Report:
    """the root walk, the size of root tables, and `luge maps` against llvm-readobj"""
    frames, collections, safepoints = (1000, 3, 100) if session.small else (300_000, 200, 100_000)
    sizes = size_figures(session)
    walk = walking(session, frames, collections)
    inspectors = inspecting(session, safepoints)
    measure(session, [walk, *inspectors])
    task = inspectors[0].task
    speed = scores.against_best(inspectors, task, INSPECTORS[0], [READOBJ], WALL)
    figures = [walk_figure(walk, frames * collections),
               Figure(f"luge maps, {task}: wall time against llvm-readobj", speed, at_most=1),
               *sizes]
    return Report([walk, *inspectors], figures,
                  {"maps.svg": chart.draw(chart.task_panels(inspectors, WALL, "wall seconds"))})
