"""Whenever the time runs out, what a search claims is true."""

import math
from functools import partial
from itertools import chain, count, pairwise
from types import SimpleNamespace

import pytest

import bnsense
from bnsense.api.answers import problem_in
from bnsense.logic.compact import over_its_support
from bnsense.logic.solvers import budget, hitting_set
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.tables import truth_table
from bnsense.network.circuit import Circuit
from bnsense.network.goals import GOALS
from listing import model_of
from sequences import Runs
from support import ROOT, from_text, run, run_json, subsets, tradeoff_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = [ROOT / "tests" / "cli" / "cases" / f"alternatives-{number}.bnet" for number in (1, 2)]


@pytest.fixture(params=[55, 1000], ids=["late", "over"])
def at_each_moment(request, monkeypatch):
    """Runs a search again and again, while a clock of 60 s jumps at one of its readings after another."""
    # The local search would read the clock thousands of times, and keeps nothing from one call to the next.
    for name in ("_BASE_MOVES", "_MOVES_FOR_A_SET"):
        monkeypatch.setattr(hitting_set, name, 0)

    def results(search):
        for moment in count(1):
            readings = count()
            times = chain([0] * moment, count(request.param, 0.05))
            monkeypatch.setattr(
                budget,
                "time",
                SimpleNamespace(monotonic=partial(next, (time for time, _ in zip(times, readings)))),
            )
            result = search()
            yield result
            if next(readings) <= moment:
                # The clock never jumped, so giving up at once cannot pass for an answer.
                assert result.stopped is None
                return

    return results


def optima(model, goal, max_steps=None):
    valid = [nodes for nodes in subsets(model.nodes) if model.meets(list(nodes), goal, max_steps)]
    return [nodes for nodes in valid if len(nodes) == len(valid[0])]


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
@pytest.mark.parametrize("goal", GOALS)
def test_designs_and_alternatives(at_each_moment, path, goal):
    network = bnsense.load(path)
    model = model_of(network)
    best = optima(model, goal)
    for design in at_each_moment(lambda: bnsense.design(network, goal=goal, alternatives=9)):
        names = [sensor.name for sensor in design.sensors]
        assert model.meets(names, goal, design.horizon)
        assert design.lower_bound <= len(best[0]) and design.optimal == (design.lower_bound == len(names))
        assert all(set(other) in best for other in design.alternatives)
        assert design.essential is None or len(design.alternatives) == len(best) - 1
        assert design.stopped or (design.optimal and design.essential is not None)


@pytest.mark.parametrize("goal", ["initial", "current"])
def test_tradeoffs(at_each_moment, goal):
    network = bnsense.load(MODELS[0])
    model = model_of(network)
    for tradeoff in at_each_moment(lambda: tradeoff_of(network, goal=goal)):
        for point in tradeoff.points():
            assert model.meets(point["sensors"], goal, point["steps"])
            assert point["lower_bound"] <= len(optima(model, goal, point["steps"])[0])
            assert point["optimal"] or tradeoff.stopped


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("node", "ABCD")
def test_checks_and_remedies(at_each_moment, goal, node):
    network = bnsense.load(MODELS[1])
    model = model_of(network)
    truth = "observable" if model.meets([node], goal) else "unobservable"
    for check in at_each_moment(lambda: bnsense.check_observable(network, goal=goal, observe=node)):
        assert check.verdict == truth or (check.verdict == "unknown" and check.stopped)
        assert not check.least or check.horizon == model.horizon([node], goal)
    for design in at_each_moment(lambda: bnsense.design(network, goal=goal, candidates=node)):
        assert not design.witness or truth == "unobservable"
        assert not (design.remedy and design.remedy.nodes) or model.meets([node, *design.remedy.nodes], goal)


@pytest.mark.parametrize("goal", ["initial", "current"])
def test_chosen_inputs(at_each_moment, goal):
    network = bnsense.loads("A, A & B | U & !A\nB, B & !U | A & U\nC, C & A", input_mode="chosen")
    model, asked = model_of(network), {"goal": goal, "max_steps": 2}
    fewest = next(len(own) for own in subsets("ABC") if Runs(model, own).shortest(goal, limit=2) is not None)
    for design in at_each_moment(lambda: bnsense.design(network, **asked)):
        runs = Runs(model, [sensor.name for sensor in design.sensors])
        assert runs.serves(runs.rows_of(design.stimulus), goal)
        assert design.lower_bound <= fewest and design.optimal == (design.lower_bound == design.cost)
        assert design.optimal or design.stopped
    least = Runs(model, ["C"]).shortest(goal, limit=2)
    for check in at_each_moment(lambda: bnsense.check_observable(network, observe="C", **asked)):
        assert check.verdict == ("unobservable" if least is None else "observable") or (
            check.verdict == "unknown" and check.stopped
        )
        assert not check.least or check.horizon == least


def test_reconstructions(at_each_moment):
    network, rows = bnsense.load(MODELS[1], observe="A"), [{"A": 1}, {"A": None}]
    whole = bnsense.reconstruct(network, rows, max_errors=1)
    for result in at_each_moment(lambda: bnsense.reconstruct(network, rows, max_errors=1)):
        assert result.run == whole.run or (result.status == "unknown" and result.stopped)
        assert result.outlook is None or result.outlook.settles in ("unknown", whole.outlook.settles)


def test_a_tradeoff_without_time_ends_and_says_so():
    ring = "".join(f"x{i}, x{(i + 1) % 300}\n" for i in range(300))
    record = run_json("tradeoff", "-", "--timeout", 0, stdin=ring)
    assert (len(record["points"]), record["stopped"]) == (1, "timeout")
    assert "The list ends at 0 steps" in run("tradeoff", "-", "--timeout", 0, stdin=ring).stdout


def test_a_stimulus_that_must_switch_is_never_called_impossible(at_each_moment):
    network = bnsense.loads("A, A\nB, B\nC, A & U | B & !U", input_mode="chosen", observe="C")
    for check in at_each_moment(lambda: bnsense.check_observable(network, max_steps=2)):
        assert check.verdict == "observable" or (check.verdict == "unknown" and check.stopped)


@pytest.mark.parametrize(
    "words",
    [
        "design --goal attractor",
        "design --goal attractor --pilot samples/cell-fate-counts.csv",
        "report --goal attractor",
        "report --goal current",
        "classify samples/cell-fate-counts.csv",
        "classify samples/cell-fate-counts.csv --format html",
    ],
)
def test_all_searches_of_a_command_share_its_time_limit(words, monkeypatch):
    """The clock moves on only when a search starts, so one with a limit of its own would end too late."""
    now, deadlines, start = [0], [], budget.Budget.__init__

    def started(self, seconds=math.inf):
        deadlines.append(now[0] + seconds)
        start(self, seconds)
        now[0] += 1

    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(budget.Budget, "__init__", started)
    command, *rest = words.split()
    assert run(command, "samples/cell-fate.bnet", *rest, "--timeout", 100).exit_code in (0, 1)
    assert len(deadlines) > 1 and max(deadlines) <= 100


def test_a_dense_graph_still_gets_a_feedback_vertex_set(monkeypatch):
    monkeypatch.setattr("bnsense.network.feedback_vertex_set._EDGES_ADDED", 0)
    monkeypatch.setattr("bnsense.network.feedback_vertex_set._EDGES_ADDED_FOR_A_NODE", 0)
    network = bnsense.load(MODELS[0])
    design = bnsense.design(network, goal="current", timeout=0)
    assert model_of(network).meets([sensor.name for sensor in design.sensors], "current", design.horizon)


def test_past_the_deadline_a_wide_rule_stays_large_and_means_the_same():
    names = [f"u{i}" for i in range(17)]
    # These terms add nothing to the plain names, so a smaller form exists.
    terms = [f"{a} & {b} & {sign}idle" for a, b in pairwise(names) for sign in ("", "!")]
    model = problem_in(from_text(f"A, {' | '.join(terms)} | {' | '.join(names)} | A\n")).model
    (hurried, reads), (small, same_reads) = (
        Circuit(model, (), each).rules[0] for each in (Budget(0), Budget())
    )
    assert len(hurried.gates) > len(small.gates) and (len(reads), len(same_reads)) == (19, 18)
    assert tuple(read for read in reads if read in same_reads) == same_reads
    assert truth_table(over_its_support(hurried)) == truth_table(small)
