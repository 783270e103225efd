import subprocess
import sys

import click
import pytest

from bnsense.cli.flags import Flags
from bnsense.cli.jobs import Command, job_for
from bnsense.cli.main import COMMANDS, commands
from support import CELL_FATE, COUNTS, GENES, ROOT, TCELL, run


def test_every_flag_is_taken_by_some_command():
    context = click.Context(commands)
    taken = {each.name for name in COMMANDS for each in commands.get_command(context, name).params}
    assert taken - {"folder"} == {flag.name for flag in Flags.declared()}


@pytest.mark.slow
def test_a_misspelt_or_misused_flag_fails_the_type_check(tmp_path):
    code = "from bnsense.cli.flags import Flags\nflags = Flags({}, [])\n"
    code += "flags.timeout + 1\nflags.timeuot\nFlags.timeuot\nflags.max_steps + 1\n"
    mypy = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file=",
        "--follow-imports=silent",
        "--cache-dir",
        tmp_path,
    ]
    report = subprocess.run([*mypy, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout
    assert [line.split(":")[1] for line in report.splitlines() if ": error:" in line] == ["4", "5", "6"]


def test_an_idle_flag_is_named_unless_it_has_its_default():
    said = run("draw", TCELL, "--as-is", "--coupling", "direct", "--max-steps", 0, "--explain").stderr
    assert [line.split()[1] for line in said.splitlines()] == ["--explain", "--max-steps"]


NOTED = "classify", CELL_FATE, COUNTS, "--genes", GENES, "--max-errors", 1, "--format", "json"


def test_quiet_drops_the_notes_and_keeps_all_else():
    loud, quiet = run(*NOTED), run(*NOTED, "-q")
    kept = [line for line in loud.stderr.splitlines() if not line.startswith("note:")]
    assert kept and "note:" in loud.stderr
    assert (quiet.stderr.splitlines(), quiet.stdout) == (kept, loud.stdout)
    assert run("info", "missing.bnet", "--quiet").stderr.startswith("error:")


def test_quiet_holds_in_a_batch_and_is_no_part_of_the_question(tmp_path):
    words = "design", TCELL, "--goal", "current", "--target", "AP1,Fyn", "--fix", "Fyn=0", "--jobs", 2
    assert "note:" in run(*words, "--output-dir", tmp_path / "loud").stderr
    assert run(*words, "--output-dir", tmp_path / "quiet", "-q").stderr == ""
    assert (tmp_path / "loud" / "tcell.txt").read_text() == (tmp_path / "quiet" / "tcell.txt").read_text()


@pytest.mark.parametrize("quiet", [False, True])
def test_quiet_shows_no_progress_on_a_terminal(quiet, monkeypatch):
    monkeypatch.setattr("bnsense.cli.streams.is_terminal", lambda stream: True)
    job = job_for(Command(print, {"table": ".txt"}), Flags({"quiet": quiet}, []))
    assert job.shows_progress is not quiet
