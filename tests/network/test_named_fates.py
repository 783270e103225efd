from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from listing import bits_of
from support import (
    CELL_FATE,
    ROOT,
    certified,
    expressions,
    from_text,
    highest_of,
    level_models,
    models,
    network_of,
    run,
    run_json,
    subsets,
    write_model,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FATES = ("--fate", "Dying=Bax & Casp3", "--fate", "Dividing cell=CycB | Cdc20 | E2F")


@given(models(max_nodes=4) | level_models(), st.sampled_from(["steady", "attractor"]), st.data())
def test_a_design_need_only_tell_the_named_fates_apart(model, goal, data):
    bits = [bit for name in model.nodes for bit in bits_of(name, highest_of(model, name))]
    rules = dict(zip(["first", "second"], data.draw(st.lists(expressions(bits, 3), min_size=1, max_size=2))))
    candidates = data.draw(st.just(model.nodes) | st.lists(st.sampled_from(model.nodes), unique=True))

    def fate(inputs, space):
        possible = model.possible_readings(list(rules.values()), space, inputs)
        return tuple(min(values) if len(values) == 1 else "*" for values in possible)

    def suffice(nodes):
        pairs = combinations(model.fates(goal), 2)
        return not any(
            u == v and fate(u, x) != fate(v, y) and model.look_alike(list(nodes), x, y, u)
            for (u, x), (v, y) in pairs
        )

    design = certified(bnsense.design, network_of(model), goal=goal, fate=rules, candidates=candidates)
    listed = bnsense.fates(design.network).fates
    assert {tuple(each.values.values()) for each in listed} == {fate(*each) for each in model.fates(goal)}
    if design.sensors is None:
        assert not suffice(candidates) and suffice([*candidates, *design.remedy.nodes])
        assert set(design.witness.first) == set(model.nodes)
    else:
        names = [sensor.name for sensor in design.sensors]
        assert suffice(names) and design.optimal and bnsense.check_observable(design).verdict == "observable"
        assert len(names) == min(len(nodes) for nodes in subsets(candidates) if suffice(nodes))


@pytest.mark.parametrize("form", ["bnet", "yaml", "sbml"])
def test_a_designed_file_keeps_them_as_format_3(form):
    design = bnsense.design(bnsense.load(CELL_FATE), goal="attractor", fate=FATES[1::2])
    text = write_model(design, form)
    assert "format 3" in text and len(from_text(text, f"d.{form}").nodes) == 12
    assert from_text(text, f"d.{form}").to_dict()["fates"] == {
        "Dying": "Bax & Casp3",
        "Dividing cell": "CycB | Cdc20 | E2F",
    }


def test_classify_says_the_name(tmp_path):
    run("design", CELL_FATE, "--goal", "attractor", *FATES, "-o", tmp_path / "d.bnet")
    table = "cell,Growth,Bax,Id1,Dying\nc1,1,1,0,0\nc2,1,0,1,0\nc3,0,0,1,0\n"
    assert run_json("classify", tmp_path / "d.bnet", "-", stdin=table)["rows"][0]["values"] == {
        "Dying": 1,
        "Dividing cell": 0,
    }
    lines = run("classify", tmp_path / "d.bnet", "-", "--format", "csv", stdin=table).stdout.splitlines()
    assert [line.split(",")[-1] for line in lines] == ["fate_name", "Dying", "Dividing cell", "no named fate"]
    assert "unique   Dividing cell" in run("classify", tmp_path / "d.bnet", "-", stdin=table).stdout
    for command in ("report", "draw", "tradeoff", "check-observable", "info", "convert", "fates"):
        assert run(command, tmp_path / "d.bnet").exit_code == 0


def test_a_spec_a_fixed_node_and_biodivines_prefix():
    spec = 'rules: {v_A: v_A, v_B: v_B}\nfates: {Both: "A & B"}\nfix: {v_B: 1}\ngoal: steady'
    assert from_text(spec, "m.yaml").to_dict()["fates"] == {"Both": "v_A"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--goal", "initial", "--fate", "Dying=Bax"], "--goal attractor"),
        (["--goal", "current", "--fate", "Dying=Bax"], "is for one snapshot"),
        (["--goal", "steady", "--fate", "Bax"], "needs a name and a rule"),
        (["--goal", "steady", "--fate", "Apoptosis=Bax"], "has the name of a node"),
        (["--goal", "steady", "--fate", "y=Bax", "--sensor", "y=Id1 & Bax"], "or a sensor"),
        (["--goal", "steady", "--fate", "Dying=Baxx"], 'did you mean "Bax"'),
        (["--goal", "steady", "--fate", "Dying=Bax &"], 'in the fate "Bax &"'),
        (["--goal", "steady", "--fate", "D=Bax", "--fate", "D=Id1"], "two different fates"),
    ],
)
def test_refusals(arguments, words):
    result = run("design", CELL_FATE, *arguments)
    assert result.exit_code == 2 and words in result.stderr


@pytest.mark.parametrize("command", ["design", "fates", "check-observable"])
def test_a_fate_that_never_occurs_gets_a_warning(command):
    result = run(command, CELL_FATE, "--goal", "attractor", "--fate", "Odd=Id1 & MyoD")
    assert 'no attractor of this model has the fate "Odd"' in result.stderr


@pytest.mark.parametrize("name", ["design.bnet", "design.json", "design.sbml", "design.yaml"])
def test_files_of_format_3_open_whole(name):
    network = bnsense.load(ROOT / "tests" / "formats" / "models" / "format-3" / name)
    assert [(fate.name, fate.readings) for fate in bnsense.fates(network).fates] == [
        ("T cell", ({"IL-2": 1},)),
        ("Rest", ({"IL-2": 0},)),
    ]
