import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from support import (
    CELL_FATE,
    COUNTS,
    GENES,
    PHENOTYPES,
    TCELL,
    level_models,
    models,
    network_of,
    run,
    run_json,
    spawn,
    subsets,
    target_lists,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PILOT = ("--pilot", COUNTS, "--genes", GENES, "--values", "counts", "--target", PHENOTYPES)


@given(models(max_nodes=4) | level_models(), st.sampled_from(["steady", "attractor"]), st.data())
def test_the_cheapest_markers_that_agree_best(model, goal, data):
    targets = data.draw(target_lists(model))
    measured = data.draw(
        st.just(model.nodes) | st.lists(st.sampled_from(model.nodes), min_size=1, unique=True)
    )
    rows = data.draw(st.lists(st.fixed_dictionaries(dict.fromkeys(measured, st.integers(0, 9))), min_size=4))
    costs = data.draw(st.dictionaries(st.sampled_from(model.nodes), st.integers(1, 2)))
    network, options = network_of(model), {"goal": goal, "target": targets, "values": "expression"}
    design = bnsense.design(network, pilot=rows, costs=costs, alternatives=20, **options)
    candidates = [node for node in measured if len({row[node] for row in rows}) > 1]
    valid = [nodes for nodes in subsets(candidates) if model.meets(list(nodes), goal, targets=targets)]
    if not valid:
        assert design.sensors is None and model.meets(
            [*candidates, *design.remedy.nodes], goal, targets=targets
        )
        return
    agreement = bnsense.classify(network, rows, **options).agreement

    def rank(nodes):
        return sum(costs.get(node, 1) for node in nodes), round(
            sum(1 - (agreement[n] or 0) for n in nodes), 3
        )

    chosen = {sensor.name for sensor in design.sensors}
    assert chosen in valid and rank(chosen) == min(map(rank, valid))
    assert design.optimal and design.cost == design.lower_bound == rank(chosen)[0]
    assert design.agreement == {node: agreement[node] for node in chosen}
    assert len(design.alternatives) + 1 == sum(rank(nodes)[0] == design.cost for nodes in valid)


def test_a_poor_marker_is_passed_over_and_the_file_keeps_the_plan(tmp_path):
    record = run_json("design", CELL_FATE, "--goal", "attractor", *PILOT)
    assert list(record["agreement"]) == ["Casp3", "MyoD"] and record["optimal"]
    run("design", CELL_FATE, "--goal", "attractor", *PILOT, "-o", tmp_path / "plan.bnet")
    assert run("check-observable", tmp_path / "plan.bnet").exit_code == 0
    assert "Casp3 0.84" in run("report", CELL_FATE, "--goal", "attractor", *PILOT).stdout


def test_if_the_measured_nodes_cannot_do_it_others_are_named():
    result = run("design", CELL_FATE, "--goal", "attractor", "--pilot", "-", stdin="Bax,Id1\n0,1\n1,1\n")
    assert result.exit_code == 1 and "It would suffice to allow measuring" in result.stdout
    assert "nodes do not vary in the pilot, so they cannot be markers: Id1" in result.stderr


def test_misplaced_options(tmp_path):
    result = run("design", CELL_FATE, "--goal", "initial", *PILOT)
    assert result.exit_code == 2 and "--goal attractor" in result.stderr
    assert "--layer has no effect" in run("design", CELL_FATE, "--layer", "raw").stderr
    (tmp_path / "cells.csv").write_bytes(COUNTS.read_bytes())
    arguments = ("--goal", "attractor", "--pilot", tmp_path / "cells.csv", "-o", tmp_path / "cells.csv")
    assert "never overwritten" in run("design", CELL_FATE, *arguments).stderr


@pytest.mark.parametrize("goal", ["initial", "attractor"])
def test_a_design_without_a_pilot_does_not_import_numpy(goal, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    with spawn("design", TCELL, "--goal", goal) as process:
        imported = process.communicate()[1]
    assert b" click" in imported and b"numpy" not in imported
