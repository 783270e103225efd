"""Checks, designs and reconstructions of runs, against a listing. Every certificate is verified too."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from uncertain_cases import KINDS, draw_sensors, loaded, uncertain_models
from uncertain_listing import Watched

import bnsense
from support import all_expressions, certified, draw_costs_and_candidates, subsets, target_lists

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.parametrize("kind", KINDS, ids="+".join),
]
GOALS, STEPS = st.sampled_from(["initial", "current"]), st.none() | st.integers(0, 3)


def rows_of(stimulus):
    return [tuple(step.values()) for step in stimulus]


@given(goal=GOALS, steps=STEPS, data=st.data())
def test_the_verdict_agrees_with_a_listing(kind, goal, steps, data):
    model = data.draw(uncertain_models(kind))
    sensors, targets = draw_sensors(data, model), data.draw(target_lists(model))
    network, listing = loaded(model, sensors), Watched(model, sensors, targets, goal)
    asked = {"goal": goal, "target": targets, "max_steps": steps}
    check = certified(bnsense.check_observable, network, **asked)
    assert check.horizon == listing.horizon(steps)
    if check.horizon is None:
        listing.assert_replays(check.to_dict()["witness"], steps)
    quick = bnsense.check_observable(network, **asked, method="structural")
    assert quick.verdict == "unknown" or (check.verdict == "observable" and quick.horizon >= check.horizon)


@given(goal=GOALS, steps=STEPS, data=st.data())
def test_the_design_is_the_cheapest_of_all_subsets(kind, goal, steps, data):
    model = data.draw(uncertain_models(kind))
    targets, (costs, candidates) = data.draw(target_lists(model)), draw_costs_and_candidates(data, model)

    def watched(sensors):
        return Watched(model, list(sensors), targets, goal)

    valid = [nodes for nodes in subsets(candidates) if watched(nodes).horizon(steps) is not None]
    asked = {"goal": goal, "target": targets, "max_steps": steps, "costs": costs, "candidates": candidates}
    design = certified(bnsense.design, loaded(model), **asked)
    if valid:
        assert (design.cost, design.optimal) == (min(sum(map(costs.get, nodes)) for nodes in valid), True)
        assert design.horizon == watched(all_expressions(design)).horizon(steps)
    else:
        watched(candidates).assert_replays(design.to_dict()["witness"], steps)
        assert set(design.remedy.nodes) <= set(model.nodes)
        assert watched([*candidates, *design.remedy.nodes]).horizon(steps) is not None


@given(goal=GOALS, data=st.data())
def test_a_tradeoff_has_the_fewest_for_each_number_of_steps(kind, goal, data):
    model = data.draw(uncertain_models(kind))
    horizons = [
        (len(nodes), Watched(model, list(nodes), (), goal).horizon()) for nodes in subsets(model.nodes)
    ]
    tradeoff = bnsense.tradeoff(loaded(model), goal=goal, max_steps=3)
    fewest = [
        min(size for size, least in horizons if least is not None and least <= steps) for steps in range(4)
    ]
    assert [point["cost"] for point in tradeoff.to_dict()["points"]] == fewest


@given(coupling=st.sampled_from(["direct", "xor"]), method=st.sampled_from([None, "greedy"]), data=st.data())
def test_pinning_holds_whatever_is_not_recorded(kind, coupling, method, data):
    model = data.draw(uncertain_models(kind, modes=["varying", "constant", "hidden"]))
    outputs = data.draw(st.lists(st.sampled_from(model.nodes), max_size=1))
    design = certified(bnsense.design, loaded(model, outputs), method=method, coupling=coupling, explain=True)
    assert design.method == (method or "pinning")
    assert Watched(model, all_expressions(design), (), "initial").horizon(design.horizon) is not None
    assert not any("D" in sensor.function.regulators() for sensor in design.sensors)


@given(goal=GOALS, steps=st.integers(0, 3), data=st.data())
def test_a_chosen_stimulus_works_against_all_that_is_not_recorded(kind, goal, steps, data):
    model = data.draw(uncertain_models(kind, modes=["chosen"]))
    targets = data.draw(target_lists(model))
    allowed = [node for node in model.nodes if node not in targets]
    listings = [(nodes, Watched(model, list(nodes), targets, goal)) for nodes in subsets(allowed)]
    fewest = next((len(nodes) for nodes, each in listings if each.shortest_stimulus(steps) is not None), None)
    design = bnsense.design(loaded(model), goal=goal, target=targets, max_steps=steps)
    assert design.cost == fewest
    if fewest is None:
        listings[-1][1].assert_replays(design.to_dict()["witness"], steps)
    else:
        assert design.optimal and all(list(step) == ["U"] for step in design.stimulus)
        assert Watched(model, all_expressions(design), targets, goal).serves(rows_of(design.stimulus))


@given(goal=GOALS, levels=st.lists(st.integers(0, 1), min_size=1, max_size=4), data=st.data())
def test_a_given_stimulus_gets_the_fewest_sensors_and_a_certificate(kind, goal, levels, data):
    model = data.draw(uncertain_models(kind, modes=["chosen"]))
    stimulus = [{"U": level} for level in levels]

    def serves(sensors):
        return Watched(model, list(sensors), (), goal).serves(rows_of(stimulus))

    design = certified(bnsense.design, loaded(model), goal=goal, stimulus=stimulus)
    assert design.cost == next(len(nodes) for nodes in subsets(model.nodes) if serves(nodes))
    assert Watched(model, all_expressions(design), (), goal).serves(rows_of(design.stimulus))
    sensors = draw_sensors(data, model)
    check = certified(bnsense.check_observable, loaded(model, sensors), goal=goal, stimulus=stimulus)
    assert (check.verdict == "observable") == serves(sensors)


@given(goal=GOALS, steps=st.integers(0, 4), seed=st.integers(0, 99), data=st.data())
def test_a_reconstruction_has_just_the_values_that_are_certain(kind, goal, steps, seed, data):
    model = data.draw(uncertain_models(kind))
    network = loaded(model, draw_sensors(data, model) or ["A"])
    run = bnsense.simulate(network, steps, seed=seed)
    names = [output.name for output in network.outputs]
    assert set(run.columns) == {*model.known, *names}
    rows = [dict(zip(run.columns, row)) for row in run.rows]
    known, readings = ([tuple(map(row.get, columns)) for row in rows] for columns in (model.known, names))
    assert model.mode != "constant" or len(set(known)) == 1
    listing = Watched(model, [output.expression for output in network.outputs], (), goal)
    result = bnsense.reconstruct(network, run, goal=goal)
    assert result.run == listing.certain_values(known, readings)
    assert (result.status == "unique") == (None not in result.run[0 if goal == "initial" else -1])
    if result.outlook and result.outlook.settles in ("yes", "exactly"):
        longer = steps + result.outlook.steps
        for other in (bnsense.simulate(network, longer, seed=each) for each in range(seed, seed + 4)):
            if other.rows[: steps + 1] == run.rows:
                assert bnsense.reconstruct(network, other, goal=goal).status == "unique"


@given(seed=st.integers(0, 99), data=st.data())
def test_a_simulated_run_takes_possible_steps_from_a_start_that_has_lasted(kind, seed, data):
    model = data.draw(uncertain_models(kind))
    run = bnsense.simulate(loaded(model), 6, seed=seed, states=True)
    assert run.columns == (*model.inputs, *model.nodes)
    rows = [dict(zip(run.columns, row)) for row in run.rows]
    states = [
        (*map(row.get, model.nodes), *(rows[max(step + 1 - delay, 0)][name] for name, delay in model.memory))
        for step, row in enumerate(rows)
    ]
    for row, state, after in zip(rows, states, states[1:]):
        assert after in model.next_states(state, tuple(map(row.get, model.inputs)))
