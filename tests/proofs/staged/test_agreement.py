from hypothesis import assume, given
from hypothesis import strategies as st

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import as_bits, members
from bnsense.logic.solvers.budget import Budget
from bnsense.network.problem import Question
from bnsense.proofs.staged.agreement import StagedAgreement, Window
from bnsense.proofs.staged.sensor_exchange import SensorExchange
from bnsense.proofs.staged.timetable import Lemma, Span, horizon_of
from bnsense.search.prices import Prices
from listing import model_of
from sequences import Runs
from support import circuit_of, from_text, network_of, run, run_json, sensed_models, target_lists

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


@given(sensed_models(levels=True))
def test_every_exchange_gives_a_valid_design_and_the_last_has_no_spare(case):
    model, sensors = case
    circuit, budget = circuit_of(network_of(model, sensor=sensors)), Budget()
    weights = Prices(circuit, Question()).weights
    exchange = SensorExchange(circuit, None, weights, budget)
    best = frozenset(weights)
    while found := exchange.next_design(best, frozenset):
        assert len(found[0]) < len(best)
        best, proof = found
        assert model.meets([*sensors, *circuit.components(best)], "current", proof.horizon)
    assert not any(model.meets([*sensors, *circuit.components(best - {node})], "current", 5) for node in best)


def test_a_horizon_that_is_not_the_least_comes_with_the_longest_blind_run(monkeypatch):
    monkeypatch.setattr("bnsense.search.check.OPTIONAL_WORK", 3000)
    ring = "".join(f"x{i}, x{(i + 1) % 60}\n" for i in range(60))
    record = run_json("check-observable", "-", "--observe", "x0", "--goal", "current", stdin=ring)
    assert not record["least"] and 0 < record["horizon_at_least"] < 59 <= record["horizon"]
    table = run("check-observable", "-", "--observe", "x0", "--goal", "current", stdin=ring).stdout
    assert f"lasts to t = {record['horizon_at_least'] - 1}." in " ".join(table.split())


def holds_in_a_listing(lemma, circuit, model, sensors):
    """Follow all pairs of runs through the lemma's window, and keep those that meet its premises."""
    runs, (past, future) = Runs(model, sensors), lemma.window
    places = {circuit.number[node]: place for place, node in enumerate(model.nodes)}
    pairs = {(x, y, False) for x in runs.states for y in runs.states}
    agreeing = [places[node] for node in members(lemma.premises)]
    for offset in range(-past, future + 1):
        pairs = {
            (
                runs.after[x, u],
                runs.after[y, u],
                apart or (offset == 0 and x[places[lemma.node]] != y[places[lemma.node]]),
            )
            for x, y, apart in pairs
            for u in runs.rows
            if runs.seen[x, u] == runs.seen[y, u] and all(x[place] == y[place] for place in agreeing)
        }
    return not any(apart for _, _, apart in pairs)


def test_an_undecided_query_gives_no_lemma(monkeypatch):
    monkeypatch.setattr(Encoding, "solve_briefly", lambda *arguments: None)
    monkeypatch.setattr(Encoding, "core", lambda self: set())
    assert StagedAgreement(circuit_of(from_text("A, A")), None, Budget()).unproven(0, Window(2, 1, 1))


@given(sensed_models(), WINDOW)
def test_every_lemma_holds_in_a_listing(case, window):
    model, sensors = case
    circuit = circuit_of(network_of(model, sensor=sensors))
    agreement = StagedAgreement(circuit, None, Budget())
    agreement.unproven(0, window)
    assume(model.mode != "constant")
    assert all(
        holds_in_a_listing(lemma, circuit, model, sensors) for lemma in agreement.lemmas[circuit.size :]
    )


def test_a_timetable_adds_up_the_longest_chain():
    lemmas = [
        Lemma(1, as_bits([0]), Span(3, 1)),
        Lemma(2, as_bits([0, 1]), Span(2, 2)),
        Lemma(3, as_bits([2]), Span(1, -1)),
        Lemma(4, as_bits([5]), Span(1, -1)),
    ]
    horizons = [horizon_of(as_bits([0]), lemmas, as_bits(needed)) for needed in ([1], [3], [2, 3])]
    assert horizons == [4, 8, 9]


def test_a_lemma_that_needs_later_readings_says_so():
    network = from_text("".join(f"x{i}, x{(i + 1) % 5}\n" for i in range(5)), observe="x0")
    circuit = circuit_of(network)
    agreement = StagedAgreement(circuit, circuit.numbers(["x1"]), Budget())
    vars(agreement)["_premises"] = [[] for _ in circuit.nodes]  # Without the rules, the solver must prove it.
    agreement.unproven(0, Window(1, 2, 1000))
    proven = agreement.lemmas[circuit.size :]
    assert proven and all(holds_in_a_listing(lemma, circuit, model_of(network), ["x0"]) for lemma in proven)
