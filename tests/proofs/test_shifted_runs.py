"""Shifting, against a listing of all pairs of states. Its window is tiny here, so that it has to shift."""

from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.logic.solvers.budget import Budget
from bnsense.network.problem import Question
from bnsense.proofs import shifted_runs
from bnsense.proofs.blind_pair import Proof
from bnsense.proofs.shifted_runs import ShiftedRuns
from bnsense.search.goals import adapted, current, goal_of
from bnsense.search.prices import Prices
from support import certified, circuit_of, from_text, network_of, run, run_json, sensed_models, target_lists

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASES = sensed_models(max_nodes=6, levels=True)


@pytest.fixture(autouse=True)
def tiny_steps(monkeypatch):
    for module in ("proofs.shifted_runs", "search.goals.current", "certificates.sufficiency"):
        monkeypatch.setattr(f"bnsense.{module}.FIRST_WINDOW", 1)
    monkeypatch.setattr("bnsense.logic.solvers.shifting._CONFLICTS", 2)
    monkeypatch.setattr(shifted_runs, "_HEAD_START", 0)


def runs_of(case, targets, limit=None):
    circuit = circuit_of(network_of(case[0], sensor=case[1]))
    return circuit, ShiftedRuns(circuit, (), frozenset(circuit.numbers(targets)) or None, Budget(), limit)


@given(CASES, st.booleans(), st.sampled_from([-10_000, 0, 10**9]), st.data())
def test_a_proof_or_a_loop_agrees_with_the_listing(case, has_cubes, work_before_a_loop, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shifted_runs, "_WORK_BEFORE_A_LOOP", work_before_a_loop)
        patch.setattr(shifted_runs, "_PERIODS", range(1, 5))
        if not has_cubes:
            cubes = shifted_runs.covers
            patch.setattr(shifted_runs, "covers", lambda shape: None if shape.gates else cubes(shape))
        circuit, runs = runs_of(case, targets)
    answer = runs.reach()
    if isinstance(answer, Proof):
        assert answer.at_least <= model.horizon(sensors, "current", targets) <= answer.horizon
    elif answer:
        model.assert_replays(answer.witness(circuit).to_dict(), sensors, "current", None, targets)
    else:
        assert targets and not model.meets(sensors, "current")


@given(CASES, st.integers(1, 6), st.data())
def test_a_proof_keeps_its_limit(case, limit, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    horizon = runs_of(case, targets, limit)[1].solver.refute()
    if horizon is None:
        assert not model.meets(sensors, "current", (limit + 1) // 2)
    else:
        assert model.horizon(sensors, "current", targets) <= horizon <= limit


@given(CASES, st.data())
def test_a_completed_design_is_valid_and_cheaper(case, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    circuit, question = runs_of(case, targets)[0], Question("current", targets=tuple(targets))
    weights, below = Prices(circuit, question).weights, data.draw(st.integers(1, 9))
    found = (
        adapted(goal_of(circuit, question, Budget())).improver(weights).completed(frozenset(), weights, below)
    )
    if found:
        assert len(found[0]) < below and found[0] <= weights.keys()
        assert model.meets([*sensors, *circuit.components(found[0])], "current", found[1].horizon, targets)
    else:
        assert targets or below <= len(weights) or circuit.model.levels


@given(CASES, st.data())
def test_the_check_ends_with_the_least_horizon_by_way_of_shorter_ones(case, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    goal = adapted(goal_of(runs_of(case, targets)[0], Question("current", targets=tuple(targets)), Budget()))
    answer, least = goal.decision(()).reach(), model.horizon(sensors, "current", targets)
    assert isinstance(answer, Proof) == (least is not None)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("_LEAST_WORK_ALONE", "_MOST_WORK_ALONE"):
            patch.setattr(current, name, -1)
        proofs = [] if least is None else list(goal.tightened((), Proof(answer.horizon + 9)))
    assert all(proof.at_least <= least <= proof.horizon for proof in proofs)
    assert least is None or proofs[-1] == Proof(least, least)


@given(CASES, st.data())
def test_its_proofs_go_into_certificates(case, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.search.check.OPTIONAL_WORK", -1)
        patch.setattr("bnsense.certificates.sufficiency.route_within", lambda *_: None)
        network = network_of(model, sensor=sensors)
        check = certified(bnsense.check_observable, network, goal="current", target=targets)
    assert (check.verdict == "observable") == model.meets(sensors, "current", check.horizon, targets)


def test_a_window_of_few_steps_proves_a_long_horizon():
    circuit = circuit_of(bnsense.load({f"x{i}": f"x{i + 1} & U" for i in range(40)}))
    runs = ShiftedRuns(circuit, (), None, Budget())
    assert runs.reach().horizon >= 40 > 2 * runs.solver.last


def test_a_long_horizon_comes_with_a_shorter_design(monkeypatch):
    monkeypatch.setattr("bnsense.search.fewest_sensors.SHORT_HORIZON", 8)
    monkeypatch.setattr("bnsense.search.implicit_hitting_set.SHORT_HORIZON", 8)
    # The latch never holds, but the wiring does not show that. Without it, the chain takes longer to settle.
    chain = "".join(f"x{i}, x{i - 1} & U\n" for i in range(2, 8))
    text = f"A, U\nB, !U\nx0, x0 & (A & B | C)\nC, D\nD, E\nE, A & B\nx1, x0\n{chain}"
    design = partial(run_json, "design", "-", "--goal", "current", stdin=text)
    record = design()
    assert (record["cost"], record["shorter"]) == (0, {"sensors": ["x0"], "cost": 1, "horizon": 7})
    assert "shorter" not in design("--max-steps", 8)
    table = " ".join(run("design", "-", "--goal", "current", stdin=text).stdout.split())
    assert (
        "1 sensor would suffice over 7 steps, and perhaps fewer: x0." in table and "bnsense tradeoff" in table
    )


@given(CASES, st.data())
def test_a_completion_that_stalls_or_is_cut_off_goes_on(case, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    circuit, question, budget = (
        runs_of(case, targets)[0],
        Question("current", targets=tuple(targets)),
        Budget(),
    )
    weights = Prices(circuit, question).weights
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(current, "_FIRST_PATIENCE", 1)
        patch.setattr("bnsense.logic.solvers.shifting._CONFLICTS", 1)
        improver = adapted(goal_of(circuit, question, budget)).improver(weights)
        complete = partial(improver.completed, frozenset(), weights, 99)
        found = budget.attempt(0, complete) or complete()
    if found:
        assert model.meets([*sensors, *circuit.components(found[0])], "current", found[1].horizon, targets)


@pytest.mark.parametrize("first_try", [2, 64])
def test_tries_that_fail_still_end_in_the_least_horizon(first_try, monkeypatch):
    for name, value in (("_LEAST_WORK_ALONE", -1), ("_MOST_WORK_ALONE", -1), ("_FIRST_TRY", first_try)):
        monkeypatch.setattr(current, name, value)
    chain = "x0, x11\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 12))
    goal = goal_of(circuit_of(from_text(chain, observe="x0")), Question("current"), Budget())
    proofs = list(goal.tightened((), Proof(40)))
    assert proofs[-1] == Proof(11, 11) and all(proof.at_least <= 11 <= proof.horizon for proof in proofs)
