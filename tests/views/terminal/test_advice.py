"""A table fits the screen, and the commands that it ends with can be pasted."""

import shlex

import pytest

from bnsense.network.fates import Fate
from bnsense.views.fate_words import has_overlapping_rows
from published import corpus_file
from support import CELL_FATE, PHENOTYPES, TCELL, run, run_json

LEVELS = 'rules: {X_b1: "X_b1 | X_b2", X_b2: "X_b1 & X_b2"}\nlevels: {X: 2}'


def commands_in(result):
    return [shlex.split(line)[1:] for line in result.stdout.splitlines() if line.startswith("  bnsense ")]


def flat(result):
    return " ".join(result.stdout.split())


def test_the_first_command_leads_to_the_others(tmp_path):
    path = tmp_path / "my model.bnet"
    path.write_bytes(TCELL.read_bytes())
    result = run("design", path, "--observe", "NFAT", "--coupling", "xor")
    assert "not proven the fewest" in flat(result) and result.stdout.endswith("--goal attractor\n")
    records = [run_json(*command) for command in commands_in(result)]
    assert [(each["goal"], each["method"]) for each in records] == [
        ("initial", "exact"),
        ("current", "exact"),
        ("attractor", "exact"),
    ]
    assert all(each["outputs"][0]["name"] == "NFAT" for each in records)


def test_so_does_the_default_for_levels_but_not_a_chosen_goal():
    goals = [command[-1] for command in commands_in(run("design", "-", stdin=LEVELS))]
    assert goals == ["current", "attractor"]
    assert not commands_in(run("design", TCELL, "--goal", "current"))


@pytest.mark.parametrize(("goal", "warns"), [("initial", True), ("current", True), ("steady", False)])
def test_maboss_is_not_synchronous(goal, warns):
    model = "Node A { logic = !B; }\nNode B { logic = !A; }"
    assert ("not synchronous" in run("design", "-", "--goal", goal, stdin=model).stderr) == warns


@pytest.mark.parametrize(
    ("model", "arguments", "why", "points_to_hidden"),
    [
        ("A, U\nB, A & V", ["--goal", "attractor"], "The inputs decide everything", True),
        ("A, U\nB, A & V", ["--goal", "current"], "the inputs decide everything", True),
        ("A, 1\nB, A | U", ["--goal", "attractor"], "only one fate", False),
        ("A, 1", ["--goal", "current"], "forgets its start", False),
        ("A, !A", ["--goal", "steady"], "no steady state", False),
        ("A, A & U", ["--goal", "steady", "--observe", "A"], "measured already suffice", False),
    ],
)
def test_no_sensors_says_why(model, arguments, why, points_to_hidden):
    result = run("design", "-", *arguments, stdin=model)
    assert why in flat(result) and ("--input-mode hidden" in result.stdout) == points_to_hidden


def test_only_inputs_that_matter_must_be_known():
    result = run("design", CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES)
    assert "must be known: Growth.\nYou need not know Stress." in result.stdout
    assert "oscillates" not in result.stdout


def switches(count, sinks):
    """Each input sets a long-named node of its own, and some of those a sink."""
    rules = [f"a_long_name_of_a_kinase_{n}, a_long_name_of_a_ligand_{n}" for n in range(count)]
    rules += [f"phenotype_{n}, a_long_name_of_a_kinase_{n} & Memory" for n in range(sinks)]
    return "\n".join([*rules, "Memory, Memory | " + " & ".join(rule.split(",")[0] for rule in rules[:count])])


@pytest.mark.parametrize(
    ("count", "sinks", "heading"),
    [
        (3, 2, "Which readings mean which fate\n"),
        (40, 2, "Which readings mean which fate of the 2 sinks that vary"),
        (40, 0, "Which readings mean which fate of a_long_name_of_a_kinase_0"),
        (40, 12, "Which readings mean which fate of phenotype_0, phenotype_1, phenotype_2"),
    ],
)
def test_a_long_key_gives_way_to_a_shorter_one(tmp_path, count, sinks, heading):
    (tmp_path / "m.bnet").write_text(switches(count, sinks))
    result = run("design", tmp_path / "m.bnet", "--goal", "attractor")
    lines = result.stdout.splitlines()
    assert heading in result.stdout and len(lines) <= 60
    assert all(len(line) <= 80 for line in lines if not line.startswith("  bnsense"))
    narrower = [command for command in commands_in(result) if "--conditions" not in command]
    assert len(narrower) == (count > 3)
    for command in narrower:
        assert "Which readings mean which fate\n" in run(*command).stdout


@pytest.mark.parametrize(("count", "is_advised"), [(3, False), (4, True)])
def test_a_key_that_needs_many_inputs_leads_to_conditions(tmp_path, monkeypatch, count, is_advised):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.bnet").write_text(switches(count, 0))
    (tmp_path / "conditions.csv").write_text("condition,a_long_name_of_a_ligand_0\nplain,0\ninduced,1\n")
    commands = commands_in(run("design", "m.bnet", "--goal", "attractor"))
    advised = [command for command in commands if "--conditions" in command]
    assert len(advised) == is_advised
    for command in advised:
        assert list(run_json(*command)["conditions"]) == ["plain", "induced"]


def test_inputs_that_no_condition_names_can_be_set_to_0(tmp_path):
    (tmp_path / "media.csv").write_text("condition,Stress\ncalm,0\nstressed,1\n")
    asked = "design", CELL_FATE, "--target", PHENOTYPES, "--conditions", tmp_path / "media.csv"
    (command,) = commands_in(run(*asked))
    record = run_json(*command)
    assert (record["fixed"], record["open_inputs"]) == ({"Growth": 0}, [])
    assert "no condition names" not in flat(run(*command))


def test_a_name_wider_than_the_screen_is_not_broken():
    name = "x" * 100
    text = run("design", "-", "--goal", "steady", stdin=f"{name}, {name}\n").stdout
    assert {word for word in text.split() if "xx" in word} == {name}


@pytest.mark.parametrize("number", ["070", "113", "119", "179"])
def test_published_models_fit_one_screen(number):
    text = run("design", corpus_file(number), "--goal", "attractor").stdout
    assert len(text.splitlines()) <= 60 and ("Which readings" in text or " fates of " in text)


def test_info_lists_nodes_and_sinks():
    assert run_json("info", CELL_FATE)["sinks"] == PHENOTYPES.split(",")
    assert "Nodes: Akt, Bax," in flat(result := run("info", CELL_FATE)) and "phenotypes: Apoptosis," in flat(
        result
    )


def test_very_many_markers_still_fit_one_screen():
    model = "".join(f"a_long_name_of_a_switch_{n}, a_long_name_of_a_switch_{n}\n" for n in range(100))
    result = run("design", "-", "--goal", "steady", stdin=model)
    assert len(result.stdout.splitlines()) <= 60 and "40 more markers: --format csv" in result.stdout


@pytest.mark.parametrize(
    ("rows", "overlap"),
    [
        (([{"A": 1}], [{"B": 1}]), True),
        (([{"A": 1}, {"B": 1}], [{"A": 0, "B": 0}]), False),
        (([{"A": "0..1"}], [{"A": "1..2"}]), True),
        (([{"A": "0..1"}], [{"A": 2}]), False),
    ],
)
def test_rows_of_two_fates_overlap(rows, overlap):
    fates = [Fate(name, {}, readings=tuple(own)) for name, own in zip("xy", rows)]
    assert has_overlapping_rows(fates) == overlap


def test_a_key_explains_its_overlapping_rows(tmp_path):
    note, plan, page = "match two fates fit no attractor", tmp_path / "plan.bnet", tmp_path / "plan.html"
    question = (CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES)
    run("design", *question, "-o", plan)
    run("report", plan, "-o", page)
    assert note in flat(run("design", *question))
    assert note in page.read_text(encoding="utf-8")
    assert note not in flat(run("design", "-", "--goal", "steady", stdin="A, A\n"))
