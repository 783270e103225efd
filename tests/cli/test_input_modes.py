"""Chosen and unknown inputs, as a user meets them."""

import json
from pathlib import Path

import pytest

import bnsense
from support import ROOT, TCELL, run, run_json

# X is seen one step after U was on, and is lost if V is on.
GATE = "X, X & !V\nY, X & U\n"
PULSE = "t,U,V\n0,1,0\n1,0,0\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gate.bnet").write_text(GATE)
    Path("pulse.csv").write_text(PULSE)
    run("design", "gate.bnet", "--stimulus", "pulse.csv", "-o", "plan.bnet")


def said(*arguments):
    result = run(*arguments)
    return result.exit_code, " ".join(result.output.split())


def test_the_table_is_a_protocol_and_names_the_default_limit():
    _, text = said("design", "gate.bnet", "--input-mode", "chosen")
    assert "within 10 steps, which is the default of --max-steps" in text
    assert "Stimulus to apply At t = 0, set V = " in text and "Hold the inputs constant until t = 1." in text
    _, text = said("check-observable", "plan.bnet")
    assert "At t = 0, set V = 0, U = 1. At t = 1, switch to U = 0." in text


def test_a_reset_is_called_one_in_every_format():
    asked = "design", "gate.bnet", "--input-mode", "chosen", "--goal", "current"
    assert "The stimulus merely resets the network." in " ".join(run(*asked).stdout.split())
    assert run_json(*asked)["resets"] is True
    assert "resets the network" in run(*asked, "--format", "bnet").stderr
    assert "resets the targets" in run(*asked, "--target", "X").stderr
    assert "merely resets the network" in run("report", *asked[1:]).stdout
    assert "resets" not in run_json(*asked, "--fix", "V=0", "--max-steps", 0)


@pytest.mark.parametrize("form", ["bnet", "yaml", "json", "sbml"])
def test_a_file_keeps_its_stimulus(form):
    run("convert", "plan.bnet", "-o", f"copy.{form}")
    record = run_json("check-observable", f"copy.{form}")
    assert (record["verdict"], record["stimulus"]) == ("observable", [{"U": 1, "V": 0}, {"U": 0, "V": 0}])
    assert form == "json" or "format 3" in Path(f"copy.{form}").read_text()


@pytest.mark.parametrize("mode", ["chosen", "unknown"])
def test_a_file_without_a_stimulus_keeps_its_format(mode):
    assert "# bnsense: format 1" in run("convert", "gate.bnet", "--input-mode", mode).stdout


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/formats/models/format-3").glob("stimulus.*")), ids=lambda path: path.name
)
def test_released_files_with_a_stimulus_open_whole(path):
    check = bnsense.check_observable(bnsense.load(path))
    assert (check.verdict, check.network.input_mode) == ("observable", "chosen")
    assert check.stimulus == ({"V": 0, "U": 1}, {"V": 0, "U": 0})


def test_another_stimulus_takes_the_place_of_the_files():
    Path("off.csv").write_text("U,V\n0,0\n0,0\n0,0\n")
    record = run_json("check-observable", "plan.bnet", "--stimulus", "off.csv")
    assert (record["verdict"], record["witness"]["inputs"]) == ("unobservable", [{"U": 0, "V": 0}] * 3)


@pytest.mark.parametrize(
    ("flags", "status", "warning"),
    [
        (["--input-mode", "varying"], 1, "stimulus is ignored, as the input mode is varying"),
        (["--fix", "U=0"], 1, "--fix takes the place of this file's stimulus for U"),
        (["--input", "X"], 0, "stimulus is ignored, as it has no values for X"),
        (["--max-steps", 0], 1, "the stimulus is used only up to step 0"),
        (["--notions"], 0, "the stimulus applies to the verdict only"),
    ],
)
def test_flags_that_overrule_a_stimulus_say_so(flags, status, warning):
    result = run("check-observable", "plan.bnet", *flags)
    assert result.exit_code == status and warning in result.stderr


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("s.csv", "t,U\n0,1\n", 's.csv:1: the input "V" has no column'),
        ("s.csv", "t,U,V\n0,1,0\n2,1,0\n", "no value for V, U at step 1"),
        ("s.csv", "U,V\n1,NA\n", "no value for V at step 0"),
        ("s.csv", "U,V\n1,2\n", 's.csv:2: row 2, column "V"'),
        ("s.csv", "U,V\n" + "1,0\n" * 1002, "longer than 1,000 steps"),
        ("s.yaml", "model: gate.bnet\nstimulus: {U: 1}", 's.yaml:2: "stimulus" must be a list'),
        (
            "s.yaml",
            "model: gate.bnet\nstimulus:\n- {U: 1, V: 0}\n- {U: 1}",
            "s.yaml:4: the stimulus has no value for V",
        ),
        ("s.yaml", "model: gate.bnet\nstimulus: [{U: 1, X: 0}]", 's.yaml:2: unknown input "X"'),
        (
            "s.yaml",
            "model: gate.bnet\ninput_mode: hidden\nstimulus: [{U: 1, V: 0}]",
            "s.yaml:2: a stimulus needs",
        ),
    ],
    ids=range(9),
)
def test_a_bad_stimulus(name, text, cause):
    Path(name).write_text(text)
    status, message = said(
        "check-observable", *(["gate.bnet", "--stimulus"] if name == "s.csv" else []), name
    )
    assert status == 2 and cause in message


def test_a_stimulus_is_never_overwritten():
    assert run("simulate", "gate.bnet", "--stimulus", "pulse.csv", "-o", "pulse.csv").exit_code == 2
    with pytest.raises(bnsense.Error):
        bnsense.save(bnsense.design(bnsense.load("gate.bnet"), stimulus="pulse.csv"), "pulse.csv")
    assert Path("pulse.csv").read_text() == PULSE


def test_simulate_applies_the_stimulus_and_then_keeps_its_last_values():
    assert run("simulate", "plan.bnet", "--initial", "10").stdout == "t,V,U,Y\n0,0,1,0\n1,0,0,1\n"
    assert run_json("simulate", "plan.bnet", "--initial", "10", "--steps", 3)["rows"][3] == [3, 0, 0, 0]
    Path("own.csv").write_text("U\n0\n")
    result = run("simulate", "plan.bnet", "--initial", "10", "--inputs", "own.csv")
    assert (
        result.stdout.endswith("0,0,0,0\n1,0,0,0\n")
        and "departs from the stimulus at step 0" in result.stderr
    )
    assert (
        "no stimulus to apply" in run("simulate", "gate.bnet", "--input-mode", "chosen", "--steps", 1).stderr
    )


@pytest.mark.parametrize(
    ("readings", "x", "warning"),
    [
        ("Y\n0\n0\n", 0, ""),
        ("U,V,Y\n1,0,0\n0,0,0\n", 0, ""),
        ("Y\n0\n0\n0\n", 0, "the stimulus ends at step 1"),
        ("U,Y\n0,0\n0,0\n", None, "departs from the stimulus at step 0, in U"),
        ("U,Y\nNA,0\n0,0\n", None, ""),
    ],
)
def test_reconstruct_takes_the_inputs_that_have_no_column(readings, x, warning):
    result = run("reconstruct", "plan.bnet", "-", "--format", "json", stdin=readings)
    assert json.loads(result.stdout)["initial"]["X"] == x
    assert warning in result.stderr and bool(warning) == bool(result.stderr)


def test_the_outlook_follows_the_rest_of_the_stimulus():
    assert run_json("reconstruct", "plan.bnet", "-", stdin="Y\n0\n")["outlook"] == {
        "settles": "yes",
        "steps": 1,
    }


def test_unknown_inputs_are_neither_written_nor_read():
    unknown = "gate.bnet", "--observe", "Y", "--input-mode", "unknown"
    assert run_json("simulate", *unknown, "--steps", 1)["columns"] == ["t", "Y"]
    assert run_json("simulate", *unknown, "--steps", 1, "--states")["columns"] == ["t", "V", "U", "Y", "X"]
    result = run("reconstruct", unknown[0], "-", *unknown[1:], stdin="U,V,Y\n1,0,0\n0,0,0\n")
    assert result.exit_code == 1 and 'the columns "U", "V" are left out' in result.stderr
    assert "Inputs of run 2" in run("check-observable", *unknown, "--goal", "current").stdout


@pytest.mark.parametrize("mode", ["chosen", "unknown"])
@pytest.mark.parametrize(
    "words", [["design", "--goal", "steady"], ["tradeoff", "--goal", "attractor"], ["fates"]]
)
def test_a_snapshot_points_to_hidden(mode, words):
    status, message = said(*words, "gate.bnet", "--input-mode", mode)
    assert status == 2 and "--input-mode hidden" in message


@pytest.mark.parametrize("mode", ["chosen", "unknown"])
def test_a_mode_without_inputs_gets_a_warning(mode):
    result = run("design", "gate.bnet", "--fix", "U=1,V=0", "--input-mode", mode)
    assert result.exit_code == 0 and "this model has no inputs" in result.stderr


def test_unobservable_points_to_chosen_only_where_that_may_help():
    _, text = said("check-observable", "gate.bnet", "--observe", "Y")
    assert "under some input sequence" in text and text.endswith("gate.bnet --observe Y --input-mode chosen")
    for flags in (["--fix", "U=0,V=0"], ["--goal", "steady"], ["--input-mode", "unknown"]):
        status, text = said("check-observable", "gate.bnet", "--observe", "Y", *flags)
        assert status == 1 and "chosen" not in text and "for some input" not in text


def test_the_report_of_a_designed_file_shows_its_protocol():
    page = run("report", "plan.bnet").stdout
    assert ">At t = 1, switch to U = 0.<" in page and "Steady state" not in page
    assert "Inputs are unknown" in run("report", TCELL, "--input-mode", "unknown", "--goal", "current").stdout
