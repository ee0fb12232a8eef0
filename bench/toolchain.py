"""Builds a workload in each language, and keeps what the peers' compilers made."""

from __future__ import annotations

import functools
import hashlib
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench.session import BenchError, Session


def call(*command: str, folder: Path | None = None) -> str:
    """Runs a command that must succeed, and returns its standard output."""
    try:
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True,
                                errors="replace", stdin=subprocess.DEVNULL, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
    if result.returncode != 0:
        raise BenchError(f"{' '.join(command)} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


@dataclass(frozen=True)
class Toolchain:
    source: str
    build_command: tuple[str, ...]  # runs in a folder that holds only the source
    version_option: str = "--version"

    @functools.cached_property
    def version(self) -> str:
        return call(self.build_command[0], self.version_option).splitlines()[0]

    def build(self, session: Session, workload_folder: Path) -> Path:
        """Returns the folder of the build, which is reused until its source or compiler changes."""
        source = workload_folder / self.source
        recipe = repr((self.build_command, self.version, source.read_bytes())).encode()
        name = f"{workload_folder.name}-{self.build_command[0]}"
        folder = session.cache / f"{name}-{hashlib.sha256(recipe).hexdigest()[:12]}"
        if not folder.exists():
            print(f"building {name}", file=sys.stderr)
            with tempfile.TemporaryDirectory(dir=session.cache) as scratch:
                unfinished = Path(scratch, name)
                unfinished.mkdir()
                shutil.copy(source, unfinished)
                call(*self.build_command, folder=unfinished)
                unfinished.rename(folder)
        return folder


JAVA = Toolchain("Main.java", ("javac", "Main.java"))
GO = Toolchain("main.go", ("go", "build", "-o", "main", "main.go"), "version")
OCAML = Toolchain("main.ml", ("ocamlopt", "-O3", "-inline", "100", "-I", "+unix", "unix.cmxa",
                              "main.ml", "-o", "main"))
OCAML_BYTECODE = Toolchain("main.ml",
                           ("ocamlc", "-I", "+unix", "unix.cma", "main.ml", "-o", "main"))
C = Toolchain("main.c",
              ("clang-19", "-O2", "-ffp-contract=off", "main.c", "-o", "main", "-lgc", "-lm"))


@functools.lru_cache(maxsize=None)
def build_luge(luge: Path, source: Path, cache: Path) -> Path:
    """Builds `source` afresh in each session, since Luge is what changes between them."""
    executable = cache / f"{source.parent.name}-{source.stem}-luge"
    call(str(luge), "build", str(source), "-o", str(executable))
    return executable
