"""A best effort and spare markers, as a user meets them."""

import json
import re
import shlex
from pathlib import Path

import pytest

import bnsense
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
MODEL = CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES
FEW = *MODEL, "--candidates", "Akt,p21,E2F,MyoD"
BEST, SPARE = (*FEW, "--best-effort"), (*MODEL, "--spare", 1)
RELEASED = Path(__file__).parent.parent / "formats" / "models" / "format-7"
# T is on if S is, and oscillates while only R is on.
FLICKER = "S, S\nR, R\nT, S | R & !T\nM, S | R\n"


def last_command(output):
    return shlex.split(output.splitlines()[-1])[1:]


def test_a_best_effort_says_that_it_is_not_complete():
    result, record = run("design", *BEST), run_json("design", *BEST)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "This panel is not complete" in result.stdout.splitlines()[0]
    assert re.search(r"either Apoptosis or no target on$", result.stdout, re.M)
    assert (record["best_effort"], record["complete"], record["optimal"], record["cost"]) == (
        True,
        False,
        True,
        2,
    )
    assert [fate["name"] for fate in record["recognised"]] == ["Differentiation", "Proliferation"]
    [pair] = record["lookalikes"]
    assert [fate["name"] for fate in pair["fates"]] == ["Apoptosis", "no target on"]
    assert "Bax" in pair["separated_by"] and record["remedy"]["nodes"] == ["Bax"] and "witness" not in record


def test_a_best_effort_that_is_complete_is_the_usual_design():
    plain, best = run_json("design", *MODEL), run_json("design", *MODEL, "--best-effort")
    assert best == plain | {"best_effort": True, "complete": True}
    assert said("design", *MODEL) == said("design", *MODEL, "--best-effort")


@pytest.mark.parametrize("form", ["bnet", "yaml", "csv", "svg"])
def test_a_format_that_cannot_say_so_warns_of_an_incomplete_panel(form):
    result = run("design", *BEST, "--format", form)
    assert result.exit_code == 0 and result.stdout and "not complete" in result.stderr


def test_a_batch_calls_an_incomplete_panel_so():
    rows = frame_of(run("design", CELL_FATE, *BEST, "--format", "csv"))
    assert rows["status"].tolist() == ["incomplete"] * 2


def test_candidates_that_tell_nothing_get_a_warning():
    result = run("design", "-", "--target", "T", "--candidates", "X", "--best-effort", stdin="T, T\nX, 0\n")
    assert result.exit_code == 0 and "no candidate tells any two fates apart" in result.stderr
    assert "either T or no T" in result.stdout and "needed" not in result.stdout


def test_a_best_effort_without_time_claims_nothing():
    record = run_json("design", *BEST, "--timeout", 0)
    assert record["stopped"] == "timeout" and not record["optimal"] and record.get("complete") is None


def test_lookalikes_have_their_conditions():
    words = *BEST, "--conditions", MEDIA
    assert run_json("design", *words)["lookalikes"][0]["conditions"] == ["starved"]
    assert "can look the same under the condition starved." in said("design", *words)


def test_no_design_names_the_fates_and_leads_to_the_best_effort():
    result = run("design", *FEW)
    assert result.exit_code == 1
    assert {fate["name"] for fate in run_json("design", *FEW)["witness"]["fates"]} == {
        "Apoptosis",
        "no target on",
    }
    assert re.findall(r"(?m)^(\w+) +[01] +[01]$", result.stdout) == ["Apoptosis", "Bax"]
    assert run(*last_command(result.stdout)).stdout == run("design", *BEST).stdout


@pytest.mark.parametrize("goal", ["attractor", "steady"])
@pytest.mark.parametrize("command", ["design --candidates MyoD", "check-observable --observe MyoD", "report"])
def test_a_snapshot_speaks_of_markers_and_not_of_runs(goal, command):
    text = text_of(
        re.sub(r"(?s)<script.*</script>", "", run(*command.split(), *MODEL, "--goal", goal).output)
    )
    assert "marker" in text and not re.search(r"(?i)sensor|\bruns?\b|\bsteps?\b", text)


def test_a_check_says_what_a_panel_recognises_and_leads_to_its_key():
    result = run("check-observable", *MODEL, "--observe", "MyoD,E2F")
    assert result.exit_code == 1
    assert 'always recognises "Differentiation" and "Proliferation".' in result.stdout
    assert "either Apoptosis or no target on" in run(*last_command(result.stdout)).stdout


def test_a_panel_may_fail_only_for_an_oscillation():
    words = "check-observable", "-", "--goal", "attractor", "--target", "T", "--observe"
    assert "differ only in whether something oscillates" in said(*words, "M", stdin=FLICKER)
    assert "differ only in whether" not in said(*words, "R", stdin=FLICKER)


def test_a_check_with_a_spare_marker_names_the_one_that_may_fail():
    record = run_json("check-observable", *SPARE, "--observe", "Casp3,MyoD")
    assert record["verdict"] == "unobservable" and len(record["witness"]["told_by"]) == 1
    assert len(record["recognised"]) == 4 and {pair["markers_apart"] for pair in record["lookalikes"]} == {1}
    assert run("check-observable", *SPARE, "--observe", "Casp3,MyoD,Id1").exit_code == 0


@pytest.mark.parametrize("goal", ["attractor", "steady"])
@pytest.mark.parametrize("method", ["exact", "structural"])
def test_the_wiring_proves_no_spare_marker(goal, method):
    words = "check-observable", "-", "--goal", goal, "--observe", "A", "--method", method
    assert run(*words, stdin="A, A\n").exit_code == 0
    assert run(*words, "--spare", 1, stdin="A, A\n").exit_code == (1 if method == "exact" else 3)


def test_a_model_may_have_no_node_to_spare():
    text = said("design", "-", "--spare", 1, stdin="A, A\nB, 1\n")
    assert "no panel at all can have a spare marker" in text and "--spare 1 --best-effort" in text


def test_two_spare_markers_correct_a_wrong_reading():
    network = bnsense.load({"A": "A", "B": "A", "C": "!A", "T": "A"})
    design = bnsense.design(network, target="T", spare=2)
    [cell] = bnsense.classify(design, [{"A": 1, "B": 0, "C": 0}], max_errors=1).rows
    assert (design.cost, cell.status, cell.values) == (3, "unique", {"T": 1})


@pytest.mark.parametrize("name", ["plan.bnet", "plan.yaml"])
def test_a_designed_file_keeps_both(name, tmp_path):
    plan = tmp_path / name
    run("design", *BEST, "--spare", 1, "-o", plan)
    assert re.search("format:? 7", plan.read_text())
    again = run_json("design", plan)
    assert (again["sensors"], again["spare"], again["complete"]) == ([], 1, False)
    assert run("check-observable", plan).exit_code == 1
    page = text_of(run("report", plan).stdout)
    assert "markers of the designed file, and they are proven to tell as much as all" in page
    assert "not complete" in page and "either Apoptosis or no target on" in said("fates", plan)
    assert "spare" not in run_json("design", plan, "--spare", 0)
    assert "is ignored, as the goal current" in run("design", plan, "--goal", "current").stderr
    assert run("tradeoff", plan).exit_code == 1


@pytest.mark.parametrize("name", ["design.bnet", "design.yaml", "design.json", "design.sbml"])
def test_the_released_files_of_format_7_open_whole(name):
    record = run_json("design", RELEASED / name)
    assert (record["best_effort"], record["spare"], record["complete"], record["sensors"]) == (
        True,
        1,
        False,
        [],
    )
    assert [sensor["name"] for sensor in record["outputs"]] == ["Akt", "MyoD", "E2F"]


def test_classify_calls_a_cell_ambiguous(tmp_path):
    run("design", *BEST, "-o", tmp_path / "plan.bnet")
    key = run_json("fates", tmp_path / "plan.bnet")["keys"][0]["fates"]
    [entry] = [each for each in key if "possible" in each]
    cell = dict.fromkeys(["Growth", "Stress", "Akt", "MyoD", "E2F", "p21"]) | entry["readings"][0]
    [row] = bnsense.classify(tmp_path / "plan.bnet", [cell]).rows
    assert (row.status, row.values) == ("ambiguous", entry["values"])


@pytest.mark.parametrize("option", [("--best-effort",), ("--spare", 1)], ids=str)
@pytest.mark.parametrize(
    "other",
    [
        ("--goal", "steady"),
        ("--conditions", MEDIA, "--start", "off"),
        ("--conditions", MEDIA, "--input-mode", "hidden"),
        ("--variants", MUTANTS),
        ("--variants", "knockouts", "--variant-mode", "hidden"),
        ("--treat", TREATMENTS),
        ("--treat", "Akt=0", "--variants", MUTANTS),
        ("--fate", "Muscle=MyoD & p21"),
        ("--alternatives", 3, "--exclude", "Bax"),
        ("--observe", "Akt", "--fix", "Stress=0"),
        ("--pilot", COUNTS, "--values", "counts", "--genes", GENES),
    ],
    ids=lambda words: " ".join(word for word in map(str, words) if word.startswith("--")),
)
def test_every_view_works_with_the_other_options(option, other):
    words = *(FEW if "--best-effort" in option else MODEL), *option, *other
    record = run_json("design", *words)
    status = 1 if record["sensors"] is None else 0
    assert status == 0 or "--spare" in option
    for command, form in (("design", "table"), ("design", "svg"), ("report", "pdf"), ("report", "html")):
        result = run(command, *words, "--format", form)
        assert result.exit_code == status and (result.stdout_bytes or (status, form) == (1, "svg"))


@pytest.mark.parametrize("option", [("--best-effort",), ("--spare", 1)], ids=str)
@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (("--goal", "current"), "is for one snapshot"),
        (("--method", "pinning"), "cannot take"),
        (("--certificate", "proof.json"), "--certificate does not cover --"),
    ],
)
def test_what_cannot_take_them_is_refused(option, other, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("design", *MODEL, *option, *other)
    assert result.exit_code == 2 and cause in result.stderr and option[0][2:] in result.stderr


def test_a_logic_sensor_bars_a_best_effort_only_where_nodes_may_oscillate():
    words = "design", *BEST, "--sensor", "y=Akt & p21"
    assert 'reads several nodes, as "y" does' in run(*words).stderr
    assert run(*words, "--goal", "steady").exit_code == 0
    assert "Attractor" not in text_of(run("report", *words[1:], "--goal", "steady").stdout)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("spare: 11", "which is the limit"),
        ("spare: -1", "spare markers"),
        ("best_effort: maybe", "true or false"),
    ],
)
def test_a_bad_value_in_a_spec_gets_its_line(setting, cause):
    result = run("design", "-", stdin=f"rules:\n  A: A\n{setting}\n")
    assert result.exit_code == 2 and cause in result.stderr and ":3:" in result.stderr


def test_the_sink_of_a_named_fate_is_pointed_out(tmp_path):
    (tmp_path / "costs.csv").write_text("node,cost\nApoptosis,0.5\n")
    words = "design", CELL_FATE, "--fate", "Dead=Apoptosis", "--costs", tmp_path / "costs.csv"
    result = run(*words)
    assert "The marker Apoptosis is a sink that defines a named fate" in result.stdout
    assert "--exclude" in run(*words, "--format", "json").stderr
    assert "is a sink" not in said(*last_command(result.stdout))


def test_every_view_names_the_genes():
    words = *MODEL, "--genes", GENES
    for command, form in (
        ("design", "table"),
        ("design", "svg"),
        ("report", "html"),
        ("draw", "svg"),
        ("draw", "dot"),
    ):
        result = run(command, *words, "--format", form)
        assert "MyoD (Myod1)" in result.stdout and not result.stderr
    assert json.loads(run("design", *words, "--format", "json").stdout)["genes"] == {"MyoD": ["Myod1"]}
    assert frame_of(run("design", *words, "--format", "csv"))["gene"].tolist() == ["", "Myod1"]
    assert "keeps no gene names" in run("design", *words, "--format", "bnet").stderr
    design = bnsense.design(CELL_FATE, target=PHENOTYPES, goal="attractor", genes={"MyoD": "Myod1"})
    assert "MyoD (Myod1)" in repr(design) and "MyoD (Myod1)" in design._repr_html_()
