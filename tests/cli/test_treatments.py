"""What each command says about treatments, and what a record keeps of them."""

import json
import math
import re
from itertools import count
from pathlib import Path

import pandas
import pytest

import bnsense
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from support import (
    CELL_FATE,
    COUNTS,
    GENES,
    MEDIA,
    MUTANTS,
    PHENOTYPES,
    TREATMENTS,
    frame_of,
    run,
    run_json,
    said,
    text_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODEL = CELL_FATE, "--target", PHENOTYPES
ONE, SEVERAL = (*MODEL, "--treat", "Stress=1"), (*MODEL, "--treat", TREATMENTS)
NAMES = ["radiation", "Akt inhibitor", "caspase inhibitor", "radiation + Akt inhibitor"]
RELEASED = Path(__file__).parent.parent / "formats" / "models" / "format-6"
# The same dead cell twice, a dividing one, one that is hardly read, and one that fits no attractor.
CELLS = (
    "id,Growth,Stress,Casp3,Id1\ndead,1,0,1,0\nstarved,0,0,1,0\ndividing,1,0,0,1\nvague,1,0,0,\nodd,1,0,1,1\n"
)


@pytest.fixture
def plan(tmp_path):
    run("design", *SEVERAL, "--fix", "Stress=0", "-o", tmp_path / "plan.bnet")
    return tmp_path / "plan.bnet"


def test_the_key_says_what_will_happen():
    result = run("design", *ONE)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Measure 2 markers to predict the response of" in result.stdout
    assert re.search(r"^0 +· +· +ends in Apoptosis$", result.stdout, re.M)
    assert "stays as it is: Proliferation" in result.stdout
    assert "at once, wholly and for good" in said("design", *ONE)


def test_an_outcome_that_the_timing_decides_is_no_probability():
    text = said("design", *MODEL, "--treat", "Casp3=0")
    assert "can end in Differentiation or Proliferation" in text and "nothing of how likely" in text
    assert "%" not in text


def test_if_all_cells_respond_alike_no_marker_is_needed():
    for asked in ((), ("--variants", "knockouts"), ("--conditions", MEDIA)):
        text = said("design", CELL_FATE, "--target", "Apoptosis", "--treat", "Casp3=1", *asked)
        assert "Every cell responds alike, so no marker is needed." in text
        assert re.search("Every cell ends in Apoptosis", text) and "--input-mode hidden" not in text


def test_if_the_inputs_decide_the_response_that_is_said():
    text = said("design", "-", "--target", "B", "--treat", "A=1", stdin="A, 0\nB, A & U\n")
    assert "Once you know the inputs, you know the response" in text and "--input-mode hidden" in text


def test_a_treatment_that_changes_no_fate_is_named():
    assert "No cell changes its fate." in said("design", *MODEL, "--treat", "Cdc20=0")


def test_treatments_with_the_same_key_share_it():
    text = said("design", *MODEL, "--treat", "Cdc20=0", "--treat", "CycB=0")
    assert text.count("What happens") == 1 and "after Cdc20=0 or CycB=0" in text


def test_many_keys_give_way_to_one_screen():
    nodes = bnsense.load(CELL_FATE).nodes
    treat = [word for node in nodes for level in "01" for word in ("--treat", f"{node}={level}")]
    text = run("design", *MODEL, *treat).stdout
    assert (
        len(text.splitlines()) <= 60
        and "There is no room here" in " ".join(text.split())
        and "bnsense report" in text
    )
    page = text_of(run("report", *MODEL, *treat).stdout)
    assert all(f"{node}=1" in page.partition("What happens to the cells")[0] for node in nodes)


def test_a_key_that_is_too_long_is_said_to_be(monkeypatch):
    monkeypatch.setattr("bnsense.api.finishing._MOST_KEY_ROWS", 1)
    text = said("design", *ONE)
    assert "This key is too long to show" in text and "bnsense fates" in text


def test_a_witness_has_two_untreated_attractors_with_their_outcomes():
    asked = "check-observable", *MODEL, "--treat", "Akt=0", "--fix", "Growth=1,Stress=0", "--observe", "Casp3"
    text, witness = said(*asked), run_json(*asked)["witness"]
    assert run(*asked).exit_code == 1 and "They respond differently to Akt=0." in text
    names = {each["name"] for each in witness["outcomes"]}
    assert names == {"ends with no target on", "stays as it is: Differentiation"}
    assert all(name in text for name in names)
    assert (witness["treatment"], witness["first"]["Akt"], witness["second"]["Akt"]) == ("Akt=0", 1, 1)


def test_hidden_variants_that_no_node_tells_apart_are_said_to_be(tmp_path):
    (tmp_path / "m.csv").write_text("variant,node,level\nresistant,B,0\n")
    asked = "design", "-", "--target", "C", "--treat", "A=1", "--variants", tmp_path / "m.csv"
    model = "A, 0\nB, A\nC, B\n"
    text = said(*asked, "--variant-mode", "hidden", stdin=model)
    assert "They are the same on every node." in text and "you must know which variant each cell is" in text
    assert "Any design must measure" not in text
    assert "Once you know the variant, you know the response" in said(*asked, stdin=model)


def test_the_same_goes_for_a_named_fate_that_reads_an_input_which_a_variant_holds():
    network, variants = bnsense.load({"A": "A & (U | !U)"}), {"deaf": {"U": 0}}
    design = bnsense.design(
        network, fate={"Fed": "U"}, variants=variants, variant_mode="hidden", timeout=math.inf
    )
    assert design.witness.first == design.witness.second and design.remedy.nodes == ()


def test_fates_marks_those_that_a_treatment_changes():
    text = run("fates", *ONE).stdout
    assert re.findall("^→ (?!marks)(.*)", text, re.M) == ["Differentiation", "no target on"]
    assert "ends in Apoptosis, only if it had Growth=0, Stress=0" in text
    frame = frame_of(run("fates", *SEVERAL, "--format", "csv")).set_index("name")
    assert list(frame.columns[-5:]) == ["changed_by", *NAMES]
    assert frame.loc["Apoptosis", "changed_by"] == "caspase inhibitor"
    assert frame.loc["no target on", "radiation"] == "ends in Apoptosis"


def test_an_outcome_names_its_conditions_and_variants():
    text = said("fates", *ONE, "--conditions", MEDIA, "--variants", MUTANTS)
    assert "ends in Apoptosis, only under starved and in wild type, p21 KO" in text


def test_more_outcomes_than_the_limit_are_said_to_be():
    model = "A, 0\nB, A & U\nC, A & V\n"
    asked = "fates", "-", "--target", "B,C", "--treat", "A=1", "--limit", 2
    (fate,) = run_json(*asked, stdin=model)["fates"]
    assert (len(fate["outcomes"]["A=1"]), fate["outcomes_complete"]) == (2, False)
    assert "more outcomes than the limit" in said(*asked, stdin=model)


def test_the_figures_of_fates():
    one, several = (text_of(run("fates", *asked, "--format", "svg").stdout) for asked in (ONE, SEVERAL))
    assert "Fate before" in one and "Fate after" in one and one.count("●") == 5 + 1
    assert "Treatment" in several and all(name in several for name in NAMES)
    assert "That is no probability" in text_of(
        run("fates", *MODEL, "--treat", "Casp3=0", "--format", "svg").stdout
    )


def test_fates_of_a_design_has_its_keys(plan):
    assert [key["treatment"] for key in run_json("fates", plan)["keys"]] == NAMES
    assert "What happens after caspase inhibitor" in run("fates", plan).stdout
    assert "CSV does not hold the keys of these treatments" in run("fates", plan, "--format", "csv").stderr
    assert "keys of these treatments" in said("fates", plan, "--variants", MUTANTS)
    assert "do not predict the response" in run("fates", *ONE, "--observe", "Bax").stderr


def test_with_one_treatment_a_row_has_the_targets_afterwards():
    asked = "classify", CELL_FATE, "-", "--target", PHENOTYPES, "--treat", "Casp3=0"
    assert run(*asked, "--format", "csv", stdin=CELLS).stdout.splitlines() == [
        "id,status,Apoptosis,Differentiation,Proliferation,outcome",
        "dead,unique,0,,,can end in Differentiation or Proliferation",
        "starved,unique,0,,0,can end in Differentiation or with no target on",
        "dividing,unique,0,0,1,ends in Proliferation",
        "vague,ambiguous,0,,,",
        "odd,inconsistent,,,,",
    ]
    text = said(*asked, stdin=CELLS)
    assert "For 3 of 5 rows, the readings determine" in text and "compared with real treated cells" in text


def test_with_several_treatments_the_rows_stand_against_those():
    asked = "classify", CELL_FATE, "-", "--target", PHENOTYPES, "--treat", TREATMENTS
    frame = frame_of(run(*asked, "--format", "csv", stdin=CELLS)).set_index("id")
    assert list(frame.columns) == ["status", *NAMES]
    assert list(frame.loc["vague"].iloc[[0, 2, 4]]) == [
        "ambiguous",
        "ambiguous (open: Differentiation)",
        "ends in Apoptosis",
    ]
    vague = run_json(*asked, stdin=CELLS)["rows"][3]
    assert vague["values"] == dict.fromkeys(NAMES) | {NAMES[3]: "ends in Apoptosis"}
    assert [each["status"] for each in vague["responses"].values()] == ["ambiguous"] * 3 + ["unique"]
    for form in ("html", "svg"):
        text = text_of(run(*asked, "--format", form, stdin=CELLS).stdout)
        assert all(word in text for word in (*NAMES, "dividing", "leave the outcome open", "An empty square"))
    assert all(f"After {name}" in run(*asked, stdin=CELLS).stdout for name in NAMES)


def test_many_rows_that_respond_alike_share_a_line(plan):
    cells = run("simulate", plan, "--cells", 200).stdout
    text = text_of(run("classify", plan, "-", "--format", "svg", stdin=cells).stdout)
    assert sum(map(int, re.findall(r"more (\d+) rows", re.sub(r" [A-Z](?= )", "", text)))) == 200


@pytest.mark.parametrize("treat", ["Akt=0", TREATMENTS], ids=["one", "several"])
@pytest.mark.parametrize("more", [(), ("--by", "sample"), ("--margin", 1), ("--no-neighbours",)], ids=str)
def test_amounts_get_the_response_of_the_nearest_attractor(treat, more):
    asked = "classify", CELL_FATE, COUNTS, "--genes", GENES, "--target", PHENOTYPES, *more
    before, after = run_json(*asked), run_json(*asked, "--treat", treat)
    dividing = [new for old, new in zip(before["rows"], after["rows"]) if old["values"]["Proliferation"] == 1]
    responses = [list(row["responses"].values())[len(row["responses"]) > 1] for row in dividing]
    assert after["estimate"] and {each["values"]["Proliferation"] for each in responses} == {0}
    for form in ("table", "csv", "html", "svg"):
        assert run(*asked, "--treat", treat, "--format", form).exit_code == 0


def test_labels_are_compared_with_the_outcomes_of_one_treatment():
    asked = "classify", CELL_FATE, COUNTS, "--genes", GENES, "--target", PHENOTYPES, "--labels", "sample"
    labels = run_json(*asked, "--treat", "Akt=0")["labels"]
    assert any("ends in Apoptosis" in counts for counts in labels.values())
    assert "Your labels against the outcomes" in said(*asked, "--treat", "Akt=0")
    assert "--labels compares" in run(*asked, "--treat", TREATMENTS).stderr


def test_a_data_frame_of_responses():
    for treat, titles in (("Akt=0", [*PHENOTYPES.split(","), "outcome"]), (TREATMENTS, NAMES)):
        result = bnsense.classify(
            CELL_FATE, pandas.read_csv(COUNTS, skiprows=1), genes=GENES, target=PHENOTYPES, treat=treat
        )
        frame = result.to_pandas()
        assert list(frame.columns) == ["status", *titles, "margin"] and frame[titles[-1]].dtype == object
        assert "predicts the response" in repr(result) and titles[-1] in result._repr_html_()


def test_a_pilot_rehearses_the_responses():
    text = said("design", *ONE, "--pilot", COUNTS, "--genes", GENES)
    assert (
        'No marker is on in the outcome "ends in Differentiation"' in text and "of the outcomes that" in text
    )


def test_made_up_cells_are_untreated(plan):
    result = run("simulate", plan, "--cells", 40, "--states")
    frame = frame_of(result)
    assert not result.stderr and set(frame["Akt"]) == {0, 1} and set(frame["Stress"]) == {0}
    assert "before any treatment" in run("simulate", plan, "--cells", 1, "--treat", "Akt=0").stderr
    with pytest.warns(UserWarning, match="treat= has no effect"):
        bnsense.simulate(CELL_FATE, cells=1, treat="Akt=0", states=True)


def test_the_page_has_every_key_and_says_what_it_assumes(plan):
    page = text_of(run("report", plan).stdout)
    assert all(f"After {name}" in page for name in NAMES)
    assert "radiation + Akt inhibitor Stress=1, Akt=0" in page and "before it is treated" in page
    assert "No such prediction has been compared with real treated cells." in page
    assert "Every cell ends in Apoptosis." in text_of(bnsense.design(plan)._repr_html_())


def test_an_input_that_is_fixed_can_be_the_treatment(plan):
    assert "treated already" in said("design", *ONE)
    assert "treated already" not in said("design", *ONE, "--fix", "Stress=0")
    outcomes = {fate.name: fate.changed_by for fate in bnsense.fates(plan, treat="Stress=1").fates}
    assert outcomes["no target on"] == ("Stress=1",)
    assert "is fixed already" in run("fates", plan, "--input", "Stress").stderr


@pytest.mark.parametrize("name", ["Akt", "Apoptosis"])
def test_a_name_that_was_fixed_earlier_cannot_be_treated(name, tmp_path):
    run("design", *MODEL, "--goal", "attractor", "--fix", f"{name}=0", "-o", tmp_path / "plan.bnet")
    result = run("design", tmp_path / "plan.bnet", "--treat", f"{name}=1")
    assert result.exit_code == 2 and "give --fix and --treat together" in result.stderr


def test_a_named_fate_that_only_a_treatment_brings_about_occurs():
    asked = "design", "-", "--fate", "Dead=B", "--treat"
    assert not run(*asked, "A=1", stdin="A, 0\nB, A\n").stderr
    assert "before or after any treatment" in run(*asked, "A=0", stdin="A, 0\nB, A\n").stderr


def test_a_model_without_a_steady_state_has_nothing_to_predict():
    result = run("design", "-", "--goal", "steady", "--treat", "A=1", "--treat", "A=0", stdin="A, !A\n")
    assert "nothing to tell apart" in result.stderr and "There is no steady state" in result.stdout


OPTIONS = [
    ("--conditions", MEDIA),
    ("--start", "Id1=1,MyoD=*"),
    ("--goal", "steady"),
    ("--target", "Proliferation"),
    ("--fate", "Dying=Bax & !Growth"),
    ("--variants", MUTANTS),
    ("--variants", "knockouts"),
    ("--input-mode", "hidden"),
    ("--input-mode", "constant"),
    ("--fix", "Stress=0"),
    ("--fix", "Akt=1", "--target", "Akt,Apoptosis"),
    ("--fix", "Id1=0"),
    ("--input", "Akt"),
    ("--sensor", "y=Akt & Id1"),
    ("--observe", "Akt"),
]


@pytest.mark.parametrize("treat", ["Akt=0,Stress=1", TREATMENTS], ids=["one", "several"])
@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option[0])
def test_every_command_takes_treatments_with_each_option(treat, option, tmp_path):
    asked, plan = (CELL_FATE, "--treat", treat, *option), tmp_path / "plan.bnet"
    assert run("design", *asked, "--alternatives", 2, "--exclude", "CycB", "-o", plan).exit_code == 0
    assert run("check-observable", plan).exit_code == 0
    assert run("check-observable", *asked).exit_code in (0, 1)
    assert run("check-observable", *asked, "--method", "structural").exit_code in (0, 3)
    for command in ("design", "fates", "report", "tradeoff"):
        assert run(command, *asked).exit_code == 0
    assert run("draw", *asked, "--format", "dot").exit_code == 0
    assert run_json("fates", plan)["fates"] == run_json("fates", *asked)["fates"]
    cells = run("simulate", plan, "--cells", 12, "--seed", 1).stdout
    assert set(frame_of(run("classify", plan, "-", "--format", "csv", stdin=cells))["status"]) == {"unique"}


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("design", "--method", "pinning"), "the constraint treat"),
        (("design", "--goal", "current"), "--treat"),
        (("design", "--input-mode", "unknown"), "input mode unknown"),
        (("design", "--input-mode", "chosen"), "input mode chosen"),
        (("check-observable", "--notions"), "--notions"),
        (("design", "--certificate", "proof.json"), "--certificate does not cover treatments"),
        (("check-observable", "--certificate", "proof.json"), "--certificate does not cover treatments"),
    ],
)
def test_what_cannot_go_with_a_treatment_is_refused_by_name(words, named, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("bnsense.search.compiled.CompiledProblem.goal", None)
    result = run(words[0], *ONE, *words[1:])
    assert result.exit_code == 2 and named in result.stderr and not list(tmp_path.iterdir())


def test_a_time_series_ignores_the_treatments_of_a_file(plan, tmp_path):
    result = run(
        "design", plan, "--goal", "current", "--target", "Akt", "--certificate", tmp_path / "proof.json"
    )
    assert "this file's treatments are ignored" in result.stderr
    assert run("verify", plan, tmp_path / "proof.json").exit_code == 0


def test_a_batch_reads_the_table_once_and_notices_when_it_changes(tmp_path):
    table = tmp_path / "t.csv"
    asked = (
        "design",
        CELL_FATE,
        "--treat",
        table,
        "--output-dir",
        tmp_path / "out",
        "--resume",
        "--format",
        "json",
    )
    for level in (0, 1):
        table.write_text(f"treatment,node,level\nd,Akt,{level}\n")
        run(*asked)
        record = json.loads((tmp_path / "out" / "cell-fate.json").read_text())
        assert record["treatments"] == {"d": {"Akt": level}}
    assert run("design", *MODEL, "--treat", table, "-o", table).exit_code == 2


@pytest.mark.parametrize("name", ["design.bnet", "design.json", "design.sbml", "design.yaml"])
def test_files_of_format_6_open_whole(name, tmp_path):
    network = bnsense.load(RELEASED / name)
    bnsense.save(network, tmp_path / name)
    for each in (network, bnsense.load(tmp_path / name)):
        record = bnsense.check_observable(each).to_dict()
        assert (record["verdict"], record["fixed"]) == ("observable", {"Drug": 0})
        assert record["treatments"] == {
            "drug, <b>": {"Drug": 1},
            "no": {"U": 0, "X": "0..1"},
            "blocker": {"IL-2 -> Out": 0},
        }
        assert any("drug, <b>" in fate.changed_by for fate in bnsense.fates(each).fates)


def test_the_name_of_a_treatment_stays_text(tmp_path):
    treat = {"<b>[red]x": {"Akt": 0}, "=1+1": {"Stress": 1}}
    bnsense.save(bnsense.design(CELL_FATE, target=PHENOTYPES, treat=treat), plan := tmp_path / "p.bnet")
    assert "<b>[red]x" in run("fates", plan).stdout
    cells = run("simulate", plan, "--cells", 3).stdout
    pages = [run("report", plan), run("fates", plan, "--format", "svg")]
    pages += [run("classify", plan, "-", "--format", form, stdin=cells) for form in ("html", "svg")]
    assert all("<b>[red]" not in page.stdout and "&lt;b&gt;[red]x" in page.stdout for page in pages)
    for table in (
        run("fates", plan, "--format", "csv"),
        run("classify", plan, "-", "--format", "csv", stdin=cells),
    ):
        assert not re.search('(^|,)"?=', table.stdout, re.M)


@pytest.mark.parametrize(
    "words",
    [
        ("design", *SEVERAL),
        ("design", *ONE, "--variants", MUTANTS, "--variant-mode", "hidden"),
        ("check-observable", *SEVERAL, "--observe", "Bax"),
        ("fates", *SEVERAL, "--observe", "Casp3,Id1"),
        ("fates", *SEVERAL, "--format", "svg"),
        ("fates", *ONE, "--variants", "knockouts", "--fate", "Dying=Bax"),
        ("classify", *MODEL, "-", "--treat", TREATMENTS, "--variants", MUTANTS),
        ("classify", *MODEL, "-", "--treat", "Akt=0", "--nearest", "--variants", "knockouts"),
    ],
    ids=lambda words: words[0],
)
def test_time_may_run_out_at_any_point(words, monkeypatch):
    """The clock only counts how often it is read. An answer is whole, or says that it is not."""
    monkeypatch.setattr("bnsense.proofs.trap_spaces.ensembles._FEWEST_MUTANTS", 9)
    whole, readings = run(*words, stdin=CELLS), 1

    def check_time(budget):
        if next(clock) >= readings:
            budget.stopped, budget.cuts = "timeout", budget.cuts + 1
            raise OutOfTimeError

    monkeypatch.setattr(Budget, "check_time", check_time)
    while True:
        clock = count()
        result = run(*words, stdin=CELLS)
        if next(clock) <= readings:
            break
        assert result.output == whole.output or re.search(
            "of time|no time|too long", " ".join(result.output.split())
        )
        readings = readings * 3 // 2 + 1
    assert result.output == whole.output and readings > 1
