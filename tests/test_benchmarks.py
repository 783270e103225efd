"""A benchmark fails for a wrong answer, and not for a search that ran out."""

import math
import shutil

import pytest

from benchmarks import __main__ as benchmarks
from benchmarks.bench import Bench, Bounds
from support import TCELL, needs_posix


@pytest.mark.parametrize(
    ("found", "reference", "outcome"),
    [
        (Bounds(3, 3), "3", ""),
        (Bounds(math.inf, math.inf), "impossible", ""),
        (Bounds(2, 4), "3", "MISSED"),
        (Bounds(2, math.inf), "impossible", "MISSED"),
        (Bounds(4, 5), "3", "WRONG"),
        (Bounds(1, 2), "3", "WRONG"),
        (Bounds(1, 2), "impossible", "WRONG"),
        (Bounds(math.inf, math.inf), "3", "WRONG"),
    ],
)
def test_only_bounds_that_exclude_the_reference_answer_are_wrong(found, reference, outcome, tmp_path, capsys):
    bench = Bench(TCELL.parent, tmp_path)
    assert bench.compare("a question", found, reference) == (outcome == "")
    assert capsys.readouterr().out.partition(":")[0].strip() == outcome
    assert bool(bench.faults) == (outcome == "WRONG")


@needs_posix
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize(
    ("parts", "exit_code"), [(["slow"], 0), (["slow", "wrong"], 1), (["broken"], 2), (["broken", "wrong"], 1)]
)
def test_the_exit_code(parts, exit_code, tmp_path, monkeypatch):
    every = {
        "slow": lambda bench: bench.aim(False, "too slow"),
        "wrong": lambda bench: bench.require(False, "too few sensors"),
        "broken": lambda bench: 1 / 0,
    }
    monkeypatch.setattr(benchmarks, "PARTS", every)
    shutil.copy(TCELL, tmp_path)
    assert benchmarks.main(str(tmp_path), *parts) == exit_code
