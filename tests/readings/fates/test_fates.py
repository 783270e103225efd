"""The list of fates, their names, their inputs and their key, against the listing."""

import csv
import io
import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.readings.fates import names
from bnsense.readings.fates.guides import Guides
from support import (
    CELL_FATE,
    PHENOTYPES,
    compiled_of,
    from_text,
    level_models,
    models,
    network_of,
    run,
    run_json,
    sensed_models,
    shown,
    target_lists,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SNAPSHOT = st.sampled_from(["steady", "attractor"])


def fate_in(model, space, targets):
    values = dict(zip(model.nodes, map(shown, space)))
    return tuple(values[node] for node in targets or model.nodes)


def levels_in(value):
    lowest, _, highest = str(value).partition("..")
    return set(range(int(lowest), int(highest or lowest) + 1))


@given(models(max_nodes=4) | level_models(), SNAPSHOT, st.data())
def test_every_fate_occurs_under_just_its_inputs(model, goal, data):
    targets = data.draw(target_lists(model))
    expected = {}
    for inputs, space in model.fates(goal):
        expected.setdefault(fate_in(model, space, targets), set()).add(inputs)
    result = bnsense.fates(network_of(model), goal=goal, target=targets)
    assert result.complete and len(result.fates) == len({fate.name for fate in result.fates}) == len(expected)
    for fate in result.fates:
        settings = {
            row
            for row in model.input_rows()
            for condition in fate.inputs
            if all(row[model.inputs.index(name)] in levels_in(value) for name, value in condition.items())
        }
        assert fate.inputs_complete and settings == expected[tuple(fate.values.values())]


def is_met(condition, values):
    return all(values[name] in levels_in(value) for name, value in condition.items())


def assert_is_a_key(fates, model, goal, targets, columns):
    """Whatever an attractor may read matches a row of its own fate, and none of any other."""
    for inputs, space in model.fates(goal):
        for state in model.within(space):
            reads = dict(
                zip([*columns, *model.inputs], [*model.read(columns.values(), state, inputs), *inputs])
            )
            for fate in fates:
                matches = any(is_met(row, reads) for row in fate.readings)
                assert matches == (tuple(fate.values.values()) == fate_in(model, space, targets))
    without_fixed_point = set(model.input_rows()) - {inputs for inputs, _ in model.fates(goal)}
    for inputs, row in product(without_fixed_point, (row for fate in fates for row in fate.readings)):
        assert not is_met(
            {name: row[name] for name in model.inputs if name in row}, dict(zip(model.inputs, inputs))
        )
    assert len(fates) == len({fate_in(model, space, targets) for _, space in model.fates(goal)})


@given(sensed_models(max_nodes=4, levels=True), SNAPSHOT, st.data())
def test_the_key_is_right_and_has_the_same_names_in_every_view(case, goal, data):
    model, sensors = case
    targets, logic = data.draw(target_lists(model)), {f"s{i}": sensor for i, sensor in enumerate(sensors)}
    design = bnsense.design(
        network_of(model, sensor=logic), goal=goal, target=targets, candidates=model.nodes
    )
    columns = logic | {sensor.name: sensor.name for sensor in design.sensors}
    guide = next(Guides(compiled_of(design)).from_most_to_least(100))
    listed = bnsense.fates(design).fates
    assert_is_a_key(guide.fates, model, goal, targets, columns)
    assert_is_a_key(listed, model, goal, targets, columns)
    assert [fate.name for fate in guide.fates] == [fate.name for fate in listed]
    assert all({*row} <= {*guide.inputs, *columns} for fate in guide.fates for row in fate.readings)
    named = {tuple(fate.values.values()): fate.name for fate in listed}
    rows = [dict(zip(model.nodes, state)) for state in model.states()[:6]]
    frame = bnsense.classify(design, rows, nearest=True).to_pandas()
    for _, row in frame[frame["status"] == "nearest"].iterrows():
        assert row["fate_name"] == named[tuple(row[node] for node in targets or model.nodes)]


def names_of(network, **options):
    return [fate.name for fate in bnsense.fates(network, **options).fates]


def test_names_are_told_by_the_targets_or_the_sinks():
    network = bnsense.load(CELL_FATE)
    assert names_of(network, target="CycB,Apoptosis") == ["CycB*", "Apoptosis", "no target on"]
    assert names_of(network) == [
        "Apoptosis",
        "Differentiation (Akt)",
        "Differentiation (no Akt)",
        "Proliferation",
        "no sink on",
    ]
    assert names_of(from_text("A, !B\nB, !A")) == ["A", "B"]


def test_the_deciding_node_is_never_cut_off():
    sinks = "".join(f"S{number}, A\n" for number in range(30))
    found = names_of(from_text(f"A, A\nB, B\n{sinks}Last, A & B"))
    assert {"Last, 30 more on", "S0, no Last, 29 more on"} < set(found) and max(map(len, found)) < 25


def test_among_very_many_fates_names_are_distinct_whatever_the_limit(monkeypatch):
    monkeypatch.setattr(names, "MOST_FATES_TOLD_APART", 3)
    network = from_text("A, A\nB, B\nC, C\nS, A")
    few, every = bnsense.fates(network, limit=7), bnsense.fates(network, limit=8)
    assert (few.complete, len(few.fates), every.complete) == (False, 7, True)
    assert len({fate.name for fate in every.fates}) == 8
    assert all(fate in every.fates for fate in few.fates)


def test_too_many_settings_are_not_called_complete(monkeypatch):
    monkeypatch.setattr("bnsense.readings.fates.inputs._MOST_CUBES", 2)
    result = bnsense.fates(from_text("A, U ^ V ^ W"))
    assert [(len(fate.inputs), fate.inputs_complete) for fate in result.fates] == [(2, False)] * 2
    assert all(cell.endswith("| …") for cell in result.to_pandas()["inputs"])


def test_the_command(tmp_path):
    run(
        "design",
        CELL_FATE,
        "--goal",
        "attractor",
        "--target",
        PHENOTYPES,
        "--exclude",
        "Bax,Id1",
        "-o",
        tmp_path / "d.bnet",
    )
    record = run_json("fates", tmp_path / "d.bnet")
    assert record["complete"] and record["fates"][2] == {
        "name": "Proliferation",
        "values": {"Apoptosis": 0, "Differentiation": 0, "Proliferation": 1},
        "inputs": [{"Growth": 1}],
        "inputs_complete": True,
        "readings": [{"Growth": 1, "Casp3": 0, "MyoD": 0}],
    }
    rows = list(csv.DictReader(io.StringIO(run("fates", tmp_path / "d.bnet", "--format", "csv").stdout)))
    assert (rows[0]["inputs"], rows[0]["readings"]) == ("always", "Casp3=1")
    result = run("fates", CELL_FATE, "--limit", 2)
    assert "There are more." in result.stdout and "--limit 20" in result.stdout


def test_what_cannot_be_listed_is_said():
    assert "do not tell these fates apart" in run("fates", CELL_FATE, "--observe", "Bax").stderr
    assert "no steady state" in run("fates", "-", "--goal", "steady", stdin="A, !A").stderr
    result = run("fates", CELL_FATE, "--timeout", 0)
    assert result.exit_code == 3 and "ran out of time" in " ".join(result.stdout.split())


@pytest.mark.parametrize("size", [8, 9])
def test_a_name_counts_every_target_that_is_on_whatever_their_order(size):
    network = bnsense.load({f"T{i}": f"u{i}" for i in range(size)})
    names = [
        {
            tuple(sorted(fate.values.items())): fate.name
            for fate in bnsense.fates(network, target=order, limit=512).fates
        }
        for order in (network.nodes, network.nodes[::-1])
    ]
    assert names[0] == names[1] and len(set(names[0].values())) == 2**size
    for values, name in names[0].items():
        named, counted = re.findall(r"(?<!no )T\d", name), re.findall(r"(\d+) more on", name)
        assert len(named) + sum(map(int, counted)) == sum(level for _, level in values)
