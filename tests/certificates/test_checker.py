"""The checker as a referee meets it: one short file, run alone on files from a stranger."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import checker
from listing import assignments, compiled
from support import TCELL, expressions

RELEASED = Path(__file__).parent / "format-1"
MODEL = RELEASED / "model.bnet"
SOURCE = Path(checker.__file__).read_text(encoding="utf-8")


def test_it_is_short_and_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names
    assert not {node.id for node in nodes if isinstance(node, ast.Name)} & {"eval", "exec", "__import__"}
    assert len(SOURCE.splitlines()) <= 800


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


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json*")), ids=lambda path: path.name)
def test_a_released_certificate_is_still_verified(path):
    result = bnsense.verify(RELEASED / "levels.bnet" if path.name.startswith("levels") else MODEL, path)
    assert (result.reason, result.converted) == (None, False)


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


@pytest.mark.parametrize(
    "text",
    [
        "",
        "A, B and C",
        "A, B &",
        "A, (B",
        "A, B)",
        "A, B && C",
        "A, B ^ C",
        "A, B\nA, C",
        "A, B, 0.5",
        "1, A",
        '# bnsense: names {"A": "B"}\nA, B',
        '# bnsense: names {"B": "1"}\nA, B',
        '# bnsense: reporters {"B": "B"}\nA, B\nB, A',
        '# bnsense: levels {"A": 1000000000}\nA, B',
        "# bnsense: inputs [[]]\nA, B",
    ],
)
def test_what_is_not_plain_is_not_guessed_at(text):
    with pytest.raises(checker.UnreadableError):
        checker.read_model(text.encode())


def test_a_model_may_be_saved_by_windows_and_in_another_order():
    header, *rules = MODEL.read_text().splitlines()
    data = "\r\n".join([header.upper(), "", "# a comment", *reversed(rules)]).encode("utf-8-sig")
    stated = checker.read_certificate((RELEASED / "current.json").read_bytes())
    assert checker.check(checker.read_model(data), stated)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no JSON"),
        (b"[" * 200_000, "no JSON"),
        (gzip.compress(b"{}")[:-9], "no JSON"),
        (b'{"schema": 1}', "no certificate"),
        (b'{"certificate": "bnsense", "format": 2}', "format 1"),
        (b'{"horizon": 1, "horizon": 9}', "stands twice"),
        (gzip.compress(b" " * 2**21), "larger than 1 MiB"),
    ],
)
def test_what_is_no_certificate_is_refused(data, cause, monkeypatch):
    monkeypatch.setattr(checker, "MAX_BYTES", 2**20)
    with pytest.raises(checker.UnreadableError, match=cause):
        checker.read_certificate(data)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"least": True}, 'the field "least" is invalid'),
        ({"horizon": True}, 'the field "horizon" is invalid'),
        ({"horizon": -1}, "the horizon is invalid"),
        ({"verdict": "unique"}, "the verdict or the horizon is invalid"),
        ({"lower_bound": float("nan")}, "gives a lower bound of"),
        ({"cost": None}, "a cost is missing"),
        ({"cost": 0}, "the sensors cost"),
        ({"costs": {"A": "1e999999999"}}, "a cost is not like"),
        ({"costs": {"A": -1}}, "a cost is not like"),
        ({"sensors": [{"name": "A", "expression": "B"}]}, '"A" is misnamed'),
        ({"fixed": {"Z": 0}}, 'only the claim has "Z"'),
        ({"inputs": ["U", "A"]}, "stands twice"),
        ({"targets": ["U"]}, "a target is no node"),
        ({"input_mode": "chosen"}, "malformed"),
        ({"fates": {"F": "A"}}, "does not fit the goal"),
    ],
)
def test_a_claim_that_makes_no_sense_is_not_proven(change, reason):
    stated = json.loads((RELEASED / "current.json").read_bytes())
    with pytest.raises(checker.NotProvenError, match=reason):
        checker.check(checker.read_model(MODEL.read_bytes()), stated | change)


@pytest.mark.parametrize(
    ("limit", "reason"), [("MAX_LITERALS", "more literals"), ("MAX_DIAGRAM_STEPS", "too large")]
)
def test_the_memory_is_bounded(limit, reason, monkeypatch):
    monkeypatch.setattr(checker, limit, 1)
    assert reason in bnsense.verify(MODEL, RELEASED / "current.json").reason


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
