"""Conditions as people write them: in tables of any layout, in Python, in a spec and in a GINsim project."""

import pandas
import pytest

import bnsense
from bnsense.network.conditions import MAX_CONDITIONS
from support import CELL_FATE, file_writer, from_text, ginsim_project, run, run_json, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MEDIA = {
    "fed": {"Growth": 1, "Stress": 0},
    "starved": {"Growth": 0, "Stress": 0},
    "hurt": {"Growth": 0, "Stress": 1},
}
LEVELS = 'rules: {A: "U_b1 & V | A & U_b2"}\nlevels: {U: 2}\n'


@pytest.fixture
def file(tmp_path):
    return file_writer(tmp_path, "media.csv")


def read(source, network=CELL_FATE):
    return bnsense.fates(network, conditions=source).to_dict()["conditions"]


@pytest.mark.parametrize(
    "content",
    [
        "condition,Growth,Stress\nfed,1,0\nstarved,0,0\nhurt,0,1\n",
        "\ufeffMedium;Stress;Growth\r\nfed;0;1\r\nstarved;0;0\r\nhurt;1;0\r\n;;\r\n",
        ",Growth,Stress\nfed,1.0,0.0\nstarved,0.0,0.0\nhurt,0.0,1.0\n",
        "name\tGrowth\tStress\nfed\tTRUE\tFALSE\nstarved\tFALSE\tFALSE\nhurt\tFALSE\tTRUE\n",
        "condition,Growth,Stress\nfed,+,-\nstarved,-,−\nhurt,-,+\n",
        "condition,Growth,Stress\nfed,Yes,No\nstarved,no,no\nhurt,no,yes\n",
        "condition,Growth,Stress\nfed,ON,OFF\nstarved,OFF,OFF\nhurt,OFF,ON\n",
        "condition,input,level\nfed,Growth,1\nfed,Stress,0\nstarved,Growth,0\nstarved,Stress,0\n"
        "hurt,Growth,0\nhurt,Stress,1\n",
        'condition,inputs\nfed,"Growth=1, Stress=0"\nstarved,Growth=0 Stress=0\nhurt,Growth%0 Stress%1\n',
        "condition,Growth,Stress\nfed,1,0\nstarved,0,0\nhurt,0,1\n".encode("utf-16"),
    ],
)
def test_every_layout_reads_alike_and_without_a_warning(content, file):
    record = run_json("fates", CELL_FATE, "--conditions", file(content))
    assert (record["conditions"], record["warnings"]) == (MEDIA, [])


def test_a_table_may_be_turned_round(file):
    table = file("input,fed,starved,hurt\nGrowth,1,0,0\nStress,0,0,1\n")
    record = run_json("fates", CELL_FATE, "--conditions", table)
    assert record["conditions"] == MEDIA and "each column as a condition" in record["warnings"][0]


def test_a_workbook_a_frame_and_dicts_read_alike(file):
    rows = [["condition", "Growth", "Stress"], *([name, *levels.values()] for name, levels in MEDIA.items())]
    frame = pandas.DataFrame(MEDIA).T
    as_texts = {name: [f"{key}={level}" for key, level in levels.items()] for name, levels in MEDIA.items()}
    as_series = dict(frame.astype(float).iterrows())
    for source in (
        file(workbook(rows), "media.xlsx"),
        frame,
        frame.reset_index(),
        MEDIA,
        as_texts,
        as_series,
    ):
        assert read(source) == MEDIA


@pytest.mark.parametrize("gap", ["", "*", "NA", "-"])
def test_a_gap_leaves_an_input_open(gap, file):
    assert read(file(f"condition,Growth,Stress\nfed,1,{gap}\nhurt,0,1\n"))["fed"] == {"Growth": 1}


def test_rows_without_names_are_named_by_their_levels(file):
    assert list(read(file("Growth,Stress\n1,0\n0,1\n"))) == ["Growth=1 + Stress=0", "Growth=0 + Stress=1"]


def test_a_name_may_read_like_a_level_or_an_input(file):
    table = "condition,Growth,Stress\nhigh,1,1\nnone,0,0\nGrowth,1,0\n"
    assert list(read(file(table))) == ["high", "none", "Growth"]


def test_levels_and_ranges(file):
    table = file("condition,U,V\nlow,0..1,1\nhigh,2,0\nany,0..2,1\n")
    expected = {"low": {"U": "0..1", "V": 1}, "high": {"U": 2, "V": 0}, "any": {"V": 1}}
    assert read(table, from_text(LEVELS, "m.yaml")) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("condition,Growth,Stres\nfed,1,0\nhurt,0,1\n", ["media.csv:1", 'did you mean "Stress"']),
        ("condition,Growth,Insulin\nfed,1,0\nhurt,0,1\n", ["media.csv:1", '"Insulin"']),
        ("condition,input,level\nfed,Growth,1\nhurt,Stres,1\n", ["media.csv:3", 'did you mean "Stress"']),
        ("condition,Growth,Akt\nfed,1,0\nhurt,0,1\n", ['"Akt", which has a rule', "--variants"]),
        ("condition,Growth,Stress\nfed,1,0\nhurt,0,2\n", ["media.csv:3", '"Stress"', "0 or 1"]),
        ("condition,Growth,Stress\nfed,1,0\nfed,0,1\n", ["media.csv:3", "two different rows"]),
        ("condition,input,level\nfed,Growth,1\nfed,Growth,0\n", ["media.csv:3", "two different levels"]),
        ("condition,Growth,Stress\nfed,1,0\n,0,1\n", ["media.csv:3: this row names no condition"]),
        ("condition,Growth,Stress\n", ["sets no input", "a column for each input"]),
        ("targets, factors\nA, B\nB, A\n", ["this is a model", "--conditions listed"]),
    ],
)
def test_a_fault_is_named_with_its_line(content, words, file):
    result = run("design", CELL_FATE, "--conditions", file(content))
    assert result.exit_code == 2 and [word for word in words if word not in result.stderr] == []


@pytest.mark.parametrize(
    ("source", "words"),
    [("Growth=1", "--fix Growth=1"), ("listd", 'did you mean "listed"'), ("listed", "names no conditions")],
)
def test_a_source_that_is_none(source, words):
    result = run("design", CELL_FATE, "--conditions", source)
    assert result.exit_code == 2 and words in result.stderr


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ({}, "there is no condition"),
        (7, "conditions"),
        ({"fed": 1}, 'the condition "fed"'),
        ({" ": {"Growth": 1}}, "cannot be the name"),
        ({"a\x1b[2J": {"Growth": 1}}, "cannot be the name"),
    ],
)
def test_a_wrong_value_in_python(source, words):
    with pytest.raises(bnsense.Error, match=words):
        read(source)


def test_the_limit(file):
    rows = [f"c{number},{number % 2},0\n" for number in range(MAX_CONDITIONS + 1)]
    asked = "check-observable", CELL_FATE, "--conditions"
    assert len(run_json(*asked, file("condition,Growth,Stress\n" + "".join(rows[1:])))["conditions"]) == 1000
    assert (
        "more than 1,000 conditions" in run(*asked, file("condition,Growth,Stress\n" + "".join(rows))).stderr
    )
    with pytest.raises(bnsense.Error, match="more than 1,000 conditions"):
        read({f"c{number}": {} for number in range(MAX_CONDITIONS + 1)})


def test_a_held_node_that_a_condition_sets_is_an_input():
    design = bnsense.design(from_text("U, U\nV, V\nA, A & U & V\n"), conditions={"on": {"U": 1}})
    assert design.network.inputs == ("U",) and design.cost == 2
    assert any(
        "a condition sets them, so they are inputs: U" in each for each in design.to_dict()["warnings"]
    )


def test_a_ginsim_projects_own(file):
    settings = ("a", "U;0 V;1;2"), ("a", "U;1 V;0;2 Gone;1"), ("", "")
    states = "".join(f'<input name="{name}" value="{levels}"/>' for name, levels in settings)
    result = bnsense.fates(file(ginsim_project(states), "p.zginml"), conditions="listed")
    assert list(result.to_dict()["conditions"].values()) == [{"U": 0, "V": "1..2"}, {"U": 1}, {}]
    said = " ".join(result.to_dict()["warnings"])
    assert "those are left out: Gone" in said and "levels between those that it lists: V" in said


def test_a_damaged_list_matters_only_if_it_is_asked_for(file):
    project = file(ginsim_project("<input"), "p.zginml")
    assert run("design", project, "--goal", "attractor").exit_code == 0
    for asked in (("--conditions", "listed"), ("--start", "naive")):
        result = run("design", project, *asked)
        assert result.exit_code == 2 and "list of states" in result.stderr


def test_a_spec_may_ask_for_those_of_its_model(file):
    file(ginsim_project('<input name="a" value="U;0"/><initialState name="naive" value="X;1"/>'), "p.zginml")
    record = run_json("design", file("model: p.zginml\nconditions: listed\nstart: naive\n", "spec.yaml"))
    assert (record["goal"], record["conditions"], record["start"]) == ("attractor", {"a": {"U": 0}}, {"X": 1})


@pytest.mark.parametrize("lines", ["conditions: {}\nstart: null", "conditions: []\nstart:"])
def test_empty_keys_of_a_spec_narrow_nothing(lines):
    assert not {"conditions", "start"} & from_text(LEVELS + lines, "m.yaml").to_dict().keys()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("conditions: [a, b]", '"conditions" must map'),
        ("conditions: {a: {W: 1}}", '"W"'),
        ("conditions: {a: {U: 3}}", "from 0 to 2"),
        ("start: naive", 'names no state "naive"'),
        ("start: {B: 1}", '"B"'),
        ("start_name: naive", "only labels a start"),
        ("fixed: {V: 1}", 'use the key "fix"'),
        ("fixed: {K: high}", "in fixed must be"),
    ],
)
def test_a_fault_in_a_spec(line, words, file):
    result = run("fates", file(f"{LEVELS}{line}\n", "spec.yaml"))
    assert result.exit_code == 2 and "spec.yaml:3" in result.stderr and words in result.stderr
