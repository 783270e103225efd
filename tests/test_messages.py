"""A message names an option as a flag on the command line and in JSON, and as a keyword in Python."""

import ast
import pickle
import re
import warnings

import pytest

import bnsense
from bnsense.errors import located
from bnsense.messages import Message, Note, Option, command, in_python, joined, with_text_replaced
from support import CELL_FATE, ROOT, run, run_json


@pytest.mark.parametrize(
    ("part", "flag", "keyword"),
    [
        (Option("fix"), "--fix", "fix="),
        (Option("input_mode", "hidden"), "--input-mode hidden", 'input_mode="hidden"'),
        (Option("max_steps", 1), "--max-steps 1", "max_steps=1"),
        (Option("nearest", True), "--nearest", "nearest=True"),
        (command("classify"), "`bnsense classify`", "classify()"),
    ],
)
def test_both_spellings_survive_what_is_done_to_a_message(part, flag, keyword):
    message = with_text_replaced(joined("; ", ["{it}", Message("use ", part)]), "{it}", "no")
    message = pickle.loads(pickle.dumps(located(Note(message), "a.bnet", 3)))
    assert isinstance(message, Note)
    assert (message, in_python(message)) == (f"a.bnet:3: no; use {flag}", f"a.bnet:3: no; use {keyword}")


def test_a_warning_has_keywords_in_python_and_flags_in_its_record():
    with pytest.warns(UserWarning, match="max_steps= has no effect"):
        design = bnsense.design(CELL_FATE, goal="steady", max_steps=2)
    record = run_json("design", CELL_FATE, "--goal", "steady", "--max-steps", 2)
    assert design.to_dict()["warnings"] == record["warnings"] == list(design.warnings)
    assert "--max-steps has no effect" in record["warnings"][0]


@pytest.mark.parametrize("name", ["--fix", "max-steps", "--fix " * 200])
def test_what_a_user_gave_stays_as_it_is(name):
    with pytest.raises(bnsense.Error) as raised:
        bnsense.design(CELL_FATE, exclude=[name.strip()])
    assert f'"{name.strip()}"'[:200] in raised.value.cause


def test_a_long_cause_is_shortened_in_both_spellings():
    cause = bnsense.Error(Message("x" * 1000, Option("fix"))).cause
    assert len(cause) == len(in_python(cause)) == 601
    assert cause.endswith("x--fix") and in_python(cause).endswith("xfix=")


def test_no_text_below_the_views_spells_a_flag():
    def spelt(path):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        wordings = [call.args[0] for call in calls if ast.unparse(call.func) == "Wording"]
        texts = set(ast.walk(tree)).difference(docstrings, wordings)
        values = (str(text.value) for text in texts if isinstance(text, ast.Constant))
        return [(path.name, value) for value in values if re.search(r"(?<![\w-])--[a-z]|`bnsense ", value)]

    folders = "api", "operations", "formats", "readings", "search", "proofs", "pinning", "network"
    paths = [path for folder in folders for path in (ROOT / "bnsense" / folder).rglob("*.py")]
    assert paths and [found for path in paths for found in spelt(path)] == []


def test_what_an_answer_keeps_is_plain_text():
    with pytest.warns(UserWarning):
        design = bnsense.design(CELL_FATE, goal="steady", max_steps=2)
        network = bnsense.load(CELL_FATE, cfg=CELL_FATE)
    assert list(map(type, (*design.warnings, *network.warnings))) == [str, str]


def test_verify_names_keywords_too(tmp_path):
    model, proof = tmp_path / "model.cnet", tmp_path / "proof.json"
    model.write_text(".v 2\n.n 1 0\n.n 2 1 2\n1 1\n0 0\n")
    with pytest.warns(UserWarning, match="use input=") as issued:
        bnsense.design(model, certificate=proof)
        assert bnsense.verify(model, proof).proven
    assert [(each.filename, "--" in str(each.message)[len(str(model)) :]) for each in issued] == [
        (__file__, False)
    ] * 2


def test_an_empty_column_of_groups_is_named_with_its_option(tmp_path):
    cells = tmp_path / "cells.csv"
    cells.write_text("cell,Akt,Bax,sample\nc1,1,0,\nc2,0,1,\n")
    assert (
        'the column "sample" of --by is empty' in run("classify", CELL_FATE, cells, "--by", "sample").stderr
    )
    with pytest.raises(bnsense.Error, match='the column "sample" of by= is empty'), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        bnsense.classify(CELL_FATE, cells, by="sample")
