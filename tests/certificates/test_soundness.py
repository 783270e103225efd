"""Whatever the evidence is, the checker accepts no claim that a listing of all states refutes."""

import json
import random
import tempfile
from contextlib import nullcontext, suppress
from copy import deepcopy
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.certificates import checker
from bnsense.certificates.claims import OrderedClaim, claim_of
from bnsense.certificates.lower_bound import LowerBound
from bnsense.certificates.sufficiency import FalseClaimError, refutation
from bnsense.logic.solvers.budget import Budget
from bnsense.network.options import apply_options
from bnsense.network.results import Check
from listing import Model
from sequences import Runs
from support import (
    JUNK,
    driven_models,
    expressions,
    from_text,
    network_of,
    places_in,
    sensed_models,
    subsets,
    target_lists,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GOALS = ["initial", "current", "steady", "attractor"]
STEPS = st.none() | st.integers(0, 3)
SEEDED = st.integers().map(random.Random)
# Each example of these tests alters its certificate in some seventy ways.
FEWER = settings(max_examples=settings().max_examples // 2)


def is_true(rules, claim):
    """Decide a claim about a Boolean model by listing."""
    model = Model(rules, claim["inputs"], claim["input_mode"])
    goal, targets = claim["goal"], claim["targets"]
    outputs, sensors = ([each["expression"] for each in claim[key] or ()] for key in ("outputs", "sensors"))
    listed = set(model.nodes) - set(targets) if claim["candidates"] is None else set(claim["candidates"])
    allowed = sorted(listed - set(claim["exclude"]))

    def meet(more, steps=claim["max_steps"]):
        return model.meets([*outputs, *more], goal, steps, targets)

    def price(nodes):
        return sum(Fraction(claim["costs"].get(node, 1)) for node in nodes)

    if claim["verdict"] != "observable":
        return not meet(sensors if claim["verdict"] == "unobservable" else allowed)
    suffice = meet(sensors, claim["horizon"]) and meet(sensors)
    if not suffice or claim["cost"] is None:
        return suffice
    least = min((price(nodes) for nodes in subsets(allowed) if meet(nodes)), default=0)
    return (
        claim["cost"] == float(price(sensors))
        and claim["lower_bound"] <= float(least)
        and (not claim["optimal"] or (price(sensors) == least and set(sensors) <= set(allowed)))
    )


def certificate_for(data, model, outputs):
    asked = {
        "goal": data.draw(st.sampled_from(GOALS)),
        "max_steps": data.draw(STEPS),
        "target": data.draw(target_lists(model)),
    }
    function = data.draw(st.sampled_from([bnsense.design, bnsense.design, bnsense.check_observable]))
    if function is bnsense.design:
        asked["costs"] = data.draw(
            st.dictionaries(st.sampled_from(model.nodes), st.sampled_from([0, 2, 0.5]))
        )
        asked["method"] = "exact"
    with tempfile.TemporaryDirectory() as folder:
        function(network_of(model, sensor=outputs), certificate=Path(folder, "proof.json"), **asked)
        return json.loads(Path(folder, "proof.json").read_bytes())


def sensors_on(nodes):
    return [{"name": node, "expression": node} for node in nodes]


def other_claims(model, claim):
    """Yield changes to a claim, also those that keep its figures consistent."""
    names = [sensor["name"] for sensor in claim["sensors"] or ()]
    yield from ({"goal": goal} for goal in GOALS)
    yield from ({"input_mode": mode} for mode in ("varying", "constant", "hidden"))
    yield from ({"max_steps": steps} for steps in (None, 0, 1, 2, 5))
    yield from ({"horizon": steps} for steps in range(4))
    yield from ({"outputs": claim["outputs"][1:]}, {"targets": []}, {"candidates": model.nodes})
    yield {"verdict": "impossible", "sensors": None, "outputs": claim["outputs"] + (claim["sensors"] or [])}
    yield {"lower_bound": (claim["lower_bound"] or 0) + 0.5}
    yield {"costs": {}, "cost": len(names), "lower_bound": len(names)}
    for node in model.nodes:
        yield from ({"targets": [node]}, {"exclude": [node]}, {"costs": claim["costs"] | {node: 0}})
        yield {"outputs": claim["outputs"] + sensors_on([node])}
    for nodes in subsets(model.nodes):
        cost = float(sum(Fraction(claim["costs"].get(node, 1)) for node in nodes))
        yield {"sensors": sensors_on(nodes)}
        yield {"sensors": sensors_on(nodes), "cost": cost, "lower_bound": 0, "optimal": False}
        yield {"sensors": sensors_on(nodes), "cost": cost, "lower_bound": cost}


def is_accepted(rules, claim):
    with suppress(checker.NotProvenError):
        return bool(checker.check(checker.read_model(Model(rules).text().encode()), claim))
    return False


@FEWER
@given(sensed_models(max_nodes=3), st.data())
def test_an_altered_claim_or_model_is_accepted_only_if_it_is_true(case, data):
    model, outputs = case
    claim = certificate_for(data, model, outputs)
    assert is_accepted(model.stated, claim) and is_true(model.stated, claim)
    for change in other_claims(model, claim):
        assert not is_accepted(model.stated, claim | change) or is_true(model.stated, claim | change), change
    for node, rule in model.stated.items():
        for other in (f"!({rule})", data.draw(expressions(model.nodes + model.inputs, 3)), *model.nodes):
            rules = model.stated | {node: other}
            assert not is_accepted(rules, claim) or is_true(rules, claim)


@FEWER
@given(sensed_models(max_nodes=3), SEEDED, st.data())
def test_altered_evidence_proves_no_false_claim_and_raises_nothing_else(case, generator, data):
    model, outputs = case
    honest = certificate_for(data, model, outputs)
    false = [honest | change for change in other_claims(model, honest) if "verdict" not in change]
    false = [claim for claim in generator.sample(false, 6) if not is_accepted(model.stated, claim)]
    for claim in map(deepcopy, [honest] * 10 + false * 5):
        tree, key = generator.choice(list(places_in(claim["evidence"])))
        if generator.random() < 0.2:
            del tree[key]
        else:
            tree[key] = deepcopy(generator.choice(JUNK))
        assert not is_accepted(model.stated, claim) or is_true(model.stated, claim)


def claim_about(network, goal, targets, steps, horizon=0):
    problem = apply_options(problem_in(network), {"goal": goal, "target": targets, "max_steps": steps})
    stated = claim_of(problem, Check(goal, "exact", "observable", horizon))
    return OrderedClaim(problem, stated | {"evidence": {"orders": {}}}, Budget())


def has_no_solution(formula, horizon=0):
    with suppress(FalseClaimError):
        formula.refute(refutation(formula, Budget(), horizon), horizon)
        return True
    return False


@given(sensed_models(levels=True), st.sampled_from(GOALS), st.integers(0, 3), st.data())
def test_the_formula_for_a_false_claim_has_a_solution(case, goal, horizon, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    horizon = horizon if goal in ("initial", "current") else 0
    claim = claim_about(network_of(model, sensor=sensors), goal, targets, None, horizon)
    holds = model.meets(sensors, goal, horizon, targets)
    if goal == "attractor":
        assert holds or not has_no_solution(checker.two_trap_spaces(claim, []))
    else:
        assert has_no_solution(checker.two_runs(claim, {}, horizon), horizon) == holds


@given(driven_models(), st.sampled_from(GOALS[:2]), st.integers(0, 3))
def test_so_has_that_for_unknown_inputs(case, goal, horizon):
    model, sensors, targets = case
    claim = claim_about(from_text(model.text(), sensor=sensors, input_mode="unknown"), goal, targets, None)
    least = Runs(model, sensors, targets).horizon_if_unknown(goal)
    holds = least is not None and least <= horizon
    assert has_no_solution(checker.two_runs(claim, {}, horizon), horizon) == holds


@given(sensed_models(max_nodes=4), st.sampled_from(GOALS), STEPS, SEEDED, st.data())
def test_a_made_up_pair_is_accepted_only_if_all_other_nodes_fail(case, goal, steps, generator, data):
    (model, sensors), targets = case, data.draw(target_lists(case[0]))
    claim, accepted = claim_about(network_of(model, sensor=sensors), goal, targets, steps), set()

    def some(bits):
        return [bit for bit in bits if generator.random() < 0.5]

    def any_proof(state, free):
        with suppress(FalseClaimError):
            return refutation(checker.smaller_trap_space(claim, frozenset(state), frozenset(free)), Budget())
        return []

    for length in [1, 1, 2, 3, 5, 8] * 3:
        pair = {"on": some(claim.nodes), "flipped": some(claim.nodes)}
        pair["inputs"] = [some(claim.inputs) for _ in range(length)]
        if goal == "attractor":
            pair["free"] = [some(some(claim.nodes)), some(some(claim.nodes))]
            states = ({*pair["on"]} ^ {*flipped, *pair["inputs"][0]} for flipped in ((), pair["flipped"]))
            pair["proofs"] = list(map(any_proof, states, pair["free"]))
        with suppress(checker.NotProvenError):
            accepted.add(frozenset(checker.Pairs(claim, claim.measured, claim.logic).nodes_that_see(pair)))
    for nodes in accepted:
        assert not model.meets([*sensors, *set(model.nodes) - nodes], goal, steps, targets)


@given(sensed_models(max_nodes=3), st.sampled_from(GOALS), STEPS, SEEDED, st.data())
def test_a_fixed_node_that_is_listed_among_the_nodes_proves_no_false_failure(
    case, goal, steps, generator, data
):
    model, outputs = case
    name, level = data.draw(st.sampled_from(list(model.stated))), data.draw(st.integers(0, 1))
    honest = claim_about(network_of(model, sensor=outputs), goal, [], steps)
    claim = honest.stated | {"verdict": "unobservable", "horizon": None, "fixed": {name: level}}

    def with_its_value(text):
        return text.replace(name, str(level))

    # The listing keeps the node as a constant that is measured, so that it is known from step 0 on.
    rules = {node: with_its_value(rule) for node, rule in model.stated.items()} | {name: str(level)}
    suffice = Model(rules, claim["inputs"], model.mode).meets(
        [name, *map(with_its_value, outputs)], goal, steps
    )
    for length in [1, 2, 4, 8] * 4:
        on, flipped, *rows = (
            [bit for bit in bits if generator.random() < 0.4]
            for bits in [honest.nodes] * 2 + [honest.inputs] * length
        )
        witness = {"on": on, "flipped": flipped, "inputs": rows, "free": [[], []]}
        assert not (suffice and is_accepted(model.stated, claim | {"evidence": {"witness": witness}}))


NODES = list("ABCDEFGH")


def only_cores():
    return patch("bnsense.certificates.lower_bound._MOST_PROGRAMS", 1)


@given(st.lists(st.sets(st.sampled_from(NODES[:5]), min_size=1, max_size=3), max_size=8), st.data())
def test_made_up_cores_have_a_proof_just_if_they_hold_and_then_give_a_true_bound(sets, data):
    costs = {node: data.draw(st.integers(1, 3)) for node in NODES[:5]}
    choices = [nodes for nodes in subsets(costs) if all(map(nodes.intersection, sets))]
    cores = []

    def holding(members, nodes):
        """Count the members that hold in a choice of nodes."""
        return sum(
            member in nodes
            if isinstance(member, str)
            else holding(cores[member[0]]["members"], nodes) > member[1]
            for member in members
        )

    for _ in range(6):
        earlier = [[place, count] for place in range(len(cores)) for count in (1, 2)]
        members = data.draw(st.lists(st.sampled_from([*costs, *earlier]), min_size=1, max_size=4))
        core = {"members": members, "weight": data.draw(st.integers(1, 2))}
        try:
            part = checker.Cores(sets, costs, {"sets": list(range(len(sets))), "cores": [*cores, core]})
        except checker.NotProvenError:
            continue
        if all(holding(members, nodes) for nodes in choices):
            part.formula.refute(refutation(part.formula, Budget()))
            assert part.bound <= min(sum(map(costs.get, nodes)) for nodes in choices)
            cores.append(core)
        else:
            with pytest.raises(FalseClaimError):
                refutation(part.formula, Budget())


@pytest.mark.parametrize("by_cores", [False, True])
@given(
    st.lists(st.sets(st.sampled_from(NODES), min_size=1, max_size=4), max_size=14),
    st.lists(st.sampled_from([0, 1, 1, 1, 2, 3, 7, 10**30]), min_size=8, max_size=8),
    st.data(),
)
def test_the_bound_is_the_cheapest_of_all_subsets(by_cores, sets, prices, data):
    costs = dict(zip(NODES, prices if data.draw(st.booleans()) else [1] * 8))
    bound = LowerBound(sets, costs)

    def least(sets, costs):
        return min(sum(map(costs.get, own)) for own in subsets(NODES) if all(map(own.intersection, sets)))

    with only_cores() if by_cores else nullcontext():
        bound.raise_to(least(sets, costs) + data.draw(st.integers(0, 1)), Budget())
    used = [sets[place] for place in bound.used()]
    evidence = {"substitutes": bound.substitutes, "trees": [part.tree for part in bound.parts]}

    def proven(sets, costs, evidence):
        return checker.least_cost(deepcopy(sets), {node: Fraction(costs[node]) for node in costs}, evidence)

    assert proven(used, costs, evidence) == bound.value == least(sets, costs)
    for node in NODES:
        for changed in (
            (used, costs | {node: 0}, evidence),
            ([own | {node} for own in used], costs, evidence),
            (used, costs, evidence | {"trees": evidence["trees"] * 2}),
        ):
            with suppress(checker.NotProvenError):
                assert proven(*changed) <= least(*changed[:2])


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ([], "does not end in a contradiction"),
        (["0"], "does not follow"),
        (["0 0 1"], "does not follow"),
        (["s 0 -1"], "below step 0"),
        (["s 1 1", "0 0 2"], "does not follow"),
        (["s 0 1", "0 2 1"], "needs a horizon of 3, and not 2"),
    ],
)
def test_a_clause_about_one_step_counts_at_no_other(proof, reason):
    formula = checker.Formula()
    value = formula.fresh()
    formula.add(value, span=(0, 2))
    formula.add(-formula.later(value, 1), span=(0, 2))
    with pytest.raises(checker.NotProvenError, match=reason):
        formula.refute(proof, 2)
