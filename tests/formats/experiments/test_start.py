"""A start as people give it: as levels, as a state of a GINsim project, or as MaBoSS's start values."""

import pandas
import pytest

import bnsense
from support import CELL_FATE, ginsim_project, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCHES = "".join(f"Node {name} {{ logic = {name} | A & B & C; }}\n" for name in "ABC")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.bnd").write_text(SWITCHES)
    states = '<initialState name="naive" value="X;0"/><initialState name="A=primed" value="X;1;2 Y;1 U;1"/>'
    (tmp_path / "p.zginml").write_bytes(ginsim_project(states))
    return tmp_path


def read(start, model=CELL_FATE):
    return bnsense.fates(model, start=start).to_dict()["start"]


@pytest.mark.parametrize(
    "start",
    [
        "Id1=1,MyoD=*",
        " Id1 = 1 , MyoD = 0..1",
        ["Id1=0,MyoD=*", "Id1=1"],
        ["off", "Id1=1", "MyoD=*"],
        {"Id1": True, "MyoD": "*"},
        pandas.Series({"Id1": 1.0, "MyoD": "*"}),
    ],
)
def test_levels(start):
    assert read(start) == {"Id1": 1, "MyoD": "*"}


def test_a_state_of_a_project_and_a_change_to_it():
    record = run_json("fates", "p.zginml", "--start", "naive")
    assert (record["start"], record["start_name"], record["start_unnamed"]) == ({"X": 0}, "naive", ["Y"])
    record = run_json("fates", "p.zginml", "--start", "A=primed", "--start", "Y=0")
    assert record["start"] == {"X": "1..2", "Y": 0} and "start_name" not in record
    assert (
        "for these inputs are ignored: U. To set them, use --conditions or --fix U=1" in record["warnings"][0]
    )


@pytest.mark.parametrize(
    ("model", "start", "words"),
    [
        ("p.zginml", "niave", 'did you mean "naive"'),
        ("p.zginml", "Th0", "its states are naive, A=primed"),
        ("p.zginml", "X=3", "from 0 to 2, or * for any"),
        (CELL_FATE, "Id1", "write Id1=1"),
        (CELL_FATE, "naive", "write A=1,B=*"),
        (CELL_FATE, "Id2=1", 'did you mean "Id1"'),
        (CELL_FATE, "Id1=1,Id1=0", "two different levels"),
        (CELL_FATE, "cfg", "no MaBoSS configuration"),
        (CELL_FATE, "absent.cfg", "absent.cfg"),
    ],
)
def test_a_start_that_is_none(model, start, words):
    result = run("design", model, "--start", start)
    assert result.exit_code == 2 and words in result.stderr


def test_a_wrong_type_in_python():
    with pytest.raises(bnsense.Error, match="start"):
        read(1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A.iState = 1; B.istate = FALSE; C.istate = -1;", {"A": 1, "B": 0, "C": "*"}),
        ("$p = 1; [A].istate = $p [1], 1 - $p [0]; [B].istate = 0.5[0], 0.5[1];", {"A": 1, "B": "*"}),
        ("[A].istate = 0.7 [1], 0.3 [1], 1 - 0.7 - 0.3 [0];", {"A": 1}),
        ("[A, B].istate = 0.5 [1, 0], 0.5 [1, 1], 0 [0, 0];", {"A": 1, "B": "*"}),
        ("A.istate = 1;\r\n// A.istate = 1;\r\nmax_time = 5;\r\nA.istate = 0;", {"A": 0}),
    ],
)
def test_maboss_start_values(text, expected, folder):
    (folder / "run.cfg").write_text(text)
    assert read(folder / "run.cfg", "m.bnd") == read("run.cfg", "m.bnd") == expected
    assert run_json("fates", "m.bnd", "--cfg", "run.cfg", "--start", "cfg")["start"] == expected


def test_where_a_start_is_not_that_of_maboss_it_is_said(folder):
    (folder / "run.cfg").write_text("[A, B].istate = 0.5 [1, 0], 0.5 [0, 1];")
    said = run("fates", "m.bnd", "--start", "run.cfg").stderr
    assert "run.cfg:1: each of A, B may have any of its start values" in said
    assert "start at 0, where MaBoSS would draw one: C" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max_time = 5;", "has no start value"),
        ("\nD.istate = 1;", 'run.cfg:2: unknown node "D"'),
        ("[A, B].istate = 1 [0];", "1 values for 2 nodes"),
        ("[A].istate = 0 [0], 0 [1];", "a probability above 0"),
        ("[A].istate = 1;", "followed by its values in brackets"),
        ("A.istate = $q;", "$q"),
    ],
)
def test_a_fault_in_a_configuration(text, words, folder):
    (folder / "run.cfg").write_text(text)
    result = run("fates", "m.bnd", "--start", "run.cfg")
    assert result.exit_code == 2 and "run.cfg" in result.stderr and words in result.stderr
