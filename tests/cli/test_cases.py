"""Small inputs that were once answered wrongly or refused, each with its right result."""

import json
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from bnsense.certificates import checker
from bnsense.cli.parsing import with_paths_expanded
from bnsense.network.classified import WITH_A_FATE
from bnsense.views.command_line import pasteable
from integrations import integration
from listing import same_function
from support import CELL_FATE, COUNTS, GENES, run, run_json

FOLDER = Path(__file__).parent / "cases"
CASES = [
    case | {"folder": table.parent}
    for table in sorted(FOLDER.rglob("expected.json"))
    for case in json.loads(table.read_text(encoding="utf-8"))
]


def exit_codes_of(case):
    codes = case.get("exit", [0, 1])
    return codes if isinstance(codes, list) else [codes]


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["run"].startswith("verify")], ids=lambda case: case["run"]
)
def test_case_with_the_checker_alone(case):
    words = [sys.executable, "-I", "-S", checker.__file__, *case["run"].split()[1:]]
    done = subprocess.run(words, cwd=case["folder"], capture_output=True, text=True)
    assert done.returncode in exit_codes_of(case) and "Traceback" not in done.stderr
    assert all(word in done.stdout for word in case.get("shows", []))
    assert "never" not in case or case["never"] not in done.stdout


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_case(case, monkeypatch):
    if ".h5ad" in case["run"]:
        integration("anndata")
        integration("hdf5plugin")
    monkeypatch.chdir(case["folder"])
    result = run(*case["run"].split(), "--format", "json")
    assert result.exit_code in exit_codes_of(case)
    record = json.loads(result.stdout)
    for word in case.get("shows", []):
        assert word in " ".join(record["claim"])
    assert {key: record[key] for key in case.get("json", ())} == case.get("json", {})
    for word in case.get("says", []) + case.get("warns", []):
        assert word.lower() in result.stderr.lower()
    assert "never" not in case or case["never"] not in result.output
    if "same_as" in case:
        expected = run_json(*case["same_as"].split())["rows"]
        assert [row | {"margin": 0} for row in record["rows"]] == [row | {"margin": 0} for row in expected]
        assert len({str(row["values"]) for row in expected if row["status"] in WITH_A_FATE}) > 1
    if "rules" in case:
        assert (sorted(record["rules"]), record["inputs"]) == (sorted(case["rules"]), case["inputs"])
        assert all(same_function(record["rules"][node], rule) for node, rule in case["rules"].items())
        assert bool(result.stderr) == ("warns" in case)


@pytest.fixture
def said(monkeypatch):
    """Runs a command among the cases, and gives all that it says as one line."""
    monkeypatch.chdir(FOLDER / "misreads")
    return lambda words, *more: " ".join(run(*words.split(), *more).output.split())


def test_a_spec_remembers_which_sensors_existed(said, tmp_path):
    said("design kept-sensor-a.bnet --goal steady --sensor s=A^B -o", tmp_path / "d.yaml")
    assert "Measure 1 more marker to" in said("report", tmp_path / "d.yaml")


def test_an_optimum_says_that_targets_were_left_out(said):
    question = "design target-optimal.bnet --goal attractor --target T"
    assert "will do, without measuring a target." in said(question)
    assert "Measure 1 marker" in (every := said(f"{question} --candidates A,B,C,T")) and "will do." in every


def test_the_hint_about_a_target_leads_to_a_design(said):
    question = "design target-hint.bnet --goal current --target T,S"
    assert "add --observe T " in said(question) and "--candidates" not in said(question)
    assert "Add 1 sensor" in said(f"{question} --observe T")


def test_a_key_keeps_an_input_without_which_there_is_no_steady_state(said):
    text = said("design steady-key.bnet --goal steady")
    assert "must be known: U." in text and "U C Fate" in text and "no steady state if U=1." in text
    assert "no steady state if U=1." in said("report steady-key.bnet --goal steady")


def test_readings_are_matched_together(said):
    assert "c1,unique,*,1" in said(
        "classify joint-a.bnet joint-a.csv --observe A --sensor s=A^C --format csv"
    )


def test_a_target_that_was_a_bit_is_reconstructed(said):
    assert "steady state of 1 target" in said("reconstruct bits-a.yaml bits-a.csv --observe Y")


@pytest.mark.parametrize("limit", ["--exclude A", "--candidates B"])
def test_a_report_never_asks_for_a_node_that_cannot_be_measured(said, tmp_path, limit):
    (tmp_path / "costs.csv").write_text("B,2")
    said("design toggle.bnet --goal steady --costs", tmp_path / "costs.csv", "-o", tmp_path / "plan.bnet")
    assert 'data-vertex="A"' in said("report", tmp_path / "plan.bnet")
    text = said(f"report {limit}", tmp_path / "plan.bnet")
    assert "not allowed now" in text and 'data-vertex="B"' in text and 'data-vertex="A"' not in text


def test_a_tradeoff_for_a_snapshot_has_no_use_for_steps(said):
    assert "--max-steps has no effect" in said("tradeoff toggle.bnet --goal steady --max-steps 3")


def test_a_design_in_json_classifies_its_own_cells(said, tmp_path):
    said("design drawn-a.bnet --goal attractor -o", tmp_path / "d.bnet")
    said("convert", tmp_path / "d.bnet", "-o", tmp_path / "d.json")
    said("simulate --cells 3", tmp_path / "d.json", "-o", tmp_path / "cells.csv")
    assert "the fate of all 3 rows" in said("classify", tmp_path / "d.json", tmp_path / "cells.csv")


@pytest.fixture
def among_answers(monkeypatch):
    monkeypatch.chdir(FOLDER / "answers")


@pytest.mark.usefixtures("among_answers")
def test_a_tradeoff_lists_the_steps_at_which_a_target_is_known():
    for words, costs in (("dip-a.csv", [None, 1, 0, 1]), ("late-a.csv --exclude A", [None, 0, None])):
        record = run_json(*f"tradeoff gate-a.bnet --goal current --target T --stimulus {words}".split())
        assert [point["cost"] for point in record["points"]] == costs


@pytest.mark.usefixtures("among_answers")
def test_a_report_uses_the_stimulus_that_it_is_given():
    words = ["report", "designed-a.bnet", "--exclude", "A"]
    assert run(*words, "--stimulus", "off-a.csv").exit_code == 1
    assert run(*words).exit_code == 0 and "with a stimulus of its own" in run(*words).stderr


@pytest.mark.parametrize("flags", [["--goal", "attractor", "--pilot", COUNTS, "--genes", GENES], []])
def test_a_report_shows_one_panel(tmp_path, flags):
    sensors = run_json("design", CELL_FATE, *flags)["sensors"]
    run("design", CELL_FATE, *flags, "-o", tmp_path / "plan.bnet")
    card = re.search(
        r'your goal.*?class="names">(.*?)<', run("report", tmp_path / "plan.bnet").stdout, re.DOTALL
    )
    assert card[1].split(", ") == [sensor["name"] for sensor in sensors]


@pytest.mark.parametrize(
    "words",
    [
        "design --goal steady",
        "check-observable --goal steady",
        "tradeoff --goal steady",
        "fates --goal steady",
        "simulate --steps 1",
        "info",
        "design --target nothing",
        "classify readings.csv",
        "reconstruct readings.csv",
    ],
)
def test_every_record_has_the_warnings_of_standard_error(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.bnet").write_text("A, !A\nB, A & a\n")
    (tmp_path / "readings.csv").write_text("A,B\n0,1\n")
    command, *rest = words.split()
    result = run(command, "model.bnet", *rest, "--format", "json")
    told = re.findall("(?m)^(?:warning|note): (.*)", result.stderr)
    assert told and json.loads(result.stdout)["warnings"] == told
    assert "warnings" not in run_json("convert", "model.bnet")


def test_a_command_for_windows_has_double_quotes(monkeypatch):
    monkeypatch.setattr("bnsense.views.command_line.sys", SimpleNamespace(platform="win32"))
    words = ["bnsense", r"C:\my models\a.bnet", "--sensor", "A&B", 'say "x"', "end \\"]
    assert pasteable(words) == r'bnsense "C:\my models\a.bnet" --sensor "A&B" "say \"x\"" "end \\"'


@pytest.mark.usefixtures("among_answers")
def test_on_windows_paths_are_expanded_and_rules_are_not(monkeypatch):
    monkeypatch.setenv("HOME", "home")
    monkeypatch.setenv("USERPROFILE", "home")
    words = ["design", "t*-a.bnet", "--sensor", "~", "--explain", "~"]
    assert with_paths_expanded(words) == [
        "design",
        "toggle-a.bnet",
        "two-a.bnet",
        "--sensor",
        "~",
        "--explain",
        "home",
    ]
