"""Outcomes in networks whose attractors are too many to list, and in asynchronous runs."""

import pytest

import bnsense
from benchmarks.treatments import simulated_endings
from published import SMALL, experiment_answers
from support import corpus_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RACE = {"Brake": "1", "L": "!Brake & !R", "R": "!Brake & !L"}


def test_a_race_needs_no_marker_however_many_fates_the_inputs_give():
    """Each of the 2^30 fates has an outcome of its own, and the idle switch gives each two attractors."""
    sinks = {f"S{number}": f"U{number} & (Idle | !Idle | L)" for number in range(30)}
    network = bnsense.load({**RACE, "Idle": "Idle", **sinks, "Out": "L | (Idle & L & R)"})
    design = bnsense.design(network, target=[*sinks, "Out"], treat="Brake=0")
    assert (design.cost, design.optimal) == (0, True)


def test_two_races_with_the_same_fates_are_one_outcome():
    """The switch decides which winner turns Out on, and so changes each end, but not the set of fates."""
    network = bnsense.load({**RACE, "Switch": "Switch", "Out": "(L & Switch) | (R & !Switch)"})
    assert bnsense.design(network, target="Out", treat="Brake=0").cost == 0
    design = bnsense.design(network, target="Out,L", treat="Brake=0")
    assert [sensor.name for sensor in design.sensors] == ["Switch"]


def test_an_outcome_differs_from_one_that_holds_it():
    network = bnsense.load({"Brake": "1", "Bias": "Bias", "L": "!Brake & !R", "R": "!Brake & !L & Bias"})
    (fate,) = bnsense.fates(network, target="L", treat="Brake=0").fates
    found = [(each.name, each.only_if) for each in fate.outcomes["Brake=0"]]
    assert found == [("ends in L", {"Bias": 0}), ("can end in L or with no L", {"Bias": 1})]


def test_a_node_that_oscillates_may_be_caught_at_either_value():
    network = bnsense.load({"Clock": "!Clock & !Stop", "Stop": "0", "Caught": "Caught | (Clock & Stop)"})
    fates = {fate.name: fate for fate in bnsense.fates(network, target="Caught", treat="Stop=1").fates}
    assert [each.name for each in fates["no Caught"].outcomes["Stop=1"]] == [
        "can end in Caught or with no Caught"
    ]


def test_a_cell_at_rest_may_oscillate_afterwards():
    result = bnsense.fates(bnsense.load({"A": "!A & B", "B": "0"}), goal="steady", target="A", treat="B=1")
    assert [each.name for each in result.fates[0].outcomes["B=1"]] == ["ends in A*"]


def test_an_outcome_does_not_depend_on_what_is_remembered(monkeypatch):
    expected = bnsense.fates(bnsense.load(RACE), treat="Brake=0").to_dict()
    monkeypatch.setattr("bnsense.proofs.trap_spaces.rule_values._VALUES_KEPT", 1)
    assert bnsense.fates(bnsense.load(RACE), treat="Brake=0").to_dict() == expected


def test_a_loop_does_not_free_itself():
    network = bnsense.load({"Drug": "0", "S": "S", "B": "C | (Drug & S & !S)", "C": "B", "Out": "B & Drug"})
    assert bnsense.design(network, target="Out", treat="Drug=1", exclude="C").sensors[0].name == "B"


@pytest.mark.parametrize("row", experiment_answers(SMALL, is_treated=True)[::8])
def test_asynchronous_runs_end_inside_the_outcome(row):
    counts = simulated_endings(corpus_model(row), row["sinks"].split())
    assert counts.total() == 30 and not counts["outside"]
