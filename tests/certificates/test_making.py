"""The parts of a certificate that small and easy answers otherwise never need."""

import json
import os
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import checker, claims, sufficiency
from bnsense.certificates.lower_bound import LowerBound, _Program
from bnsense.certificates.making import certificate_of
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from support import (
    CELL_FATE,
    certified,
    compiled_of,
    expressions,
    from_text,
    models,
    network_of,
    spawn,
    subsets,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@given(models(max_nodes=4), st.sampled_from(["steady", "attractor"]), st.data())
def test_a_snapshot_with_a_logic_sensor(model, goal, data):
    sensor = f"{data.draw(st.sampled_from(model.nodes))} ^ ({data.draw(expressions(model.nodes, 3))})"
    network = network_of(model, sensor=[sensor])
    certified(bnsense.check_observable, network, goal=goal)
    assert certified(bnsense.design, network, goal=goal).optimal


def test_two_attractors_that_read_the_same_only_in_some_of_their_states():
    network = from_text("A, A\nB, !B\n", sensor="A ^ B")
    assert certified(bnsense.check_observable, network, goal="attractor").verdict == "unobservable"


@pytest.mark.parametrize("size", [4, 5, 6])
def test_a_bound_that_needs_branching(size):
    """To meet every pair takes all nodes but one, where the linear program takes half of each."""
    nodes = "ABCDEF"[:size]
    pairs = [set(pair) for pair in combinations(nodes, 2)]
    bound = LowerBound(pairs, dict.fromkeys(nodes, 1))
    bound.raise_to(size, Budget())
    assert bound.value == size - 1 and "node" in bound.parts[0].tree
    assert bound.used() and set(bound.used()) <= set(range(len(pairs)))


@given(
    st.lists(st.sets(st.sampled_from("ABCDEF"), min_size=2, max_size=3), min_size=1, max_size=15), st.data()
)
def test_the_bound_is_the_cost_of_the_cheapest_hitting_set(sets, data):
    costs = {node: data.draw(st.integers(1, 3)) for node in "ABCDEF"}
    hitting = (nodes for nodes in subsets(costs) if all(nodes & each for each in sets))
    bound = LowerBound(sets, costs)
    bound.raise_to(sum(costs.values()), Budget())
    assert bound.value == min(sum(map(costs.get, nodes)) for nodes in hitting)


def test_the_checker_verifies_a_bound_with_branches():
    """In each attractor just one of five nodes is on, so any two attractors differ on a pair of nodes."""
    nodes = "ABCDE"
    rules = {node: " & ".join(f"!{other}" for other in nodes if other != node) for node in nodes}
    assert certified(bnsense.design, bnsense.load(rules), goal="attractor").cost == 4


def test_where_a_tree_would_be_too_large_the_bound_comes_from_cores(monkeypatch, tmp_path):
    monkeypatch.setattr("bnsense.certificates.lower_bound._MOST_PROGRAMS", 1)
    nodes, path = "ABCDE", tmp_path / "proof.json"
    network = bnsense.load(
        {node: " & ".join(f"!{other}" for other in nodes if other != node) for node in nodes}
    )
    design = bnsense.design(network, goal="attractor", costs={"A": 1.5, "B": 3}, certificate=path)
    stated = json.loads(path.read_bytes())
    assert (design.cost, design.optimal) == (4.5, True) and bnsense.verify(network, path).proven
    assert stated["format"] == 4 and list(stated)[-1] == "evidence"


def test_no_more_cores_are_written_than_the_bound_needs(monkeypatch):
    monkeypatch.setattr("bnsense.certificates.lower_bound._MOST_PROGRAMS", 1)
    bound = LowerBound([set(pair) for pair in combinations("ABCDEFGH", 2)], dict.fromkeys("ABCDEFGH", 1))
    bound.raise_to(5, Budget())
    assert bound.value == len(bound.parts[0].tree["cores"]) == 5


# Its diagram is large unless each x stands beside its y, which neither the text nor the names suggest.
PAIRS = " | ".join(f"x{i} & y{i}" for i in range(12))
WIDE = f"A, A & ({' & '.join(f'x{i}' for i in range(12))} & !A | {PAIRS})\n"


def test_a_rule_that_is_small_in_one_order_only(monkeypatch):
    monkeypatch.setattr(claims, "_FIRST_STEPS", 1)
    monkeypatch.setattr(claims, "_STEPS_PER_TOKEN", 0)
    assert certified(bnsense.design, from_text(WIDE), goal="steady").cost == 1


@pytest.mark.parametrize(
    ("limit", "value", "why"), [("MAX_DIAGRAM_STEPS", 5, "is too large"), ("MAX_BYTES", 50, "larger than")]
)
def test_past_a_limit_of_the_checker_there_is_a_warning_and_no_file(limit, value, why, monkeypatch, tmp_path):
    monkeypatch.setattr(checker, limit, value)
    design = bnsense.design(from_text(WIDE), goal="steady", certificate=tmp_path / "proof.json")
    assert design.optimal and why in design.warnings[-1] and not any(tmp_path.iterdir())


def test_a_goal_that_the_checker_does_not_know_is_refused(monkeypatch, tmp_path):
    monkeypatch.delitem(checker.GOALS, "steady")
    with pytest.raises(bnsense.Error, match="does not cover the goal steady"):
        bnsense.design(from_text("A, A"), goal="steady", certificate=tmp_path / "proof.json")


@pytest.mark.parametrize("can_shift", [True, False])
def test_if_its_own_horizon_takes_too_long_any_is_proven(can_shift, monkeypatch, tmp_path):
    def too_long(*arguments):
        raise OutOfTimeError

    monkeypatch.setattr(sufficiency, "route_within", lambda *arguments: None)
    monkeypatch.setattr(sufficiency, "_proof_of_the_horizon", too_long)
    if not can_shift:
        monkeypatch.setattr(sufficiency, "_shifted", lambda *arguments: None)
    network, proof = from_text("A, C\nB, A\nC, !B\n", observe="A"), tmp_path / "proof.json"
    check = bnsense.check_observable(network, goal="current", certificate=proof)
    assert proof.exists() == can_shift
    if can_shift:
        assert bnsense.verify(network, proof).proven
        assert json.loads(proof.read_bytes())["horizon"] == check.horizon >= 2


def test_a_certificate_does_not_depend_on_how_names_are_hashed(tmp_path):
    words = "design", CELL_FATE, "--goal", "steady", "--input-mode", "hidden", "--certificate"
    for seed in "12":
        spawn(*words, tmp_path / seed, env=os.environ | {"PYTHONHASHSEED": seed}).communicate()
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_quote_that_is_never_closed_gives_no_tokens():
    assert checker.tokens_of('A & "B') == [] != checker.tokens_of('A & "B"')


def test_a_branch_that_bars_all_nodes_of_a_set_proves_any_bound():
    program = _Program({7: frozenset("AB")}, {"A": 1, "B": 1}, Budget())
    assert program.branched(frozenset(), frozenset("AB"), 5) == (5, {"unit": 1, "weights": [[7, 5]]})


def test_a_witness_that_a_logic_sensor_would_see_is_not_written():
    check = bnsense.check_observable(from_text("A, A\nB, B\n", sensor="A ^ B"), goal="steady")
    seen = replace(check.witness, first={"A": 0, "B": 0}, second={"A": 1, "B": 0})
    with pytest.raises(sufficiency.FalseClaimError):
        certificate_of(compiled_of(check.network), replace(check, witness=seen), None)
