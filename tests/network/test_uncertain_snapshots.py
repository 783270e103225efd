"""Markers, fates, starts, mutants and treatments, against a listing of the spaces that no rule leaves."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from uncertain_cases import SNAPSHOT_KINDS, draw_sensors, loaded, uncertain_models
from uncertain_listing import DELAYED, Uncertain, Watched, states_in

import bnsense
from support import certified, draw_costs_and_candidates, shown, subsets, target_lists

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.parametrize("kind", SNAPSHOT_KINDS, ids="+".join),
]
GOALS, MODES = st.sampled_from(["steady", "attractor"]), ("varying", "hidden")


def own_values(model, spaces):
    return {tuple(map(shown, space[: len(model.nodes)])) for space in spaces}


def values_of(fates):
    return {tuple(fate.values.values()) for fate in fates}


def held(model, node, level):
    """The model in which a node is held. It keeps all earlier values, so that spaces can be compared."""
    mutant = Uncertain(model.stated, model.declared, (), model.mode, model.together)
    mutant.rules = {**model.rules, node: [(str(level), probability) for _, probability in model.rules[node]]}
    return mutant


def start_in(model, levels, row):
    values = {**dict(zip(model.inputs, row)), **levels}
    return (*map(values.get, model.nodes), *(values[name] for name, _ in model.memory))


@given(goal=GOALS, data=st.data())
def test_the_verdict_and_the_fates_agree_with_a_listing(kind, goal, data):
    model = data.draw(uncertain_models(kind, MODES))
    sensors, targets, fates = draw_sensors(data, model), data.draw(target_lists(model)), model.fates(goal)
    check = certified(bnsense.check_observable, loaded(model, sensors), goal=goal, target=targets)
    assert (check.verdict == "observable") == model.tells_apart(sensors, fates, targets)
    if check.witness:
        spaces = [space[: len(model.nodes)] for _, space in fates]
        assert (
            tuple(check.witness.first.values()) in spaces and tuple(check.witness.second.values()) in spaces
        )
    listed = bnsense.fates(loaded(model), goal=goal)
    assert values_of(listed.fates) == own_values(model, (space for _, space in fates))


@given(goal=GOALS, data=st.data())
def test_the_design_is_the_cheapest_of_all_subsets(kind, goal, data):
    model = data.draw(uncertain_models(kind, MODES))
    targets, (costs, candidates) = data.draw(target_lists(model)), draw_costs_and_candidates(data, model)
    fates = model.fates(goal)
    valid = [nodes for nodes in subsets(candidates) if model.tells_apart(list(nodes), fates, targets)]
    asked = {"goal": goal, "target": targets, "costs": costs, "candidates": candidates}
    design = certified(bnsense.design, loaded(model), **asked)
    assert design.cost == min((sum(map(costs.get, nodes)) for nodes in valid), default=None)
    assert design.optimal == bool(valid)


@given(goal=GOALS, data=st.data())
def test_a_start_has_lasted_for_as_long_as_any_rule_looks_back(kind, goal, data):
    model = data.draw(uncertain_models(kind, ["varying"]))
    start = {node: data.draw(st.integers(0, 1)) for node in model.nodes}
    fates = [
        (row, fate)
        for row in model.rows
        for fate in model.reached_from(start_in(model, start, row), row, goal)
    ]
    listed = bnsense.fates(loaded(model), goal=goal, start=start)
    assert values_of(listed.fates) == own_values(model, (space for _, space in fates))
    design = certified(bnsense.design, loaded(model), goal=goal, start=start)
    assert design.cost == next(
        len(own) for own in subsets(model.nodes) if model.tells_apart(list(own), fates, ())
    )


@given(goal=GOALS, level=st.integers(0, 1), has_a_start=st.booleans(), data=st.data())
def test_markers_serve_a_mutant_too(kind, goal, level, has_a_start, data):
    model = data.draw(uncertain_models(kind, ["varying"]))
    node = data.draw(st.sampled_from(model.nodes))
    start = {name: data.draw(st.integers(0, 1)) for name in model.nodes}
    fates = []
    for variant, levels in ((model, start), (held(model, node, level), start | {node: level})):
        reached = [
            (u, x) for u in model.rows for x in variant.reached_from(start_in(model, levels, u), u, goal)
        ]
        fates.append(reached if has_a_start else variant.fates(goal))
    asked = {"goal": goal, "variants": {"mutant": {node: level}}, "start": start if has_a_start else None}
    valid = (
        own for own in subsets(model.nodes) if all(model.tells_apart(list(own), each, ()) for each in fates)
    )
    assert bnsense.design(loaded(model), **asked).cost == len(next(valid))
    listed = bnsense.fates(loaded(model), **asked)
    assert values_of(listed.fates) == own_values(model, (space for each in fates for _, space in each))


@given(goal=GOALS, level=st.integers(0, 1), data=st.data())
def test_a_treatment_leaves_the_earlier_values_as_they_were(kind, goal, level, data):
    model = data.draw(uncertain_models(kind, ["varying"]))
    node = data.draw(st.sampled_from(model.nodes))
    treated, place = held(model, node, level), model.nodes.index(node)
    expected = {}
    for row, space in model.fates(goal):
        after = treated.reached_from((*space[:place], level, *space[place + 1 :]), row)
        (before,) = own_values(model, [space])
        expected.setdefault(before, set()).add(frozenset(own_values(model, after)))
    listed = bnsense.fates(loaded(model), goal=goal, treat={"drug": {node: level}})
    found = {
        tuple(fate.values.values()): {frozenset(values_of(each.fates)) for each in fate.outcomes["drug"]}
        for fate in listed.fates
    }
    assert found == expected


@given(level=st.integers(0, 1), data=st.data())
def test_a_fixed_name_has_always_had_its_level(kind, level, data):
    model = data.draw(uncertain_models(kind, ["varying"]))
    name = data.draw(st.sampled_from(model.nodes + model.inputs))

    def fixed(text):
        return DELAYED.sub(lambda found: name if found[1] == name else found[0], text).replace(
            name, str(level)
        )

    rules = {
        node: [(fixed(text), p) for text, p in own] for node, own in model.stated.items() if node != name
    }
    rest = Uncertain(rules, [each for each in model.declared if each != name], together=model.together)
    for goal in ("current", "attractor"):
        design = certified(bnsense.design, loaded(model), goal=goal, fix={name: level})
        if goal == "current":
            valid = (
                own for own in subsets(rest.nodes) if Watched(rest, list(own), (), goal).horizon() is not None
            )
        else:
            valid = (own for own in subsets(rest.nodes) if rest.tells_apart(list(own), rest.fates(goal), ()))
        assert design.cost == len(next(valid))


@given(goal=GOALS, seed=st.integers(0, 99), data=st.data())
def test_made_up_cells_lie_in_attractors_and_get_their_fates(kind, goal, seed, data):
    model = data.draw(uncertain_models(kind, MODES))
    fates = model.fates(goal)
    if not fates:
        with pytest.raises(bnsense.Error, match="no steady state"):
            bnsense.simulate(loaded(model), cells=4, goal=goal)
        return
    design = bnsense.design(loaded(model), goal=goal)
    cells = bnsense.simulate(design, cells=4, seed=seed, states=True)
    for row in cells.rows:
        values = dict(zip(cells.columns, row))
        inputs, state = (tuple(map(values.get, names)) for names in (model.inputs, model.nodes))
        (space,) = [x for u, x in fates if u == inputs and state in states_in(x[: len(model.nodes)])]
        (cell,) = bnsense.classify(design, [values]).rows
        assert {tuple(cell.values.values())} == own_values(model, [space])
