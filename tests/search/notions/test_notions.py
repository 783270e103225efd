import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.logic.solvers.budget import Budget
from bnsense.network.compiler import Compiler
from bnsense.search.compiled import CompiledProblem
from bnsense.search.stimuli.joint_design import JointDesign
from listing import model_of
from sequences import Runs
from support import SAMPLES, TCELL, driven_models, from_text, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
OF_THE_START = ["every_sequence", "one_sequence", "each_state", "each_pair"]


def assert_agrees(network, model, sensors, targets):
    runs, check = (
        Runs(model, sensors, targets),
        bnsense.check_observable(network, target=targets, notions=True),
    )
    assert (check.notions, check.stopped) == (runs.notions(sensors), None)
    assert check.notions["every_sequence"] == (check.verdict == "observable")
    for notion, goal in (("one_sequence", "initial"), ("current_one_sequence", "current")):
        assert (notion in check.sequences) == check.notions[notion]
        if sequence := check.sequences.get(notion):
            rows = runs.rows_of(sequence.stimulus)
            assert sequence.shortest and len(rows) - 1 == runs.shortest(goal) and runs.serves(rows, goal)


@given(driven_models(max_nodes=3))
def test_all_six_agree_with_a_listing(case):
    model, sensors, targets = case
    assert_agrees(from_text(model.text(), sensor=sensors), model, sensors, targets)


@given(st.sampled_from([4, 4, 8]), st.sampled_from([[], [], ["x1"], ["x2"]]), st.randoms())
def test_all_six_agree_on_random_matrices(size, targets, generator):
    """These fall between the notions far more often than random rules do."""
    transitions, outputs = (
        [generator.randint(1, most) for _ in range(count)] for most, count in ((size, 2 * size), (2, size))
    )
    network = from_text(f"L = δ{size}{transitions}\nH = δ2{outputs}")
    assert_agrees(network, model_of(network), [output.expression for output in network.outputs], targets)


@pytest.mark.parametrize("strongest", OF_THE_START[1:])
def test_the_samples_separate_the_notions(strongest):
    path = SAMPLES / f"notion-{strongest.replace('_', '-')}.txt"
    notions = run_json("check-observable", path, "--notions")["notions"]
    place = OF_THE_START.index(strongest)
    assert [notions[notion] for notion in OF_THE_START] == [False] * place + [True] * (4 - place)
    assert run("check-observable", path, "--notions").exit_code == 1
    assert run("check-observable", path, "--input-mode", "chosen").exit_code == (strongest != "one_sequence")


@pytest.mark.slow
def test_a_sequence_may_be_longer_than_the_default_limit():
    rules = "x0, U & x0\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 12))
    check = bnsense.check_observable(from_text(rules), notions=True)
    sequence = check.sequences["current_one_sequence"]
    assert (len(sequence.stimulus), sequence.shortest, check.notions["each_pair"]) == (13, True, False)


def test_without_time_no_notion_is_decided():
    record = run_json("check-observable", SAMPLES / "notion-each-pair.txt", "--notions", "--timeout", 0)
    assert (set(record["notions"].values()), record["stopped"]) == ({None}, "timeout")


def test_a_search_that_would_fill_the_memory_decides_nothing(monkeypatch):
    monkeypatch.setattr("bnsense.search.notions.sequences._MOST_STATES_HELD", 0)
    notions = run_json("check-observable", SAMPLES / "notion-one-sequence.txt", "--notions")["notions"]
    assert [notions[notion] for notion in OF_THE_START] == [False, None, None, True]


def test_a_large_network_is_refused():
    result = run("check-observable", TCELL, "--notions")
    assert (
        result.exit_code == 2
        and "a limit of 12 nodes, or 4,096 states, and this model has 37" in result.stderr
    )


def test_a_batch_has_a_column_for_each_notion():
    paths = sorted(SAMPLES.glob("notion-*"))
    titles, *rows = run("check-observable", *paths, "--notions", "--format", "csv").stdout.splitlines()
    column = titles.split(",").index("each_state")
    assert [row.split(",")[column] for row in rows] == ["false", "true", "true"]
    assert "one_sequence" in run("check-observable", *paths, "--notions").stdout


def test_a_sequence_is_not_called_the_shortest_if_that_search_was_cut(monkeypatch):
    monkeypatch.setattr(
        "bnsense.search.notions.verdicts.JointDesign",
        lambda compiled: JointDesign(CompiledProblem(compiled.problem, Budget(0), Compiler())),
    )
    record = run_json("check-observable", SAMPLES / "notion-one-sequence.txt", "--notions")
    assert record["notions"]["one_sequence"] and not record["sequences"]["one_sequence"]["shortest"]
