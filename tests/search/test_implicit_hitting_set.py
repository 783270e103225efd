"""The parts of the search that small models are otherwise done before."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnsense.network.problem import Question
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices
from support import compiled_of, network_of, sensed_models, subsets, target_lists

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
