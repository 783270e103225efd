import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from listing import Model, model_of
from support import (
    SAMPLES,
    TCELL,
    certified,
    from_text,
    network_of,
    sensed_models,
    target_lists,
    with_design_added,
    write_model,
)

GOALS = st.sampled_from(["initial", "current", "steady", "attractor"])
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@given(sensed_models(levels=True), GOALS, st.none() | st.integers(0, 3), st.data())
def test_verdict_and_horizon_agree_with_a_listing(case, goal, max_steps, data):
    model, sensors = case
    network, targets = network_of(model, sensor=sensors), data.draw(target_lists(model))
    asked = {"goal": goal, "max_steps": max_steps, "target": targets}
    check = certified(bnsense.check_observable, network, **asked)
    if model.meets(sensors, goal, max_steps, targets):
        assert (check.verdict, check.horizon, check.least) == (
            "observable",
            model.horizon(sensors, goal, targets),
            True,
        )
    else:
        assert check.verdict == "unobservable"
        model.assert_replays(check.to_dict()["witness"], sensors, goal, max_steps, targets)
    quick = bnsense.check_observable(network, **asked, method="structural")
    assert quick.verdict == "unknown" or model.meets(sensors, goal, quick.horizon, targets)
    assert quick.verdict in ("unknown", check.verdict)


@pytest.mark.parametrize(
    ("rules", "sensors", "goal"),
    [
        ({"T": "0", "A": "A", "B": "B | T"}, ["A"], "initial"),
        ({"A": "A & !U", "T": "A & U", "Old": "Old | U"}, ["A & T", "Old"], "current"),
    ],
)
def test_a_target_that_differs_only_outside_every_loop(rules, sensors, goal):
    model = Model(rules, ["U"] if goal == "current" else [])
    witness = bnsense.check_observable(
        network_of(model, sensor=sensors), goal=goal, target="T"
    ).witness.to_dict()
    assert witness["kind"] in ("lasso", "merge")
    model.assert_replays(witness, sensors, goal, None, ["T"])


def test_the_printed_tcell_sensors_fail_with_a_witness_that_replays():
    network = bnsense.load(SAMPLES / "tcell-printed.yaml")
    check = bnsense.check_observable(network)
    assert check.verdict == "unobservable"
    model_of(network).assert_replays(
        check.witness.to_dict(), [output.expression for output in network.outputs]
    )


@pytest.mark.parametrize("coupling", ["direct", "xor"])
@pytest.mark.parametrize("edit", [r"\1, 0", ""])
def test_comments_are_not_trusted(coupling, edit):
    text = write_model(with_design_added(bnsense.design(bnsense.load(TCELL), coupling=coupling)), "bnet")
    edited = re.sub(r"(?m)^(y_AP1), .*", edit, text)
    assert bnsense.check_observable(from_text(text)).verdict == "observable"
    assert bnsense.check_observable(from_text(edited)).verdict == "unobservable"


def test_a_long_path_is_its_own_certificate():
    rules = "".join(f"x{i}, x{i - 1} & x{(7 * i) % 3000}\n" for i in range(1, 3000)) + "x0, x0"
    design = bnsense.design(from_text(rules), coupling="xor")
    check = bnsense.check_observable(from_text(write_model(with_design_added(design), "bnet")), timeout=0)
    assert (check.verdict, check.least) == ("observable", False)
    assert 1000 < check.horizon <= design.horizon


def test_no_time_gives_unknown():
    check = bnsense.check_observable(bnsense.load(TCELL, observe="AP1"), timeout=0)
    assert (check.verdict, check.witness, check.stopped) == ("unknown", None, "timeout")


@pytest.mark.parametrize(("mode", "verdict"), [("varying", "unobservable"), ("constant", "observable")])
def test_input_mode_matters(mode, verdict):
    # X is seen only while U has kept its value.
    network = from_text("X, X\nOld, U", sensor="X & (U & Old | !U & !Old)", observe="Old", input_mode=mode)
    assert bnsense.check_observable(network).verdict == verdict


@pytest.mark.parametrize(("observe", "horizon"), [((), None), ("H", 5)])
def test_a_target_is_decided_even_if_lassos_are_seldom_sought(observe, horizon, monkeypatch):
    """A difference in x0 takes five steps to reach H."""
    monkeypatch.setattr("bnsense.proofs.model_checking.BoundedModelCheck._loop_share", lambda check: 1)
    monkeypatch.setattr("bnsense.proofs.model_checking.BoundedModelCheck._simulated_loop", lambda check: None)
    rules = {"x0": "0", **{f"x{i}": f"x{i - 1}" for i in range(1, 5)}, "H": "H ^ x4"}
    check = bnsense.check_observable(bnsense.load(rules), target="x0", observe=observe)
    assert (check.horizon, check.witness is None) == (horizon, horizon is not None)


def test_a_structural_check_on_rules_that_there_was_no_time_for_says_so(monkeypatch):
    monkeypatch.setattr("bnsense.network.circuit.is_narrow", lambda shape: False)
    check = bnsense.check_observable(from_text("A, A & B\nB, B\n"), method="structural", timeout=0)
    assert (check.verdict, check.stopped) == ("unknown", "timeout")
