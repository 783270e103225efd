"""A certificate that was made for a network with less uncertainty passes only if its claim is still true."""

import json
from contextlib import suppress

import pytest
from hypothesis import event, given
from hypothesis import strategies as st
from uncertain_cases import KINDS, loaded, uncertain_models
from uncertain_listing import Uncertain, Watched

import bnsense
from bnsense.certificates import checker
from support import all_expressions, subsets, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def with_the_same_rule_each_time(model):
    """Each node keeps the number of its rules, so that the bits of the evidence keep their meaning."""
    rules = {node: [(own[0][0], probability) for _, probability in own] for node, own in model.stated.items()}
    return Uncertain(rules, model.declared, model.disturbances, model.mode, model.together)


def with_recorded_disturbances(model):
    return Uncertain(model.stated, model.inputs, (), model.mode, model.together)


def suffices(model, sensors, goal, horizon):
    if goal in ("steady", "attractor"):
        return model.tells_apart(sensors, model.fates(goal), ())
    return Watched(model, sensors, (), goal).horizon(horizon) is not None


@pytest.mark.parametrize("tamed", [with_the_same_rule_each_time, with_recorded_disturbances])
@pytest.mark.parametrize("is_reversed", [False, True])
@given(data=st.data())
def test_what_the_checker_accepts_is_true_of_the_other_network(tamed, is_reversed, tmp_path_factory, data):
    kind = KINDS[-1] if data.draw(st.booleans()) or tamed is with_recorded_disturbances else ("chance",)
    model = data.draw(uncertain_models(kind, ["varying", "constant"]))
    goal = data.draw(
        st.sampled_from(["initial", "current", *([] if model.disturbances else ["steady", "attractor"])])
    )
    proven, other = (model, tamed(model)) if is_reversed else (tamed(model), model)
    path = tmp_path_factory.mktemp("claims") / "proof.json"
    design = bnsense.design(loaded(proven), goal=goal, method="exact", certificate=path)
    stated = json.loads(path.read_bytes())
    if stated["format"] == 3:
        stated["disturbances"] = other.disturbances
    with suppress(checker.NotProvenError):
        checker.check(checker.read_model(write_model(loaded(other), "bnet").encode()), stated)
        event("accepted")
        assert suffices(other, all_expressions(design), goal, design.horizon)
        fewer = (nodes for nodes in subsets(other.nodes) if len(nodes) < design.lower_bound)
        assert not any(suffices(other, list(nodes), goal, None) for nodes in fewer)
