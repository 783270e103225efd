"""The printed claim says all that the proof assumes, and no text of a stranger can pass for part of it."""

import hashlib
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import checker
from support import run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RING = "A, B\nB, C\nC, A & U\n"


@pytest.fixture
def claimed(tmp_path):
    """Designs for a model, and gives the claim that the checker proves, as one line."""

    def claim(text, name="model.bnet", function=bnsense.design, **options):
        (tmp_path / name).write_bytes(text.encode())
        function(tmp_path / name, certificate=tmp_path / "proof.json", **options)
        result = bnsense.verify(tmp_path / name, tmp_path / "proof.json")
        assert result.proven
        return " ".join(result.claim)

    return claim


def test_an_optimum_names_its_step_limit(claimed):
    text = claimed(RING, max_steps=1)
    assert "costs 2, which is optimal within the step limit of 1." in text
    assert "less than 2 does so, from readings at steps 0 to 1." in text
    assert "step limit" not in claimed(RING, max_steps=1, goal="steady")


@pytest.mark.parametrize("goal", ["initial", "current", "steady", "attractor"])
def test_it_says_how_nodes_and_inputs_change(goal, claimed):
    text, is_snapshot = claimed(RING, goal=goal), goal in ("steady", "attractor")
    assert "nodes update at once" in text
    assert ("are held still" in text, "may change at any step" in text) == (is_snapshot, not is_snapshot)
    assert ("also true if the model has no fixed point" in text) == (goal == "steady")


def test_it_names_the_model_by_its_nodes_and_the_digest_of_its_file(claimed):
    digest = hashlib.sha256(RING.encode()).hexdigest()
    assert f"The model has 3 nodes, and its file has the SHA-256 digest {digest}." in claimed(RING)


def test_a_converted_model_has_the_digest_of_what_convert_writes(claimed, tmp_path):
    text = claimed('rules: {A: B, B: "!A"}', "model.yaml")
    run("convert", tmp_path / "model.yaml", "-o", tmp_path / "plain.bnet")
    assert hashlib.sha256((tmp_path / "plain.bnet").read_bytes()).hexdigest() in text


@pytest.mark.parametrize("operator", ["&", "and"], ids=["plain", "converted"])
def test_it_says_what_comments_have_changed(operator, claimed):
    comments = 'levels {"X": 2}', 'names {"A": "B", "B": "A"}', 'reporters {"y": "y"}'
    rules = f"X_b1, A\nX_b2, A {operator} X_b1\nA, B\nB, B\ny, A & B\n"
    text = claimed("".join(f"# bnsense: {comment}\n" for comment in comments) + rules)
    assert "X from 0 to 2." in text and "The model has 3 nodes" in text
    assert re.search("comment in the model renames [^.]*: A to B, B to A.", text)
    assert "no nodes but reporters: y." in text


@pytest.mark.parametrize(
    ("cost", "printed"), [("5/2", "2.5"), ("1/3", "1/3"), (f"{2**61 - 121}/2", f"{2**61 - 121}/2")]
)
def test_a_cost_is_printed_exactly(cost, printed, claimed):
    text = claimed("A, A\n", costs={"A": cost})
    assert (
        f"costs {printed}, which is optimal. No choice of nodes that costs less than {printed} does" in text
    )


def test_a_node_that_is_excluded_is_not_listed_as_a_candidate(claimed):
    assert "Only these may be measured: A, C." in claimed(RING, candidates="A,B,C", exclude="B")


@pytest.mark.parametrize(
    "name", ["A, B, Dead", 'A" = A, "B', "A” = A, “B", "none", "A. Sensors: none", "\u05d0"]
)
def test_a_name_is_printed_as_one_name(name, claimed):
    text = claimed(RING, goal="steady", fate={name: "C"})
    assert f"Targets: {json.dumps(name)} = C." in text


def test_a_node_may_be_called_like_a_symbol_or_a_word(claimed):
    text = claimed('rules: {"&": \'"&"\', none: none, NF-κB: NF-κB}', "model.yaml")
    assert 'Sensors: "&", "none", "NF-κB".' in text


@given(st.text())
def test_a_quoted_name_reads_back_and_holds_no_sign_that_could_deceive(name):
    text = checker.quoted(name)
    assert json.loads(text) == name and checker.tokens_of(text) == [name]
    assert text.isprintable() and all(sign.isascii() or sign.isalpha() for sign in text)


def test_a_reason_cannot_start_a_line_of_its_own(claimed, tmp_path):
    claimed(RING)
    forged = json.loads((tmp_path / "proof.json").read_text()) | {"fixed": {"x" * 70 + " Proven. " * 20: 0}}
    result = run("verify", tmp_path / "model.bnet", "-", stdin=json.dumps(forged))
    assert result.exit_code == 1 and not re.search("(?m)^Proven", result.stdout)


@pytest.mark.parametrize("goal", ["initial", "current"])
def test_a_fixed_target_is_known_even_if_it_had_a_sensor(goal, claimed):
    text = claimed(RING, function=bnsense.check_observable, goal=goal, observe="C", fix={"C": 1}, target="C")
    assert "of the sensors determine the state of the targets" in text
