"""For each peer: its workloads, how it and Lipari are run on them, and the targets."""

import os
import re
import shlex
import shutil
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from benchmarks.comparison.processes import Cost, cost_of


class BenchmarkError(Exception):
    """The message is a sentence for whoever runs the benchmark."""


class Suite(ABC):
    """Works on a copy of the workloads in `scratch`, since peers write beside their files."""

    name: str
    peer: str
    extension: str
    variables: Sequence[str]
    """What the peer needs from the environment. The first is its command."""
    whole_target: int
    work_target: int
    simulates = True
    answer_pattern = r'checksum(?: |=|": )(\d+)'

    def __init__(self, corpus: Path, scratch: Path) -> None:
        self.folder = scratch / self.name
        self.folder.mkdir()
        for file in (corpus / self.name / "bench").glob("*.*"):
            shutil.copyfile(file, self.folder / file.name)
        files = sorted(self.folder.glob(f"*{self.extension}"))
        self.workloads = [file for file in files if file.stem.lower() != "startup"]
        self.startup = next((file for file in files if file not in self.workloads), None)
        self.missing = [name for name in self.variables if not os.environ.get(name)]

    @abstractmethod
    def lipari_arguments(self, file: Path) -> list[str]: ...

    @abstractmethod
    def run_peer(self, file: Path) -> Cost: ...

    def steps(self, file: Path) -> int | None:
        """How many a run is given, unless it ends by itself."""
        return None

    def answer(self, who: str, file: Path, cost: Cost) -> int:
        found = re.search(self.answer_pattern, cost.output)
        if found is None:
            raise BenchmarkError(f"{who} gives no answer for {file.name}:\n{cost.output[-2000:]}")
        return int(found[found.lastindex or 0])

    def _run(self, variable: str, *arguments: str, **settings: str) -> Cost:
        try:
            return cost_of([*shlex.split(os.environ[variable]), *arguments], self.folder, settings)
        except (OSError, ValueError) as error:
            raise BenchmarkError(f"The command in {variable} cannot be run: {error}") from None


class CoreAsm(Suite):
    name, peer, extension = "coreasm", "CoreASM", ".casm"
    variables = ("PEER_COREASM",)
    whole_target, work_target = 5, 50

    def lipari_arguments(self, file: Path) -> list[str]:
        return ["run", str(file), "--seed", "1", "--steps", str(10**9)]

    def run_peer(self, file: Path) -> Cost:
        return self._run("PEER_COREASM", "-p", file.name)


class Asmeta(Suite):
    name, peer, extension = "asmeta", "Asmeta", ".asm"
    variables = ("PEER_ASMETA", "PEER_ASMETA_LIBRARY")
    whole_target, work_target = 4, 6

    def lipari_arguments(self, file: Path) -> list[str]:
        return ["run", str(file), "--seed", "1", "--steps", str(self.steps(file)), "--json"]

    def run_peer(self, file: Path) -> Cost:
        # Apart, so that Lipari is never given the peer's library.
        apart = self.folder / "peer"
        apart.mkdir(exist_ok=True)
        shutil.copyfile(os.environ["PEER_ASMETA_LIBRARY"], apart / "StandardLibrary.asm")
        model, logging = shutil.copy(file, apart), apart / "log4j.properties"
        logging.write_text("log4j.rootLogger=OFF\n")
        return self._run("PEER_ASMETA", "-log", str(logging), "-n", str(self.steps(file)), model)

    def steps(self, file: Path) -> int:
        """From the third column of the table that describes the workloads."""
        table = (self.folder / "README.md").read_text()
        row = re.search(rf"^\| `{re.escape(file.name)}` \|[^|]*\| (\d+) \|", table, re.MULTILINE)
        if row is None:
            raise BenchmarkError(f"The README of the workloads has no steps for {file.name}.")
        return int(row[1])


class PlusCal(Suite):
    name, peer, extension = "pluscal", "TLC", ".tla"
    variables = ("PEER_TLC", "PEER_PLUSCAL")
    whole_target, work_target = 1, 1
    simulates = False
    answer_pattern = (
        r'"verdict": "ok", "distinct_states": (\d+)'
        r"|(?s:No error has been found.*?) (\d+) distinct states found"
    )

    def lipari_arguments(self, file: Path, workers: int = 1) -> list[str]:
        return ["explore", str(file), "--workers", str(workers), "--json"]

    def run_peer(self, file: Path) -> Cost:
        apart = self.folder / "peer"
        model = apart / file.name
        if not model.exists():
            # Without this TLC looks up an outside host, to send statistics of its use.
            (apart / ".tlaplus").mkdir(parents=True, exist_ok=True)
            (apart / ".tlaplus/esc.txt").write_text("NO_STATISTICS\n")
            shutil.copy(file, apart)
            shutil.copy(file.with_suffix(".cfg"), apart)
            # The translation is not counted in TLC's time.
            self._run("PEER_PLUSCAL", "-nocfg", str(model))
        arguments = ("-workers", "1", "-cleanup", "-metadir", str(apart / "states"), str(model))
        options = f'{os.environ.get("JAVA_TOOL_OPTIONS", "")} "-Duser.home={apart}"'
        return self._run("PEER_TLC", *arguments, JAVA_TOOL_OPTIONS=options)


SUITES: tuple[type[Suite], ...] = (CoreAsm, Asmeta, PlusCal)
