from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.network.question import Question
from bnsense.proofs.model_checking import BoundedModelCheck
from bnsense.proofs.staged.agreement import StagedAgreement, Window, as_bits
from bnsense.proofs.staged.sensor_exchange import SensorExchange
from bnsense.search.prices import Prices
from bnsense.solvers.budget import Budget
from support import TCELL, circuit_of, network_of, sensed_models, target_lists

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
    while found := exchange.next_design(best, frozenset()):
        assert len(found[0]) < len(best)
        best, proof = found
        assert model.meets([*sensors, *circuit.components(best)], "current", proof.horizon)
    assert not any(model.meets([*sensors, *circuit.components(best - {node})], "current", 5) for node in best)


def test_the_check_takes_the_proof_by_stages(monkeypatch):
    monkeypatch.setattr(BoundedModelCheck, "reach", lambda self: Budget.spend(vars(self)["_budget"], 10**7))
    check = bnsense.check_observable(bnsense.load(TCELL, observe="PAGCsk,ZAP70"), goal="current")
    assert (check.verdict, check.horizon) == ("observable", 9)
