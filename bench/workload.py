"""The programs under workloads/, each in five languages with its arguments and output."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from bench.session import BenchError, Session

FOLDER = Path(__file__).resolve().parent / "workloads"


@dataclass(frozen=True)
class Workload:
    name: str
    kind: str  # gc, compute or pause
    arguments: list[str]
    expected: str

    @property
    def folder(self) -> Path:
        return FOLDER / self.name


def load(name: str, small: bool) -> Workload:
    description = json.loads((FOLDER / name / "workload.json").read_text())
    expected = FOLDER / name / ("expected-small.txt" if small else "expected.txt")
    return Workload(name, description["kind"], description["small_args" if small else "args"],
                    expected.read_text())


def names() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob("*/workload.json"))


def choose(session: Session, by_default: Callable[[Workload], bool]) -> list[Workload]:
    """The workloads that the user named, one by one or by kind, or else the mode's own."""
    every = [load(name, session.small) for name in names()]
    if not session.workload_names:
        return [workload for workload in every if by_default(workload)]
    known = sorted({workload.kind for workload in every}) + names()
    for name in session.workload_names:
        if name not in known:
            raise BenchError(f"there is no workload {name!r}; there are: {', '.join(known)}")
    return [workload for workload in every
            if {workload.name, workload.kind} & set(session.workload_names)]
