"""The checker as a referee meets it: one file, run alone on files from a stranger."""

import ast
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import checker
from listing import assignments, compiled
from support import JUNK, TCELL, expressions, places_in

RELEASED = Path(__file__).parent / "format-1"
MODEL = RELEASED / "model.bnet"
SOURCE = Path(checker.__file__).read_text(encoding="utf-8")


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names
    assert not {node.id for node in nodes if isinstance(node, ast.Name)} & {"eval", "exec", "__import__"}


def test_it_runs_alone(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    bnsense.design(TCELL, goal="current", certificate=tmp_path / "proof.json.gz")

    def alone(*arguments):
        words = [sys.executable, "-I", "-S", "checker.py", *arguments]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, (done.stdout + done.stderr).splitlines()[0]

    assert alone(TCELL, "proof.json.gz") == (0, "Proven.")
    assert alone(MODEL, "proof.json.gz") == (1, 'Not proven: only the model has "A".')
    assert alone(TCELL, "absent") == (2, "absent: cannot be read: No such file or directory")
    assert alone("checker.py", "proof.json.gz")[1].startswith("checker.py:1: this is no plain rule")
    assert alone()[0] == 2


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
def test_a_reader_that_has_left_changes_no_verdict():
    folder, (reading, writing) = RELEASED.with_name("format-4"), os.pipe()
    os.close(reading)
    words = [sys.executable, checker.__file__, folder / "model.bnet", folder / "attractor.json"]
    done = subprocess.run(words, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json*")), ids=lambda path: path.name)
def test_a_released_certificate_is_still_verified(path):
    result = bnsense.verify(RELEASED / "levels.bnet" if path.name.startswith("levels") else MODEL, path)
    assert (result.reason, result.converted) == (None, False)


@pytest.mark.parametrize("name", ["attractor.json", "steady.json", "unobservable.json"])
def test_so_is_one_of_format_2(name):
    folder = RELEASED.with_name("format-2")
    result = bnsense.verify(folder / "model.bnet", folder / name)
    assert (result.reason, result.converted) == (None, False)
    assert "Only what lies in the smallest trap space around the start counts." in result.claim


@pytest.mark.parametrize("name", ["current.json", "attractor.json", "unobservable.json"])
def test_so_is_one_of_format_3(name):
    folder = RELEASED.with_name("format-3")
    result = bnsense.verify(folder / "model.bnet", folder / name)
    assert (result.reason, result.converted) == (None, False)
    words = " ".join(result.claim)
    assert "nobody records which: A, C." in words and "delays are: C = 2, U = 2, B = 3." in words
    assert ("may change at any step: D." in words) == (name != "attractor.json")


def test_so_is_one_of_format_4():
    folder = RELEASED.with_name("format-4")
    result = bnsense.verify(folder / "model.bnet", folder / "attractor.json")
    assert (result.reason, result.converted) == (None, False)
    assert "The design costs 4.5, which is optimal." in result.claim
    assert b'"cores"' in (folder / "attractor.json").read_bytes()


@given(expressions(list("ABCD"), 12), st.permutations(range(4)))
def test_a_rule_has_the_values_of_its_text(text, order):
    meaning = {name: (1, [bit]) for bit, name in enumerate("ABCD")}
    rule = checker.Rule(checker.tokens_of(text), meaning, order, checker.MAX_DIAGRAM_STEPS)
    for values in assignments("ABCD"):
        on = frozenset(bit for bit, name in enumerate("ABCD") if values[name])
        assert rule.at(on) == compiled(text)(values)
        near = {compiled(text)(values | others) for others in assignments("AB")}
        assert rule.is_always(rule.at(on), on, frozenset([0, 1])) == (len(near) == 1)


def test_and_binds_tighter_than_or_at_any_depth():
    deep = "(" * 20_000 + "!A | B & !!C" + ")" * 20_000
    rule = checker.Rule(checker.tokens_of(deep), {name: (1, [bit]) for bit, name in enumerate("ABC")}, [], 99)
    assert [rule.at(frozenset(on)) for on in ([], [0], [0, 1], [0, 1, 2])] == [1, 0, 0, 1]


def test_a_model_may_be_saved_by_windows_and_in_another_order():
    header, *rules = MODEL.read_text().splitlines()
    data = "\r\n".join([header.upper(), "", "# a comment", *reversed(rules)]).encode("utf-8-sig")
    stated = checker.read_certificate((RELEASED / "current.json").read_bytes())
    assert checker.check(checker.read_model(data), stated)


@given(st.sampled_from(sorted(RELEASED.parent.glob("format-*/*.json"))), st.randoms(use_true_random=False))
def test_any_value_in_any_place_gets_a_verdict(path, generator):
    model = checker.read_model(
        path.with_name("levels.bnet" if "levels" in path.name else "model.bnet").read_bytes()
    )
    for _ in range(10):
        stated = checker.read_certificate(path.read_bytes())
        places = list(places_in(stated))
        tree, key = generator.choice(generator.choice([places, [(stated, key) for key in stated]]))
        tree[key] = deepcopy(
            generator.choice([*JUNK, *(tree[key] for tree, key in generator.sample(places, 9))])
        )
        with suppress(checker.NotProvenError):
            assert checker.check(model, stated)


@given(st.sampled_from(sorted(RELEASED.glob("[!l]*.json"))), st.randoms(use_true_random=False))
def test_damaged_files_get_a_verdict_or_a_refusal(path, generator):
    files = [MODEL.read_bytes(), path.read_bytes()]
    assert checker.check(checker.read_model(files[0]), checker.read_certificate(files[1]))
    for _ in range(10):
        damaged = list(map(bytearray, files))
        data = generator.choice(damaged)
        start = generator.randrange(len(data))
        data[start : start + generator.randrange(3)] = generator.choice(
            [b"", *b'0 9 - [ , " ( ! \xff'.split()]
        )
        with suppress(checker.UnreadableError, checker.NotProvenError):
            assert checker.check(checker.read_model(damaged[0]), checker.read_certificate(bytes(damaged[1])))
