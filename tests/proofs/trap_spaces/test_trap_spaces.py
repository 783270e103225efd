"""Minimal trap spaces, their flips and their pairs, against a listing of all subspaces."""

import random

from hypothesis import given
from hypothesis import strategies as st

from bnsense.logic.solvers.budget import Budget
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces import sampling
from bnsense.proofs.trap_spaces.flips import Flips
from bnsense.proofs.trap_spaces.minimal import TrapSpaces, distinct_spaces, term_of
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs
from support import circuit_of, from_text, network_of, sensed_models, subsets


def listed(circuit):
    spaces = TrapSpaces(circuit, Question("attractor"), Budget())
    return [
        space for _, space in distinct_spaces(spaces, [term_of(name) for name in range(len(circuit.names))])
    ]


@given(sensed_models(max_inputs=0))
def test_just_the_minimal_trap_spaces_are_listed(case):
    model, _ = case
    found = listed(circuit_of(network_of(model)))
    assert sorted(found, key=str) == sorted((tuple(space) for _, space in model.fates()), key=str)


def test_a_space_that_was_shrunk_rules_out_no_other():
    # With A on, B and C can rest, and with A off they cannot. So C is free in a minimal trap space.
    circuit = circuit_of(from_text("A, A\nB, A & B & C | !A & !C\nC, A & B & C | !A & B"))
    assert set(listed(circuit)) == {(1, 0, 0), (1, 1, 1), (0, None, None)}


@given(sensed_models(max_inputs=0), st.data())
def test_a_sensor_is_spared_only_if_the_rest_suffice(case, data):
    model, sensors = case
    circuit = circuit_of(network_of(model, sensor=sensors))
    design = data.draw(
        st.sampled_from([own for own in subsets(model.nodes) if model.meets([*sensors, *own], "attractor")])
    )
    pairs = SpacePairs(TrapSpaces(circuit, Question("attractor"), Budget()), None)
    for node in design:
        if pairs.can_spare(circuit.number[node], circuit.numbers(design)):
            assert model.meets([*sensors, *(design - {node})], "attractor")


def flips_from_all_off(text, targets=(), **options):
    circuit = circuit_of(from_text(text, **options))
    flips = Flips(circuit, circuit.numbers(targets) or None, Budget())
    return [circuit.components(nodes) for nodes, _ in flips.unseen((0,) * len(circuit.names), ())]


def test_a_flip_counts_only_if_no_sensor_sees_it_and_it_turns_a_target():
    rules = "A, A\nB, A\nC, C"
    assert sorted(flips_from_all_off(rules)) == [("A", "B"), ("C",)]
    assert flips_from_all_off(rules, sensor="s=B | B & C | B & A") == [("C",)]
    assert flips_from_all_off(rules, targets=["B"]) == [("A", "B")]


def test_a_flip_that_has_not_come_to_rest_does_not_count():
    chain = "".join(f"x{i + 1}, x{i}\n" for i in range(40))
    assert flips_from_all_off(f"x0, x0\n{chain}", observe="x40") == []


def test_a_model_without_a_fixed_point_has_none_to_draw():
    spaces = TrapSpaces(circuit_of(from_text("A, !A")), Question("steady"), Budget())
    assert list(sampling.random_spaces(spaces, random.Random(0))) == []


def test_many_cells_of_one_setting_share_the_spaces_that_were_drawn(monkeypatch):
    monkeypatch.setattr(sampling, "_SPACES_FOR_A_SETTING", 5)
    spaces = TrapSpaces(circuit_of(from_text("A, !B\nB, !A")), Question("attractor"), Budget())
    cells = list(sampling.settled_cells(spaces, [()] * 30, {}, random.Random(0)))
    assert len(cells) == 30 and set(map(tuple, cells)) == {(0, 1), (1, 0)}


def test_a_pair_is_asked_for_again_if_its_minimal_spaces_read_otherwise():
    """With the switch B, C free, the sensors read anything. In an attractor, the two together give A."""
    network = from_text("A, A\nB, !C\nC, !B\nO, !O\n", sensor="s=A ^ B ^ C ^ O", observe="O")
    spaces = TrapSpaces(circuit_of(network), Question("attractor", targets=("A",)), Budget())
    assert SpacePairs(spaces).find(()) is None
