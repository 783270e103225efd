from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from published import SMALL, corpus_answers, corpus_file
from support import (
    DROSOPHILA,
    DROSOPHILA_OUTPUTS,
    TCELL,
    TCELL_OUTPUTS,
    all_expressions,
    certified,
    corpus_model,
    network_of,
    run,
    sensed_models,
    subsets,
    target_lists,
    tradeoff_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GOALS = ["initial", "current", "steady", "attractor"]
COSTS = st.sampled_from([0, 1, 1, 2, 7, Fraction(1, 3), Fraction(5, 2)])


@given(
    sensed_models(max_nodes=4, levels=True), st.sampled_from(GOALS), st.none() | st.integers(0, 2), st.data()
)
def test_cost_and_alternatives_equal_those_of_trying_every_subset(case, goal, max_steps, data):
    model, outputs = case
    network = network_of(model, sensor=outputs)
    free = [node for node in model.nodes if not model.is_read_by(outputs, node)]
    exclude = data.draw(st.lists(st.sampled_from(free), unique=True, max_size=2)) if free else []
    costs = data.draw(st.dictionaries(st.sampled_from(model.nodes), COSTS))
    targets = data.draw(target_lists(model))
    allowed = [node for node in model.nodes if node not in exclude + targets]
    valid = [nodes for nodes in subsets(allowed) if model.meets([*outputs, *nodes], goal, max_steps, targets)]

    design = certified(
        bnsense.design,
        network,
        method="exact",
        goal=goal,
        target=targets,
        max_steps=max_steps,
        exclude=exclude,
        costs=costs,
        alternatives=99,
    )
    if not valid:
        assert design.sensors is None
        model.assert_replays(design.witness.to_dict(), outputs + allowed, goal, max_steps, targets)
        assert model.meets([*outputs, *allowed, *design.remedy.nodes], goal, max_steps, targets)
        assert design.remedy.steps == model.horizon(outputs + allowed, goal, targets)
        return

    def price(nodes):
        return sum(costs.get(node, 1) for node in nodes)

    least = min(map(price, valid))
    assert (design.cost, design.lower_bound, design.optimal) == (float(least), float(least), True)
    assert design.horizon == model.horizon(all_expressions(design), goal, targets)
    optima = [nodes for nodes in valid if price(nodes) == least and not any(other < nodes for other in valid)]
    if goal == "current" and 0 not in costs.values():
        assert design.horizon == min(model.horizon([*outputs, *nodes], goal, targets) for nodes in optima)
    listed = [[sensor.name for sensor in design.sensors], *design.alternatives]
    assert sorted(map(sorted, listed)) == sorted(map(sorted, optima))
    assert set(design.essential) == set.intersection(*optima)


@given(sensed_models(max_nodes=4), st.sampled_from(GOALS))
def test_tradeoff_equals_trying_every_subset(case, goal):
    model, outputs = case
    horizons = [(len(nodes), model.horizon([*outputs, *nodes], goal)) for nodes in subsets(model.nodes)]
    fewest = [min(size for size, horizon in horizons if horizon in range(steps + 1)) for steps in range(16)]
    points = tradeoff_of(network_of(model, sensor=outputs), goal=goal).points()
    assert [point["cost"] for point in points] == fewest[: fewest.index(fewest[-1]) + 1]
    assert all(p["optimal"] and model.meets(outputs + p["sensors"], goal, p["steps"]) for p in points)


@pytest.mark.parametrize(
    ("path", "outputs", "fewest"),
    [
        (DROSOPHILA, DROSOPHILA_OUTPUTS, [3, 2, 1, 1]),
        (DROSOPHILA, "", [6, 4, 3, 4]),
        (TCELL, TCELL_OUTPUTS, [14, 2, 0, 0]),
        (TCELL, "", [16, 2, 0, 0]),
    ],
)
def test_known_minima(path, outputs, fewest):
    designs = [
        bnsense.design(bnsense.load(path, observe=outputs), method="exact", goal=goal) for goal in GOALS
    ]
    assert [(design.cost, design.optimal) for design in designs] == [(cost, True) for cost in fewest]


@pytest.mark.parametrize(
    ("goal", "costs"), [("initial", [37, 23, 19, 18, 16]), ("current", [37, 16, 10, 6, 4, 4, 3, 3, 3, 2])]
)
def test_known_tradeoffs(goal, costs):
    assert [design.cost for design in tradeoff_of(bnsense.load(TCELL), goal=goal).designs] == costs


def test_the_tcell_minimum_has_no_alternative_and_no_spare():
    network = bnsense.load(TCELL)
    design = bnsense.design(network, alternatives=3)
    assert (design.alternatives, len(design.essential)) == ((), 16)
    for missing in design.essential:
        rest = [node for node in design.essential if node != missing]
        assert bnsense.check_observable(network, observe=rest).verdict == "unobservable"


@pytest.mark.parametrize("goal", GOALS)
def test_without_time_the_design_is_valid_and_not_called_optimal(goal):
    design = bnsense.design(bnsense.load(TCELL), method="exact", goal=goal, timeout=0)
    assert (design.optimal, design.lower_bound, design.stopped) == (False, 0, "timeout")
    assert bnsense.check_observable(design).verdict == "observable"


@pytest.mark.parametrize("row", corpus_answers())
def test_small_corpus_models(row):
    if int(row["nodes"]) > SMALL:
        row = {"model": row["model"], "initial": row["initial"]}
    network = corpus_model(row)
    for column in ("initial", "current", "current_within_5", "steady"):
        if row.get(column):
            goal, _, steps = column.partition("_within_")
            design = bnsense.design(network, method="exact", goal=goal, max_steps=steps or None)
            assert (design.cost, design.optimal) == (int(row[column]), True)


def test_the_known_tradeoff_for_targets():
    designs = tradeoff_of(bnsense.load(TCELL), goal="current", target="AP1,NFAT,NFkB,CRE").designs
    assert [design.cost for design in designs] == [None, 5, 4, 3, 2, 2, 2, 2, 2, 1]


@pytest.mark.parametrize(("number", "markers"), [("009", 1), ("051", 3), ("102", 1)])
def test_oscillations_need_markers_that_fixed_points_do_not(number, markers):
    network = bnsense.load(corpus_file(number))
    assert [bnsense.design(network, goal=goal).cost for goal in ("steady", "attractor")] == [0, markers]
    assert "--goal attractor" in run("design", corpus_file(number), "--goal", "steady").stdout


@pytest.mark.parametrize("goal", ["steady", "attractor"])
def test_the_sixteen_published_marker_pairs(goal):
    network = bnsense.load(corpus_file("179"), input_mode="hidden")
    design = bnsense.design(network, goal=goal, target="v_AJ_b1,v_AJ_b2", alternatives=99)
    assert (design.cost, len(design.alternatives), design.essential) == (2, 15, ())
