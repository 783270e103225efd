"""Published models for the tests: a clone of the Biodivine collection if BIODIVINE names one, or ../shared.

Their reference answers are in the folder `reference`.
"""

import csv
import os
import re
from functools import cache
from pathlib import Path

import pytest

SHARED = Path(__file__).parent.parent.parent / "shared"
REFERENCE = Path(__file__).parent / "reference"
CLONE = os.environ.get("BIODIVINE")

# Nodes: few enough for any goal, and few enough that no single model takes most of the time.
SMALL, _ORDINARY = 24, 1100
_ABSENT = "no published models: set BIODIVINE, as CONTRIBUTING.md says"


@cache
def _models():
    """Map each model's number to its .bnet."""
    if not CLONE:
        return {path.name[:3]: path for path in sorted((SHARED / "corpus").glob("*.bnet"))}
    paths = sorted(Path(CLONE).glob("models/*/model.bnet"))
    found = {number[1]: path for path in paths if (number := re.match(r"\[id-(\d+)\]", path.parent.name))}
    if not found:
        raise pytest.UsageError(
            f"BIODIVINE={CLONE} is no clone of the collection: it has no models/*/model.bnet"
        )
    return found


def _or_a_skip(parameters, reason):
    return parameters or [pytest.param(None, marks=pytest.mark.skip(reason=reason))]


def corpus(most_nodes=_ORDINARY):
    """One test parameter for the path of each model."""
    taken = {number: path for number, path in _models().items() if _count_nodes(path) <= most_nodes}
    return _or_a_skip([pytest.param(path, id=number) for number, path in taken.items()], _ABSENT)


@cache
def _count_nodes(path):
    return sum(b"," in line for line in path.read_bytes().splitlines()) - 1


def corpus_file(number):
    return _models().get(number) or pytest.skip(_ABSENT)


def t_helper_project():
    path = Path(os.environ.get("T_HELPER") or SHARED / "other-formats" / "157.zginml")
    return path if path.exists() else pytest.skip("no T-helper model: set T_HELPER, as CONTRIBUTING.md says")


def _rows(folder, name):
    return csv.DictReader((REFERENCE / folder / name).read_text().splitlines())


def corpus_answers(name="expected.csv", most_nodes=None):
    """One test parameter for each row of reference answers whose model is there."""
    return _with_a_model(_rows("corpus", name), most_nodes)


def experiment_answers(most_nodes, is_treated=False):
    """The same for the answers under conditions, from a start, or else with a treatment."""
    rows = _rows("experiments", "experiments.csv")
    return _with_a_model((row for row in rows if bool(row["treatment"]) == is_treated), most_nodes)


def panel_answers(most_nodes):
    """The same for best efforts and spare markers."""
    return _with_a_model(_rows("experiments", "panels.csv"), most_nodes)


def _with_a_model(all_rows, most_nodes):
    found = [(row, path) for row in all_rows if (path := _models().get(row["model"][:3]))]
    rows = [row for row, path in found if most_nodes is None or _count_nodes(path) <= most_nodes]
    return _or_a_skip([pytest.param(row, id=row["model"][:24]) for row in rows], _ABSENT)


def file_answers(folder):
    """One test parameter for each row of reference answers whose file is in that folder of ../shared."""
    rows = [row for row in _rows(folder, "expected.csv") if (SHARED / folder / row["file"]).exists()]
    parameters = [pytest.param(row, id=row["file"][:24]) for row in rows]
    return _or_a_skip(parameters, f"../shared/{folder} is absent")
