"""Chance, disturbances and delays at the command line: what is said and drawn, and every other option."""

import json
import re
from collections import Counter

import pytest

import bnsense
from published import SHARED
from support import ROOT, SAMPLES, run, run_json, said, text_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCH, CLOCK, TANK = (SAMPLES / f"{name}.bnet" for name in ("leaky-switch", "slow-clock", "water-tank"))
FIELD = ROOT / "tests" / "formats" / "models" / "field"
UNCERTAIN = SHARED / "uncertain"
EVERYTHING = """targets, factors, probabilities
A, A & !C[-2] | U & V[-2], 0.7
A, A | B & D, 0.3
B, !A & (B | U), 1
C, B[-3] & !B, 0.5
C, C, 0.25
C, B & C, 0.25
Out, A & !C, 1
"""
FILES = {
    "model.bnet": EVERYTHING,
    "costs.csv": "node,cost\nA,3\nB,2\n",
    "stimulus.csv": "t,U,V\n0,1,0\n1,0,0\n2,1,1\n",
    "media.csv": "condition,U,V\nrich,1,1\npoor,0,0\n",
    "mutants.csv": "variant,node,level\nB KO,B,0\nblind,C -> A,0\nno V,V,0\n",
    "cells.csv": "U,V,D,A,B,C,Out\n0,0,0,1,0,0,1\n0,0,0,0,1,0,0\n0,0,0,0,0,0,0\n",
}
# The names of helpers hold a control character, which a view would write as an escape.
HELPER = re.compile(r"[\x00\x01]|\\x0[01]|\\u000[01]|&#[01];|\bcoin\b")
FOR_ANY_GOAL = [
    "",
    "--observe B",
    "--sensor y=A&!B",
    "--input C",
    "--fix B=1",
    "--fix V=0,A=1",
    "--input-mode constant",
    "--input-mode hidden",
    "--target Out",
]
FOR_A_RUN = [
    "--input-mode chosen",
    "--input-mode unknown",
    "--stimulus stimulus.csv",
    "--fix C=0 --target C,A",
]
FOR_A_SNAPSHOT = [
    "--fate Alive=A&!C",
    "--conditions media.csv",
    "--start off",
    "--start A=1 --conditions media.csv --variants mutants.csv",
    "--variants knockouts",
    "--variants mutants.csv --variant-mode hidden",
    "--treat B=0",
    "--treat V=0 --treat C=1 --variants mutants.csv --start off",
    "--fix B=1 --treat B=0 --target Out",
]
FOR_A_DESIGN = ["--exclude A", "--candidates B,Out", "--costs costs.csv", "--alternatives 3"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def answers_without_helpers(command, flags, formats):
    for form in formats:
        result = run(*command.split(), *flags.split(), "--format", form)
        assert result.exit_code in (0, 1), result.output
        assert not HELPER.search(result.output), result.output


def has_a_checked_plan(flags):
    """Design and check the model. If there is a design, save it as `plan.bnet`, and check that too."""
    answers_without_helpers("design model.bnet", flags, ["table", "json", "bnet"])
    answers_without_helpers("check-observable model.bnet", flags, ["table", "json"])
    is_saved = run("design", "model.bnet", *flags.split(), "-o", "plan.bnet").exit_code == 0
    if is_saved:
        assert run("check-observable", "plan.bnet").exit_code == 0
    return is_saved


@pytest.mark.parametrize("flags", FOR_ANY_GOAL + FOR_A_RUN)
@pytest.mark.parametrize("goal", ["initial", "current"])
def test_every_option_works_on_a_run_with_all_three(goal, flags, folder):
    flags += f" --goal {goal} --disturbances D"
    answers_without_helpers("tradeoff model.bnet --max-steps 2", flags, ["table", "json"])
    if has_a_checked_plan(flags):
        steps = run_json("check-observable", "plan.bnet")["horizon"]
        (folder / "readings.csv").write_text(run("simulate", "plan.bnet", "--steps", steps).stdout)
        assert run_json("reconstruct", "plan.bnet", "readings.csv")["status"] == "unique"
        answers_without_helpers("reconstruct plan.bnet readings.csv --max-errors 1", "", ["table", "csv"])


@pytest.mark.parametrize("flags", FOR_ANY_GOAL + FOR_A_SNAPSHOT)
@pytest.mark.parametrize("goal", ["steady", "attractor"])
def test_every_option_works_on_a_snapshot_with_chance_and_delays(goal, flags, folder):
    flags += f" --goal {goal}"
    answers_without_helpers("fates model.bnet", flags, ["table", "json", "csv", "svg"])
    answers_without_helpers("classify model.bnet cells.csv", flags, ["table", "json"])
    if has_a_checked_plan(flags):
        cells = run("simulate", "plan.bnet", "--cells", 12, "--states")
        assert cells.exit_code == 0 and not HELPER.search(cells.output)


@pytest.mark.parametrize(
    "flags",
    [
        *(f"--goal current --disturbances D {flags}" for flags in FOR_A_DESIGN),
        *(f"--goal attractor {flags}" for flags in FOR_A_DESIGN),
        "--disturbances D --explain --coupling xor",
        "--disturbances D --method greedy",
        "--disturbances D --input-mode chosen --max-steps 3",
        "--goal attractor --best-effort --candidates B",
        "--goal attractor --spare 1 --best-effort",
        "--goal attractor --pilot cells.csv",
        "--goal steady --treat B=0 --variants mutants.csv",
    ],
)
def test_every_option_of_a_design_works_and_has_a_report(flags, folder):
    answers_without_helpers("design model.bnet", flags, ["table", "json"])
    assert run("report", "model.bnet", *flags.split(), "-o", "report.html").exit_code in (0, 1)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert not HELPER.search(page)
    assert "Some nodes have several rules" in text_of(page) and "read earlier values" in text_of(page)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("design model.bnet --disturbances D --goal steady", "--disturbances is for a time series"),
        ("fates model.bnet --disturbances D", "leave it out, and use --input-mode hidden"),
        ("design model.bnet --disturbances D --variants knockouts", "--disturbances is for a time series"),
        ("design model.bnet --disturbances A", 'the disturbance "A" is a node with a rule'),
        ("design model.bnet --disturbances D --fix D=1", "both fixed and a disturbance"),
        ("design model.bnet --disturbances Dd", 'did you mean "D"'),
        ("design model.bnet --disturbances D --target D", "no part of the state"),
        ("design model.bnet --disturbances U,V,D --stimulus stimulus.csv", "so it takes no stimulus"),
        ("design model.bnet --sensor y=A[-2]", "only the rule of a node can have one"),
        ("design model.bnet --fate Late=A[-2]", "only the rule of a node can have one"),
        ("design model.bnet --treat A->A=0", "cannot be changed alone"),
        ("design model.bnet --variants .", "cannot be part of an ensemble"),
        ("design model.bnet --disturbances D --input-mode chosen --certificate p.json", "does not cover"),
        ("check-observable model.bnet --notions", "--notions does not cover nodes with several rules"),
        (f"check-observable {CLOCK} --notions", "--notions does not cover delays"),
    ],
)
def test_what_does_not_work_together_is_refused_by_name(command, cause, folder):
    (folder / "other.bnet").write_text(EVERYTHING)
    result = run(*command.split())
    assert result.exit_code == 2 and cause in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--disturbances D --input-mode unknown", "--disturbances has no effect"),
        ("--disturbances D,V --stimulus stimulus.csv", "is a disturbance, which no stimulus sets"),
        ("--disturbances D,U,V --input-mode chosen", "no inputs but its disturbances"),
        ("--disturbances D --exclude D", "which has no effect"),
        ("--coupling xor", "--coupling xor is not used for"),
        ("--explain", "no matrices are shown"),
    ],
)
def test_what_has_no_effect_gets_a_warning(flags, warning, folder):
    assert warning in run("design", "model.bnet", *flags.split()).stderr


def test_a_spec_cannot_ask_for_a_sensor_that_computes_a_rule_by_chance():
    spec = {"rules": {"A": ["B, 0.5", "!B, 0.5"], "B": "B"}, "paths": [["B", "A"]], "couplings": {"A": "xor"}}
    with pytest.raises(bnsense.Error, match="no sensor can compute"):
        bnsense.design(bnsense.load(spec))


def test_a_logic_sensor_does_not_mention_an_earlier_value_that_has_no_effect():
    network = bnsense.load({"A": "A & B | A & B & B[-2]", "B": "A & B"}, observe="A")
    (sensor,) = bnsense.design(network, coupling="xor").sensors
    assert set(sensor.function.names) == {"A", "B"}


def test_an_answer_says_what_it_holds_for_and_which_method_was_used():
    answer = said("design", SWITCH)
    assert "holds for every sequence of the rules that Repressor and Protein take" in answer
    assert "pinning method was used" in answer
    assert "exact method was used" in said("design", SWITCH, "--max-steps", 1)
    assert "The goal must be met for every sequence" in said("check-observable", SWITCH)
    assert "A steady state is one that every rule keeps" in said("design", SWITCH, "--goal", "steady")
    assert "No rule leaves an attractor" in said("fates", SWITCH)
    assert "t = 0" not in said("fates", CLOCK)
    assert "Rules read Inhibitor and mRNA with a delay" in said("design", CLOCK)


def test_a_witness_shows_the_rules_and_the_earlier_values_of_each_run():
    flags = "--goal", "current", "--observe", "Glow,Activator"
    taken = run_json("check-observable", SWITCH, *flags)["witness"]["second_rules"]
    trace = " ".join(str(step["Repressor"]) for step in taken)
    assert f"run 2 takes from t = 0 on: Repressor = {trace}," in said("check-observable", SWITCH, *flags)
    before_last, last = run_json("check-observable", CLOCK)["witness"]["earlier"]["mRNA"][::-1]
    assert f"mRNA = {before_last}{last} at t = -2 to -1. Before run 2" in said("check-observable", CLOCK)


def test_info_names_what_is_uncertain():
    assert "Nodes with several rules: Repressor (2), Protein (2)." in said("info", SWITCH)
    assert "Longest delays: Inhibitor[-2], mRNA[-3]." in said("info", CLOCK)
    assert "Disturbances: Rain." in said("info", TANK, "--disturbances", "Rain")
    assert run_json("info", SWITCH)["probabilities"] == {"Repressor": [0.9, 0.1], "Protein": [0.8, 0.2]}
    record = run_json("info", CLOCK)
    assert (record["delays"], record["edges"], record["sinks"]) == (
        {"Inhibitor": 2, "mRNA": 3},
        7,
        ["Output"],
    )


def test_an_input_is_listed_under_just_its_own_role():
    answer = said("design", TANK, "--goal", "current", "--disturbances", "Rain")
    assert "must be known: Pump, Drain. Disturbances, which need not be known: Rain." in answer
    answer = said("design", TANK, "--goal", "current", "--input-mode", "unknown", "--observe", "Pump,Drain")
    assert "Inputs, which need not be known: Rain." in answer


def test_a_node_that_only_keeps_its_value_can_be_named_as_a_disturbance():
    network = bnsense.loads("A, D & U\nD, D\n", disturbances="D")
    assert (network.nodes, network.inputs, network.disturbances) == (("A",), ("U", "D"), ("D",))


def test_a_designed_file_keeps_its_disturbances_until_a_snapshot_hides_them(folder):
    run("design", TANK, "--goal", "current", "--disturbances", "Rain", "-o", "plan.bnet")
    table = run("simulate", "plan.bnet", "--steps", 2).stdout
    assert table.startswith("t,Pump,Drain,") and "Rain" not in table
    (folder / "all.csv").write_text(run("simulate", "plan.bnet", "--steps", 2, "--states").stdout)
    assert "as it is a disturbance" in run("reconstruct", "plan.bnet", "all.csv").stderr
    assert "use --input-mode hidden" in run("fates", "plan.bnet").stderr
    hidden = run("fates", "plan.bnet", "--input-mode", "hidden", "--format", "json")
    assert (
        "count as hidden inputs" in hidden.stderr
        and "Rain" in json.loads(hidden.stdout)["fates"][0]["values"]
    )


def test_a_disturbance_takes_the_place_of_a_files_stimulus(folder):
    run("design", "model.bnet", "--disturbances", "D", "--stimulus", "stimulus.csv", "-o", "plan.yaml")
    assert "--disturbances takes the place of this file's stimulus for V" in said(
        "check-observable", "plan.yaml", "--disturbances", "V"
    )


@pytest.mark.parametrize("together", [False, True])
def test_rules_are_drawn_by_their_probabilities(together):
    rules = {"A": ["1, 0.7", "A, 0", "0, 0.3"], "B": ["1, 0.7", "B, 0", "0, 0.3"]}
    network = bnsense.load({"rules": rules, "switch_together": together})
    counts = Counter(bnsense.simulate(network, 4000, states=True).rows[1:])
    expected = (
        {(1, 1): 0.7, (0, 0): 0.3} if together else {(1, 1): 0.49, (1, 0): 0.21, (0, 1): 0.21, (0, 0): 0.09}
    )
    assert {state: count / 4000 for state, count in counts.items()} == pytest.approx(expected, abs=0.03)


def test_a_run_at_rest_stays_there_and_one_that_cannot_rest_follows_its_rules():
    resting = bnsense.load({"A": ["A[-2], 0.5", "A & B, 0.5"], "B": "B"}, observe="A,B")
    run_at_rest = bnsense.simulate(resting, 6, goal="steady", initial="A=1")
    assert set(run_at_rest.rows) == {(1, 1)}
    assert bnsense.reconstruct(resting, run_at_rest, goal="steady").status == "unique"
    restless = bnsense.load({"A": ["1, 0.9", "0, 0.1"]}, observe="A")
    assert sum(level for (level,) in bnsense.simulate(restless, 100, goal="steady").rows) > 75


def test_a_picture_marks_several_rules_delays_and_disturbances(folder):
    flags = "draw", "model.bnet", "--disturbances", "D", "--goal", "current", "--format"
    dot = run(*flags, "dot").stdout
    assert re.findall(r'"(\w+)" \[label="\w+", shape=box3d', dot) == ["A", "C"]
    delayed = re.findall(r'"(\w+)" -> "(\w+)" \[.*label="\[(.*)\]"', dot)
    assert sorted(delayed) == [("B", "C", "-3,-1"), ("C", "A", "-2"), ("V", "A", "-2")]
    svg = run(*flags, "svg").stdout
    assert re.findall(r'delayed" data-source="(\w+)"', svg) == [source for source, _, _ in delayed]
    assert all(f">{text}<" in svg for text in ("several rules", "read with a delay", "disturbance", "-3,-1"))
    assert not HELPER.search(dot + svg)
    assert "delay" not in run("draw", TANK, "--format", "svg").stdout


def test_the_wiring_has_the_signs_of_all_rules_at_all_steps():
    network = bnsense.load({"A": ["B, 0.5", "!B & !C[-2], 0.5"], "B": "A & !A[-3]"})
    assert sorted(network.wiring().edges(data="sign")) == [("A", "B", 0), ("B", "A", 0), ("C", "A", -1)]


@pytest.mark.parametrize(
    ("name", "goal", "cost"),
    [
        ("probabilistic.bnet", "initial", 1),
        ("probabilistic.bnet", "current", 1),
        ("time-delay.bnet", "initial", 1),
        ("time-delay.bnet", "attractor", 1),
    ],
)
def test_the_two_field_files_get_answers(name, goal, cost):
    assert run_json("design", FIELD / name, "--goal", goal, "--method", "exact")["cost"] == cost


@pytest.mark.skipif(not UNCERTAIN.is_dir(), reason="this needs the files of other tools")
@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("PanNet_Model.txt", [45, 13, 0, 1]),
        ("Trairatphisan2014_case3.txt", [5, 0, 0, 0]),
        ("examplePBN.txt", [2, 2, 1, 1]),
        ("test2.pbn", [3, 3, 0, 0]),
    ],
)
def test_published_files_get_a_certified_design_for_each_goal(name, costs, tmp_path):
    for goal, cost in zip(("initial", "current", "steady", "attractor"), costs):
        limit = 5 if goal in ("initial", "current") else None
        design = bnsense.design(
            UNCERTAIN / name, goal=goal, max_steps=limit, certificate=tmp_path / "proof.json"
        )
        assert (design.cost, design.optimal) == (cost, True)
        assert bnsense.verify(UNCERTAIN / name, tmp_path / "proof.json").proven
