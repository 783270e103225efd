"""Small inputs that were once answered wrongly or refused, each with its right result."""

import json
from pathlib import Path

import pytest

from listing import same_function
from support import run

FOLDER = Path(__file__).parent / "cases"
CASES = [
    case | {"folder": table.parent}
    for table in sorted(FOLDER.rglob("expected.json"))
    for case in json.loads(table.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_case(case, monkeypatch):
    monkeypatch.chdir(case["folder"])
    result = run(*case["run"].split(), "--format", "json")
    assert result.exit_code in ([case["exit"]] if "exit" in case else [0, 1])
    record = json.loads(result.stdout)
    assert {key: record[key] for key in case.get("json", ())} == case.get("json", {})
    for word in case.get("says", []) + case.get("warns", []):
        assert word.lower() in result.stderr.lower()
    assert "never" not in case or case["never"] not in result.output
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
    assert "Add 1 sensor to" in said("report", tmp_path / "d.yaml")


def test_an_optimum_says_that_targets_were_left_out(said):
    question = "design target-optimal.bnet --goal attractor --target T"
    assert "will do, without measuring a target." in said(question)
    assert "Add 1 sensor" in (every := said(f"{question} --candidates A,B,C,T")) and "will do." in every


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
    assert "3 unique" in said("classify", tmp_path / "d.json", tmp_path / "cells.csv")
