"""All that an answer says under a given stimulus is about the same steps."""

from functools import partial
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import bnsense
from listing import Model
from sequences import Runs
from support import certified, driven_models, from_text, subsets, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@st.composite
def questions(draw):
    model, sensors, targets = draw(driven_models())
    assume(model.inputs)
    rows = draw(st.lists(st.sampled_from(model.input_rows()), min_size=1, max_size=4))
    return model, sensors, targets, rows, draw(st.sampled_from(["initial", "current", "current"]))


def optima(model, sensors, targets, rows, goal):
    free = [node for node in model.nodes if node not in targets]
    valid = [nodes for nodes in subsets(free) if Runs(model, [*sensors, *nodes], targets).serves(rows, goal)]
    return [nodes for nodes in valid if len(nodes) == len(valid[0])]


def asked(function, model, sensors, targets, rows, goal, **more):
    stimulus = [dict(zip(model.inputs, row)) for row in rows]
    return function(
        from_text(model.text(), sensor=sensors), goal=goal, target=targets, stimulus=stimulus, **more
    )


@given(questions())
def test_cost_alternatives_protocol_and_file_agree(question):
    model, sensors, targets, rows, goal = question
    design, best = asked(partial(certified, bnsense.design), *question, alternatives=20), optima(*question)
    if not best:
        assert design.sensors is None and design.witness
        return
    printed = Runs(model, []).rows_of(design.stimulus)
    assert printed == rows[: design.horizon + 1] and design.optimal
    listed = [{sensor.name for sensor in design.sensors}, *map(set, design.alternatives)]
    for same_steps in (best, optima(model, sensors, targets, printed, goal)):
        assert sorted(map(sorted, listed)) == sorted(map(sorted, same_steps))
    assert bnsense.check_observable(from_text(write_model(design, "bnet"))).verdict == "observable"


@given(questions())
def test_each_point_of_a_tradeoff_is_the_optimum_for_its_own_step(question):
    model, sensors, targets, rows, goal = question
    points = asked(bnsense.tradeoff, *question, max_steps=len(rows) - 1).points()
    best = [optima(model, sensors, targets, rows[: step + 1], goal) for step in range(len(rows))]
    assert len(points) == len(rows) or not (points or any(best))
    for point, own in zip(points, best):
        assert set(point["sensors"]) in own and point["optimal"] if own else point["sensors"] is None


DELAY = "x0, u\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 13))


def test_the_default_limit_gives_way_to_a_better_answer():
    network = bnsense.loads(DELAY, input_mode="chosen")
    design = bnsense.design(network)
    assert (design.cost, design.horizon, design.to_dict()["max_steps"]) == (1, 12, 12)
    assert "raised to 12" in design.warnings[0] and bnsense.check_observable(design).verdict == "observable"
    assert bnsense.check_observable(network, observe="x12", method="structural").verdict == "observable"
    assert "--max-steps 12" in bnsense.tradeoff(network).to_dict()["warnings"][0]


def test_a_limit_that_was_given_is_kept():
    design = bnsense.design(bnsense.loads(DELAY, input_mode="chosen"), max_steps=10)
    assert (design.cost, design.warnings) == (2, ())


def test_without_time_the_default_limit_is_named():
    design = bnsense.design(bnsense.loads(DELAY, input_mode="chosen"), timeout=0)
    assert "default limit" in " ".join(design.warnings)


@pytest.mark.parametrize("goal", ["initial", "current"])
def test_every_short_stimulus_is_certified_although_it_repeats_values(goal):
    model = Model({"A": "U", "B": "B & (A | U)", "C": "B & !U & !A"}, ["U"])
    verdicts = set()
    for rows in product(model.input_rows(), repeat=4):
        check = asked(partial(certified, bnsense.check_observable), model, ["A", "C"], ["B"], rows, goal)
        assert (check.verdict == "observable") == Runs(model, ["A", "C"], ["B"]).serves(rows, goal)
        verdicts.add(check.verdict)
    assert "observable" in verdicts
