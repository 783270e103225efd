"""No part of an answer builds again what another part has built."""

from collections import Counter

import pytest

from bnsense.logic.solvers.budget import Budget
from bnsense.network import compiler
from bnsense.network.circuit import Circuit
from bnsense.operations import classifying
from support import CELL_FATE, COUNTS, GENES, MUTANTS, PHENOTYPES, TCELL, compiled_of, from_text, run


@pytest.fixture
def built(monkeypatch):
    """Counts the circuits, the mergers, the lists of patterns and the names of fates."""
    counts = Counter()

    def count(owner, name, kind):
        function = getattr(owner, name)

        def counting(*arguments, **keywords):
            counts[kind] += 1
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, counting)

    count(Circuit, "__init__", "circuits")
    count(compiler, "merged", "mergers")
    count(classifying, "patterns_of", "patterns")
    count(classifying, "FateNames", "names")
    return counts


def test_a_design_with_variants(built):
    """Its circuits are the model's, the merged one, and the one with every edge of any variant."""
    words = "--goal", "attractor", "--target", PHENOTYPES, "--variants", MUTANTS, "--variant-mode", "hidden"
    assert run("design", CELL_FATE, *words).exit_code == 0
    assert built == {"circuits": 3, "mergers": 1}


def test_a_design_with_a_certificate(built, tmp_path):
    assert run("design", TCELL, "--goal", "current", "--certificate", tmp_path / "proof.json").exit_code == 0
    assert built == {"circuits": 1}


def test_a_page_of_classified_cells(built, tmp_path):
    words = "--genes", GENES, "--target", PHENOTYPES, "--labels", "sample", "-o", tmp_path / "cells.html"
    assert run("classify", CELL_FATE, COUNTS, *words).exit_code == 0
    assert built == {"circuits": 1, "patterns": 1, "names": 1}


def test_a_circuit_is_reused_only_for_the_same_rules_in_the_same_order():
    shared = compiler.Compiler()
    texts = "A, B\nB, !A\n", "B, !A\nA, B\n", "A, B\nB, A\n", "A, B\nB, !A\n"
    for text, observed in zip(texts * 2, "AAAABBBB"):
        problem = compiled_of(from_text(text, observe=observed)).problem
        reused = shared.circuit(problem.model, problem.sensors, Budget())
        fresh = Circuit(problem.model, problem.sensors, Budget())
        for part in ("names", "program", "sensed_by", "observed"):
            assert getattr(reused, part) == getattr(fresh, part)


def test_a_circuit_that_was_built_too_late_is_not_kept():
    shared, problem = compiler.Compiler(), compiled_of(from_text("A, A\n")).problem
    late, first, second = (shared.circuit(problem.model, (), Budget(seconds)) for seconds in (0, 1, 1))
    assert late is not first and first is second
