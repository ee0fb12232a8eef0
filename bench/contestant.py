"""Who takes part, and the command with which each runs a workload."""

from __future__ import annotations

from dataclasses import dataclass, field

from bench import toolchain
from bench.measure import Trial
from bench.session import BenchError, Session
from bench.workload import Workload

LUGE = "luge"


@dataclass(frozen=True)
class Peer:
    name: str
    tools: toolchain.Toolchain
    java_flags: tuple[str, ...] = ()
    environment: dict[str, str] = field(default_factory=dict)

    def trial(self, session: Session, workload: Workload) -> Trial:
        folder = self.tools.build(session, workload.folder)
        command = [str(folder / "main")]
        if self.tools is toolchain.JAVA:
            command = ["java", *self.java_flags, "-cp", str(folder), "Main"]
        return Trial(workload.name, self.name, command + workload.arguments, workload.expected,
                     self.environment, version=self.tools.version)


PEERS = {peer.name: peer for peer in (
    Peer("java-serial", toolchain.JAVA, ("-XX:+UseSerialGC",)),
    Peer("java-parallel", toolchain.JAVA, ("-XX:+UseParallelGC",)),
    Peer("java-g1", toolchain.JAVA, ("-XX:+UseG1GC",)),
    Peer("java-zgc", toolchain.JAVA, ("-XX:+UseZGC",)),
    Peer("go", toolchain.GO),
    Peer("ocaml", toolchain.OCAML),
    Peer("c-boehm", toolchain.C),
    # The interpreter has a stack of its own; 128M words are the 1 GiB that the others get.
    Peer("ocamlc", toolchain.OCAML_BYTECODE, environment={"OCAMLRUNPARAM": "l=128M"}),
)}


def choose_peers(session: Session, by_default: list[str]) -> list[Peer]:
    names = by_default if session.peer_names is None else session.peer_names
    for name in names:
        if name not in PEERS:
            raise BenchError(f"there is no peer {name!r}; there are: {', '.join(PEERS)}")
    return [PEERS[name] for name in dict.fromkeys(names)]


def luge_name(collector_options: str) -> str:
    return f"{LUGE} {collector_options}".strip()


def luge_trial(session: Session, workload: Workload, collector_options: str = "",
               interpreted: bool = False) -> Trial:
    source = workload.folder / "main.luge"
    command = ([str(session.luge), "run", "--vm", str(source)] if interpreted
               else [str(toolchain.build_luge(session.luge, source, session.cache))])
    return Trial(workload.name, luge_name(collector_options), command + workload.arguments,
                 workload.expected, {"LUGE_GC": collector_options})


def luge_trials(session: Session, workload: Workload, interpreted: bool = False) -> list[Trial]:
    """Luge with its default settings, and with each setting that the user added."""
    return [luge_trial(session, workload, options, interpreted)
            for options in dict.fromkeys(["", *session.collector_options])]
