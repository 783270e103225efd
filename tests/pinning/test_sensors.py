from itertools import pairwise, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.api import network as front
from bnsense.api.answers import problem_in
from bnsense.pinning.controlled import controlled_network
from listing import functional_names, same_function
from published import corpus, corpus_answers
from support import (
    DROSOPHILA,
    DROSOPHILA_OUTPUTS,
    SAMPLES,
    TCELL,
    TCELL_OUTPUTS,
    all_expressions,
    certified,
    corpus_model,
    from_text,
    functions_of,
    models,
    network_of,
    read_network,
    sensed_models,
    with_design_added,
    write_model,
)

METHODS, COUPLINGS = ["pinning", "greedy"], ["direct", "xor"]
COUPLED = {
    "or": "({g}) | ({f})",
    "and": "({g}) & ({f})",
    "xor": "({g}) & !({f}) | !({g}) & ({f})",
    "replace": "{g}",
}


def test_greedy_gives_the_papers_drosophila_paths():
    design = bnsense.design(bnsense.load(DROSOPHILA, observe=DROSOPHILA_OUTPUTS), method="greedy")
    assert design.paths == (("wg1", "wg3", "wg2", "wg4"), ("PTC1",), ("PTC2",))
    assert {(pin.node, pin.type) for pin in design.pinned} == {("wg2", "P2"), ("wg3", "P2"), ("wg4", "P2")}


def test_the_papers_couplings_give_its_sensors_and_matrices():
    design = bnsense.design(bnsense.load(SAMPLES / "drosophila-paper.yaml"), explain=True)
    assert {sensor.expression for sensor in design.sensors} == {"!wg3", "wg3 & !wg1", "wg4 & !wg2"}
    assert design.horizon == 1
    matrices = {pin.node: pin.matrices for pin in design.pinned}
    assert matrices["wg2"].f == (2, 2, 2, 2, 2, 2, 2, 1)
    assert matrices["wg2"].g == (2, 1, 2, 1, 2, 1, 2, 1)
    assert (matrices["wg3"].g, matrices["wg3"].coupling) == ((2, 2, 1, 2), (2, 1, 1, 2))


@pytest.mark.parametrize(
    ("path", "outputs", "method", "count"),
    [
        (DROSOPHILA, DROSOPHILA_OUTPUTS, "pinning", 3),
        (DROSOPHILA, "", "pinning", 6),
        (TCELL, TCELL_OUTPUTS, "greedy", 25),
        (TCELL, TCELL_OUTPUTS, "pinning", 15),
        (TCELL, "", "pinning", 17),
    ],
)
def test_known_counts(path, outputs, method, count):
    assert len(bnsense.design(bnsense.load(path, observe=outputs), method=method).sensors) == count


@given(sensed_models(), st.sampled_from(METHODS), st.sampled_from(COUPLINGS))
def test_every_design_is_observable_within_its_horizon(case, method, coupling):
    model, outputs = case
    design = certified(bnsense.design, network_of(model, sensor=outputs), method=method, coupling=coupling)
    assert model.meets(all_expressions(design), max_steps=design.horizon)
    assert sorted(node for path in design.paths for node in path) == sorted(model.nodes)
    sensors = {sensor.name: sensor.expression for sensor in with_design_added(design).outputs}
    assert len(sensors) == len(all_expressions(design))
    for pin in design.pinned:
        rule = model.rules[pin.node]
        coupled = COUPLED[pin.coupling].format(g=sensors[pin.sensor], f=rule)
        assert same_function(coupled, "!" * pin.negated + pin.predecessor)
        names = functional_names(rule)
        assert pin.type == ("P3" if not names else "P2" if pin.predecessor in names else "P1")
    for network in (
        with_design_added(design),
        front.network_of(controlled_network(problem_in(design.network), design)),
    ):
        for form in ("bnet", "yaml"):
            again = from_text(write_model(network, form), f"designed.{form}")
            assert bnsense.check_observable(again, method="structural").verdict == "observable"
            assert bnsense.design(again).sensors == ()


@given(models())
def test_no_cover_pins_fewer(model):
    copies = {node: functional_names(rule) for node, rule in model.rules.items()}
    fewest = min(sum(copies[x] != {p} for p, x in pairwise(order)) for order in permutations(model.nodes))
    assert len(bnsense.design(network_of(model)).sensors) == 1 + fewest


def test_equal_covers_prefer_the_short_horizon():
    design = bnsense.design(from_text("A, A & U\nB, A\nC, B\nD, C\nE, A"))
    assert (len(design.sensors), design.horizon) == (2, 2)


@pytest.mark.parametrize(
    ("rule", "direct", "xor"),
    [
        ("P & Q", "or", "xor"),
        ("P | Q", "and", "xor"),
        ("!P & Q", "replace", "xor"),
        ("0", "or", "or"),
        ("1", "and", "and"),
    ],
)
def test_choice_of_coupling(rule, direct, xor):
    network = from_text(f'rules: {{X: "{rule}", P: P}}\noutputs: [X]', "m.yaml")
    chosen = [bnsense.design(network, coupling=coupling).pinned[0].coupling for coupling in COUPLINGS]
    assert chosen == [direct, xor]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("paths: [[B, A]]\ncouplings: {A: and}", 'no solution for the pinned node "A"'),
        ("paths: [[A]]", "leave out B"),
        ("paths: [[A, B]]", '"B", which is not an output'),
        ("paths: [[B, A], [B]]", '"B" occurs twice'),
    ],
)
def test_a_spec_that_cannot_work_is_refused(settings, words):
    with pytest.raises(bnsense.Error, match=words):
        bnsense.design(from_text(f'rules: {{A: "A & B", B: B}}\noutputs: [A]\n{settings}', "m.yaml"))


@pytest.mark.parametrize("row", corpus_answers())
def test_the_corpus_has_its_reference_counts(row):
    network = corpus_model(row)
    edges = sum(len(rule.regulators()) for rule in functions_of(network).values())
    assert (edges, len(network.inputs)) == (int(row["edges"]), int(row["inputs"]))
    for coupling in COUPLINGS:
        assert len(bnsense.design(network, coupling=coupling).sensors) == int(row["path_cover"])


@pytest.mark.parametrize("path", corpus())
def test_every_design_on_the_corpus_passes_the_check(path):
    network = read_network(path)
    for method, coupling in product(METHODS, COUPLINGS):
        design = bnsense.design(network, method=method, coupling=coupling)
        again = from_text(write_model(with_design_added(design), "bnet"))
        assert bnsense.check_observable(again, method="structural").verdict == "observable"
