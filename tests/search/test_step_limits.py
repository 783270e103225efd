"""The search under a step limit, against a listing. Small models are made to use all of its parts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from uncertain_cases import KINDS, loaded, uncertain_models
from uncertain_listing import Watched

import bnsense
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.network.problem import Question
from bnsense.proofs import direct_query
from bnsense.proofs.blind_pair import Form, PairSource, Proof
from bnsense.proofs.direct_query import CheapestFirst
from bnsense.proofs.pair_finder import PairFinder
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.search.goals.goal import Goal
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices
from bnsense.search.shorter_limits import ShorterLimits
from support import (
    TCELL,
    all_expressions,
    certified,
    compiled_of,
    draw_costs_and_candidates,
    from_text,
    network_of,
    read_network,
    sensed_models,
    subsets,
    target_lists,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GOALS = st.sampled_from(["initial", "current"])
# The start of this chain is forgotten after 13 steps.
CHAIN = "x0, U\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 13))


@pytest.fixture(params=["direct", "loops"])
def in_tiny_turns(request, monkeypatch):
    """Shorter limits start at one step, and the direct query is either due at once or seems dear."""
    for module in ("turns", "implicit_hitting_set"):
        monkeypatch.setattr(f"bnsense.search.{module}.FIRST_TURN", 40)
    monkeypatch.setattr("bnsense.search.implicit_hitting_set._WIDE_GAP", 0.1)
    monkeypatch.setattr("bnsense.search.shorter_limits._FIRST_LIMIT", 1)
    if request.param == "direct":
        monkeypatch.setattr(direct_query, "_SHARE_FOR_A_TRY", 10**9)
        monkeypatch.setattr(CheapestFirst, "_is_due", lambda *_: True)
    else:
        monkeypatch.setattr(direct_query, "_LARGEST_QUERY", -1)


def search_for(network, steps, goal="current", **question):
    compiled = compiled_of(network, Question(goal, steps, **question))
    return Search(compiled.goal, Prices(compiled.circuit, compiled.question).weights), compiled


@given(sensed_models(levels=True), st.integers(0, 3), st.data())
def test_the_direct_query_decides_one_set_after_another(case, steps, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    compiled = compiled_of(network_of(model, sensor=sensors), Question("current", 9, targets=tuple(targets)))
    candidates = frozenset(Prices(compiled.circuit, compiled.question).weights)
    query = compiled.goal.direct_query(steps, (), candidates)

    def meets(nodes):
        return model.meets([*sensors, *compiled.circuit.components(nodes)], "current", steps, targets)

    for measured in data.draw(st.permutations(list(map(frozenset, subsets(candidates))))):
        found, sufficient = query.find(measured), query.sufficient_part(measured)
        if meets(measured):
            nodes, proof = sufficient
            assert not found and nodes <= measured and meets(nodes) and proof == Proof(steps)
            continue
        assert sufficient is None
        assert measured.isdisjoint(found[0].differing) and not meets(candidates - found[0].differing)
        if not compiled.circuit.model.levels:
            rest = candidates - found[0].differing
            assert all(meets(rest | {node}) for node in candidates - rest)


@given(sensed_models(levels=True), GOALS, st.integers(0, 4), st.data())
def test_every_design_on_the_way_is_valid_and_every_pair_is_blind(in_tiny_turns, case, goal, steps, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    search, compiled = search_for(network_of(model, sensor=sensors), steps, goal, targets=tuple(targets))
    candidates, designs = set(Prices(compiled.circuit, compiled.question).weights), set()

    def meets(nodes, limit=steps):
        return model.meets([*sensors, *compiled.circuit.components(nodes)], goal, limit, targets)

    search.on_progress = lambda: designs.add((search.best, search.proof.horizon))
    if search.start():
        assert not meets(candidates)
        return
    search.close()
    assert search.lower_bound == len(search.best) == len(next(filter(meets, subsets(candidates))))
    assert all(horizon <= steps and meets(nodes, horizon) for nodes, horizon in designs)
    assert not any(meets(candidates - blind.differing) for blind in search.evidence)


@given(st.sampled_from(KINDS), GOALS, st.none() | st.integers(1, 4), st.data())
def test_with_costs_targets_and_any_inputs_the_optimum_is_certified(in_tiny_turns, kind, goal, steps, data):
    model = data.draw(uncertain_models(kind))
    targets, (costs, candidates) = data.draw(target_lists(model)), draw_costs_and_candidates(data, model)
    listings = ((nodes, Watched(model, list(nodes), targets, goal)) for nodes in subsets(candidates))
    prices = [sum(map(costs.get, nodes)) for nodes, each in listings if each.horizon(steps) is not None]
    asked = {"goal": goal, "target": targets, "max_steps": steps, "costs": costs, "candidates": candidates}
    design = certified(bnsense.design, loaded(model), **asked)
    assert design.cost == min(prices, default=None)
    if prices:
        assert design.horizon == Watched(model, all_expressions(design), targets, goal).horizon(steps)


@given(st.sampled_from(KINDS), GOALS, st.lists(st.integers(0, 1), min_size=1, max_size=5), st.data())
def test_each_point_of_a_tradeoff_under_a_stimulus_is_the_fewest(in_tiny_turns, kind, goal, levels, data):
    model = data.draw(uncertain_models(kind, modes=["chosen"]))
    tradeoff = bnsense.tradeoff(loaded(model), goal=goal, stimulus=[{"U": level} for level in levels])
    for steps, design in enumerate(tradeoff.designs):
        rows = [(level,) for level in levels[: steps + 1]]
        valid = (
            nodes for nodes in subsets(model.nodes) if Watched(model, list(nodes), (), goal).serves(rows)
        )
        assert design.cost == len(next(valid))


@given(sensed_models(levels=True), GOALS, st.data())
def test_a_tradeoff_that_passes_its_pairs_on_has_the_fewest_at_each_step(in_tiny_turns, case, goal, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    allowed = [node for node in model.nodes if node not in targets]
    tradeoff = bnsense.tradeoff(network_of(model, sensor=sensors), goal=goal, target=targets, max_steps=3)
    for steps, design in enumerate(tradeoff.designs):
        valid = (nodes for nodes in subsets(allowed) if model.meets([*sensors, *nodes], goal, steps, targets))
        assert design.cost == next(map(len, valid), None)


@given(sensed_models(levels=True), GOALS, st.integers(0, 3), st.integers(1, 3), st.data())
def test_the_parts_of_a_longer_pair_are_blind(case, goal, steps, further, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    network = network_of(model, sensor=sensors)
    longer, shorter = (
        compiled_of(network, Question(goal, limit, targets=tuple(targets)))
        for limit in (steps + further, steps)
    )
    answer = longer.goal.decide(())
    for part in () if isinstance(answer, Proof) else shorter.goal.blind_parts(answer):
        rest = [node for node in model.nodes if shorter.circuit.numbers([node])[0] not in part]
        assert not model.meets([*sensors, *rest], goal, steps, targets)


def test_a_pair_along_a_chain_has_its_first_and_its_last_steps_as_parts():
    longer, shorter = (compiled_of(from_text(CHAIN), Question("current", steps)).goal for steps in (12, 3))
    parts = list(shorter.blind_parts(longer.direct_query(12, (), range(13)).find(())[0]))
    assert parts[0] == set(range(13)) and {0, 1, 2, 3} <= parts[1] and parts[2] == {9, 10, 11, 12}


def test_a_tradeoff_needs_far_fewer_pairs_than_its_points_alone(monkeypatch):
    shrunk, shrink = [], PairFinder.shrunk
    monkeypatch.setattr(PairFinder, "shrunk", lambda *given: shrunk.append(1) or shrink(*given))
    costs = [design.cost for design in bnsense.tradeoff(TCELL, goal="current", max_steps=8).designs]
    with_reuse = len(shrunk)
    monkeypatch.setattr("bnsense.search.designers._STEPS_AHEAD", 1)
    assert [design.cost for design in bnsense.tradeoff(TCELL, goal="current", max_steps=8).designs] == costs
    assert with_reuse < 0.8 * (len(shrunk) - with_reuse)


def test_with_a_bound_that_stalls_designs_come_from_ever_longer_limits(monkeypatch):
    search, compiled = search_for(from_text(CHAIN), 30)
    monkeypatch.setattr(Search, "_raise_the_bound", lambda _, turn: compiled.budget.spend(turn))
    designs = []
    search.on_progress = lambda: designs.append((len(search.best), search.proof.horizon))
    search.offer(frozenset(compiled.circuit.nodes), Proof(0))
    search.close()
    assert {(2, 5), (1, 10), (0, 20)} <= set(designs)


def test_no_shorter_limit_is_unrolled_in_a_huge_network(monkeypatch):
    monkeypatch.setattr("bnsense.search.shorter_limits._LARGEST_UNROLLING", 13 * 5 - 1)
    search, compiled = search_for(from_text(CHAIN), 30)
    assert ShorterLimits(compiled.goal, {}, search.learner, search.offer, lambda: 1).is_exhausted


def test_the_work_for_the_least_horizon_changes_no_later_choice(monkeypatch):
    """That work depends on the time that is left."""
    least_horizon, spent = Goal.least_horizon, []
    for more_work in (0, 10**9):
        compiled = compiled_of(read_network(TCELL), Question("current"))
        extra = iter([more_work])
        monkeypatch.setattr(
            Goal,
            "least_horizon",
            lambda goal, *given, extra=extra: (
                goal.budget.spend(next(extra, 0)) or least_horizon(goal, *given)
            ),
        )
        FewestSensors(compiled).design()
        spent.append(compiled.budget.spent)
    assert spent[0] == spent[1]


def test_a_long_limit_still_gets_a_loop_as_its_witness():
    network = from_text("A, B\nB, A\n")
    assert len(bnsense.check_observable(network, goal="current", max_steps=50).witness.inputs) == 1


def test_a_shorter_limit_that_no_design_meets_is_passed_over(monkeypatch):
    search, compiled = search_for(from_text(CHAIN), 30, candidates=("x0", "x1"))
    monkeypatch.setattr(Search, "_raise_the_bound", lambda _, turn: compiled.budget.spend(turn))
    search.offer(frozenset([0, 1]), Proof(11))
    search.close()
    assert (search.best, search.proof.horizon) == (frozenset(), 20)


@pytest.mark.parametrize(("steps", "is_unrolled"), [(4, True), (5000, False)])
def test_the_direct_query_is_built_only_if_the_other_work_has_cost_as_much(steps, is_unrolled, monkeypatch):
    forms, build = [], PairFinder.__init__
    monkeypatch.setattr(PairFinder, "__init__", lambda *given: forms.append(given[2]) or build(*given))
    design = bnsense.design(TCELL, goal="current", max_steps=steps)
    assert design.optimal and (Form("late", steps + 1) in forms) == is_unrolled


class Scripted(PairSource):
    """Stands for both sources. Each method takes a set amount of work, and gives a pair or none."""

    form, work_for_the_first, work_to_simulate = Form("late", 2), 100, 10**12

    def __init__(self, budget, **methods):
        self.asked = []
        for name, (work, has_a_pair) in methods.items():
            setattr(self, name, lambda _, *, given=(name, work, has_a_pair): self._answer(budget, *given))

    def _answer(self, budget, name, work, has_a_pair):
        self.asked.append(name)
        budget.spend(work)
        return ["pair"] * has_a_pair


def asked_in_turn(loops, direct):
    budget = Budget()
    source = Scripted(budget, by_solvers=loops, find=direct, by_simulation=(0, False))
    pairs = CheapestFirst(source, source, budget)
    for _ in range(100):
        pairs.find(())
        budget.spend(1000)
    return source.asked.count("by_solvers"), source.asked.count("find")


def test_the_method_with_the_cheaper_answers_is_asked():
    assert asked_in_turn(loops=(100, True), direct=(5000, True)) == (99, 1)
    assert asked_in_turn(loops=(5000, True), direct=(100, True)) == (1, 99)


def test_a_method_that_gives_no_answers_loses_its_place_and_then_sits_out():
    loops, direct = asked_in_turn(loops=(100, False), direct=(1000, True))
    assert loops <= 12 and direct == 100
    loops, direct = asked_in_turn(loops=(100, False), direct=(20_000, False))
    assert loops == 100 and direct <= 4


def test_a_query_that_is_cut_off_proves_nothing_and_gets_more_work_next_time(monkeypatch):
    _, compiled = search_for(from_text(CHAIN), 3)
    query, ask = compiled.goal.direct_query(3, (), compiled.circuit.nodes), PairFinder.has_a_pair
    monkeypatch.setattr(
        PairFinder, "has_a_pair", lambda *given: compiled.budget.spend(300_000) or ask(*given)
    )
    assert query.find(()) == [] and query.sufficient_part(compiled.circuit.nodes) is None
    assert any(query.find(()) for _ in range(10))


def test_an_optimum_from_the_last_of_the_time_says_that_time_ran_out(monkeypatch):
    """A faster machine would not have taken that way, and might give another optimum."""
    close, calls = Search.close, []

    def cut_off_once(search):
        calls.append(search)
        if len(calls) == 1:
            raise OutOfTimeError
        close(search)

    monkeypatch.setattr(Search, "close", cut_off_once)
    design = bnsense.design(TCELL, goal="current", max_steps=3)
    assert (design.cost, design.optimal, design.stopped) == (6, True, "timeout")
