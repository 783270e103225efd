"""The package is as docs/architecture.md says, and its recipes work when they are followed on a copy."""

import ast
import csv
import json
import re
import shutil
import subprocess
import sys

import pytest

from listing import Model
from schema import records_in
from support import ROOT, TCELL, run_json, subsets
from variant_listing import Family, mutated

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a command in a copy that has each new module and each changed line of the page."""
    folder = tmp_path_factory.mktemp("recipes")
    shutil.copytree(ROOT / "bnsense", folder / "bnsense", ignore=shutil.ignore_patterns("__pycache__"))
    for name, code in re.findall(r"```python\n# (\S+)\n(.*?)```", PAGE, re.DOTALL):
        (folder / name).write_text(code, encoding="utf-8")
    for name, before, added in re.findall(r"```diff\n# (\S+)\n (.*\n)((?:\+.*\n)+)```", PAGE):
        text = (folder / name).read_text(encoding="utf-8")
        assert text.count(before) == 1
        (folder / name).write_text(
            text.replace(before, before + re.sub(r"(?m)^\+", "", added)), encoding="utf-8"
        )

    def command(*arguments, status=0):
        words = [sys.executable, "-m", "bnsense", *map(str, arguments)]
        done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8")
        assert (done.returncode, done.stderr) == (status, "")
        return done.stdout

    return command


def test_a_new_goal(extended, tmp_path):
    model, plan, readings = ROOT / "samples" / "drosophila.bnet", tmp_path / "plan.bnet", tmp_path / "r.csv"
    record = json.loads(extended("design", model, "--goal", "prompt", "--format", "json"))
    same = run_json("design", model, "--goal", "current", "--max-steps", 2)
    assert (record["cost"], record["optimal"]) == (same["cost"], True)
    extended("design", model, "--goal", "prompt", "-o", plan)
    assert extended("check-observable", plan).startswith("Observable")
    assert extended("check-observable", model, "--goal", "prompt", status=1).startswith("Unobservable")
    assert "It would suffice" in extended(
        "design", model, "--goal", "prompt", "--candidates", "wg1", status=1
    )
    assert "optimal" in extended("tradeoff", model, "--goal", "prompt")
    assert "Prompt state" in extended("report", model, "--goal", "current")
    extended("simulate", plan, "--steps", 2, "-o", readings)
    assert extended("reconstruct", plan, readings).startswith("Unique")


@pytest.mark.parametrize("mode", [None, "known", "hidden"])
def test_a_new_goal_for_a_snapshot(extended, tmp_path, mode):
    """C oscillates while A is on, and the attractor in which all is off does not count."""
    model, plan, cells = tmp_path / "model.bnet", tmp_path / "plan.bnet", tmp_path / "cells.csv"
    rules = {"A": "A", "B": "B", "C": "A & !C", "S": "A | B", "T": "A & C | B"}
    model.write_text("".join(f"{node}, {rule}\n" for node, rule in rules.items()))
    models, question = {"wild type": Model(rules, [])}, ["--goal", "decided", "--target", "S,T", "--quiet"]
    if mode:
        (tmp_path / "mutants.csv").write_text("variant,node,level\nC KO,C,0\n")
        models["C KO"] = mutated(models["wild type"], {"C": (0, 0)})
        question += ["--variants", tmp_path / "mutants.csv", "--variant-mode", mode]

    def fewest(*rules):
        family = Family(models, mode, "attractor", ["S", "T"], rules)
        return family, next(len(nodes) for nodes in subsets("ABC") if not family.blind_pairs(list(nodes)))

    family, cost = fewest("has_a_target_on", "are_opposite")
    assert cost < fewest()[1]
    record = json.loads(extended("design", model, *question, "--format", "json"))
    assert (record["cost"], record["optimal"]) == (cost, True)
    table = extended("design", model, *question)
    assert "Which readings mean which fate" in table and "no target on" not in table
    extended("design", model, *question, "-o", plan)
    assert extended("check-observable", plan).startswith("Observable")
    fates = json.loads(extended("fates", model, *question, "--format", "json"))["fates"]
    assert len(fates) == len({str(family.fate(space)) for _, _, space in family.attractors})
    rows = list(csv.DictReader(extended("simulate", plan, "--cells", 20, "--states").splitlines()))
    assert {row["S"] for row in rows} == {"1"}
    cells.write_text("cell,A,B\nc1,0,0\nc2,0,1\n")
    if mode is None:
        rows = json.loads(extended("classify", model, cells, *question, "--format", "json"))["rows"]
        assert [row["status"] for row in rows] == ["inconsistent", "unique"]


def test_a_new_format(extended, tmp_path):
    extended("convert", TCELL, "-o", tmp_path / "tcell.says")
    assert (tmp_path / "tcell.says").read_text().startswith("AP1 follows ")
    [again] = records_in(extended("convert", tmp_path / "tcell.says", "--format", "json"))
    assert again["rules"] == run_json("convert", TCELL)["rules"]
    assert records_in(extended("info", tmp_path, "--format", "json"))[0]["edges"] == 55


def test_the_tests_and_the_package_have_the_same_folders():
    def folders(top, pattern):
        return {path.parent.relative_to(ROOT / top) for path in (ROOT / top).rglob(pattern)}

    assert folders("tests", "test_*.py") == folders("bnsense", "[!_]*.py")


def test_the_page_names_every_folder():
    layout = PAGE.split("```")[1]
    folders = {path.parent.name for path in (ROOT / "bnsense").glob("*/**/__init__.py")}
    assert [folder for folder in folders if not re.search(rf"\b{folder}/", layout)] == []


def test_every_module_and_public_name_has_a_docstring():
    def undocumented(node, name):
        if not ast.get_docstring(node) and not any(map(is_exempt, getattr(node, "decorator_list", ()))):
            yield name
        for child in () if isinstance(node, ast.FunctionDef) else node.body:
            if isinstance(child, ast.ClassDef | ast.FunctionDef) and not child.name.startswith("_"):
                yield from undocumented(child, f"{name}:{child.name}")

    def is_exempt(decorator):
        return ast.unparse(decorator) == "overload"

    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "bnsense").rglob("*.py")}
    assert [name for path, tree in trees.items() for name in undocumented(tree, path.name)] == []
