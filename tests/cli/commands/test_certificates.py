"""`--certificate` and `verify`, as a user meets them."""

import ctypes
import gc
import gzip
import json
import os
import shutil
import sys

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import sufficiency
from bnsense.certificates.lower_bound import LowerBound
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from published import corpus_file
from support import (
    CELL_FATE,
    DROSOPHILA,
    MUTANTS,
    PHENOTYPES,
    TCELL,
    certified,
    highest_of,
    network_of,
    run,
    run_json,
    sensed_models,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "proof.json"


def said(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--method greedy --coupling xor --observe AP1,NFAT",
        "--goal initial --method exact --input-mode hidden",
        "--goal current --max-steps 4 --fix Fyn=0,CD8=1 --input Lck --sensor y=ZAP70&!cCbl",
        "--goal current --target AP1,NFAT --input-mode unknown",
        "--goal steady --input-mode constant",
        "--goal attractor --exclude PAGCsk",
    ],
)
def test_the_certificate_states_the_design_and_is_verified_against_the_plain_model(flags, proof):
    record = run_json("design", TCELL, *flags.split(), "--certificate", proof)
    assert record == run_json("design", TCELL, *flags.split())
    claim = json.loads(proof.read_text())
    assert all(claim[key] == record[key] for key in ("goal", "sensors", "horizon", "lower_bound"))
    result = run("verify", TCELL, proof)
    assert (result.exit_code, result.stderr) == (0, "") and "read the model itself" in result.stdout
    assert run_json("verify", TCELL, proof) == bnsense.verify(TCELL, proof).to_dict()


def test_verify_says_all_that_the_claim_assumes(tmp_path):
    (tmp_path / "costs.csv").write_text("node,cost\nMyoD,2.5\n")
    flags = f"--goal attractor --target {PHENOTYPES} --exclude Casp3 --fix Akt=1 --input p21 --observe Bax"
    packed = tmp_path / "proof.json.gz"
    run("design", CELL_FATE, *flags.split(), "--costs", tmp_path / "costs.csv", "--certificate", packed)
    assert json.loads(gzip.decompress(packed.read_bytes()))["costs"] == {"MyoD": "5/2"}
    text = said(run("verify", CELL_FATE, packed))
    for part in (
        "the values of the targets in any attractor",
        "which is optimal",
        "are read too: Bax.",
        "Targets: Apoptosis, Differentiation, Proliferation.",
        "Fixed: Akt = 1.",
        "a rule that is ignored: p21.",
        "may not be measured: Casp3, Apoptosis",
        "except: MyoD = 5/2.",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("words", "status", "sentence"),
    [
        ("check-observable --goal current --observe PAGCsk,ZAP70", 0, "Proven. Readings at steps 0 to 9"),
        ("check-observable --observe AP1,NFAT", 1, "Proven. The sensors do not determine"),
        ("design --goal current --candidates PAGCsk,ZAP70 --max-steps 3", 1, "Proven. No choice among"),
    ],
)
def test_a_proven_no_is_certified_too(words, status, sentence, proof):
    assert run(*words.split(), TCELL, "--certificate", proof).exit_code == status
    result = run("verify", TCELL, proof)
    assert result.exit_code == 0 and said(result).startswith(sentence)


def test_the_exit_codes_of_verify(proof, tmp_path):
    run("design", TCELL, "--goal", "current", "--certificate", proof)
    other = tmp_path / "other.bnet"
    other.write_text(TCELL.read_text().replace("!PAGCsk", "PAGCsk"))
    result = run("verify", other, proof)
    assert (result.exit_code, result.stdout) == (1, 'Not proven: the model has another rule for "Lck".\n')
    assert not bnsense.verify(other, proof)
    assert run("verify", TCELL, "-", stdin=proof.read_text()).exit_code == 0
    for files in ((TCELL, TCELL), (TCELL, tmp_path / "absent"), (tmp_path / "absent", proof), (proof, proof)):
        assert run("verify", *files).exit_code == 2 and "error" in run_json("verify", *files)
    assert "never overwritten" in run("verify", TCELL, proof, "-o", proof).stderr


@pytest.mark.parametrize("form", ["yaml", "sbml", "bnet"])
def test_another_format_is_converted_and_says_so(form, proof, tmp_path):
    model = tmp_path / f"model.{form}"
    run("convert", DROSOPHILA, "-o", model)
    run("design", model, "--goal", "current", "--certificate", proof)
    result = run("verify", model, proof)
    assert result.exit_code == 0 and ("had to be trusted" in said(result)) == (form != "bnet")
    assert not bnsense.verify(DROSOPHILA, proof).converted


def test_a_designed_file_with_odd_names_is_read_by_the_checker_itself(proof, tmp_path):
    design = bnsense.design(
        bnsense.load({"IL-2": '"a b" & U', "a b": "!IL-2 | κ", "κ": "κ & U"}), coupling="xor"
    )
    bnsense.save(design, tmp_path / "design.bnet")
    run("check-observable", tmp_path / "design.bnet", "--certificate", proof)
    result = bnsense.verify(tmp_path / "design.bnet", proof)
    assert result.proven and not result.converted


def test_a_node_that_the_file_fixes_must_be_fixed_in_the_claim(proof, tmp_path):
    for level in (0, 1):
        (tmp_path / f"{level}.yaml").write_text(f"model: {json.dumps(str(TCELL))}\nfix: {{Fyn: {level}}}\n")
    run("design", tmp_path / "0.yaml", "--goal", "steady", "--certificate", proof)
    assert bnsense.verify(tmp_path / "0.yaml", proof) and bnsense.verify(TCELL, proof)
    assert 'fixes "Fyn" at 1' in bnsense.verify(tmp_path / "1.yaml", proof).reason


@given(sensed_models(levels=True), st.sampled_from(["initial", "current", "steady", "attractor"]), st.data())
def test_any_name_may_be_fixed_even_a_target(case, goal, data):
    model, outputs = case
    name = data.draw(st.sampled_from(model.nodes + model.inputs))
    fix, targets = {name: data.draw(st.integers(0, highest_of(model, name)))}, {name, model.nodes[0]}
    if len(model.stated) > 1:
        asked = {"goal": goal, "target": data.draw(st.lists(st.sampled_from(sorted(targets))))}
        certified(bnsense.design, network_of(model), sensor=outputs, fix=fix, method="exact", **asked)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--goal", "attractor", "--variants", MUTANTS], "variants"),
        (["--input-mode", "chosen"], "a stimulus"),
    ],
)
@pytest.mark.parametrize("command", ["design", "check-observable"])
def test_what_is_not_covered_is_refused_by_name(command, flags, named, proof):
    result = run(command, CELL_FATE, *flags, "--certificate", proof)
    assert (result.exit_code, result.stdout, proof.exists()) == (2, "", False)
    assert "--certificate does not cover" in result.stderr and named in result.stderr


def test_a_certificate_needs_a_place_of_its_own(proof, tmp_path):
    model = shutil.copy(TCELL, tmp_path)
    for flags in (
        [model],
        [proof, "-o", proof],
        ["-"],
        [""],
        [tmp_path],
        [tmp_path / "absent" / "proof.json"],
    ):
        result = run("design", model, "--certificate", *flags)
        assert (result.exit_code, result.stdout) == (2, "")
    with pytest.raises(bnsense.Error, match="never overwritten"):
        bnsense.design(model, certificate=model)
    assert (tmp_path / TCELL.name).read_bytes() == TCELL.read_bytes()


@pytest.mark.parametrize(
    ("words", "status", "why"),
    [
        ("design --goal current", 0, "time ran out"),
        ("check-observable --goal current", 3, "nothing was proven"),
    ],
)
def test_without_time_it_says_that_there_is_none(words, status, why, proof):
    proof.write_text("old")
    result = run(*words.split(), TCELL, "--timeout", 0, "--certificate", proof)
    assert (result.exit_code, proof.read_text()) == (status, "old")
    assert f"no certificate could be made, because {why}" in result.stderr
    assert "left from an earlier run" in result.stderr


def test_an_answer_says_no_more_than_its_certificate(proof, monkeypatch):
    def out_of_time(*_):
        raise OutOfTimeError

    monkeypatch.setattr("bnsense.certificates.making._lower_bound", out_of_time)
    record = run_json("design", TCELL, "--goal", "current", "--certificate", proof)
    assert (record["cost"], record["lower_bound"], record["optimal"], record["stopped"]) == (
        2,
        0,
        False,
        "timeout",
    )
    assert "a lower bound of 2" in record["warnings"][0] and bnsense.verify(TCELL, proof)


def test_a_batch_has_one_for_each_model_and_resumes(tmp_path):
    words = "design", TCELL, DROSOPHILA, "--goal", "current", "--format", "json", "--certificate"
    assert "add --output-dir" in run(*words, "proof.json").stderr
    assert "a file of its own" in run(*words, "json", "--output-dir", tmp_path).stderr
    words += "proof.json", "--output-dir", tmp_path, "--resume"
    assert run(*words, "--jobs", 2).exit_code == 0
    (tmp_path / "tcell.proof.json").unlink()
    run(*words)
    assert bnsense.verify(TCELL, tmp_path / "tcell.proof.json")
    assert bnsense.verify(DROSOPHILA, tmp_path / "drosophila.proof.json")


@pytest.mark.parametrize("goal", ["initial", "current"])
def test_a_long_path_gets_a_proof_of_linear_size(goal, proof, monkeypatch):
    monkeypatch.delattr(sufficiency, "refutation")
    ring = bnsense.load({f"x{i}": f"!x{(i + 1) % 300}" for i in range(300)})
    assert bnsense.check_observable(ring, observe="x0", goal=goal, method="structural", certificate=proof)
    assert bnsense.verify(ring, proof) and len(json.loads(proof.read_text())["evidence"]["proof"]) < 40 * 300


@pytest.mark.skipif(sys.platform != "linux", reason="this counts the streams of the GNU C library")
def test_no_c_stream_is_left_open(proof):
    """Windows allows only 512, and each node of this ring needs a solver of its own."""
    library = ctypes.CDLL(None)
    if not hasattr(library, "_IO_iter_begin"):
        pytest.skip("this is not the GNU C library")
    begin, following = (getattr(library, f"_IO_iter_{name}") for name in ("begin", "next"))
    begin.restype = following.restype = ctypes.c_void_p

    def streams():
        gc.collect()
        count, stream = 0, begin()
        while stream:
            count, stream = count + 1, following(ctypes.c_void_p(stream))
        return count, len(os.listdir("/proc/self/fd"))

    ring = bnsense.load({f"x{i}": f"x{(i + 1) % 600}" for i in range(600)})
    before = streams()
    assert bnsense.check_observable(ring, observe="x0", certificate=proof) and bnsense.verify(ring, proof)
    assert before[0] >= 3 and all(now <= then for now, then in zip(streams(), before))


def test_the_scheduler_of_highs_is_reset_after_each_run(monkeypatch):
    calls, solve = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: calls.append("run") or solve(highs))
    monkeypatch.setattr(highspy.Highs, "resetThreadScheduler", staticmethod(calls.append), raising=False)
    LowerBound([{"A", "B"}, {"B", "C"}, {"A", "C"}], dict.fromkeys("ABC", 1)).raise_to(2, Budget())
    assert calls == ["run", False]


def test_a_bound_from_counting_fates_is_proven_by_pairs():
    rules = {node: node for node in "ABCD"} | {"X": "A & !B | !A & B", "Y": "C & D", "Z": "A | D"}
    assert certified(bnsense.design, bnsense.load(rules), goal="attractor").lower_bound == 4


@pytest.mark.parametrize("goal", ["initial", "current", "steady", "attractor"])
@pytest.mark.parametrize("number", ["009", "102", "070"])
def test_published_models(number, goal):
    assert certified(bnsense.design, corpus_file(number), goal=goal, method="exact").optimal


def test_a_rule_that_is_too_wide_for_the_checker_gets_a_warning_and_the_answer(proof):
    rules = "A, " + " | ".join(f"u{i}" for i in range(1500)) + "\n"
    result = run("design", "-", "--certificate", proof, stdin=rules)
    assert (result.exit_code, proof.exists()) == (0, False) and result.stdout.startswith("Add 1 sensor")
    assert "no certificate could be made, because a rule reads too many names" in result.stderr
