"""Designs, checks, fates, keys and cells for random variants, against a listing of all their attractors."""

from contextlib import contextmanager
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.network.goals import GOALS
from bnsense.proofs.trap_spaces import ensembles
from support import (
    assert_has_all_the_cheapest,
    compiled_of,
    highest_of,
    network_of,
    sensed_models,
    subsets,
    target_lists,
)
from variant_cases import (
    agreed_values,
    as_shown,
    classified_by_first_node,
    draw_member,
    draw_mutant,
    listing,
    matches,
)
from variant_listing import RULES, Family

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PLAIN = st.just(())


@st.composite
def cases(draw, rules=PLAIN):
    """A family, its sensors, the keywords that ask bnsense about it, and whether its spaces are listed."""
    model, sensors = draw(sensed_models(max_nodes=4, levels=True))
    is_ensemble = draw(st.booleans())
    others = [
        (draw_member if is_ensemble else draw_mutant)(draw, model) for _ in range(draw(st.integers(1, 4)))
    ]
    names = [f"v{number}" for number in range(len(others))]
    models = {"model" if is_ensemble else "wild type": model} | dict(zip(names, (each for each, _ in others)))
    mode, goal = draw(st.sampled_from(["known", "hidden"])), draw(st.sampled_from(["attractor", "steady"]))
    family = Family(models, mode, goal, draw(target_lists(model)), draw(rules))
    variants = dict(zip(names, (given for _, given in others)))
    options = {"goal": goal, "target": family.targets, "variants": variants, "variant_mode": mode}
    return family, sensors, options, draw(st.booleans())


def assert_is_blind(witness, family, sensors):
    inputs = tuple(witness.inputs[0][name] for name in family.model.inputs)
    spaces = (witness.to_dict()[side] for side in ("first", "second"))
    pair = [
        (name, inputs, tuple(map(space.get, family.model.nodes)))
        for name, space in zip(witness.variants, spaces)
    ]
    assert tuple(pair) in family.blind_pairs(sensors)


def assert_blames(summary, family, sensors):
    pairs = family.blind_pairs(sensors)
    assert summary.blind == family.in_order(one[0] for one, _ in pairs)
    assert summary.blind_alone == family.in_order(one[0] for one, other in pairs if one[0] == other[0])


@given(cases())
def test_a_check(case):
    family, sensors, options, may_list = case
    with listing(may_list):
        check = bnsense.check_observable(network_of(family.model, sensor=sensors), **options)
    assert check.verdict == ("unobservable" if family.blind_pairs(sensors) else "observable")
    if check.witness:
        assert_is_blind(check.witness, family, sensors)
        assert_blames(check.variants, family, sensors)
    elif options["goal"] == "steady":
        resting = {name for name, _, _ in family.attractors}
        assert check.variants.without_steady_state == family.in_order(set(family.models) - resting)


@given(cases(), st.data())
def test_a_design_and_all_its_alternatives(case, data):
    family, sensors, options, may_list = case
    model, sensors = family.model, sensors[-1:]
    costs = {node: data.draw(st.integers(1, 3)) for node in model.nodes}
    free = [node for node in model.nodes if not model.is_read_by(sensors, node) or node in model.highest]
    candidates = data.draw(st.just(free) | st.lists(st.sampled_from(free), unique=True)) if free else []
    with listing(may_list):
        network = network_of(model, sensor=sensors)
        design = bnsense.design(network, costs=costs, candidates=candidates, alternatives=20, **options)
    valid = [nodes for nodes in subsets(candidates) if not family.blind_pairs([*sensors, *nodes])]
    if not valid:
        assert design.sensors is None
        assert_is_blind(design.witness, family, [*sensors, *candidates])
        assert_blames(design.variants, family, [*sensors, *candidates])
        assert not family.blind_pairs([*sensors, *candidates, *design.remedy.nodes])
        return
    assert_has_all_the_cheapest(design, valid, costs)

    markers = [sensor.name for sensor in design.sensors]
    summary, first = design.variants, next(iter(family.models))
    own = [*sensors, *summary.own_markers]
    alone = [
        nodes
        for nodes in subsets(candidates)
        if model.meets([*sensors, *nodes], options["goal"], None, family.targets)
    ]
    assert set(summary.own_markers) in alone
    assert sum(map(costs.get, summary.own_markers)) == min(sum(map(costs.get, nodes)) for nodes in alone)
    assert summary.need_more == family.in_order(one[0] for one, _ in family.blind_pairs(own))
    assert summary.wrong_key == family.in_order(
        other[0] for one, other in family.clashes(own) if one[0] == first
    )
    assert sorted(sum(summary.groups, ())) == sorted(family.models)
    if family.mode == "known":
        group_of = {name: group for group in summary.groups for name in group}
        assert not any(one[0] in group_of[other[0]] for one, other in family.clashes([*sensors, *markers]))


@given(cases())
def test_the_fates_and_the_keys_of_a_design(case):
    family, _, options, may_list = case
    model = family.model
    with listing(may_list):
        design = bnsense.design(network_of(model), candidates=model.nodes, **options)
        result = bnsense.fates(design, limit=1000)
    expected = {}
    for name, _, space in family.attractors:
        expected.setdefault(str(as_shown(family.fate(space))), []).append(name)
    found = {
        str({node: fate.values[node] for node in family.fate(model.nodes)}): fate for fate in result.fates
    }
    assert {key: fate.variants for key, fate in found.items()} == {
        key: family.in_order(names) for key, names in expected.items()
    }
    key_of = {name: key for key in result.keys for name in key.variants}
    for name, inputs, space in family.attractors:
        fate = as_shown(family.fate(space))
        assert any(matches(row, dict(zip(model.inputs, inputs))) for row in found[str(fate)].inputs)
        for state in model.within(space):
            levels = dict(zip(model.nodes + model.inputs, state + inputs))
            read = [
                each.values
                for each in key_of[name].fates
                if any(matches(row, levels) for row in each.readings)
            ]
            assert read and all(values[node] in (None, fate[node]) for values in read for node in fate)
            assert family.mode == "hidden" or all(values == fate for values in read)


@given(cases(), st.data())
def test_cells_are_matched_with_their_own_variant(case, data):
    family, _, options, may_list = case
    model = family.model
    nodes = data.draw(st.lists(st.sampled_from(model.nodes), min_size=1, unique=True))
    levels = {name: st.integers(0, highest_of(model, name)) for name in model.inputs + nodes}
    row = st.fixed_dictionaries({"variant": st.sampled_from([*family.models, None]), **levels})
    rows = data.draw(st.lists(row, min_size=1, max_size=5).filter(lambda rows: rows[0]["variant"]))
    with listing(may_list):
        result = bnsense.classify(network_of(model), rows, **options)
    for row, cell in zip(rows, result.rows, strict=True):
        variant, inputs = (
            row["variant"] if family.mode == "known" else None,
            tuple(map(row.get, model.inputs)),
        )
        fates = list(map(as_shown, family.fitting(variant, inputs, {node: row[node] for node in nodes})))
        if not fates:
            assert cell.status == "inconsistent"
            continue
        shared = {
            node: value if all(fate[node] == value for fate in fates) else None
            for node, value in fates[0].items()
        }
        assert (cell.status, cell.values) == ("ambiguous" if None in shared.values() else "unique", shared)


@given(cases())
def test_each_made_up_steady_cell_is_in_a_fixed_point_of_its_variant(case):
    family, _, options, _ = case
    model, points = family.model, Family(family.models, "known", "steady", [])
    resting = points.in_order(name for name, _, _ in points.attractors)
    options = options | {"goal": "steady", "cells": 7, "states": True}
    if not resting:
        with pytest.raises(bnsense.Error, match="no steady state fits"):
            bnsense.simulate(network_of(model), **options)
        return
    cells = bnsense.simulate(network_of(model), **options)
    assert tuple(row[0] for row in cells.rows) == (resting * 7)[:7]
    for row in (dict(zip(cells.columns, row)) for row in cells.rows):
        state = {node: row[node] for node in model.nodes}
        assert points.fitting(row["variant"], tuple(map(row.get, model.inputs)), state)


@given(cases())
def test_each_made_up_cell_is_in_an_attractor_of_its_variant(case):
    family, _, options, _ = case
    model = family.model
    cells = bnsense.simulate(network_of(model), cells=7, states=True, **options | {"goal": "attractor"})
    attractors = Family(family.models, "known", "attractor", [])
    assert [row[0] for row in cells.rows] == (list(family.models) * 7)[:7]
    for row in (dict(zip(cells.columns, row)) for row in cells.rows):
        state = {node: row[node] for node in model.nodes}
        assert attractors.fitting(row["variant"], tuple(map(row.get, model.inputs)), state)


def test_mutants_are_merged_if_one_takes_too_long_to_list(monkeypatch):
    rules = {f"X{number}": f"K & X{number}" for number in range(12)} | {"K": "0", "T": "X0 & X1"}
    mutants = {f"m{number}": {"T": 0} for number in range(3)} | {"many attractors": {"K": 1}}
    monkeypatch.setattr(ensembles, "_FEWEST_MUTANTS", 0)
    monkeypatch.setattr(ensembles, "_MOST_OF_A_MEMBER", 10**6)
    monkeypatch.setattr(ensembles, "_MOST_OF_A_SETTING", 10**6)
    monkeypatch.setattr("bnsense.search.goals.variants.goal.ListedPairs", None)
    design = bnsense.design(bnsense.load(rules), goal="attractor", target="T", variants=mutants)
    assert (design.cost, design.optimal, design.variants.need_more) == (2, True, ("many attractors",))


@given(cases(), st.data())
def test_a_marker_is_spared_only_if_no_two_variants_need_it(case, data):
    family, sensors, options, _ = case
    model = family.model
    if family.blind_pairs([*sensors, *model.nodes]):
        return
    with listing(is_allowed=False):
        goal = compiled_of(
            bnsense.check_observable(network_of(model, sensor=sensors), **options).network
        ).goal
        design = {span.start for span in goal.circuit.node_levels.spans}
        for node in data.draw(st.permutations(sorted(design))):
            if goal.can_spare(node, design):
                design.remove(node)
                assert not family.blind_pairs([*sensors, *goal.circuit.components(design)])


@pytest.mark.parametrize(("mode", "can_be_spared"), [("known", True), ("hidden", False)])
def test_a_marker_that_only_tells_two_variants_apart(mode, can_be_spared):
    network = bnsense.load({"A": "1", "T": "A"})
    question = {"goal": "attractor", "target": "T", "variants": {"A KO": {"A": 0}}, "variant_mode": mode}
    goal = compiled_of(bnsense.check_observable(network, **question).network).goal
    assert goal.can_spare(0, {0, 1})
    assert goal.can_spare(0, {0}) == can_be_spared


# A snapshot with rules of its own: first as bnsense is told them, and in `RULES` as the listing is.


def has_a_target_on(gates, attractor):
    return gates.any(bit.may_be_off ^ 1 for bit in attractor.fate.values())


def has_its_inputs_off(gates, attractor):
    return gates.all(bit.may_be_off for bit in attractor.inputs.values())


def oscillates(gates, attractor):
    return gates.any(gates.both(*bit) for bit in attractor.nodes.values())


def are_opposite(gates, first, second):
    return gates.any(gates.both(first[bit].may_be_off ^ 1, second[bit].may_be_on ^ 1) for bit in first)


COUNTING = {rule.__name__: rule for rule in (has_a_target_on, has_its_inputs_off, oscillates)}
assert set(RULES) == {*COUNTING, "are_opposite"}
WITH_RULES = st.sampled_from(
    [("are_opposite",), *((name,) for name in COUNTING), ("has_a_target_on", "are_opposite")]
)


@contextmanager
def defined_by(family, goal):
    counts = next((COUNTING[name] for name in family.rules if name in COUNTING), None)
    matters = are_opposite if "are_opposite" in family.rules else None
    snapshot = GOALS[goal].snapshot._replace(counts=counts, difference_matters=matters)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(GOALS, goal, GOALS[goal]._replace(snapshot=snapshot))
        yield


@st.composite
def cases_with_rules(draw):
    """Half of them are about the model alone."""
    family, sensors, options, may_list = draw(cases(WITH_RULES))
    if draw(st.booleans()):
        family = Family({"wild type": family.model}, "known", options["goal"], family.targets, family.rules)
        options = {"goal": options["goal"], "target": family.targets}
    return family, sensors, options, may_list


@given(cases_with_rules())
def test_a_design_under_rules(case):
    family, sensors, options, may_list = case
    model = family.model
    with listing(may_list), defined_by(family, options["goal"]):
        design = bnsense.design(network_of(model), candidates=model.nodes, alternatives=20, **options)
        check = bnsense.check_observable(network_of(model, sensor=sensors), **options)
    assert check.verdict == ("unobservable" if family.blind_pairs(sensors) else "observable")
    valid = [nodes for nodes in subsets(model.nodes) if not family.blind_pairs(list(nodes))]
    found = [[sensor.name for sensor in design.sensors], *design.alternatives]
    assert sorted(map(sorted, found)) == sorted(
        sorted(nodes) for nodes in valid if len(nodes) == len(valid[0])
    )
    assert design.optimal
    is_said_to_be_empty = any("nothing to tell apart" in warning for warning in design.warnings)
    assert is_said_to_be_empty == (not family.attractors)


@given(cases_with_rules())
def test_fates_and_keys_under_rules(case):
    family, _, options, may_list = case
    model = family.model
    with listing(may_list), defined_by(family, options["goal"]):
        result = bnsense.fates(
            bnsense.design(network_of(model), candidates=model.nodes, **options), limit=1000
        )
    settings = {}
    for _, inputs, space in family.attractors:
        settings.setdefault(frozenset(as_shown(family.fate(space)).items()), set()).add(inputs)
    every_setting = list(product(*(range(highest_of(model, name) + 1) for name in model.inputs)))

    def settings_of(fate):
        return {
            setting
            for setting in every_setting
            if any(matches(row, dict(zip(model.inputs, setting))) for row in fate.inputs)
        }

    assert {frozenset(fate.values.items()): settings_of(fate) for fate in result.fates} == settings
    key_of = {name: key.fates for key in result.keys or () for name in key.variants}
    for name, inputs, space in family.attractors:
        key, fate = key_of.get(name, result.fates), as_shown(family.fate(space))
        if any(each.readings is None for each in key):
            assert "are_opposite" in family.rules
            continue
        for state in model.within(space):
            levels = dict(zip(model.nodes + model.inputs, state + inputs))
            read = [each.values for each in key if any(matches(row, levels) for row in each.readings)]
            assert read and all(values[node] in (None, fate[node]) for values in read for node in fate)


@given(cases_with_rules())
def test_cells_under_rules(case):
    family, _, options, may_list = case
    model = family.model
    with listing(may_list), defined_by(family, options["goal"]):
        classified = classified_by_first_node(family, 5, options)
    for row, cell in classified:
        variant, inputs = row.get("variant"), tuple(map(row.get, model.inputs))
        assert family.fitting(variant, inputs, {node: row[node] for node in model.nodes})
        fates = family.fitting(variant, inputs, {model.nodes[0]: row[model.nodes[0]]})
        assert cell.values == agreed_values(fates)


@given(cases(), st.sampled_from(["wide rules", "too many values", "too many pinned"]))
def test_the_rarer_ways_to_list_or_to_merge(case, way):
    family, sensors, options, _ = case
    with listing(is_allowed=True), pytest.MonkeyPatch.context() as patch:
        if way == "wide rules":
            patch.setattr(ensembles, "covers", lambda shape: None)
        elif way == "too many values":
            patch.setattr(ensembles, "_MOST_VALUES", 0)
        else:
            patch.setattr("bnsense.search.goals.variants.goal._MOST_PINNED", -1)
        check = bnsense.check_observable(network_of(family.model, sensor=sensors), **options)
    assert check.verdict == ("unobservable" if family.blind_pairs(sensors) else "observable")


@pytest.mark.parametrize("may_list", [False, True])
def test_a_logic_sensor_on_a_level_that_oscillates(may_list):
    """X runs through 0, 1 and 2. Its level and the sensor together give A."""
    rules = {"X_b1": "!X_b2", "X_b2": "X_b1 & !X_b2", "A": "A"}
    network = bnsense.load({"rules": rules, "levels": {"X": 2}}, sensor="s=A ^ (X_b1 & !X_b2)")
    question = {"goal": "attractor", "variants": {"A KO": {"A": 0}}}
    with listing(may_list):
        assert bnsense.check_observable(network, **question).verdict == "unobservable"
        assert bnsense.check_observable(network, observe="X", **question).verdict == "observable"


def test_lists_alone_spare_no_marker():
    with listing(is_allowed=True):
        check = bnsense.check_observable(
            bnsense.load({"A": "1"}), goal="attractor", variants={"KO": {"A": 0}}
        )
        assert not compiled_of(check.network).goal.can_spare(0, {0})


@pytest.mark.parametrize("may_list", [False, True])
def test_two_columns_that_read_one_oscillating_node_are_judged_together(may_list):
    network = bnsense.load({"A": "A", "B": "!B"}, sensor={"y": "A ^ B"}, observe="B")
    rows = [{"variant": "wild type", "y": 1, "B": 0}, {"variant": "wild type", "y": 1, "B": 1}]
    with listing(may_list):
        result = bnsense.classify(network, rows, target="A", variants={"B KO": {"B": 0}})
    assert [cell.values for cell in result.rows] == [{"A": 1}, {"A": 0}]


def test_without_time_to_merge_the_variants_no_cell_gets_a_fate():
    rows, variants = [{"variant": "B KO", "A": 1}], {"B KO": {"B": 0}}
    result = bnsense.classify(bnsense.load({"A": "A", "B": "A"}), rows, variants=variants, timeout=0)
    assert (result.rows[0].status, result.stopped) == ("unknown", "timeout")
