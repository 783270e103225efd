"""Best efforts and spare markers in random experiments, against a comparison of every two states."""

from itertools import combinations, product

import pytest
from experiment_cases import cases
from hypothesis import given
from hypothesis import strategies as st
from panel_listing import Panels
from treatment_cases import as_listed, as_shown, trials

import bnsense
from benchmarks.panels import answers_for, expected_for
from bnsense.proofs.trap_spaces.attractor_pairs import ShrinkingSource
from experiment_listing import Experiment
from listing import Model, functional_names
from published import SMALL, panel_answers
from support import (
    assert_has_all_the_cheapest,
    compiled_of,
    corpus_model,
    draw_costs_and_candidates,
    expressions,
    highest_of,
    network_of,
    subsets,
)
from variant_cases import listing, matches

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@st.composite
def echoes(draw):
    """Two switches whose states several nodes repeat. Few random networks have markers to spare."""
    nodes = ["A", "B", "C", "D", "E"]
    rules = {
        "A": draw(st.sampled_from(["A", "A | U", "!B"])),
        "B": draw(st.sampled_from(["B", "!A", "A & !B"])),
    }
    rules |= {
        node: draw(st.sampled_from(["A", "!B", "A & B"]) | expressions(nodes[:3], 3)) for node in nodes[2:]
    }
    model = Model(rules, ["U"] * ("U" in rules["A"]))
    options = {
        "goal": draw(st.sampled_from(["attractor", "steady"])),
        "target": draw(st.lists(st.sampled_from(nodes), unique=True, max_size=2)),
    }
    experiment = Experiment({"wild type": model}, "known", options["goal"], options["target"], {}, None)
    return experiment, draw(st.lists(st.sampled_from(nodes), unique=True, max_size=3)), options, False


questions = echoes() | cases() | cases(is_narrowed=False) | trials()
spares = st.sampled_from([0, 1, 1, 2])


def meaning_of(entry):
    """A fate or an outcome of an answer, in the form that `as_shown` gives one of the listing."""
    return as_listed(getattr(entry, "fates", [entry]))


def designed(panels, sensors, options, **more):
    """Return the design and the sensors that exist, or None if a logic sensor rightly bars a best effort."""
    network = network_of(panels.model, sensor=sensors)
    existing = [sensor.expression for sensor in network.outputs]
    try:
        return bnsense.design(network, **options, **more), existing
    except bnsense.Error as error:
        assert "reads several nodes" in str(error) and more["best_effort"] and options["goal"] == "attractor"
        assert any(len(functional_names(sensor)) > 1 for sensor in existing)
        return None, existing


@given(questions, spares, st.booleans(), st.data())
def test_a_design_and_all_its_alternatives(case, spare, best_effort, data):
    subject, sensors, options, may_list = case
    panels, model = Panels(subject), subject.model
    costs, candidates = draw_costs_and_candidates(data, model)
    asked = {"costs": costs, "candidates": candidates, "spare": spare, "best_effort": best_effort}
    with listing(may_list):
        design, existing = designed(panels, sensors, options, alternatives=40, **asked)
    if design is None:
        return
    free = [node for node in model.nodes if not model.is_read_by(existing, node)]
    candidates = [node for node in candidates if node in free]
    everything = [*existing, *candidates]
    valid = [
        nodes
        for nodes in subsets(candidates)
        if panels.suffices([*existing, *nodes], spare, everything if best_effort else None)
    ]
    assert design.complete == panels.suffices(everything, spare)
    if valid:
        assert_has_all_the_cheapest(design, valid, costs)
    else:
        assert design.sensors is None and len(design.witness.told_by) <= spare
    if not design.complete:
        markers = [sensor.name for sensor in design.sensors] if valid else candidates
        assert bool(design.remedy.nodes) == panels.suffices([*existing, *free], spare)
        assert not design.remedy.nodes or panels.suffices([*existing, *markers, *design.remedy.nodes], spare)


@given(questions, spares)
def test_a_check_says_what_a_panel_tells(case, spare):
    subject, sensors, options, may_list = case
    panels, model = Panels(subject), subject.model
    network = network_of(model, sensor=sensors)
    markers = [sensor.expression for sensor in network.outputs]
    with listing(may_list), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.operations.panels._MOST_LOOKALIKES", 1000)
        check = bnsense.check_observable(network, spare=spare, **options)
    assert check.verdict == ("observable" if panels.suffices(markers, spare) else "unobservable")
    if check.verdict == "observable":
        assert check.recognition is None
        return
    assert check.recognition.lookalikes_complete and check.to_dict()["complete"] is False
    recognised = []
    for treatment in options.get("treat", [None]):
        near = panels.near_pairs(markers, spare, treatment)
        expected = {frozenset(map(as_shown, meanings)): found for meanings, found in near.items()}
        listed = [pair for pair in check.recognition.lookalikes if pair.treatment == treatment]
        assert len(listed) == len(expected)
        for pair in listed:
            assert_describes(
                pair, *expected[frozenset(map(meaning_of, pair.fates))], panels, markers, options
            )
        confused = {
            meaning for meanings, (distance, _) in near.items() if not distance for meaning in meanings
        }
        recognised += map(
            as_shown, {panels.meaning(each, treatment) for each in panels.attractors} - confused
        )
    assert sorted(map(meaning_of, check.recognition.recognised), key=hash) == sorted(recognised, key=hash)


def assert_describes(pair, distance, attractor_pairs, panels, markers, options):
    experiment, model = panels.experiment, panels.model
    sides = [one for one, _ in attractor_pairs]
    conditions = {name for one in sides for name in experiment.conditions_of(one)}
    separating = [
        node
        for node in model.nodes
        if not model.is_read_by(markers, node)
        and all(panels.distance([node], *each) for each in attractor_pairs)
    ]
    assert pair.markers_apart == distance and list(pair.separated_by) == separating
    assert set(pair.conditions or ()) == conditions
    assert pair.variants == (experiment.in_order(one[0] for one in sides) if "variants" in options else None)


@given(questions)
def test_a_remedy_has_a_target_only_if_no_other_nodes_will_do(case):
    subject, _, options, may_list = case
    panels, targets = Panels(subject), options["target"]
    with listing(may_list):
        check = bnsense.check_observable(network_of(subject.model), **options)
    others = [node for node in subject.model.nodes if node not in targets]
    if check.witness and panels.suffices(others, 0):
        assert check.remedy.nodes and set(check.remedy.nodes) <= set(others)
    if check.witness and check.witness.fates:
        first, second = check.witness.fates
        assert first.name != second.name and first.values != second.values


def cells_of(panels, markers):
    """Yield each attractor with each known condition, and the inputs and readings of each state."""
    model = panels.model
    for attractor in panels.attractors:
        conditions = panels.experiment.conditions_of(attractor) if model.mode != "hidden" else []
        for condition, readings in product(conditions or [None], panels.readings(markers, attractor)):
            yield attractor, condition, dict(zip(model.inputs, attractor[1])) | dict(zip(markers, readings))


def meanings_read(key, condition, levels):
    """What the rows say that match a cell. A missing reading matches any value."""
    return {
        frozenset(map(meaning_of, entry.possible or [entry]))
        for entry in key
        for row in entry.readings
        if row.get("condition") == condition
        and matches({name: level for name, level in row.items() if name in levels}, levels)
    }


def keys_of(design):
    keys = bnsense.fates(design, limit=1000).keys
    return {(key.treatment, name): key.fates for key in keys for name in key.variants or ["wild type"]}


@given(questions, st.integers(0, 1), st.data())
def test_the_key_of_a_best_effort_has_just_the_possible_fates(case, spare, data):
    subject, _, options, may_list = case
    panels, model = Panels(subject), subject.model
    candidates = data.draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=3))
    with listing(may_list):
        design = bnsense.design(
            network_of(model), candidates=candidates, best_effort=True, spare=spare, **options
        )
        key_of = keys_of(design)
    cells = list(cells_of(panels, [sensor.name for sensor in design.sensors]))
    for (attractor, condition, levels), treatment in product(cells, options.get("treat", [None])):
        possible = frozenset(
            as_shown(panels.meaning(other, treatment))
            for other, *read in cells
            if read == [condition, levels]
            and (other[0] == attractor[0] or panels.experiment.mode == "hidden")
        )
        assert meanings_read(key_of[treatment, attractor[0]], condition, levels) == {possible}


def spoilt(levels, markers, model):
    """Yield the readings with any one of them missing, and then with any one at another level."""
    for marker in markers:
        yield True, {name: level for name, level in levels.items() if name != marker}
    for marker in markers:
        wrong = set(range(highest_of(model, marker) + 1)) - {levels[marker]}
        yield from ((False, levels | {marker: level}) for level in wrong)


@given(questions)
def test_with_a_spare_marker_no_one_reading_gives_a_wrong_fate(case):
    """Hidden variants may be left alike if a target oscillates in only one, so they are taken as known."""
    subject, _, options, may_list = case
    panels, model = Panels(subject), subject.model
    options = options | ({"variant_mode": "known"} if "variants" in options else {})
    with listing(may_list):
        design = bnsense.design(network_of(model), candidates=model.nodes, spare=1, **options)
        if not design.sensors:
            return
        key_of, markers = keys_of(design), [sensor.name for sensor in design.sensors]
        trials = [
            (attractor, condition, *each)
            for attractor, condition, levels in cells_of(panels, markers)
            for each in spoilt(levels, markers, model)
        ]
        rows = [
            {
                **dict.fromkeys(markers),
                **levels,
                **({"variant": attractor[0]} if "variants" in options else {}),
            }
            for attractor, _, _, levels in trials
        ]
        cells = bnsense.classify(design, rows, values="binary").rows
    for (attractor, condition, is_missing, levels), cell in zip(trials, cells, strict=True):
        assert cell.status == "unique" or (cell.status == "inconsistent" and not is_missing)
        for treatment in options.get("treat", [None]):
            true = as_shown(panels.meaning(attractor, treatment))
            read = meanings_read(key_of[treatment, attractor[0]], condition, levels)
            assert read == {frozenset([true])} or (not read and not is_missing)
            if cell.status == "unique" and treatment:
                assert as_listed(cell.responses[treatment].fates) == true
            elif cell.status == "unique":
                assert frozenset([frozenset(cell.values.items())]) == true


@pytest.mark.parametrize("spare", [1, 2, 3])
@pytest.mark.parametrize("has_a_quick_source", [True, False])
def test_pairs_that_differ_on_many_nodes(spare, has_a_quick_source, monkeypatch):
    """Such a pair has too many sets of markers to give at once. The fixed points here are words of a code."""
    switches = ["A", "B", "C"]
    reads = [names for size in (1, 2, 3) for names in combinations(switches, size)] + [("A", "B"), ("B", "C")]
    parities = {f"P{number}": names for number, names in enumerate(reads)}
    rules = {name: name for name in switches} | {node: " ^ ".join(names) for node, names in parities.items()}
    costs = {node: 1 + place % 3 for place, node in enumerate(rules)}
    words = []
    for levels in product((0, 1), repeat=len(switches)):
        word = dict(zip(switches, levels))
        words.append(word | {node: sum(map(word.get, names)) % 2 for node, names in parities.items()})
    valid = [
        nodes
        for nodes in subsets(list(rules))
        if all(
            sum(one[node] != other[node] for node in nodes) > spare for one, other in combinations(words, 2)
        )
    ]
    if not has_a_quick_source:
        monkeypatch.setattr(ShrinkingSource, "find", lambda *_: [])
    design = bnsense.design(bnsense.load(rules), goal="steady", costs=costs, spare=spare, alternatives=500)
    assert_has_all_the_cheapest(design, valid, costs)


@pytest.mark.parametrize("variants", [None, {"mutant": {"C": 0}}])
def test_a_spare_marker_is_not_dropped_as_needless(variants):
    network = bnsense.load({"A": "A", "B": "A", "C": "A"})
    with listing(False):
        compiled = compiled_of(bnsense.check_observable(network, goal="steady", variants=variants).network)
        assert compiled.goal.can_spare(1, {0, 1})
        assert not compiled.asking(spare=1).goal.can_spare(1, {0, 1})


@pytest.mark.parametrize("row", panel_answers(SMALL))
def test_the_reference_answers(row):
    assert answers_for(corpus_model(row), row) == expected_for(row)
