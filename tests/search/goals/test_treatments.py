"""Responses to random treatments, against a walk through all most permissive states."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from treatment_cases import as_listed, as_shown, trials
from treatment_listing import Trial, treated

import bnsense
from benchmarks.experiments import keywords_of
from bnsense.api.network import problem_of
from bnsense.logic.solvers.budget import Budget
from bnsense.network.compiler import Compiler
from bnsense.proofs.blind_pair import Proof
from bnsense.search.compiled import CompiledProblem
from experiment_listing import Experiment
from published import SMALL, experiment_answers
from support import (
    assert_has_all_the_cheapest,
    corpus_model,
    draw_costs_and_candidates,
    highest_of,
    level_models,
    models,
    network_of,
    subsets,
    target_lists,
)
from variant_cases import agreed_values, listing, matches
from variant_listing import mutated

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def assert_is_blind(witness, trial, sensors):
    model = trial.model
    inputs = tuple(witness.inputs[0][name] for name in model.inputs)
    variants = witness.variants or ["wild type"] * 2
    sides = zip(variants, map(witness.to_dict().get, ("first", "second")))
    pair = tuple((name, inputs, tuple(map(space.get, model.nodes))) for name, space in sides)
    assert pair in trial.blind_pairs(sensors)
    # The listing's own ranges can be keys, and those of JSON cannot.
    pair = [trial.attractors[trial.attractors.index(side)] for side in pair]
    first, second = expected = [trial.outcomes[side][witness.treatment] for side in pair]
    assert first != second
    assert [as_listed(each.fates) for each in witness.outcomes] == list(map(as_shown, expected))
    for (_, _, space), outcome, own in zip(pair, witness.outcomes, expected):
        assert outcome.stays == (own == {trial.fate(space)})


@given(trials())
def test_a_check(case):
    trial, sensors, options, may_list = case
    with listing(may_list):
        check = bnsense.check_observable(network_of(trial.model, sensor=sensors), **options)
    blind = trial.blind_pairs(sensors)
    assert check.verdict == ("unobservable" if blind else "observable")
    if check.witness:
        assert_is_blind(check.witness, trial, sensors)
    if check.witness and "variants" in options:
        assert check.variants.blind == trial.experiment.in_order(one[0] for one, _ in blind)
        alone = (one[0] for one, other in blind if one[0] == other[0])
        assert check.variants.blind_alone == trial.experiment.in_order(alone)


@given(trials(), st.data())
def test_a_design_and_all_its_alternatives(case, data):
    trial, _, options, may_list = case
    model = trial.model
    costs, candidates = draw_costs_and_candidates(data, model)
    with listing(may_list):
        design = bnsense.design(
            network_of(model), costs=costs, candidates=candidates, alternatives=20, **options
        )
    valid = [nodes for nodes in subsets(candidates) if not trial.blind_pairs(list(nodes))]
    if not valid:
        assert_is_blind(design.witness, trial, candidates)
        can_help = not trial.blind_pairs(model.nodes)
        assert bool(design.remedy.nodes) == can_help
        assert not can_help or not trial.blind_pairs([*candidates, *design.remedy.nodes])
        return
    assert_has_all_the_cheapest(design, valid, costs)


@given(trials())
def test_the_outcomes_of_each_fate(case):
    trial, _, options, may_list = case
    experiment, model = trial.experiment, trial.model
    with listing(may_list):
        result = bnsense.fates(network_of(model), limit=1000, **options)
    assert {as_listed([fate]) for fate in result.fates} == {
        as_shown([trial.fate(x)]) for *_, x in trial.attractors
    }
    for fate in result.fates:
        cells = [each for each in trial.attractors if as_shown([trial.fate(each[2])]) == as_listed([fate])]
        before = {trial.fate(cells[0][2])}
        moving = [name for name in trial.after if any(trial.outcomes[each][name] != before for each in cells)]
        assert fate.outcomes_complete and list(fate.changed_by) == moving
        for name, outcomes in fate.outcomes.items():
            expected = {as_shown(trial.outcomes[each][name]) for each in cells}
            assert {as_listed(each.fates) for each in outcomes} == expected
            assert len({each.name for each in outcomes}) == len(outcomes) == len(expected)
            for outcome in outcomes:
                having = [
                    each for each in cells if as_shown(trial.outcomes[each][name]) == as_listed(outcome.fates)
                ]
                assert_occurs_just_in(outcome, having, experiment, "variants" in options)


def assert_occurs_just_in(outcome, attractors, experiment, has_variants):
    model = experiment.model
    fitting = {name for attractor in attractors for name in experiment.conditions_of(attractor)}
    assert (outcome.conditions or ()) == tuple(name for name in experiment.conditions if name in fitting)
    assert outcome.variants == (
        experiment.in_order(name for name, _, _ in attractors) if has_variants else None
    )
    for _, inputs, space in attractors:
        levels = dict(zip(model.nodes + model.inputs, space + inputs))
        assert all(levels[name] == level for name, level in outcome.only_if.items())


@given(trials())
def test_each_key_tells_what_will_happen(case):
    trial, _, options, may_list = case
    experiment, model = trial.experiment, trial.model
    with listing(may_list):
        design = bnsense.design(network_of(model), candidates=model.nodes, **options)
    if design.sensors is None:
        assert experiment.mode == "hidden"
        return
    with listing(may_list):
        keys = bnsense.fates(design, limit=1000).keys
    key_of = {(key.treatment, name): key.fates for key in keys for name in key.variants or ["wild type"]}
    for attractor, outcomes in trial.outcomes.items():
        variant, inputs, space = attractor
        known = experiment.conditions_of(attractor) if model.mode != "hidden" else []
        for treatment, outcome in outcomes.items():
            for condition in known or [None]:
                for state in model.within(space):
                    levels = dict(zip(model.nodes + model.inputs, state + inputs))
                    read = outcomes_read_as(key_of[treatment, variant], condition, levels)
                    assert {as_listed(each.fates) for each in read} == {as_shown(outcome)}
                    assert outcome == {trial.fate(space)} or not any(each.stays for each in read)


def outcomes_read_as(key, condition, levels):
    return [
        outcome
        for outcome in key
        for row in outcome.readings
        if row.get("condition") == condition
        and matches({name: level for name, level in row.items() if name != "condition"}, levels)
    ]


@given(trials(), st.sampled_from([0, 4]), st.integers(1, 2))
def test_made_up_cells_get_what_all_attractors_that_fit_share(case, listed_for_a_row, columns):
    trial, _, options, may_list = case
    model, network = trial.model, network_of(trial.model)
    if not trial.attractors:
        return
    untreated = {name: value for name, value in options.items() if name != "treat"}
    cells = bnsense.simulate(network, cells=6, states=True, **untreated)
    unread = [*model.nodes[columns:], "condition"]
    rows = [
        {name: level for name, level in zip(cells.columns, row) if name not in unread} for row in cells.rows
    ]
    options = options | ({"variant_mode": "known"} if "variants" in options else {})
    with listing(may_list), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.readings.cells.exact._SPACES_FOR_A_ROW", listed_for_a_row)
        result = bnsense.classify(network, rows, **options)
    for row, cell in zip(rows, result.rows, strict=True):
        fitting = [
            (variant, inputs, space)
            for variant, inputs, space in trial.attractors
            if (variant, inputs) == (row.get("variant", "wild type"), tuple(map(row.get, model.inputs)))
            and any(x[:columns] == tuple(map(row.get, model.nodes[:columns])) for x in model.within(space))
        ]
        for treatment, response in cell.responses.items():
            outcomes = {trial.outcomes[each][treatment] for each in fitting}
            assert response.values == agreed_values([dict(fate) for each in outcomes for fate in each])
            assert response.status == ("unique" if len(outcomes) == 1 else "ambiguous")
            assert (response.fates and as_listed(response.fates)) == (
                None if outcomes - {min(outcomes, key=str)} else as_shown(*outcomes)
            )
        assert cell.status == min(response.status for response in cell.responses.values())
        assert len(trial.after) > 1 or cell.values == cell.responses["t0"].values


@given(trials(), st.booleans())
def test_a_cell_that_is_read_in_full_is_nearest_to_its_own_response(case, are_few):
    trial, _, options, may_list = case
    model = trial.model
    points = [each for each in trial.attractors if all(isinstance(level, int) for level in each[2])]
    if not points:
        return
    rows = [dict(zip(model.nodes + model.inputs, space + inputs)) for _, inputs, space in points]
    if "variants" in options:
        rows = [row | {"variant": variant} for row, (variant, _, _) in zip(rows, points)]
        options = options | {"variant_mode": "known"}
    with listing(may_list), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.readings.cells.patterns._MOST_LISTED", 1000 if are_few else -1)
        result = bnsense.classify(network_of(model), rows, nearest=True, values="binary", **options)
    for point, cell in zip(points, result.rows, strict=True):
        found = {name: as_listed(response.fates) for name, response in cell.responses.items()}
        assert found == {name: as_shown(outcome) for name, outcome in trial.outcomes[point].items()}


@given(models(max_nodes=4) | level_models(), st.data())
def test_a_treatment_overrules_a_node_that_is_fixed(model, data):
    node = data.draw(st.sampled_from(list(model.stated)))
    before, after = (data.draw(st.integers(0, highest_of(model, node))) for _ in range(2))
    targets = data.draw(target_lists(model))
    fixed = mutated(model, {node: (before, before)})
    experiment = Experiment({"wild type": fixed}, "known", "attractor", targets, {}, None)
    trial = Trial(experiment, {"t": {"wild type": treated(model, {}, {node: (after, after)})}})
    result = bnsense.fates(
        network_of(model), limit=1000, target=targets, fix={node: before}, treat={"t": {node: after}}
    )
    found = {
        (as_listed([fate]), as_listed(each.fates)) for fate in result.fates for each in fate.outcomes["t"]
    }
    assert found == {
        (as_shown([trial.fate(x[2])]), as_shown(each["t"])) for x, each in trial.outcomes.items()
    }


@given(trials())
def test_the_goal_decides_every_panel_and_spares_only_needless_markers(case):
    trial, _, options, may_list = case
    check = bnsense.check_observable(network_of(trial.model), method="structural", **options)
    with listing(may_list):
        goal = CompiledProblem(problem_of(check.network), Budget(), Compiler()).goal
        for nodes in subsets(trial.model.nodes):
            panel = {goal.circuit.numbers([node])[0]: node for node in nodes}
            suffices = not trial.blind_pairs(list(nodes))
            assert isinstance(goal.decide(panel), Proof) == suffices
            for bit in panel if suffices else ():
                assert not (goal.can_spare(bit, panel) and trial.blind_pairs(list(nodes - {panel[bit]})))


def test_more_treatments_than_there_is_memory_for_get_the_same_design(monkeypatch):
    switches, drugs = {f"S{k}": f"S{k}" for k in range(5)}, {f"D{k}": "0" for k in range(5)}
    network = bnsense.load({**switches, **drugs, "Out": " | ".join(f"(S{k} & D{k})" for k in range(5))})
    monkeypatch.setattr("bnsense.search.goals.every_treatment._NODES_KEPT", 0)
    monkeypatch.setattr("bnsense.search.goals.every_treatment._FEWEST_KEPT", 1)
    design = bnsense.design(network, target="Out", treat=[f"D{k}=1" for k in (0, 2, 4)])
    assert design.optimal and [sensor.name for sensor in design.sensors] == ["S0", "S2", "S4"]


@pytest.mark.parametrize("row", experiment_answers(SMALL, is_treated=True))
def test_the_reference_answers(row):
    path, keywords = corpus_model(row), keywords_of(row)
    design, fates = bnsense.design(path, **keywords), bnsense.fates(path, limit=1000, **keywords)
    outcomes = {as_listed(each.fates) for fate in fates.fates for each in fate.outcomes[keywords["treat"]]}
    assert (design.cost, design.optimal, len(outcomes)) == (int(row["markers"]), True, int(row["outcomes"]))
