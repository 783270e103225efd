import json
import signal
import threading

import pytest

from bnsense.search.implicit_hitting_set import Search
from support import TCELL, needs_posix, run, run_json

CHAIN = "A, A\nB, A\nC, B\nD, C"


def flat(result):
    return " ".join(result.stdout.split())


def test_a_design_carries_its_goal_into_the_check():
    designed = run("design", TCELL, "--goal", "current", "--format", "bnet").stdout
    assert run_json("check-observable", stdin=designed)["goal"] == "current"
    assert run("check-observable", stdin=designed).exit_code == 0
    assert run("check-observable", "--goal", "initial", stdin=designed).exit_code == 1


def test_an_impossible_design_says_what_would_help():
    arguments = ("design", "-", "--candidates", "D", "--max-steps", "1")
    result = run(*arguments, stdin=CHAIN)
    assert result.exit_code == 1
    assert "allow measuring B" in flat(result) and "2 more steps" in flat(result)
    record = run_json(*arguments, stdin=CHAIN)
    assert (record["sensors"], record["witness"]["kind"]) == (None, "late")
    assert run(*arguments, "--format", "bnet", stdin=CHAIN).stdout == ""


def test_alternatives_say_whether_they_are_complete():
    arguments = ("design", "-", "--goal", "steady", "--alternatives")
    assert "This list is complete" in flat(run(*arguments, 3, stdin=CHAIN))
    assert "There are more" in flat(run(*arguments, 2, stdin=CHAIN))


@pytest.mark.parametrize(
    "data",
    [
        b"A,5\nB,0.25\n",
        b"node,cost\nA,5\nB,1/4\nC,\n",
        "Prices, 2026\r\n\r\nCost;Note;Node\r\n5;dear;A\r\n0,25;;B\r\n;;\r\n".encode("utf-16"),
        b'\xef\xbb\xbf"Gene"\t"Price (EUR)"\n"A"\t5\n"B"\t0.25\n',
    ],
)
def test_costs_files(tmp_path, data):
    (tmp_path / "costs.csv").write_bytes(data)
    record = run_json("design", "-", "--goal", "steady", "--costs", tmp_path / "costs.csv", stdin=CHAIN)
    assert (record["cost"], record["sensors"][0]["name"]) == (0.25, "B")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("B,-1", "is negative"),
        ("B,cheap", "not a number"),
        ("B,nan", "not a number"),
        ("Bb,1", 'did you mean "B"'),
        ("A,2", "two different costs"),
        ("B,2,5", "point for decimals"),
        ('B,1.250\nC,"0,5"', "thousands or decimals"),
        ('B,"1,250"', "thousands or decimals"),
    ],
)
def test_bad_costs(tmp_path, line, words):
    (tmp_path / "costs.csv").write_text(f"A,1\n{line}\n")
    result = run("design", "-", "--costs", tmp_path / "costs.csv", stdin=CHAIN)
    assert result.exit_code == 2
    assert "costs.csv:2" in result.stderr and words in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--observe", "A", "--exclude", "A"], "both observed and excluded"),
        (["--exclude", "Z"], 'unknown node "Z"'),
        (["--method", "pinning", "--max-steps", "2"], "cannot take the constraint max-steps"),
        (["--method", "greedy", "--goal", "steady"], "cannot take the goal steady"),
    ],
)
def test_bad_constraints(arguments, words):
    result = run("design", "-", *arguments, stdin=CHAIN)
    assert result.exit_code == 2 and words in result.stderr


@needs_posix
def test_ctrl_c_returns_the_best_so_far(monkeypatch, request):
    # A shell ignores Ctrl-C for a job in the background, and the test would then never end.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))

    def endless(self):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        while True:
            self._budget.spend(1)

    monkeypatch.setattr(Search, "close", endless)
    result = run("design", TCELL, "--goal", "current", "--format", "json")
    record = json.loads(result.stdout)
    assert (result.exit_code, record["optimal"], record["stopped"]) == (0, False, "interrupt")
    assert record["sensors"]


def test_tradeoff_in_each_format():
    assert "█" in run("tradeoff", "-", stdin=CHAIN).stdout
    assert run("tradeoff", "-", "--format", "csv", stdin=CHAIN).stdout.splitlines()[1] == "0,4,A B C D,true,4"
    points = run_json("tradeoff", "-", "--exclude", "A", "--max-steps", "4", stdin=CHAIN)["points"]
    assert [point["cost"] for point in points] == [None, 2, 2, 1, 1]


@pytest.mark.parametrize("command", ["design", "check-observable", "tradeoff", "draw", "report"])
def test_a_model_that_never_rests_gets_a_warning(command):
    assert "no steady state" in run(command, "-", "--goal", "steady", stdin="A, !A").stderr
    assert not run(command, "-", "--goal", "steady", stdin="A, 1").stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-o", "missing/out.json"], "folder does not exist"),
        (["--controlled", "--format", "bnet"], "needs pinned nodes"),
    ],
)
def test_what_cannot_work_is_refused_before_the_search(arguments, words, monkeypatch):
    monkeypatch.delattr(Search, "start")
    assert words in run("design", TCELL, "--goal", "current", *arguments).stderr


@pytest.mark.slow
def test_a_horizon_too_long_to_tighten_is_not_called_least():
    chain = "x0, U\n" + "".join(f"x{i + 1}, x{i}\n" for i in range(1500))
    record = run_json("design", "-", "--goal", "current", stdin=chain)
    assert (record["cost"], record["horizon"], record["least"], "stopped" in record) == (
        0,
        1501,
        False,
        False,
    )
