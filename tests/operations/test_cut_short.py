"""Whenever time runs out, a record is either that of a whole answer, or says that it is not."""

import json
from itertools import chain, count, repeat
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.certificates.claims import as_the_checker_reads
from bnsense.logic.solvers import budget
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.network import circuit
from bnsense.network.merging import merged
from bnsense.network.variants import knockouts
from bnsense.search.designers import cheapest_design
from support import CELL_FATE, COUNTS, GENES, TCELL, compiled_of, network_of, run, sensed_models

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCH = "A, !B\nB, !A\nC, A & U\nT, C | T & B\n"
# The clock jumps at so many of its readings, which are spread evenly and include the last.
MOMENTS = 25


@pytest.mark.parametrize(
    "words",
    [
        "design - --goal attractor --target T --variants knockouts",
        "design - --goal steady --variants knockouts --variant-mode hidden --candidates C",
        "design - --goal steady --fate Never=A&B --observe A",
        "design - --goal current --candidates C --max-steps 1",
        "design - --goal current --target C --input-mode chosen",
        "check-observable - --goal steady --observe A,T --variants knockouts",
        "check-observable - --goal attractor --observe C --variants knockouts",
        "check-observable - --goal current --observe A,T --input-mode chosen --notions",
        "tradeoff - --goal attractor --fate Never=A&B",
        "fates - --observe A,T --variants knockouts --fate Never=A&B --target T",
        "fates - --goal steady --observe A,T",
        f"design {CELL_FATE} --goal attractor --pilot {COUNTS} --genes {GENES}",
        f"classify {CELL_FATE} {COUNTS} --genes {GENES} --fate Dying=Apoptosis",
    ],
    ids=lambda words: words.replace(str(CELL_FATE.parent), ""),
)
@pytest.mark.parametrize("late", [55, 1000])
def test_a_record_that_differs_says_that_it_was_stopped(words, late, monkeypatch):
    def record_with(clock):
        monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=clock.__next__))
        return json.loads(run(*words.split(), "--format", "json", stdin=SWITCH).stdout)

    readings = count()
    whole = record_with(0 for _ in readings)
    last = next(readings) - 1
    assert "stopped" not in whole and "error" not in whole
    moments = {*range(1, last, last // MOMENTS + 1), *range(last - 3, last + 1)}
    records = [record_with(chain(repeat(0, moment), count(late, 0.05))) for moment in sorted(moments)]
    assert all(record == whole or record["stopped"] == "timeout" for record in records)
    assert late < 60 or any(record != whole for record in records)


def test_merging_variants_and_writing_a_claim_look_at_the_clock():
    problem = problem_in(bnsense.load(TCELL))
    with pytest.raises(OutOfTimeError):
        merged(problem.model, knockouts(problem.model, ()), Budget(0))
    with pytest.raises(OutOfTimeError):
        as_the_checker_reads(problem, Budget(0).check_time)


@given(sensed_models(levels=True), st.sampled_from(["initial", "current", "steady", "attractor"]))
def test_rules_that_are_left_as_they_are_written_give_the_same_optimum(case, goal):
    model, outputs = case
    network = network_of(model, sensor=outputs, goal=goal)
    problem, usual = problem_in(network), bnsense.design(network, method="exact")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(circuit, "is_narrow", lambda shape: shape.arity < 2)
        hurried = circuit.Circuit(problem.model, problem.sensors, Budget(0))
    compiled = compiled_of(network)
    compiled.circuit = hurried
    design, _ = cheapest_design(compiled)
    assert (design.cost, design.optimal) == (usual.cost, True)
    assert model.meets([*outputs, *(sensor.name for sensor in design.sensors)], goal, design.horizon)
