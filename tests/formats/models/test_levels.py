"""Multi-valued models, as GINsim and our own files hold them, and the published files of other tools."""

import json
import re
from itertools import pairwise, product
from pathlib import Path

import biodivine_aeon
import pytest

import bnsense
from bnsense.formats.models.registry import read_model
from listing import bits_of
from published import SHARED, file_answers
from support import from_text, run, run_json, with_design_added, write_model, zipped

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GINML = """<?xml version="1.0"?>
<!DOCTYPE gxl SYSTEM "GINML_2_2.dtd">
<gxl><graph class="regulatory" nodeorder="In X-1 Y">
<node id="In" maxvalue="2" input="true"/>
<node id="X-1" maxvalue="2"><value val="2"><exp str="In:1"/></value><parameter val="1"/></node>
<node id="Y" maxvalue="1"><parameter idActiveInteractions=" xy" val="1"/></node>
<edge id="In:X" from="In" to="X-1" effects="1:positive 2:negative"/>
<edge id="xy" from="X-1" to="Y" minvalue="2"/>
</graph></gxl>"""


def transitions(network):
    """The next state of each state that exists, for each level of the inputs."""
    names = network.inputs + network.nodes
    for values in product(*(range(network.levels.get(name, 1) + 1) for name in names)):
        state, inputs = dict(zip(names, values)), len(network.inputs)
        row = [dict(zip(network.inputs, values))] if inputs else None
        yield (
            values,
            bnsense.simulate(network, 1, initial=dict(list(state.items())[inputs:]), inputs=row).current,
        )


@pytest.mark.parametrize(
    "data", [GINML, zipped({"GINsim-data/regulatoryGraph.ginml": GINML})], ids=["ginml", "zginml"]
)
def test_ginsim_edges_are_active_between_thresholds(data):
    network = from_text(data, "model")
    assert (network.inputs, network.levels) == (("In",), {"In": 2, "X-1": 2})
    for (level, x, _), after in transitions(network):
        target = [1, 2, 0][level]
        assert after == {"X-1": x + (target > x) - (target < x), "Y": int(x == 2)}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({"notes.txt": "x"}), "holds no model"),
        (zipped({"GINsim-data/regulatoryGraph.ginml": GINML})[:-30], "damaged"),
        (GINML.replace('.dtd">', '.dtd" [<!ENTITY a "b">]>'), ":2: XML entities"),
        (GINML.replace('value val="2"', 'value val="3"'), ':5: level 3 of "X-1" is above its maximum'),
        (GINML.replace('maxvalue="1"', 'maxvalue="1000000000"'), ":6: .* limit is 9"),
        (GINML.replace("In:1", "Y"), ':5: .*"Y" is no edge'),
        ("node A {\n logic = $p ? B : C; }", ":2: the rule depends on the value"),
        ("node A { logic = @logic; }", "refers to itself"),
        (".v 2\n.n 1 1 2\n1 1", "node 2 has no .n line"),
        (".v 1\n.n 1 1 1\n11 1", ":3: expected 1 of"),
        ("L = δ3[1,2,3]", "3 rows"),
        ("L = δ4[1,2,5,1]", "column 3 of L"),
        ("L = δ4[1,2]", "needs 4"),
        ("L = δ2[" + "1," * 2**17 + "]", "limit"),
        ("y(t) = x(t)", "no rule is for step"),
        ("rules: {X_b1: X_b2, X_b2: X_b1}\nlevels: {X: 2}", ":2: .* above one that is off"),
        ("rules: {X_b1: U}\nlevels: {X: 2}", "need the bits"),
        ("rules: {X_b1: U, X_b2: X_b1 & U}\nlevels: {X: 2}\nfix: {X: 3}", "a level from 0 to 2"),
        ("rules: {X_b1: U, X_b2: X_b1 & U}\nlevels: {X: 2}\nsensors: {s: X & U}", "neither true nor false"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_input(data, words):
    def fetch(path):
        if path != "m":
            raise bnsense.Error("no such file")
        return data if isinstance(data, bytes) else data.encode()

    with pytest.raises(bnsense.Error, match=words):
        read_model("m", fetch)


@pytest.mark.parametrize("form", ["bnet", "yaml", "sbml"])
def test_a_design_with_levels_and_targets_survives(form):
    design = bnsense.design(
        from_text(GINML, "m", sensor='s="X-1_b2" & Y'), goal="current", target="Y", max_steps=1
    )
    text = write_model(with_design_added(design), form)
    again = from_text(text, "m")
    assert "bnsense: format 2" in text and list(transitions(again)) == list(transitions(design.network))
    assert (
        again.outputs == with_design_added(design).outputs
        and bnsense.check_observable(again).verdict == "observable"
    )


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "format-2").glob("design.*")), ids=lambda path: path.name
)
def test_files_of_format_2_open_whole(path):
    network = bnsense.load(path)
    assert (network.nodes, network.levels, network.to_dict()["targets"]) == (
        ("X-1", "Y"),
        {"In": 2, "X-1": 2},
        ["Y"],
    )
    assert bnsense.check_observable(network).verdict == "observable"
    assert bnsense.reconstruct(network, path.with_name("readings.csv")).current == {"X-1": 2, "Y": 1}


def test_every_command_speaks_of_components_and_levels():
    for command in (
        ["info"],
        ["design"],
        ["check-observable"],
        ["draw"],
        ["report"],
        ["tradeoff"],
        ["design", "--goal", "attractor"],
    ):
        shown = run(*command, "-", stdin=GINML).stdout
        assert "X-1" in shown and "_b1" not in shown
    assert "paper's method is Boolean" in run("design", "-", "--method", "pinning", stdin=GINML).stderr
    assert run_json("convert", "-", "--fix", "In=1", stdin=GINML)["levels"] == {"X-1": 2}


def count_fixed_points(network):
    """By AEON, whose states are bits: a node that is on for the states that do not exist has no fixed
    point there.
    """
    rules = write_model(network, "bnet")
    names = {
        name: alias
        for alias, name in json.loads((re.findall("bnsense: names (.*)", rules) or ["{}"])[0]).items()
    }
    bits = [
        [names.get(bit, bit) for bit in bits_of(name, network.levels.get(name, 1))] for name in network.nodes
    ]
    gaps = " | ".join(f"({upper} & !{lower})" for own in bits for lower, upper in pairwise(own)) or "false"
    inputs = json.loads((re.findall("bnsense: inputs (.*)", rules) or ["[]"])[0])
    held = [names.get(bit, bit) for name in inputs for bit in bits_of(name, network.levels.get(name, 1))]
    text = re.sub(r"(?m), ([01])$", lambda match: ", " + ["false", "true"][int(match[1])], rules)
    text += "".join(f"{bit}, {bit}\n" for bit in held) + f"gap_, ({gaps}) & !gap_\n"
    graph = biodivine_aeon.AsynchronousGraph(
        biodivine_aeon.BooleanNetwork.from_bnet(text).infer_valid_graph()
    )
    return biodivine_aeon.FixedPoints.symbolic(graph).cardinality()


@pytest.mark.parametrize("row", file_answers("other-formats"))
def test_published(row):
    network = bnsense.load(SHARED / "other-formats" / row["file"], input_mode="hidden")
    assert (len(network.nodes), max(network.levels.values(), default=1)) == (
        int(row["components"]),
        int(row["max_level"]),
    )
    if row["fixed_points"]:
        assert count_fixed_points(network) == int(row["fixed_points"])
    if row["steady"] and len(network.nodes) < 20:
        assert bnsense.design(network, goal="steady").cost == int(row["steady"])
        assert bnsense.design(network, goal="current", max_steps=5).cost == int(row["current_within_5"])


def test_the_sbml_of_levels_is_consistent():
    libsbml = pytest.importorskip("libsbml", exc_type=ImportError)
    written = libsbml.readSBMLFromString(write_model(from_text(GINML, "m"), "sbml"))
    written.checkConsistency()
    assert written.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0


def test_an_edge_by_its_number():
    assert from_text(GINML.replace("In:1", "In#1")).rules == from_text(GINML).rules
    assert from_text(GINML.replace("In:1", "In#2")).rules == from_text(GINML.replace("In:1", "In:2")).rules


def test_what_a_spec_asks_of_bits_holds_for_their_component(tmp_path):
    rules = "rules: {X_b1: X_b1 | X_b2, X_b2: X_b1 & X_b2, Y: X_b2}\n"
    (tmp_path / "outer.yaml").write_text("model: inner.yaml\nlevels: {X: 2}")
    for inner, key, value in [
        ("targets: [X_b2]", "targets", ["X"]),
        ("exclude: [X_b1]", "exclude", ["X"]),
        ("candidates: [X_b1, Y]", "candidates", ["Y"]),
        ("candidates: [X_b1, X_b2]", "candidates", ["X"]),
        ("costs: {X_b1: 3, X_b2: 5}", "costs", {"X": 5}),
        ("outputs: [X_b2]", "sensors", {"X_b2": "X_b2"}),
    ]:
        (tmp_path / "inner.yaml").write_text(rules + inner)
        network = bnsense.load(tmp_path / "outer.yaml")
        assert network.to_dict()[key] == bnsense.load(network.to_dict()).to_dict()[key] == value
        assert bool(network.warnings) == (key != "sensors")
