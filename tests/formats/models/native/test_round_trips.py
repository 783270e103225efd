import json
from pathlib import Path

import biodivine_aeon
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.logic.gates import FALSE, Builder, variable
from bnsense.logic.support import is_always
from bnsense.views.json_records import json_line
from listing import same_function
from published import corpus
from support import (
    TCELL,
    expressions,
    from_text,
    functions_of,
    read_network,
    with_design_added,
    write_model,
)

ODD = [
    "IL-2",
    "IL_2",
    "4EBP1",
    "Ca2+",
    "NF-κB",
    "NO",
    "010",
    "maj",
    "Not",
    "y1",
    "x[1]",
    "a b",
    '<q>"&',
    "_x",
    "targets",
]
NAMES = st.text(st.characters(categories=["L", "N", "P", "S"]) | st.just(" "), min_size=1, max_size=5).filter(
    lambda name: name == name.strip() and name.lower() not in ("0", "1", "true", "false")
)


def written(network, form):
    return json_line(network.to_dict()) if form == "json" else write_model(network, form)


def odd_design(names, **options):
    *nodes, free = (json.dumps(name, ensure_ascii=False) for name in names)
    rules = {name: f"{nodes[i - 1]} & !{nodes[i]} | {free}" for i, name in enumerate(names[:-1])}
    text = json.dumps(
        {"rules": rules, "inputs": names[-1:], "outputs": names[:1], "sensors": {"<s>": f"!{nodes[0]}"}}
    )
    return with_design_added(bnsense.design(from_text(text, "m.json"), **options))


def essence(network):
    outputs = {output.name: output.expression for output in network.outputs}
    return network.rules, network.inputs, outputs, network.input_mode, problem_in(network).question


@pytest.mark.parametrize("form", ["bnet", "yaml", "json", "sbml"])
@pytest.mark.parametrize(
    "options",
    [
        {"coupling": "xor"},
        {"input_mode": "hidden"},
        {"goal": "current", "max_steps": 4, "costs": {"NO": "1/3"}},
    ],
)
def test_odd_names_sensors_and_settings_survive(form, options):
    network = odd_design(ODD, **options)
    assert essence(from_text(written(network, form), "model")) == essence(network)


@given(st.lists(NAMES, min_size=2, max_size=4, unique=True), st.sampled_from(["bnet", "yaml", "json"]))
def test_any_printable_name_survives(names, form):
    network = odd_design(names)
    assert essence(from_text(written(network, form), "model")) == essence(network)


@pytest.mark.parametrize("coupling", ["direct", "xor"])
def test_aeon_loads_what_we_write(coupling):
    for network in (
        odd_design(ODD, coupling=coupling),
        with_design_added(bnsense.design(bnsense.load(TCELL), coupling=coupling)),
    ):
        size = len(network.nodes) + len(network.inputs)
        loaded = biodivine_aeon.BooleanNetwork.from_bnet(written(network, "bnet"))
        assert loaded.variable_count() == size + len(problem_in(network).added)
        loaded = biodivine_aeon.BooleanNetwork.from_sbml(written(network, "sbml")).infer_valid_graph()
        edges = network.wiring().number_of_edges()
        assert (loaded.variable_count(), loaded.regulation_count()) == (size, edges)


@given(
    st.lists(st.sampled_from(["&", "|", "^", "=>", "<=>"]), min_size=3, max_size=3),
    expressions(list("abcd"), 3),
)
def test_aeon_rules_mean_what_they_mean_to_aeon(operators, last):
    last = last.replace("0", "false").replace("1", "true")
    text = "".join(f"{name} -?? x\n" for name in "abcd") + "$x: a {} !b {} c {} ({})\n".format(
        *operators, last
    )
    theirs = biodivine_aeon.BooleanNetwork.from_aeon(text).get_update_function("x").to_and_or_normal_form()
    assert same_function(
        from_text(text, "m.aeon").rules["x"], str(theirs).replace("false", "0").replace("true", "1")
    )


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent.parent / "format-1").glob("design.*")), ids=lambda path: path.name
)
def test_files_of_format_1_open_whole(path):
    network = bnsense.load(path)
    assert (network.nodes, network.inputs, network.input_mode) == (
        ("IL-2", "NF-κB", "Akt"),
        ("Ca2+",),
        "constant",
    )
    assert {output.name for output in network.outputs} == {"IL-2", "both", "y1", "y2"}
    assert bnsense.check_observable(network, method="structural").verdict == "observable"
    assert bnsense.reconstruct(network, path.with_name("readings.csv")).initial == {
        "IL-2": 1,
        "NF-κB": 0,
        "Akt": 1,
    }


@pytest.mark.parametrize("path", corpus())
def test_corpus_functions_survive(path):
    network = read_network(path)
    again, *others = (from_text(written(network, form), "model") for form in ("bnet", "yaml", "json"))
    assert others == [again, again]
    assert (again.nodes, again.inputs) == (network.nodes, network.inputs)
    for before, after in zip(functions_of(network).values(), functions_of(again).values()):
        builder, literal = (
            Builder(len(before.names)),
            {name: variable(i) for i, name in enumerate(before.names)},
        )
        results = (builder.embed(rule.shape, map(literal.get, rule.names)) for rule in (before, after))
        assert is_always(builder.finish(builder.differ(*results)), FALSE)


@pytest.mark.parametrize("form", ["bnet", "yaml", "json", "sbml"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("A, A\nB, B", {"sensor": "s=A ^ B", "goal": "steady"}),
        ("A, A\nB, B", {"sensor": "s=A ^ B", "observe": "A", "goal": "steady"}),
        ("A, !A", {"goal": "attractor"}),
        ("A, A\nB, B", {"input": "A,B", "input_mode": "hidden"}),
        ("A, A\nB, B", {"input": "A,B", "input_mode": "hidden", "observe": "A,B"}),
        (
            '{"rules": {"X_b1": "1", "X_b2": "X_b1"}, "levels": {"X": 2}}',
            {"input": "X", "input_mode": "hidden"},
        ),
    ],
)
def test_a_design_stays_one_and_knows_what_it_added(text, options, form):
    network = with_design_added(bnsense.design(from_text(text), **options))
    again = from_text(written(network, form), "model")
    assert (essence(again), problem_in(again).added) == (essence(network), problem_in(network).added)
    assert again.levels == network.levels and not again.warnings
