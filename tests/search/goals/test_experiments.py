"""Answers under random conditions and starts, against a walk through all most permissive states."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from experiment_listing import Experiment
from listing import Model
from support import expressions, highest_of, network_of, sensed_models, subsets, target_lists
from variant_cases import as_shown, draw_member, draw_mutant, listing, matches

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def ranges_of(model, names):
    """Mostly one level for some of these names, and now and then a range."""

    def bounds(name):
        level = st.integers(0, highest_of(model, name))
        single = level.map(lambda value: (value, value))
        return st.one_of(single, single, single, st.tuples(level, level).map(sorted).map(tuple))

    return st.fixed_dictionaries({}, optional={name: bounds(name) for name in names})


def spelt(ranges):
    return {name: "{}..{}".format(*bounds) for name, bounds in ranges.items()}


@st.composite
def switches(draw):
    """Loops that keep themselves on, and that inputs may set off. A solver is tempted to free those."""
    nodes, inputs = list("ABCD"[: draw(st.integers(2, 4))]), list("UV"[: draw(st.integers(1, 2))])
    trigger = expressions(nodes + inputs + inputs, 3)
    rules = {
        node: f"{draw(st.sampled_from(nodes))} {draw(st.sampled_from('||&'))} {draw(trigger)}"
        for node in nodes
    }
    used = sorted(
        {name for name in inputs for rule in rules.values() if name in rule},
        key="".join(rules.values()).index,
    )
    modes = ["varying"] + ["hidden"] * (len(nodes) + len(used) <= 4)
    return Model(rules, used, draw(st.sampled_from(modes))), []


@st.composite
def cases(draw):
    """An experiment, its sensors, the keywords that ask about it, and whether its spaces are listed."""
    model, sensors = draw(sensed_models(max_nodes=4, levels=True) | switches())
    goal, targets = draw(st.sampled_from(["attractor", "steady"])), draw(target_lists(model))
    options, models, mode = {"goal": goal, "target": targets}, {"wild type": model}, "known"
    if draw_variant := draw(st.sampled_from([None, None, draw_mutant, draw_mutant, draw_member])):
        others = {f"v{number}": draw_variant(draw, model) for number in range(draw(st.integers(1, 3)))}
        models = {"model" if draw_variant is draw_member else "wild type": model}
        models |= {name: variant for name, (variant, _) in others.items()}
        mode = draw(st.sampled_from(["known", "hidden"]))
        options |= {"variants": {name: given for name, (_, given) in others.items()}, "variant_mode": mode}
    inputs = [name for name in model.nodes + model.inputs if name not in model.stated]
    settings = draw(st.lists(ranges_of(model, inputs), max_size=3)) if inputs else []
    conditions = {f"c{number}": ranges for number, ranges in enumerate(settings)}
    starts = ranges_of(model, model.stated)
    start = draw(st.none() | starts if conditions else starts)
    if conditions:
        options["conditions"] = {name: spelt(ranges) for name, ranges in conditions.items()}
    if start is not None:
        options["start"] = spelt(start)
    return Experiment(models, mode, goal, targets, conditions, start), sensors, options, draw(st.booleans())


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
    costs = {node: data.draw(st.integers(1, 3)) for node in model.nodes}
    candidates = data.draw(st.just(model.nodes) | st.lists(st.sampled_from(model.nodes), unique=True))
    with listing(may_list):
        design = bnsense.design(
            network_of(model), costs=costs, candidates=candidates, alternatives=20, **options
        )
    valid = [nodes for nodes in subsets(candidates) if not experiment.blind_pairs(list(nodes))]
    if not valid:
        assert_is_blind(design.witness, experiment, candidates)
        return
    least = min(sum(map(costs.get, nodes)) for nodes in valid)
    found = sorted(map(sorted, [[sensor.name for sensor in design.sensors], *design.alternatives]))
    assert found == sorted(sorted(nodes) for nodes in valid if sum(map(costs.get, nodes)) == least)
    assert (design.cost, design.optimal) == (least, True)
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
    options = options | ({"variant_mode": "known"} if "variants" in options else {})
    with listing(may_list):
        if not experiment.attractors:
            with pytest.raises(bnsense.Error, match="fits these inputs"):
                bnsense.simulate(network_of(model), cells=7, states=True, **options)
            return
        cells = bnsense.simulate(network_of(model), cells=7, states=True, **options)
        rows = [dict(zip(cells.columns, row)) for row in cells.rows]
        first_node = [{name: row[name] for name in row if name not in model.nodes[1:]} for row in rows]
        result = bnsense.classify(network_of(model), first_node, **options)
    for row, cell in zip(rows, result.rows, strict=True):
        variant, inputs = row.get("variant", "wild type"), tuple(map(row.get, model.inputs))
        state = tuple(map(row.get, model.nodes))
        (attractor,) = (
            each
            for each in experiment.attractors
            if each[:2] == (variant, inputs) and state in model.within(each[2])
        )
        assert not experiment.conditions or row["condition"] in experiment.conditions_of(attractor)
        fates = list(map(as_shown, experiment.fitting(variant, inputs, {model.nodes[0]: state[0]})))
        assert cell.values == {
            node: value if all(fate[node] == value for fate in fates) else None
            for node, value in fates[0].items()
        }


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
