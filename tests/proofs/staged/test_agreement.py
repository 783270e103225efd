import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.network.question import Question
from bnsense.proofs.model_checking import BoundedModelCheck
from bnsense.proofs.staged import sliding_window
from bnsense.proofs.staged.agreement import StagedAgreement, Window
from bnsense.proofs.staged.sensor_exchange import SensorExchange
from bnsense.search.prices import Prices
from bnsense.solvers.bitsets import as_bits
from bnsense.solvers.budget import Budget
from support import TCELL, circuit_of, from_text, network_of, run, run_json, sensed_models, target_lists

WINDOW = st.builds(Window, st.integers(1, 3), st.integers(0, 2), st.just(1000))


@given(sensed_models(levels=True), st.lists(WINDOW, min_size=1, max_size=3), st.data())
def test_a_proof_and_its_horizon_hold_in_a_listing(case, windows, data):
    model, sensors = case
    circuit, targets = circuit_of(network_of(model, sensor=sensors)), data.draw(target_lists(model))
    agreement = StagedAgreement(circuit, circuit.numbers(targets), Budget())
    for window in windows:
        nodes = data.draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=2))
        measured = as_bits(circuit.numbers(nodes))
        if agreement.unproven(measured, window):
            assert not model.meets(sensors + nodes, "current", window.past)
        else:
            assert model.meets(sensors + nodes, "current", agreement.horizon(measured), targets)


class FewSwaps(SensorExchange):
    """The real one swaps for as long as it is let."""

    def _stand_in(self, design):
        return super()._stand_in(design) if self._swaps.total() < 3 else None


@given(sensed_models(levels=True))
def test_every_exchange_gives_a_valid_design_and_the_last_has_no_spare(case):
    model, sensors = case
    circuit, budget = circuit_of(network_of(model, sensor=sensors)), Budget()
    weights = Prices(circuit, Question()).weights
    exchange = FewSwaps(circuit, StagedAgreement(circuit, None, budget), weights, budget)
    best = frozenset(weights)
    while found := exchange.next_design(best, frozenset):
        assert len(found[0]) < len(best)
        best, proof = found
        assert model.meets([*sensors, *circuit.components(best)], "current", proof.horizon)
    assert not any(model.meets([*sensors, *circuit.components(best - {node})], "current", 5) for node in best)


def test_the_check_takes_the_proof_by_stages(monkeypatch):
    monkeypatch.setattr(BoundedModelCheck, "reach", lambda self: Budget.spend(vars(self)["_budget"], 10**7))
    check = bnsense.check_observable(bnsense.load(TCELL, observe="PAGCsk,ZAP70"), goal="current")
    assert (check.verdict, check.horizon) == ("observable", 9)


@given(
    sensed_models(levels=True),
    st.lists(WINDOW.filter(lambda own: own.future), min_size=2, max_size=3),
    st.data(),
)
def test_every_shortened_horizon_holds_in_a_listing(case, windows, data):
    model, sensors = case
    circuit, targets = circuit_of(network_of(model, sensor=sensors)), data.draw(target_lists(model))
    agreement = StagedAgreement(circuit, circuit.numbers(targets), Budget())
    for count in range(len(model.nodes) + 1):
        measured = as_bits([*circuit.observed, *circuit.numbers(model.nodes[:count])])
        if not agreement.unproven(measured, Window(6, 3, 1000)):
            break
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sliding_window, "WINDOWS", windows)
        for horizon in sliding_window.ever_shorter(
            circuit, measured, agreement.needed, agreement.lemmas, Budget()
        ):
            assert model.meets(sensors + model.nodes[:count], "current", horizon, targets)


def test_the_windows_of_a_chain_come_to_overlap():
    # Each latch is cleared by the one before, or is seen through it, so each takes a lemma of its own.
    rules = "".join(f"x{i}, x{i} & x{i - 1}\nseen{i}, x{i} & x{i - 1}\n" for i in range(1, 30))
    circuit = circuit_of(from_text(f"x0, U\n{rules}"))
    agreement, measured = (
        StagedAgreement(circuit, None, Budget()),
        as_bits(circuit.numbers(f"seen{i}" for i in range(1, 30))),
    )
    assert not agreement.unproven(measured, Window(20, 2, 1000))
    chained = agreement.horizon(measured)
    horizons = list(
        sliding_window.ever_shorter(circuit, measured, agreement.needed, agreement.lemmas, Budget())
    )
    assert min(horizons) < chained


def test_a_horizon_that_is_not_the_least_comes_with_the_longest_blind_run(monkeypatch):
    monkeypatch.setattr("bnsense.search.check.COURTESY", 3000)
    ring = "".join(f"x{i}, x{(i + 1) % 60}\n" for i in range(60))
    record = run_json("check-observable", "-", "--observe", "x0", "--goal", "current", stdin=ring)
    assert not record["least"] and 0 < record["horizon_at_least"] < 59 <= record["horizon"]
    table = run("check-observable", "-", "--observe", "x0", "--goal", "current", stdin=ring).stdout
    assert f"lasts to t = {record['horizon_at_least'] - 1}." in " ".join(table.split())
