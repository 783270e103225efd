"""No writer drops a field of the model or the question that it does not know."""

from dataclasses import dataclass, fields, replace

import pytest

import bnsense
from bnsense.api.answers import problem_in
from bnsense.api.network import network_of
from bnsense.formats.models.registry import written_formats
from bnsense.network.problem import Question
from support import from_text


@dataclass(frozen=True)
class WithDoses(Question):
    doses: tuple[str, ...] = ()


def with_a_new_field(value):
    problem = problem_in(from_text("A, B & U\nB, A | V\n", goal="current"))
    known = {field.name: getattr(problem.question, field.name) for field in fields(Question)}
    return network_of(replace(problem, question=WithDoses(**known, doses=value)))


def written(network, kind, folder):
    """Write a model, a design or a certificate."""
    if kind == "certificate":
        bnsense.design(network, certificate=folder / "proof.json")
    elif kind.startswith("design"):
        bnsense.save(bnsense.design(network), folder / kind)
    else:
        bnsense.save(network, folder / kind)


EXTENSIONS = list(written_formats().values())
KINDS = [
    "certificate",
    *(f"model{extension}" for extension in EXTENSIONS),
    *(f"design{extension}" for extension in (*EXTENSIONS, ".html")),
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_field_that_a_writer_does_not_cover_is_refused(kind, tmp_path):
    with pytest.raises(bnsense.Error, match="does not cover doses"):
        written(with_a_new_field(("U",)), kind, tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", ["certificate", "model.bnet", "design.json"])
def test_a_new_field_with_its_default_value_changes_nothing(kind, tmp_path):
    written(with_a_new_field(()), kind, tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
