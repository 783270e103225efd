"""The loops of a snapshot's picture, against a listing of all attractors."""

from itertools import chain, product

import networkx
import pytest
from experiment_cases import cases
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.logic.solvers.budget import Budget
from bnsense.network.compiler import Compiler
from bnsense.search.compiled import CompiledProblem
from bnsense.search.deciding_loops import deciding_loops
from support import compiled_of, from_text, network_of, problem_in
from variant_listing import highest, lowest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def loops_of(network, markers=(), **options):
    asked = bnsense.check_observable(network, **options).network
    return deciding_loops(compiled_of(asked), list(markers), problem_in(asked).question.targets)


def directions(model, first, second):
    """1 for each node that is wholly higher in the second space, and -1 for each that is wholly lower."""
    signs = ((lowest(b) > highest(a)) - (lowest(a) > highest(b)) for a, b in zip(first, second))
    return {node: sign for node, sign in zip(model.nodes, signs) if sign}


def can_push(model, source, node, sign):
    """Whether raising the source by one level can move the node's next level in this direction."""
    at, to = model.nodes.index(source), model.nodes.index(node)
    states = set(model.states())
    return any(
        sign * (model.step(raised, inputs)[to] - model.step(state, inputs)[to]) > 0
        for state, inputs in product(states, model.input_rows())
        if (raised := (*state[:at], state[at] + 1, *state[at + 1 :])) in states
    )


@given(cases(), st.data())
def test_each_loop_is_opposite_in_a_pair_and_together_they_settle_the_fate(case, data):
    experiment, _, options, _ = case
    model, pairs = experiment.model, experiment.blind_pairs([])
    markers = data.draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=2))
    found = loops_of(network_of(model), markers, **options)
    deciding = sorted({*chain(*found.loops), *found.changed})
    assert found.are_all == (not experiment.blind_pairs(deciding))
    assert found.are_all or experiment.mode == "hidden"
    assert not found.changed or experiment.mode == "hidden"

    explained = set()
    for one, other in pairs:
        apart = directions(model, one[2], other[2])
        pushing = networkx.DiGraph()
        for (source, node), sign in found.loops.items():
            needed = apart.get(source, 0) * apart.get(node, 0)
            if needed and sign in (0, needed) and can_push(experiment.models[one[0]], source, node, needed):
                pushing.add_edge(source, node)
        for cycle in networkx.simple_cycles(pushing):
            explained.update(zip(cycle, [*cycle[1:], cycle[0]]))
    assert explained == set(found.loops)

    for target in found.settled:
        place = model.nodes.index(target)
        within_a_variant = [(one[2][place], other[2][place]) for one, other in pairs if one[0] == other[0]]
        assert all(first == second for first, second in within_a_variant)


def test_a_regulation_that_the_inputs_mask_is_no_part_of_a_loop():
    network = from_text("A, B & !U | A & U\nB, A\nT, B\n")
    assert set(loops_of(network, target="T", conditions={"c": {"U": 0}}).loops) == {("A", "B"), ("B", "A")}
    assert set(loops_of(network, target="T", conditions={"c": {"U": 1}}).loops) == {("A", "A")}


def test_a_target_that_only_oscillates_is_reached_by_the_wiring():
    found = loops_of(from_text("A, A\nB, A & U\nT, !T & B\n"), goal="attractor", target="T")
    assert (found.loops, found.paths) == ({("A", "A"): 1}, {("A", "B"): 1, ("B", "T"): 1})


def test_each_loop_that_makes_a_target_oscillate_leads_to_it():
    found = loops_of(from_text("A, A\nB, B\nC, C\nT, !T & (B | C)\n"), goal="attractor", target="T")
    assert (set(found.loops), set(found.paths)) == ({("B", "B"), ("C", "C")}, {("B", "T"), ("C", "T")})


def test_with_a_treatment_the_loop_that_decides_the_response_is_drawn():
    network = from_text("A, A\nC, C\nT, A & Drug\nS, Drug\n")
    found = loops_of(network, target="T,S", fix={"Drug": 0}, treat={"Drug": 1})
    assert (set(found.loops), set(found.paths), found.settled) == ({("A", "A")}, {("A", "T")}, ("S",))
    assert found.are_all


def test_a_hidden_mutation_takes_the_place_of_a_loop():
    options = {"variants": {"KO": {"A": 0}}, "variant_mode": "hidden"}
    found = loops_of(from_text("A, U\nT, A\n"), target="T", **options)
    assert (found.loops, found.changed, set(found.paths)) == ({}, ("A",), {("A", "T")})


def test_a_loop_of_a_named_fate_is_found_without_the_other_loops_of_its_nodes():
    network = from_text("A, A\nB, B\nC, A & B & !A\n")
    assert set(loops_of(network, fate={"Both": "A | B & C"}).loops) == {("A", "A")}


def test_the_search_stops_when_the_picture_is_full():
    found = loops_of(from_text("".join(f"x{i}, x{i}\n" for i in range(60))), goal="attractor")
    assert len(found.loops) == 24 and not found.are_all and found.stopped is None


def test_without_time_nothing_is_claimed():
    problem = problem_in(from_text("A, A\nT, A\n", goal="attractor"))
    found = deciding_loops(CompiledProblem(problem, Budget(0), Compiler()), [], [])
    assert (found.loops, found.are_all, found.stopped) == ({}, False, "timeout")
