"""Certificates under conditions and from a start, against a walk through all most permissive states."""

import json
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from experiment_cases import cases, ranges_of
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.certificates import checker
from bnsense.certificates.sufficiency import FalseClaimError, refutation
from bnsense.logic.solvers.budget import Budget
from experiment_listing import Experiment
from support import CELL_FATE, MUTANTS, certified, from_text, network_of, run, subsets, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def files_of_a_check(network, options):
    """Return the model and the certificate, as the checker reads them."""
    with tempfile.TemporaryDirectory() as folder:
        bnsense.check_observable(network, certificate=Path(folder, "proof.json"), **options)
        stated = json.loads(Path(folder, "proof.json").read_bytes())
    return checker.read_model(write_model(network, "bnet").encode()), stated


@given(cases(with_variants=False))
def test_every_answer_has_a_certificate(case):
    experiment, sensors, options, _ = case
    network = network_of(experiment.model, sensor=sensors)
    check = certified(bnsense.check_observable, network, **options)
    assert (check.verdict == "unobservable") == bool(experiment.blind_pairs(sensors))
    design = certified(bnsense.design, network, **options)
    assert design.optimal or design.witness


@given(cases(with_variants=False), st.data())
def test_a_proof_is_accepted_for_another_experiment_only_if_its_claim_is_true(case, data):
    experiment, sensors, options, _ = case
    model = experiment.model
    network = network_of(model, sensor=sensors)
    read, honest = files_of_a_check(network, options)
    inputs = [name for name in model.nodes + model.inputs if name not in model.stated]
    other_conditions = {"other": data.draw(ranges_of(model, inputs))}
    other_start = data.draw(ranges_of(model, model.stated))
    for conditions in ({}, experiment.conditions, other_conditions, experiment.conditions | other_conditions):
        for start in (None, {}, experiment.start, other_start):
            claim = json.loads(json.dumps(honest | {"conditions": conditions, "start": start}))
            with suppress(checker.NotProvenError):
                checker.check(read, claim)
                other = Experiment(
                    experiment.models, "known", options["goal"], options["target"], conditions, start
                )
                assert (claim["verdict"] == "unobservable") == bool(other.blind_pairs(sensors))


@given(cases(with_variants=False))
def test_no_loop_in_the_evidence_rules_out_a_blind_pair(case):
    experiment, sensors, options, _ = case
    claim = checker.Claim(*files_of_a_check(network_of(experiment.model, sensor=sensors), options))
    every_loop = list(map(list, subsets(list(claim.start)[:5])))
    if claim.goal == "steady":
        formula = checker.two_runs(claim, {}, 0, every_loop)
    else:
        formula = checker.two_trap_spaces(claim, [], every_loop)
    if experiment.blind_pairs(sensors):
        with pytest.raises(FalseClaimError):
            refutation(formula, Budget())
    elif claim.goal == "steady" and len(claim.start) <= 5:
        formula.refute(refutation(formula, Budget()), 0)


@pytest.mark.parametrize("goal", ["attractor", "steady"])
def test_a_loop_that_only_some_inputs_set_off(goal, tmp_path):
    network = from_text("A, B | U & V\nB, A\nC, C\n")
    design = bnsense.design(network, goal=goal, start="off", certificate=tmp_path / "proof.json")
    assert design.cost == 0 and bnsense.verify(network, tmp_path / "proof.json").proven
    assert [0, 1] in map(sorted, json.loads((tmp_path / "proof.json").read_bytes())["evidence"]["loops"])


def test_only_a_claim_with_conditions_or_a_start_is_of_format_2(tmp_path):
    for keywords, number in [
        ({"goal": "steady"}, 1),
        ({"start": "off"}, 2),
        ({"conditions": {"fed": "Growth=1"}}, 2),
    ]:
        bnsense.design(CELL_FATE, certificate=tmp_path / "proof.json", **keywords)
        assert json.loads((tmp_path / "proof.json").read_bytes())["format"] == number


def test_the_claim_states_the_experiment(tmp_path):
    conditions = {"fed": {"Growth": 1}, "starved": {"Growth": 0, "Stress": 0}}
    bnsense.design(
        CELL_FATE, conditions=conditions, start="Id1=1,MyoD=*,p21=0", certificate=tmp_path / "proof.json"
    )
    claim = " ".join(bnsense.verify(CELL_FATE, tmp_path / "proof.json").claim)
    assert "may have any value: fed (Growth = 1), starved (Growth = 0, Stress = 0)." in claim
    assert "Every node starts at 0, except: Id1 = 1, MyoD = 0..1." in claim


@pytest.mark.parametrize("fix", ["K=0", "K=1", "X=2", "T=1", "U=1"])
def test_a_designed_file_that_records_a_fix_is_read_by_the_checker_alone(fix, tmp_path):
    model = '# bnsense: levels {"X": 2}\nX_b1, X_b1\nX_b2, X_b2\nK, K\nA, A & K | X_b2 & U\nT, A\n'
    (tmp_path / "m.bnet").write_text(model)
    asked = "--fix", fix, "--start", "A=*", "--target", "T", "--certificate", tmp_path / "proof.json"
    assert run("design", tmp_path / "m.bnet", *asked, "-o", tmp_path / "plan.bnet").exit_code == 0
    for name in ("m.bnet", "plan.bnet"):
        result = bnsense.verify(tmp_path / name, tmp_path / "proof.json")
        assert (result.reason, result.converted) == (None, False)


def test_variants_are_still_refused_before_the_search(tmp_path):
    result = run(
        "design", CELL_FATE, "--start", "off", "--variants", MUTANTS, "--certificate", tmp_path / "p.json"
    )
    assert result.exit_code == 2 and "--certificate" in result.stderr and not result.stdout
