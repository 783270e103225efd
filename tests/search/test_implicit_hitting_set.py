"""The parts of the search that small models are otherwise done before."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import BlindPair, Proof
from bnsense.search.goals.goal import Goal
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices
from support import (
    DROSOPHILA,
    compiled_of,
    from_text,
    network_of,
    read_network,
    sensed_models,
    subsets,
    target_lists,
)

GOALS = st.sampled_from(["initial", "current", "steady", "attractor"])


def goal_for(model, sensors, name, targets, steps=None):
    question = Question(name, steps, targets=tuple(targets))
    goal = compiled_of(network_of(model, sensor=sensors), question).goal
    return goal, Prices(goal.circuit, question).weights


@given(sensed_models(levels=True), GOALS, st.none() | st.integers(0, 2), st.data())
def test_in_tiny_turns_every_design_is_valid_and_every_pair_is_blind(case, name, steps, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    goal, weights = goal_for(model, sensors, name, targets, steps)
    steps, search, designs = None if goal.window > 9 else steps, Search(goal, weights), []

    def meets(nodes, limit=steps):
        return model.meets([*sensors, *goal.circuit.components(nodes)], name, limit, targets)

    search.on_progress = lambda: designs.append((search.best, search.proof.horizon))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.search.turns.FIRST_TURN", 40)
        patch.setattr("bnsense.search.implicit_hitting_set.FIRST_TURN", 40)
        patch.setattr("bnsense.proofs.shifted_runs._HEAD_START", 0)
        patch.setattr("bnsense.search.implicit_hitting_set._WIDE_GAP", 1)
        if search.start():
            assert not meets(weights)
            return
        search.close()
    assert search.lower_bound == len(search.best) == len(next(filter(meets, subsets(weights))))
    assert all(meets(nodes, horizon) for nodes, horizon in {*designs, search.short})
    assert not any(meets(set(weights) - blind.differing) for blind in search.evidence)


@given(sensed_models(levels=True), st.sampled_from(["steady", "attractor"]), st.data())
def test_a_marker_is_spared_only_if_the_rest_suffice(case, name, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    goal, weights = goal_for(model, sensors, name, targets)
    design = set(weights)
    if model.meets([*sensors, *goal.circuit.components(design)], name, None, targets):
        for node in data.draw(st.permutations(sorted(design))):
            design -= {node} if goal.can_spare(node, design) else set()
            assert model.meets([*sensors, *goal.circuit.components(design)], name, None, targets)


@given(sensed_models(levels=True), st.data())
def test_a_pair_that_takes_more_effort_is_blind(case, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    goal, weights = goal_for(model, sensors, "current", targets)
    source = goal.pair_source((), weights)
    source.try_harder()
    source.try_harder()
    for blind in (blind for node in weights for blind in source.find([node])):
        assert not model.meets(
            [*sensors, *goal.circuit.components(set(weights) - blind.differing)], "current", None, targets
        )


@given(sensed_models(levels=True), GOALS, st.none() | st.integers(0, 2), st.data())
def test_what_is_learnt_from_a_missed_pair_is_blind(case, name, steps, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    goal, weights = goal_for(model, sensors, name, targets, steps)
    missed, source = goal.decision(()).reach(), goal.pair_source((), weights)
    if isinstance(missed, BlindPair):
        for blind in (source.learn_from(missed, ()), source.learn_from(missed, ())):
            rest = goal.circuit.components(set(weights) - blind.differing)
            assert not model.meets([*sensors, *rest], name, None if goal.window > 9 else steps, targets)


@given(sensed_models(), st.sampled_from(["initial", "current"]), st.data())
def test_a_goal_needs_nothing_but_its_decision(case, name, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    full, weights = goal_for(model, sensors, name, targets)
    bare = type("Bare", (Goal,), {"decision": lambda _, measured: full.decision(measured)})
    goal = bare(full.circuit, full.question, full.budget)
    search = Search(goal, weights)
    valid = [
        nodes
        for nodes in subsets(weights)
        if model.meets([*sensors, *goal.circuit.components(nodes)], name, None, targets)
    ]
    assert (search.start() is None) == bool(valid) and goal.why_empty() is None
    if valid:
        search.close()
        assert search.best in valid and len(search.best) == search.lower_bound == len(valid[0])
        assert goal.least_horizon(search.best, Proof(99)) == Proof(99)


@pytest.mark.parametrize("steps", [None, 2])
def test_with_a_bound_that_stalls_designs_come_from_completing_and_dropping(steps, monkeypatch):
    monkeypatch.setattr("bnsense.search.turns.FIRST_TURN", 20_000)
    monkeypatch.setattr("bnsense.search.implicit_hitting_set.FIRST_TURN", 20_000)
    monkeypatch.setattr(
        "bnsense.proofs.staged.sensor_exchange.SensorExchange._start_a_trial", lambda *_: False
    )
    network = read_network(DROSOPHILA)
    compiled = compiled_of(network, Question("current", steps))
    search_budget, weights = compiled.budget, Prices(compiled.circuit, compiled.question).weights
    monkeypatch.setattr(Search, "_raise_the_bound", lambda search, turn: search_budget.spend(turn))
    search = Search(compiled.goal, weights)
    search.offer(frozenset(weights), Proof(0))
    search.close(enough=lambda: search_budget.spent > 3_000_000)
    observed = compiled.circuit.components(search.best)
    assert len(observed) < len(weights)
    check = bnsense.check_observable(network, goal="current", observe=observed, max_steps=steps)
    assert check.horizon <= search.proof.horizon


def test_a_long_loop_is_shrunk_to_one_near_it():
    """A ring that copies itself loops in 23 steps. Two runs need not differ on it, if they do on H."""
    ring = "x0, x22\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 23))
    goal = compiled_of(from_text(f"{ring}H, H\n", goal="current")).goal
    everything = frozenset(goal.circuit.nodes)
    missed = BlindPair("loop", (), (0, 23), ((),) * 23, everything)
    assert goal.pair_source((), everything).learn_from(missed, ()).differing in ({23}, everything - {23})
