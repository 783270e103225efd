"""The models to measure on, the judging of answers, and the timing of whole processes."""

from __future__ import annotations

import csv
import math
import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import bnsense
from benchmarks.random_network import random_network

PYTHON = shlex.quote(sys.executable)
BNSENSE = shlex.quote(str(Path(sys.executable).with_name("bnsense")))
REFERENCE = Path(__file__).parent.parent / "tests" / "reference"
TCELL = Path(__file__).parent.parent / "samples" / "tcell.bnet"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def timed(command: str) -> Cost:
    """Run a shell command that must succeed. The memory is the peak of its largest process."""
    started = time.perf_counter()
    process = subprocess.Popen(command, shell=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(
        time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    )


def side_by_side(commands: list[str], rounds: int) -> list[Cost]:
    """Run the commands in turn, so that a slow spell of the machine hits all alike, and take medians."""
    columns = zip(*([timed(command) for command in commands] for _ in range(rounds)))
    return [
        Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))
        for costs in columns
    ]


class Bounds(NamedTuple):
    """What a search has shown of the fewest sensors. Infinity stands for a design that is impossible."""

    at_least: float
    at_most: float

    @classmethod
    def of(cls, design: bnsense.Design) -> Bounds:
        if design.witness:
            return cls(math.inf, math.inf)
        return cls(design.lower_bound, math.inf if design.cost is None else design.cost)

    @property
    def is_proven(self) -> bool:
        return self.at_least == self.at_most

    def __str__(self) -> str:
        if not self.is_proven:
            return f"{self.at_least:g} to {self.at_most:g}"
        return "impossible" if self.at_most == math.inf else f"{self.at_most:g}"


class Bench:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self.scratch = folder, scratch
        answers: dict[str, dict[str, str]] = {}
        for table in sorted((REFERENCE / "corpus").glob("*.csv")):
            for row in csv.DictReader(table.read_text().splitlines()):
                answers.setdefault(row["model"], {}).update(row)
        self.models = sorted(folder.glob("*.bnet")) or _from_the_collection(folder, scratch, answers)
        self.expected = {path.stem: answers[path.stem] for path in self.models if path.stem in answers}
        self.faults: list[str] = []

    def generated(self, size: int, seed: int = 0) -> Path:
        path = self.scratch / f"random-{size}-{seed}.bnet"
        if not path.exists():
            with path.open("w") as stream:
                stream.writelines(random_network(size, seed))
        return path

    def require(self, holds: bool, fault: str) -> None:
        """Record a wrong answer, which is wrong on every machine. Only these fail a run."""
        if not holds:
            self.faults.append(fault)
            say("WRONG", fault)

    def aim(self, is_met: bool, shortfall: str) -> None:
        """Report a result that is right, but slow or unfinished. A faster machine might meet the aim."""
        if not is_met:
            say("MISSED", shortfall)

    def compare(self, question: str, found: Bounds, reference: str | int) -> bool:
        """Return whether the reference answer is met and proven. Bounds that exclude it are wrong."""
        fewest = math.inf if reference == "impossible" else int(reference)
        finding = f"{question}: {found}, and the reference answer is {reference}"
        is_possible = found.at_least <= fewest <= found.at_most
        self.require(is_possible, finding)
        self.aim(found.is_proven or not is_possible, finding)
        return is_possible and found.is_proven


def _from_the_collection(clone: Path, scratch: Path, names: Iterable[str]) -> list[Path]:
    """Copy the models of these names out of a clone, which has each as `models/[id-003]__…/model.bnet`."""
    folder, by_number = scratch / "collection", {name[:3]: name for name in names}
    folder.mkdir(exist_ok=True)
    for path in clone.glob("models/*/model.bnet"):
        if (number := re.match(r"\[id-(\d+)\]", path.parent.name)) and number[1] in by_number:
            shutil.copyfile(path, folder / f"{by_number[number[1]]}.bnet")
    if not any(folder.iterdir()):
        raise FileNotFoundError(f"{clone} holds no .bnet files, and is no clone of the collection")
    return sorted(folder.iterdir())


def say(what: str, figure: object) -> None:
    print(f"  {what}: {figure}", flush=True)
