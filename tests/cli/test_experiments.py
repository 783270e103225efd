"""What each command says about conditions and a start, and what a record keeps of an experiment."""

import json
import re
from itertools import combinations
from pathlib import Path

import numpy
import pandas
import pytest

import bnsense
from bnsense.logic.solvers.budget import OutOfTimeError
from integrations import integration
from support import (
    CELL_FATE,
    COUNTS,
    GENES,
    MEDIA,
    MUTANTS,
    PHENOTYPES,
    frame_of,
    ginsim_project,
    run,
    run_json,
    said,
    text_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ASKED = CELL_FATE, "--target", PHENOTYPES, "--conditions", MEDIA
NAMES = ["full medium", "starved", "starved and stressed"]
RELEASED = Path(__file__).parent.parent / "formats" / "models" / "format-5"
OF_THE_EXPERIMENT = "fixed", "conditions", "start", "start_name", "variant_changes", "named_fates"


@pytest.fixture
def plan(tmp_path):
    run("design", *ASKED, "--start", "off", "-o", tmp_path / "plan.bnet")
    return tmp_path / "plan.bnet"


def test_the_key_has_a_column_for_the_condition_and_none_for_an_input():
    result = run("design", *ASKED, "--start", "off")
    assert "under 3 conditions" in said("design", *ASKED) and not result.stderr
    assert re.search(r"^Condition +MyoD +Fate$", result.stdout, re.M)
    assert "Growth" not in result.stdout and "The cells start with all nodes at 0." in result.stdout


def test_a_start_saves_a_marker():
    assert [run_json("design", *ASKED, *more)["cost"] for more in ((), ("--start", "off"))] == [2, 1]


def test_an_open_input_and_an_unnamed_node_are_said_in_every_format(tmp_path):
    asked = "design", CELL_FATE, "--conditions", "-", "--start", "Id1=1"
    for form in ("table", "json", "bnet", "csv"):
        text = said(*asked, "--format", form, stdin="condition,Growth\nfed,1\nstarved,0\n")
        assert "That concerns Stress." in text and "with Id1=1, and with 11 other nodes at 0" in text


def test_fates_say_which_condition_gives_which():
    asked = "fates", *ASKED, "--start", "off"
    expected = {
        "Apoptosis": NAMES[2:],
        "Differentiation": NAMES[:2],
        "Proliferation": NAMES[:1],
        "no target on": NAMES[1:2],
    }
    assert {fate["name"]: fate["conditions"] for fate in run_json(*asked)["fates"]} == expected
    assert "starved and stressed Apoptosis" in said(*asked)
    assert "conditions" in frame_of(run(*asked, "--format", "csv"))


def test_a_drug_that_works_in_one_medium_does_not_look_like_the_wild_type(tmp_path):
    """Active Akt leaves the full medium as it is, and lets starved cells divide."""
    (tmp_path / "drug.csv").write_text("variant,node,level\nactive Akt,Akt,1\n")
    asked = *ASKED, "--start", "off", "--variants", tmp_path / "drug.csv"
    (dividing,) = (fate for fate in run_json("fates", *asked)["fates"] if fate["name"] == "Proliferation")
    assert dividing["conditions_by_variant"] == {"wild type": NAMES[:1], "active Akt": NAMES}
    assert "full medium" not in said("fates", *asked).partition("In active Akt")[2]
    for page in (run("fates", *asked, "--format", "svg").stdout, run("report", *asked).stdout):
        assert "active Akt full medium ● ● starved ● + × starved and stressed × + +" in text_of(page)


def test_a_witness_names_its_conditions():
    asked = "check-observable", *ASKED, "--start", "off", "--observe", "MyoD"
    assert run(*asked).exit_code == 0
    hidden = *asked, "--input-mode", "hidden"
    first, second = run_json(*hidden)["witness"]["conditions"]
    assert first != second and first in said(*hidden) and "You need not know which condition" in said(*hidden)


def test_a_condition_without_a_steady_state_gets_a_warning():
    network = bnsense.load({"A": "!A & U", "B": "B"})
    for answer in (bnsense.design, bnsense.check_observable, bnsense.fates):
        result = answer(
            network, observe="B", goal="steady", conditions={"calm": {"U": 0}, "driven": {"U": 1}}
        )
        assert any(
            "the answer says nothing about them: driven;" in each for each in result.to_dict()["warnings"]
        )


def test_if_there_is_no_time_to_look_for_such_conditions_that_is_said(monkeypatch):
    def out_of_time(*arguments):
        raise OutOfTimeError

    monkeypatch.setattr("bnsense.proofs.trap_spaces.minimal.SpaceVariables.under", out_of_time)
    design = bnsense.design(
        bnsense.load({"A": "!A & U", "B": "B"}), goal="steady", conditions={"calm": "U=0"}
    )
    assert "no time to find out whether each condition has a steady state" in design.warnings[-1]


def test_a_start_that_reaches_no_steady_state_gets_a_warning():
    design = bnsense.design(bnsense.load({"A": "!A & B", "B": "B"}), goal="steady", start="B=1")
    assert design.cost == 0 and "no steady state that the cells can reach" in design.warnings[0]


@pytest.mark.parametrize("option", [("--conditions", MEDIA), ("--start", "off")])
@pytest.mark.parametrize("command", ["design", "check-observable", "simulate", "draw", "report", "tradeoff"])
@pytest.mark.parametrize("goal", ["initial", "current"])
def test_a_time_series_refuses_them(command, goal, option):
    result = run(command, CELL_FATE, "--goal", goal, *option, *["--steps", 3] * (command == "simulate"))
    assert result.exit_code == 2 and f"{option[0]} is for one snapshot" in result.stderr
    assert "use --goal attractor or --goal steady" in result.stderr


def test_a_files_own_give_way_to_a_time_series_with_a_warning(plan):
    record = run_json("check-observable", plan, "--goal", "current")
    assert "conditions" not in record and "conditions and start are ignored" in " ".join(record["warnings"])
    readings = "t,Growth,Stress,MyoD\n0,1,0,1\n"
    assert "conditions and start are ignored" in said(
        "reconstruct", plan, "-", "--goal", "current", stdin=readings
    )


@pytest.mark.parametrize(
    "option",
    [
        ("--conditions", MEDIA),
        ("--start", "off"),
        ("--variants", MUTANTS),
        ("--fate", "Dying=Bax"),
        ("--pilot", COUNTS, "--genes", GENES),
    ],
)
def test_an_option_of_a_snapshot_implies_its_goal(option, tmp_path):
    assert run_json("design", CELL_FATE, *option)["goal"] == "attractor"
    assert run_json("design", CELL_FATE, *option, "--goal", "steady")["goal"] == "steady"
    (tmp_path / "spec.yaml").write_text(f"model: {json.dumps(str(CELL_FATE))}\ngoal: initial\n")
    run("design", CELL_FATE, "-o", tmp_path / "pinned.bnet")
    for stated in ("spec.yaml", "pinned.bnet"):
        assert "--goal attractor" in run("design", tmp_path / stated, *option).stderr


OPTIONS = [
    ("--conditions", MEDIA),
    ("--start", "Id1=1,MyoD=*"),
    ("--goal", "steady"),
    ("--target", PHENOTYPES),
    ("--fate", "Dying=Bax"),
    ("--variants", MUTANTS),
    ("--variants", "knockouts", "--variant-mode", "hidden"),
    ("--input-mode", "hidden"),
    ("--input-mode", "constant"),
    ("--fix", "Stress=0"),
    ("--fix", "Id1=0"),
    ("--input", "Akt"),
    ("--sensor", "y=Akt & Id1"),
]


@pytest.mark.parametrize(
    ("first", "second"),
    [pair for pair in combinations(OPTIONS, 2) if pair[0] in OPTIONS[:2]],
    ids=lambda option: option[0],
)
def test_every_command_takes_each_pair_of_options(first, second, tmp_path):
    asked, plan = (CELL_FATE, *first, *second), tmp_path / "plan.bnet"
    assert run("design", *asked, "--alternatives", 2, "-o", plan).exit_code == 0
    assert run("check-observable", plan).exit_code == 0
    assert run("check-observable", *asked).exit_code in (0, 1)
    for command in ("fates", "report", "tradeoff"):
        assert run(command, *asked).exit_code == 0
    assert run("draw", *asked, "--format", "dot").exit_code == 0
    cells = run("simulate", plan, "--cells", 12, "--seed", 1).stdout
    statuses = set(frame_of(run("classify", plan, "-", "--format", "csv", stdin=cells))["status"])
    may_leave_a_target_open = "--variant-mode" in second
    assert statuses == {"unique"} or (may_leave_a_target_open and statuses == {"unique", "ambiguous"})


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("design", "--method", "pinning"), "pinning"),
        (("design", "--input-mode", "unknown"), "--input-mode"),
        (("design", "--input-mode", "chosen"), "--input-mode"),
        (("simulate", "--cells", 3, "--inputs", MEDIA), "--inputs and the conditions"),
    ],
)
def test_what_cannot_go_with_them_is_refused_by_name(words, named):
    result = run(*words, CELL_FATE, "--conditions", MEDIA)
    assert result.exit_code == 2 and named in result.stderr


def test_a_fix_overrules_them_with_a_warning():
    text = said("fates", *ASKED, "--start", "Id1=1", "--fix", "Stress=0,Id1=0")
    assert "--fix takes the place of what the conditions say of Stress" in text
    assert "--fix takes the place of what the start says of Id1" in text


def test_several_fixed_names_share_a_sentence():
    assert "These are fixed in every cell: p21=0, Bax=0." in said("fates", *ASKED, "--fix", "p21=0,Bax=0")


def test_a_flag_replaces_the_files_own_with_a_note(plan):
    assert "--start takes the place of this file's own start" in said("fates", plan, "--start", "Bax=1")
    assert not run("fates", plan, "--start", "off", "--conditions", MEDIA).stderr


def test_a_node_cannot_be_named_condition():
    with pytest.raises(bnsense.Error, match="tables need it to name the conditions"):
        bnsense.design(bnsense.load({"Condition": "U"}), conditions={"on": {"U": 1}})


def test_made_up_cells_have_each_condition_in_turn(plan):
    cells = frame_of(run("simulate", plan, "--cells", 6))
    assert list(cells) == ["cell", "condition", "MyoD"] and sorted(cells["condition"]) == sorted(NAMES * 2)
    assert "only the first 2 of 3 conditions get a cell" in run("simulate", plan, "--cells", 2).stderr


def test_a_cell_is_read_under_its_condition(plan):
    cells = "cell,Condition,MyoD\na,full medium,0\nb,Starved,0\nc,starved and stressed,0\nd,,0\ne,,1\n"
    result = run("classify", plan, "-", "--format", "csv", stdin=cells)
    assert list(frame_of(result)["status"]) == ["unique"] * 3 + ["ambiguous", "unique"]
    assert result.stdout.splitlines()[1:3] == ["a,unique,0,0,1,full medium", "b,unique,0,0,0,Starved"]
    assert "2 of the rows name no condition" in result.stderr


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("cell,condition,MyoD\na,starvd,0\n", 'did you mean "starved"'),
        ("cell,condition,Growth,MyoD\na,starved,1,0\n", 'has Growth=1, but its condition "starved" rules'),
        ("cell,MyoD\na,0\n", 'there is no column "condition"'),
    ],
)
def test_a_doubt_about_a_cells_condition_is_said(plan, cells, words):
    assert words in run("classify", plan, "-", stdin=cells).stderr


def test_the_column_of_hidden_conditions_is_named_as_unused(tmp_path):
    cells = "cell,condition,MyoD\na,starved,0\n"
    result = run("classify", *ASKED[:1], "-", *ASKED[1:], "--input-mode", "hidden", stdin=cells)
    assert '"condition"' in result.stderr and "--input-mode" in result.stderr


@pytest.mark.parametrize("form", ["frame", "csv", "anndata"])
def test_amounts_are_scored_under_each_rows_own_condition(form, tmp_path):
    """All cells of a kind read alike, so only the condition tells their fates apart."""
    network = bnsense.load({"M": "M", "T": "M & U"})
    conditions = {"none": {"U": 0}, "1": {"U": 1}}
    amounts = numpy.tile([0.1, 0.2, 9.0, 9.5], 10)
    cells = pandas.DataFrame({"M": amounts, "condition": ["none"] * 20 + ["1"] * 20})
    cells.index = [f"c{number}" for number in range(40)]
    table = cells
    if form == "csv":
        cells.to_csv(table := tmp_path / "cells.csv")
    elif form == "anndata":
        table = integration("anndata").AnnData(cells[["M"]], obs=cells[["condition"]])
    result = bnsense.classify(network, table, target="T", conditions=conditions, values="expression")
    assert [row.values["T"] for row in result.rows] == [0] * 20 + [0, 0, 1, 1] * 5
    groups = bnsense.classify(network, table, target="T", conditions=conditions, by="condition")
    assert {row.id for row in groups.rows} == set(conditions)


def test_info_lists_what_a_project_names(tmp_path):
    states = '<input name="pro_X" value="U;1"/><initialState name="naive" value="X;0"/>'
    (tmp_path / "p.zginml").write_bytes(ginsim_project(states))
    record, text = run_json("info", tmp_path / "p.zginml"), said("info", tmp_path / "p.zginml")
    assert (record["listed_conditions"], record["listed_states"]) == (["pro_X"], ["naive"])
    assert all(word in text for word in ("pro_X", "--conditions listed", "naive", "--start"))


def test_the_file_the_json_and_the_page_state_the_whole_experiment(tmp_path):
    (tmp_path / "drug.csv").write_text("variant,node,level\ndrug,Akt,1\n")
    more = (
        "--start",
        "Id1=1",
        "--fix",
        "p21=0",
        "--fate",
        "Dying=Bax | Casp3",
        "--variants",
        tmp_path / "drug.csv",
    )
    record = run_json("design", *ASKED, *more)
    assert (record["fixed"], record["variant_changes"]) == ({"p21": 0}, {"drug": {"Akt": 1}})
    assert (record["named_fates"], record["start"]) == ({"Dying": "Bax | Casp3"}, {"Id1": 1})
    assert list(record["conditions"]) == NAMES
    for name in ("plan.bnet", "plan.yaml"):
        run("design", *ASKED, *more, "-o", tmp_path / name)
        again = run_json("check-observable", tmp_path / name)
        assert [again.get(key) for key in OF_THE_EXPERIMENT] == [record.get(key) for key in OF_THE_EXPERIMENT]
        page = text_of(run("report", tmp_path / name).stdout)
        for words in (
            "p21 fixed at 0",
            "Akt=1",
            "Bax | Casp3",
            "start with Id1=1",
            "starved and stressed Stress",
        ):
            assert words in page


def test_a_fix_alone_is_kept_and_the_page_does_not_deny_it(tmp_path):
    asked = CELL_FATE, "--goal", "attractor", "--fix", "p21=0"
    run("design", *asked, "-o", tmp_path / "plan.bnet")
    assert (tmp_path / "plan.bnet").read_text().startswith("# bnsense: format 5\n")
    page = text_of(run("report", tmp_path / "plan.bnet").stdout)
    assert "p21 fixed at 0" in page and "for this model with p21=0 fixed, and not for the wild type" in page
    assert run("check-observable", tmp_path / "plan.bnet", "--fix", "p21=0").exit_code == 0
    assert "fixed at 0 already" in said("check-observable", tmp_path / "plan.bnet", "--fix", "p21=1")


@pytest.mark.parametrize("name", ["design.bnet", "design.json", "design.sbml", "design.yaml"])
def test_files_of_format_5_open_whole(name, tmp_path):
    network = bnsense.load(RELEASED / name)
    bnsense.save(network, tmp_path / name)
    for each in (network, bnsense.load(tmp_path / name)):
        record = bnsense.check_observable(each).to_dict()
        assert [record[key] for key in ("verdict", *OF_THE_EXPERIMENT)] == [
            "observable",
            {"K": 1, "Z": 0},
            {"plain, <b>": {"U": 0, "V": 0}, "no": {"U": 1, "V": "1..2"}, "open": {}},
            {"X": "0..1", "IL-2": "*"},
            "naive",
            {"no IL-2": {"IL-2": 0}},
            {"Awake": "Out"},
        ]


def test_the_name_of_a_condition_stays_text(tmp_path):
    conditions = {"<b>[red]x": {"Growth": 1}, "=1+1": {"Growth": 0}}
    bnsense.save(
        bnsense.design(CELL_FATE, target=PHENOTYPES, conditions=conditions), plan := tmp_path / "p.bnet"
    )
    assert "<b>[red]x" in run("fates", plan).stdout
    for page in (run("report", plan).stdout, run("fates", plan, "--format", "svg").stdout):
        assert "<b>[red]" not in page and "&lt;b&gt;[red]x" in page
    cells = run("simulate", plan, "--cells", 4).stdout
    assert ",=1+1" not in cells and run("classify", plan, "-", stdin=cells).exit_code == 0
    assert ",=1+1" not in run("fates", plan, "--format", "csv").stdout


@pytest.mark.parametrize(
    ("flag", "name", "before", "after"),
    [
        ("--conditions", "media.csv", "condition,Growth\nfed,1\n", "condition,Growth\nfed,0\n"),
        ("--start", "run.cfg", "Id1.istate = 1;", "Id1.istate = 0;"),
    ],
)
def test_resume_notices_a_changed_file_and_it_is_never_overwritten(flag, name, before, after, tmp_path):
    (tmp_path / name).write_text(before)
    words = "design", CELL_FATE, flag, tmp_path / name
    batch = *words, "--output-dir", tmp_path / "out", "--resume"
    assert "skipped" not in said(*batch) and "skipped" in said(*batch)
    (tmp_path / name).write_text(after)
    assert "skipped" not in said(*batch)
    assert "never overwritten" in said(*words, "--format", "csv", "-o", tmp_path / name)


@pytest.mark.parametrize("command", ["design", "check-observable", "fates"])
def test_without_time_nothing_is_claimed(command):
    result = run(command, *ASKED, "--start", "off", "--timeout", 0, "--format", "json")
    record = json.loads(result.stdout)
    assert record["stopped"] and not record.get("optimal") and not record.get("complete")
    assert record.get("verdict") != "observable"
