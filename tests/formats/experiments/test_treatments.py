"""The forms in which treatments may be given."""

import pandas
import pytest

import bnsense
from support import CELL_FATE, file_writer, run, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TWO = {"a": {"Akt": 0}, "b": {"Akt": 0, "Stress": 1}}


def read(treat, model=CELL_FATE, **options):
    return bnsense.check_observable(model, treat=treat, method="structural", **options).to_dict()[
        "treatments"
    ]


@pytest.fixture
def table(tmp_path):
    return file_writer(tmp_path, "drugs.csv")


@pytest.mark.parametrize(
    "text",
    [
        "treatment,node,level\na,Akt,0\nb,Akt,0\nb,Stress,1\n",
        "drug;target;effect\na;Akt;inhibits\nb;Akt;inhibits\nb;Stress;activates\n",
        "treatment,Akt,Stress\na,0,\nb,0,1\n",
        'a,Akt=0\nb,"Akt=0,Stress=1"\n',
    ],
)
def test_the_layouts_of_a_table(text, table):
    assert read(table(text)) == TWO


def test_the_values_of_python(table):
    frame = pandas.DataFrame({"treatment": ["a", "b"], "Akt": [0, 0], "Stress": [None, 1]})
    sheet = workbook([["treatment", "Akt", "Stress"], ["a", 0, None], ["b", 0, 1]])
    for given in (
        TWO,
        {"a": "Akt=0", "b": ["Akt=KO", "Stress=on"]},
        [{"a": {"Akt": False, "Stress": None}}, {"b": pandas.Series({"Akt": 0, "Stress": 1})}],
        frame,
        table(sheet, "drugs.xlsx"),
        str(table("a,Akt,0\nb,Akt,0\nb,Stress,1\n", "dose=1.csv")),
    ):
        assert read(given) == TWO


@pytest.mark.parametrize("given", ["Akt=0, Stress=1", {"Akt": 0, "Stress": "1"}, ["Akt=off,Stress=1"] * 2])
def test_one_treatment_is_named_after_what_it_holds(given):
    assert read(given) == {"Akt=0,Stress=1": TWO["b"]}


def test_each_item_of_a_list_is_a_treatment_of_its_own():
    assert list(read(["Akt=0", "Stress=1"])) == ["Akt=0", "Stress=1"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("Atk=0", '"Atk" in the treatment'),
        ("Akt=2", "must be 0 or 1"),
        ("Akt=0,Akt=1", "two different levels"),
        ("Akt=0,Stress", "has no value"),
        ([{"a": "Akt=0"}, {"a": "Akt=1"}], 'two different treatments are named "a"'),
        ({}, "there is no treatment"),
        (3, "treat"),
        ({"a": 0, "b": {}}, 'the treatment "a"'),
        ({"\n": "Akt=0"}, "cannot be the name of a treatment"),
        ({str(number): "Akt=0" for number in range(201)}, "more than 200 treatments"),
        (CELL_FATE, "this is a model"),
    ],
)
def test_what_is_no_treatment_is_refused(given, message):
    with pytest.raises(bnsense.Error, match=message):
        read(given)


def test_an_error_names_the_line_or_the_usual_form(table):
    path = table("treatment,node,level\na,Akt,0\nb,Akt,7\n")
    assert f"{path}:3:" in run("design", CELL_FATE, "--treat", path).stderr
    assert "such as --treat Akt=0" in run("design", CELL_FATE, "--treat", "Akt").stderr


def test_a_control_gets_a_warning(table):
    result = run("design", CELL_FATE, "--treat", table("treatment,Akt\nDMSO,\na,0\n"))
    assert result.exit_code == 0 and "these treatments change nothing" in result.stderr


def test_a_name_that_is_fixed_at_that_level_already_changes_nothing():
    assert read("Akt=0,Stress=1", bnsense.load(CELL_FATE, fix="Akt=0")) == {"Akt=0,Stress=1": {"Stress": 1}}


@pytest.mark.parametrize("option", [{"input": "Bax"}, {"fix": "Bax=0"}])
def test_a_regulation_needs_its_rule(option):
    assert read("Akt -> Bax=0") == {"Akt -> Bax=0": {"Akt -> Bax": 0}}
    with pytest.raises(bnsense.Error, match="Bax has no rule"):
        read("Akt -> Bax=0", **option)


@pytest.mark.parametrize("value", ["A=0", "{A: 0}", "[A]"])
def test_a_spec_must_name_its_treatments(value):
    with pytest.raises(bnsense.Error, match='"treatments" must map'):
        bnsense.loads(f"rules: {{A: A}}\ntreatments: {value}\n")


def test_a_spec_may_have_no_treatments():
    for value in ("{}", "[]", "null"):
        assert bnsense.design(bnsense.loads(f"rules: {{A: A}}\ntreatments: {value}\n")).goal == "initial"
