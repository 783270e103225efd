"""`--resume` skips only what is really done."""

import csv
import json

import pytest

from bnsense.search.compiled import CompiledProblem
from support import run

RING, PAIR = "A, C\nB, A\nC, !B\n", "A, !B\nB, !A\nC, C\n"


@pytest.fixture
def resumed(tmp_path, monkeypatch):
    """Runs `design --resume`, and gives its result."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.bnet").write_text(RING)
    (tmp_path / "costs.csv").write_text("A,2\n")
    return lambda words="", model="model.bnet": run(
        "design", model, "--output-dir", "o", "--resume", *words.split()
    )


@pytest.mark.parametrize("form", ["table", "json", "bnet", "yaml", "csv"])
def test_only_the_same_question_about_the_same_model_is_skipped(resumed, tmp_path, form):
    def is_skipped(words="", **more):
        return "skipped" in resumed(f"--format {form} {words}", **more).stdout

    assert not is_skipped() and is_skipped() and is_skipped("--timeout 5 --jobs 2")
    assert not is_skipped("--goal current") and is_skipped("--goal current")
    assert not is_skipped("--costs costs.csv") and is_skipped("--costs costs.csv")
    (tmp_path / "costs.csv").write_text("A,3\n")
    assert not is_skipped("--costs costs.csv")
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "model.bnet").write_text(PAIR)
    assert not is_skipped("--costs costs.csv", model="other/model.bnet")
    assert len(list((tmp_path / "o").iterdir())) == 1


def test_a_result_that_ran_out_of_time_is_made_again(resumed):
    assert "timeout" in resumed("--goal current --timeout 0").stdout
    assert "optimal" in resumed("--goal current").stdout
    assert "skipped" in resumed("--goal current").stdout


def test_a_change_to_the_model_of_a_spec_counts(resumed, tmp_path):
    (tmp_path / "spec.yaml").write_text("model: model.bnet\n")
    resumed(model="spec.yaml")
    (tmp_path / "model.bnet").write_text(PAIR)
    assert "skipped" not in resumed(model="spec.yaml").stdout


def test_a_file_of_an_earlier_release_is_skipped_with_a_note(resumed, tmp_path):
    (tmp_path / "o").mkdir()
    run("design", "model.bnet", "-o", "o/model.bnet")
    result = resumed("--format bnet --goal current")
    assert "skipped" in result.stdout and result.stderr.startswith(
        "note: o/model.bnet: this file has no stamp"
    )


def test_a_table_without_rows_is_not_taken_for_an_earlier_one(resumed):
    resumed("--format csv --observe A")
    assert "skipped" not in resumed("--format csv").stdout


def test_a_file_that_is_left_over_gets_a_warning(resumed):
    resumed("--format bnet")
    assert "left from an earlier run" in resumed("--format bnet --exclude A,B,C").stderr


def test_stamped_files_read_as_before(resumed, tmp_path):
    for form in ("bnet", "yaml", "json", "csv"):
        resumed(f"--format {form}")
    assert run("check-observable", "o/model.bnet", "o/model.yaml").exit_code == 0
    assert json.loads((tmp_path / "o" / "model.json").read_text())["cost"] == 1
    assert [row["sensor"] for row in csv.DictReader((tmp_path / "o" / "model.csv").open())] == ["A"]


@pytest.mark.parametrize("named", ["../model.bnet", ".hidden.bnet"])
def test_a_change_to_the_model_of_a_member_of_an_ensemble_counts(resumed, tmp_path, named):
    (tmp_path / "family").mkdir()
    (tmp_path / "own.bnet").write_text(PAIR)
    (tmp_path / "family" / named).write_text(RING)
    (tmp_path / "family" / "member.yaml").write_text(f"model: {named}\n")

    def is_skipped():
        result = resumed("--goal attractor --variants family --variant-mode known", "own.bnet")
        assert result.exit_code == 0
        return "skipped" in result.stdout

    assert not is_skipped() and is_skipped()
    (tmp_path / "family" / named).write_text(RING.replace("!", ""))
    assert not is_skipped() and is_skipped()


def test_a_batch_may_take_its_variants_from_a_pipe(resumed):
    def is_skipped(table):
        words = "design model.bnet --output-dir o --resume --goal attractor --variants -"
        return "skipped" in run(*words.split(), stdin=table).stdout

    assert not is_skipped("x,A,0\n") and is_skipped("x,A,0\n") and not is_skipped("x,A,1\n")


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz"])
def test_only_the_certificate_that_belongs_to_the_answer_is_kept(resumed, tmp_path, name):
    words, proof = f"--goal current --certificate {name}", tmp_path / "o" / f"model.{name}"
    resumed(words)
    own = proof.read_bytes()
    assert "skipped" in resumed(words).stdout
    resumed(f"--goal initial --format json --certificate {name}")
    for other in (proof.read_bytes(), b"", own[:-2]):
        assert other != own
        proof.write_bytes(other)
        assert "skipped" not in resumed(words).stdout and proof.read_bytes() == own


def test_an_answer_whose_summary_was_cut_short_is_made_again(resumed, tmp_path, monkeypatch):
    words = "--goal attractor --variants knockouts --format json"
    with monkeypatch.context() as patch:
        patch.setattr(CompiledProblem, "variant_pairs", property(lambda compiled: compiled.budget.give_up()))
        assert "there was no time to work out" in resumed(words).stderr
    record = json.loads((tmp_path / "o" / "model.json").read_text())
    assert (record["optimal"], record["stopped"], record["by_variant"]) == (True, "timeout", {})
    assert "skipped" not in resumed(words).stdout and "skipped" in resumed(words).stdout
