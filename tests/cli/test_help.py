import json
import os
import re
import subprocess
import sys

import pytest

import bnsense
from bnsense.cli.main import COMMANDS
from support import CELL_FATE, DROSOPHILA, TCELL, run, run_json, spawn


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command):
    assert f"bnsense {command}" in run(command, "--help").stdout.partition("Example")[2]


def test_version():
    assert run("--version").stdout == f"bnsense {bnsense.__version__}\n"


def test_shell_completion():
    asked = {"_BNSENSE_COMPLETE": "bash_complete", "COMP_WORDS": "bnsense design --goal c", "COMP_CWORD": "3"}
    with spawn(env=os.environ | asked) as process:
        assert process.communicate()[0].strip() == b"plain,current"


def test_no_help_line_is_cut_off():
    listing = run("--help").stdout.partition("Commands:")[2]
    assert "..." not in listing and all(command in listing for command in COMMANDS)


@pytest.mark.parametrize(
    ("word", "meant"), [("desing", '"design"'), ("check", '"check-observable"'), (TCELL, "bnsense design")]
)
def test_a_mistyped_command_gets_a_suggestion(word, meant):
    result = run(word)
    assert result.exit_code == 2 and meant in result.stderr


def test_choices_take_any_letter_case():
    assert json.loads(run("design", TCELL, "--goal", "Steady", "--format", "JSON").stdout)["goal"] == "steady"


def test_names_without_commas_get_a_hint_before_any_work():
    result = run("design", TCELL, "--observe", "AP1", "NFAT", "CRE")
    assert (result.exit_code, result.stdout) == (2, "") and "--observe AP1,NFAT,CRE" in result.stderr


def test_the_initial_state_as_digits():
    assert (
        list(run_json("simulate", DROSOPHILA, "--steps", 0, "--initial", "101010")["initial"].values())
        == [1, 0] * 3
    )
    assert "has 3 digits" in run("simulate", DROSOPHILA, "--steps", 0, "--initial", "101").stderr


def test_a_long_table_lists_all_inputs_and_says_its_answer_again():
    lines = run("design", "-", stdin="".join(f"x{i}, x{i} & u{i}\n" for i in range(30))).stdout.splitlines()
    assert lines[0] == lines[-8] and "u29." in "".join(lines)
    assert lines.index("Nodes to measure") < lines.index("How the paper's pinning method arrives at these")


def test_help_leads_to_markers_and_groups_the_options_of_design():
    assert all(word in run("--help").stdout for word in ("markers", "snapshot", "--goal attractor"))
    text = run("design", "--help").stdout
    assert text.index("What you want to know") < text.index("--fate") < text.index("What you can measure")
    assert text.partition("Other options:")[2].split()[0] == "--help"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_brief_help_fits_a_small_screen_and_names_only_options_that_exist(command):
    brief, whole = run(command, "-h"), run(command, "--help").stdout
    lines = brief.stdout.splitlines()
    assert brief.exit_code == 0 and len(lines) <= 24 and max(map(len, lines)) <= 80
    assert f"  bnsense {command}" in brief.stdout
    options = set(re.findall(r"(?m)^  (--?[a-z-]+)", brief.stdout))
    assert options and options <= set(re.findall(r"(?m)^  (--?[a-z-]+)", whole))


def test_the_brief_help_leads_to_the_whole_one_and_comes_before_any_other_option():
    brief = run("design", "absent.bnet", "--goal", "wrong", "-h").stdout
    options = re.findall(r"(?m)^  (?:-\w, )?--(?!help)", run("design", "--help").stdout)
    assert f"design --help` explains all {len(options)} options." in brief and "--coupling" not in brief


@pytest.mark.parametrize(
    "words",
    [
        ["--help"],
        ["info", TCELL, "--format", "json"],
        ["design", TCELL, "--format", "json"],
        ["design", CELL_FATE, "--goal", "steady", "--format", "json"],
        ["fates", CELL_FATE, "--format", "csv"],
    ],
    ids=lambda words: words[0],
)
def test_a_command_imports_no_slow_library_that_it_does_not_use(words):
    command = [sys.executable, "-X", "importtime", "-m", "bnsense", *words]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "click" in imported and not imported & {"networkx", "numpy", "rich", "yaml", "jinja2", "dask"}
