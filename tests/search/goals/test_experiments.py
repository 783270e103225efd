"""Answers under random conditions and starts, against a walk through all most permissive states."""

from collections import Counter

import pytest
from experiment_cases import cases
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from benchmarks.experiments import keywords_of
from experiment_listing import Experiment
from published import SHARED, SMALL, experiment_answers
from support import assert_has_all_the_cheapest, corpus_model, draw_costs_and_candidates, network_of, subsets
from variant_cases import agreed_values, as_shown, classified_by_first_node, listing, matches

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def assert_is_blind(witness, experiment, sensors):
    model = experiment.model
    inputs = tuple(witness.inputs[0][name] for name in model.inputs)
    spaces = (witness.to_dict()[side] for side in ("first", "second"))
    variants = witness.variants or ["wild type"] * 2
    pair = tuple((name, inputs, tuple(map(space.get, model.nodes))) for name, space in zip(variants, spaces))
    assert pair in experiment.blind_pairs(sensors)
    if experiment.conditions:
        assert witness.conditions == tuple(experiment.conditions_of(side)[0] for side in pair)


@given(cases())
def test_a_check(case):
    experiment, sensors, options, may_list = case
    with listing(may_list):
        check = bnsense.check_observable(network_of(experiment.model, sensor=sensors), **options)
    assert check.verdict == ("unobservable" if experiment.blind_pairs(sensors) else "observable")
    if check.witness:
        assert check.witness.kind == {"steady": "loop", "attractor": "traps"}[options["goal"]]
        assert_is_blind(check.witness, experiment, sensors)


@given(cases(), st.data())
def test_a_design_and_all_its_alternatives(case, data):
    experiment, _, options, may_list = case
    model = experiment.model
    costs, candidates = draw_costs_and_candidates(data, model)
    with listing(may_list):
        design = bnsense.design(
            network_of(model), costs=costs, candidates=candidates, alternatives=20, **options
        )
    valid = [nodes for nodes in subsets(candidates) if not experiment.blind_pairs(list(nodes))]
    if not valid:
        assert_is_blind(design.witness, experiment, candidates)
        return
    assert_has_all_the_cheapest(design, valid, costs)
    assert any("nothing to tell apart" in each for each in design.warnings) == (not experiment.attractors)


@given(cases())
def test_where_each_fate_occurs(case):
    experiment, _, options, may_list = case
    model = experiment.model
    with listing(may_list):
        result = bnsense.fates(network_of(model), limit=1000, **options)
    having = {}
    for attractor in experiment.attractors:
        having.setdefault(frozenset(as_shown(experiment.fate(attractor[2])).items()), []).append(attractor)
    assert {frozenset(fate.values.items()) for fate in result.fates} == having.keys()

    def conditions_of(attractors):
        fitting = {name for attractor in attractors for name in experiment.conditions_of(attractor)}
        return tuple(name for name in experiment.conditions if name in fitting)

    for fate in result.fates:
        attractors = having[frozenset(fate.values.items())]
        assert (fate.conditions or ()) == conditions_of(attractors)
        settings = {
            setting
            for setting in model.input_rows()
            if any(matches(row, dict(zip(model.inputs, setting))) for row in fate.inputs)
        }
        assert fate.inputs_complete and settings == {inputs for _, inputs, _ in attractors}
        if "variants" in options:
            assert fate.variants == experiment.in_order(name for name, _, _ in attractors)
        if "variants" in options and experiment.conditions:
            assert fate.conditions_by_variant == {
                name: conditions_of(each for each in attractors if each[0] == name) for name in fate.variants
            }


@given(cases())
def test_the_key_gives_each_cell_its_fate(case):
    experiment, _, options, may_list = case
    model = experiment.model
    with listing(may_list):
        result = bnsense.fates(
            bnsense.design(network_of(model), candidates=model.nodes, **options), limit=1000
        )
    key_of = {name: key.fates for key in result.keys or () for name in key.variants}
    for attractor in experiment.attractors:
        variant, inputs, space = attractor
        fate = as_shown(experiment.fate(space))
        known = experiment.conditions_of(attractor) if model.mode != "hidden" else []
        for condition in known or [None]:
            rows = [
                (each.values, {name: level for name, level in row.items() if name != "condition"})
                for each in key_of.get(variant, result.fates)
                for row in each.readings
                if row.get("condition") == condition
            ]
            for state in model.within(space):
                levels = dict(zip(model.nodes + model.inputs, state + inputs))
                read = [values for values, row in rows if matches(row, levels)]
                assert read and all(values[node] in (None, fate[node]) for values in read for node in fate)
                assert experiment.mode == "hidden" or all(values == fate for values in read)


@given(cases())
def test_made_up_cells_are_classified_by_their_condition(case):
    experiment, _, options, may_list = case
    model = experiment.model
    with listing(may_list):
        classified = classified_by_first_node(experiment, 7, options)
    for row, cell in classified:
        variant, inputs = row.get("variant", "wild type"), tuple(map(row.get, model.inputs))
        state = tuple(map(row.get, model.nodes))
        (attractor,) = (
            each
            for each in experiment.attractors
            if each[:2] == (variant, inputs) and state in model.within(each[2])
        )
        assert not experiment.conditions or row["condition"] in experiment.conditions_of(attractor)
        assert cell.values == agreed_values(experiment.fitting(variant, inputs, {model.nodes[0]: state[0]}))


@given(cases())
def test_a_run_at_rest_is_in_a_fixed_point_that_counts(case):
    experiment, _, options, _ = case
    model = experiment.model
    points = Experiment(experiment.models, "known", "steady", [], experiment.conditions, experiment.start)
    run = bnsense.simulate(network_of(model), 1, states=True, **options | {"goal": "steady"})
    row = dict(zip(run.columns, run.rows[-1]))
    point = (
        row.get("variant", "wild type"),
        tuple(map(row.get, model.inputs)),
        tuple(map(row.get, model.nodes)),
    )
    if points.attractors:
        assert point in points.attractors
    else:
        assert any("not at rest" in warning for warning in run.warnings)


def test_a_loop_does_not_free_itself_under_any_of_many_inputs():
    """Each loop is set off by two inputs together, and the target needs all loops."""
    rules = {f"A{k}": f"B{k} | U{k} & V{k}" for k in range(30)} | {f"B{k}": f"A{k}" for k in range(30)}
    network = bnsense.load(rules | {"T": " & ".join(f"B{k}" for k in range(30))})
    assert bnsense.design(network, goal="attractor", target="T").cost == 30
    design = bnsense.design(network, target="T", start="off")
    assert (design.cost, design.optimal) == (0, True)
    on, off = bnsense.fates(network, target="T", start="off").fates
    assert on.inputs == (dict.fromkeys(network.inputs, 1),)
    assert off.inputs_complete and sorted(map(len, off.inputs)) == [1] * 60


@pytest.mark.parametrize("row", experiment_answers(most_nodes=SMALL))
def test_a_reference_answer(row):
    network, keywords = corpus_model(row), keywords_of(row)
    design, fates = bnsense.design(network, **keywords), bnsense.fates(network, limit=10_000, **keywords)
    assert (design.cost, design.optimal) == (int(row["markers"]), True)
    assert (len(fates.fates), fates.complete) == (int(row["outcomes"]), True)


@pytest.mark.parametrize(
    ("start", "markers", "under_pro_th2", "under_pro_treg"), [(None, 4, 3, 4), ("Th0", 2, 1, 1)]
)
def test_the_t_helper_model(start, markers, under_pro_th2, under_pro_treg):
    project = SHARED / "other-formats" / "157.zginml"
    if not project.exists():
        pytest.skip("../shared/other-formats is absent")
    design = bnsense.design(project, target="TBET,GATA3,RORGT,FOXP3", conditions="listed", start=start)
    fates_of = Counter(name for fate in bnsense.fates(design).fates for name in fate.conditions)
    assert (design.cost, design.optimal, len(fates_of)) == (markers, True, 12)
    assert (fates_of["pro_Th2"], fates_of["pro_Treg"]) == (under_pro_th2, under_pro_treg)
