"""Published models for the tests: a clone of the Biodivine collection if BIODIVINE names one, or ../shared.

Only ../shared has reference answers. On a clone, the tests check what needs none.
"""

import csv
import os
import re
from functools import cache
from pathlib import Path

import pytest

SHARED = Path(__file__).parent.parent.parent / "shared"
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


@cache
def _rows(folder, name):
    table = SHARED / folder / name
    return list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []


def shared_rows(folder, name="expected.csv", most_nodes=None):
    """One test parameter for each row of reference answers."""
    rows = _rows(folder, name)
    if most_nodes:
        rows = [row for row in rows if _count_nodes(SHARED / folder / f"{row['model']}.bnet") <= most_nodes]
    parameters = [pytest.param(row, id=next(iter(row.values()))[:24]) for row in rows]
    return _or_a_skip(parameters, f"no reference answers: ../shared/{folder} is absent")
