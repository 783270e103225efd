import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from sequences import Runs
from support import all_expressions, certified, driven_models, from_text, subsets

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GOALS, STEPS = st.sampled_from(["initial", "current"]), st.none() | st.integers(0, 3)


def horizon_of(model, sensors, targets, goal, steps):
    horizon = Runs(model, sensors, targets).horizon_if_unknown(goal)
    return None if horizon is None or (steps is not None and horizon > steps) else horizon


@given(driven_models(), GOALS, STEPS)
def test_the_verdict_agrees_with_a_listing(case, goal, steps):
    model, sensors, targets = case
    network = from_text(model.text(), sensor=sensors, input_mode="unknown")
    asked = {"goal": goal, "target": targets, "max_steps": steps}
    check = certified(bnsense.check_observable, network, **asked)
    assert check.horizon == horizon_of(model, sensors, targets, goal, steps)
    assert check.verdict == ("unobservable" if check.horizon is None else "observable")
    if check.witness:
        assert "second_inputs" in check.to_dict()["witness"]
        Runs(model, sensors, targets).assert_replays(check.witness.to_dict(), goal, steps)
    quick = bnsense.check_observable(network, **asked, method="structural")
    assert quick.verdict == "unknown" or (check.verdict == "observable" and quick.horizon >= check.horizon)


@given(driven_models(max_nodes=3), GOALS, STEPS, st.data())
def test_the_design_is_the_smallest_of_all_subsets(case, goal, steps, data):
    model, outputs, targets = case
    free = [node for node in model.nodes if not model.is_read_by(outputs, node)]
    exclude = data.draw(st.lists(st.sampled_from(free), unique=True, max_size=1)) if free else []
    allowed = [node for node in model.nodes if node not in exclude + targets]
    valid = [
        own
        for own in subsets(allowed)
        if horizon_of(model, [*outputs, *own], targets, goal, steps) is not None
    ]
    network = from_text(model.text(), sensor=outputs, input_mode="unknown")
    design = certified(bnsense.design, network, goal=goal, target=targets, max_steps=steps, exclude=exclude)
    if valid:
        assert (design.cost, design.optimal) == (len(valid[0]), True)
        assert design.horizon == horizon_of(model, all_expressions(design), targets, goal, steps)
    else:
        Runs(model, outputs + allowed, targets).assert_replays(design.witness.to_dict(), goal, steps)
        assert set(design.remedy.nodes) <= set(model.nodes)
        assert horizon_of(model, [*outputs, *allowed, *design.remedy.nodes], targets, goal, steps) is not None


@given(driven_models(), st.sampled_from(["direct", "xor"]))
def test_pinning_needs_no_record_of_the_inputs(case, coupling):
    model, _, _ = case
    network = from_text(model.text(), input_mode="unknown")
    if not network.levels:
        design = certified(bnsense.design, network, method="pinning", coupling=coupling)
        assert horizon_of(model, all_expressions(design), (), "initial", design.horizon) is not None


@given(driven_models(), st.integers(0, 3), st.integers(0, 99))
def test_a_run_is_reconstructed_as_far_as_all_inputs_allow(case, steps, seed):
    model, sensors, _ = case
    sensors = sensors or ["A"]
    network, runs = from_text(model.text(), sensor=sensors, input_mode="unknown"), Runs(model, sensors)
    run = bnsense.simulate(network, steps, seed=seed)
    assert run.columns == tuple(output.name for output in network.outputs)
    runs = Runs(model, [output.expression for output in network.outputs])
    fitting = {(x,) for x in runs.states}
    for row in run.rows:
        fitting = {
            (*xs, runs.after[xs[-1], u]) for xs in fitting for u in runs.rows if runs.seen[xs[-1], u] == row
        }
    values = [[set(own) for own in zip(*states)] for states in zip(*fitting)][:-1]
    result = bnsense.reconstruct(network, run, goal="current")
    assert result.run == tuple(
        tuple(min(own) if len(own) == 1 else None for own in state) for state in values
    )


def test_more_steps_never_settle_a_node_that_follows_an_unknown_input():
    network = from_text("A, U\nB, A", observe="B", goal="current")
    rows = [{"B": 0}, {"B": 1}]
    assert bnsense.reconstruct(network, rows).outlook.settles == "yes"
    assert bnsense.reconstruct(network, rows, input_mode="unknown").outlook.settles == "not always"


def test_an_input_that_is_observed_is_recorded():
    network = from_text("A, U\nB, V", input_mode="unknown", observe="U")
    assert [sensor.name for sensor in bnsense.design(network, goal="current").sensors] == ["B"]


@given(driven_models(), GOALS, STEPS, st.data())
def test_each_input_may_have_its_own_role(case, goal, steps, data):
    """To the listing, a known input among unknown ones is one that has a sensor."""
    model, sensors, targets = case
    unknown = data.draw(st.lists(st.sampled_from(model.inputs), unique=True)) if model.inputs else []
    read = [*sensors, *(name for name in model.inputs if name not in unknown)]
    network = from_text(model.text(), sensor=sensors, disturbances=unknown)
    asked = {"goal": goal, "target": targets, "max_steps": steps}
    check = certified(bnsense.check_observable, network, **asked)
    assert check.horizon == horizon_of(model, read, targets, goal, steps)
    if check.witness and unknown:
        Runs(model, read, targets, unknown).assert_replays(check.witness.to_dict(), goal, steps)
    design = certified(bnsense.design, network, method="exact", **asked)
    allowed = subsets([node for node in model.nodes if node not in targets])
    valid = (
        nodes for nodes in allowed if horizon_of(model, [*read, *nodes], targets, goal, steps) is not None
    )
    assert design.cost == next(map(len, valid), None)


@pytest.mark.parametrize(("unknown", "verdict"), [((), "observable"), (("V",), "unobservable")])
def test_the_papers_proof_gives_no_current_state_if_one_input_is_unrecorded(unknown, verdict):
    network = from_text("A, U & V\nB, A\n", observe="B", disturbances=unknown)
    assert bnsense.check_observable(network, goal="initial").verdict == "observable"
    assert bnsense.check_observable(network, goal="current").verdict == verdict


def test_a_run_records_just_the_known_inputs():
    network = from_text("A, U\nB, V\nC, A\n", observe="C", disturbances=["V"])
    assert bnsense.simulate(network, 2).columns == ("U", "C")
    first_row = [{"U": 1, "V": 1, "C": 0}]
    assert bnsense.reconstruct(network, first_row * 2, goal="current").current == {"A": 1, "B": None, "C": 0}
    assert bnsense.reconstruct(network, first_row, goal="current", target="A").outlook.settles == "yes"
    assert bnsense.reconstruct(network, first_row, goal="current", target="B").outlook.settles == "not always"


@given(driven_models(), GOALS, st.sampled_from(["constant", "hidden", "chosen"]), st.data())
def test_a_disturbance_beside_inputs_with_levels_gets_a_certified_design(case, goal, mode, data):
    """The certificate proves both that the sensors suffice, and that no fewer do."""
    model, sensors, _ = case
    spec = from_text(model.text()).to_dict()
    spec["rules"] |= {"N": "W & !N | !W & M", "M": "N"}
    network, options = bnsense.load(spec, sensor=sensors, disturbances="W"), {"input_mode": mode}
    if mode == "chosen":
        rows = data.draw(st.lists(st.sampled_from(model.input_rows()), min_size=1, max_size=3))
        options = {"stimulus": [dict(zip(model.inputs, row)) for row in rows]} if model.inputs else {}
    assert certified(bnsense.design, network, goal=goal, method="exact", **options).optimal
