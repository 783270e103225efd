"""Strategies, paths and shortcuts that the tests share."""

import html
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

import bnsense
from bnsense.api import network as front
from bnsense.api.answers import problem_in
from bnsense.cli.main import commands
from bnsense.formats.models import registry
from bnsense.logic.solvers.budget import Budget, TimeLimit
from bnsense.network.circuit import Circuit
from bnsense.network.compiler import Compiler
from bnsense.network.options import apply_options
from bnsense.operations import designing
from bnsense.search.compiled import CompiledProblem
from listing import TOKEN, LevelModel, Model, bits_of
from published import corpus_file

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"
TCELL, DROSOPHILA = SAMPLES / "tcell.bnet", SAMPLES / "drosophila.bnet"
CELL_FATE = SAMPLES / "cell-fate.bnet"
COUNTS, GENES = SAMPLES / "cell-fate-counts.csv", SAMPLES / "cell-fate-genes.csv"
MUTANTS = SAMPLES / "cell-fate-mutants.csv"
MEDIA = SAMPLES / "cell-fate-conditions.csv"
TREATMENTS = SAMPLES / "cell-fate-treatments.csv"
PHENOTYPES = "Apoptosis,Differentiation,Proliferation"
TCELL_OUTPUTS, DROSOPHILA_OUTPUTS = "AP1,NFAT,PLCg_act", "wg4,PTC1,PTC2"
needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="this needs the shell, signals or file modes of POSIX"
)
BNSENSE = [sys.executable, "-m", "bnsense"]


def read_network(path):
    return front.network_of(registry.read_model(str(path)))


def corpus_model(row):
    return read_network(corpus_file(row["model"][:3]))


def with_design_added(design):
    return front.network_of(problem_in(design))


def write_model(network, form):
    return registry.write_model(problem_in(network), form)


def circuit_of(network):
    problem = problem_in(network)
    return Circuit(problem.model, problem.sensors, Budget())


def compiled_of(network, question=None):
    problem = problem_in(network)
    return CompiledProblem(replace(problem, question=question or problem.question), Budget(), Compiler())


def functions_of(network):
    return problem_in(network).model.rules


def tradeoff_of(network, **options):
    return designing.tradeoff(apply_options(problem_in(network), options), TimeLimit(60), print)


def from_text(text, name="model.bnet", **options):
    data = text if isinstance(text, bytes) else text.encode("utf-8", "surrogatepass")
    return front.network_of(apply_options(registry.read_model(name, lambda _: data), options))


def next_state(network, levels):
    """The nodes one step after these levels of the nodes and inputs."""
    nodes, inputs = ({name: levels[name] for name in names} for names in (network.nodes, network.inputs))
    return bnsense.simulate(
        network, 1, initial=nodes, inputs=[inputs] * 2 if inputs else None, states=True
    ).current


def file_writer(folder, usual_name):
    """A function that writes a text or bytes to a file below the folder, and returns its path."""

    def written(content, name=usual_name):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder / name

    return written


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def ginsim_project(states):
    """A project with the inputs U and V, the nodes X and Y, and these elements in its list of states."""
    graph = """<?xml version="1.0"?><gxl><graph class="regulatory" nodeorder="U V X Y">
    <node id="U" maxvalue="1" input="true"/><node id="V" maxvalue="2" input="true"/>
    <node id="X" maxvalue="2"><value val="2"><exp str="U"/></value></node>
    <node id="Y" maxvalue="1"><value val="1"><exp str="X | Y &amp; V"/></value></node>
    <edge id="U:X" from="U" to="X" minvalue="1"/><edge id="X:Y" from="X" to="Y" minvalue="2"/>
    <edge id="Y:Y" from="Y" to="Y" minvalue="1"/><edge id="V:Y" from="V" to="Y" minvalue="1"/>
    </graph></gxl>"""
    listed = f"<initialStates>{states}</initialStates>"
    return zipped({"GINsim-data/regulatoryGraph.ginml": graph, "GINsim-data/initialState": listed})


def workbook(*sheets, merged=(), **named):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in (*((None, rows) for rows in sheets), *named.items()):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(data)
    return data.getvalue()


def network_of(model, **options):
    return from_text(model.text(), input_mode=model.mode, **options)


def certified(function, network, **options):
    """Call `design` or `check_observable`, and verify the certificate of its answer."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        answer = function(network, certificate=path, **options)
        verification, claim = bnsense.verify(network, path), json.loads(path.read_bytes())
    assert verification.proven, verification.reason
    record = answer.to_dict()
    same = record.keys() & {"goal", "sensors", "horizon", "cost", "lower_bound", "optimal", "verdict"}
    assert {key: claim[key] for key in same} == {key: record[key] for key in same} and not answer.stopped
    return answer


def run(*arguments, stdin=None):
    """Run a command in this process."""
    result = CliRunner().invoke(commands, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert "internal error" not in result.output
    return result


def said(*arguments, stdin=None):
    """All that a command prints, as one line."""
    return " ".join(run(*arguments, stdin=stdin).output.split())


def run_json(*arguments, stdin=None):
    return json.loads(run(*arguments, "--format", "json", stdin=stdin).stdout)


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.S)).split())


def frame_of(result):
    import pandas  # Slow to import.

    return pandas.read_csv(io.StringIO(result.stdout), keep_default_na=False)


def spawn(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*BNSENSE, *map(str, arguments)], **(pipes | options))


def expressions(names, max_leaves=5):
    leaves = st.sampled_from([*names, *names, *names, *(f"!{name}" for name in names), "0", "1"])
    forms = st.sampled_from(["({0} & {1})", "({0} | {1})", "!({0} & {1})", "({0} & !({1}) | !({0}) & {1})"])
    return st.recursive(
        leaves, lambda inner: st.builds(str.format, forms, inner, inner), max_leaves=max_leaves
    )


@st.composite
def models(draw, max_nodes=5, max_inputs=2):
    nodes = list("ABCDEFG"[: draw(st.integers(1, max_nodes))])
    inputs = list("UV"[: draw(st.integers(0, max_inputs))])
    rule = st.sampled_from(nodes) | expressions(nodes + inputs) | expressions(nodes + inputs)
    rules = {node: draw(rule) for node in nodes}
    used = list(
        dict.fromkeys(name for text in rules.values() for name in TOKEN.findall(text) if name in inputs)
    )
    modes = ["varying", "constant"] + ["hidden"] * (len(nodes) + len(used) <= max_nodes)
    return Model(rules, used, draw(st.sampled_from(modes)))


@st.composite
def level_models(draw):
    nodes = "ABC"[: draw(st.integers(1, 3))]
    highest = {"A": draw(st.integers(2, 3 if len(nodes) < 3 else 2))} | {
        node: draw(st.integers(1, 2)) for node in nodes[1:]
    }
    if len(nodes) < 3 and draw(st.booleans()):
        highest["U"] = draw(st.integers(1, 2))
    condition = expressions([bit for name in highest for bit in bits_of(name, highest[name])], 2)
    conditions = {node: [draw(condition) for _ in range(highest[node])] for node in nodes}
    return LevelModel(conditions, highest, draw(st.sampled_from(["varying", "constant", "hidden"])))


@st.composite
def sensed_models(draw, levels=False, **sizes):
    """A model, and the expressions of its outputs: some plain nodes, and perhaps a logic sensor."""
    model = draw(models(**sizes) | level_models() if levels else models(**sizes))
    plain = draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=3))
    bits = [bit for name in model.nodes + model.inputs for bit in bits_of(name, highest_of(model, name))]
    return model, plain + draw(st.lists(expressions(bits, 3), max_size=1))


def highest_of(model, name):
    return model.highest.get(name, 1)


def all_expressions(design):
    return [sensor.expression for sensor in design.network.outputs + design.sensors]


def subsets(nodes):
    return [set(subset) for size in range(len(nodes) + 1) for subset in combinations(nodes, size)]


def draw_costs_and_candidates(data, model):
    costs = {node: data.draw(st.integers(1, 3)) for node in model.nodes}
    return costs, data.draw(st.just(model.nodes) | st.lists(st.sampled_from(model.nodes), unique=True))


def assert_has_all_the_cheapest(design, valid, costs):
    least = min(sum(map(costs.get, nodes)) for nodes in valid)
    found = sorted(map(sorted, [[sensor.name for sensor in design.sensors], *design.alternatives]))
    assert found == sorted(sorted(nodes) for nodes in valid if sum(map(costs.get, nodes)) == least)
    assert (design.cost, design.optimal) == (least, True)


def target_lists(model):
    return st.just([]) | st.lists(st.sampled_from(model.nodes), unique=True, min_size=1, max_size=2)


def shown(level):
    """A value of the listing, as a fate has it."""
    return "{}..{}".format(*level) if isinstance(level, list) else "*" if level is None else level


@st.composite
def driven_models(draw, max_nodes=4):
    """A model whose inputs vary and mostly matter, with its outputs and targets."""
    if draw(st.integers(0, 3)):
        nodes, inputs = (
            list("ABCDE"[: draw(st.integers(1, max_nodes))]),
            list("UV"[: draw(st.integers(1, 2))]),
        )
        gated = st.builds(
            str.format,
            st.sampled_from(["{0} & ({1}) | !{0} & ({2})", "{0} & ({1})", "!{0} | ({1})", "{1}", "{1}"]),
            st.sampled_from(inputs),
            *[expressions(nodes, 2)] * 2,
        )
        rules = {node: draw(gated) for node in nodes}
        model = Model(
            rules,
            dict.fromkeys(name for text in rules.values() for name in TOKEN.findall(text) if name in inputs),
        )
    else:
        highest = {"A": 2, "B": draw(st.integers(1, 2)), "U": draw(st.integers(1, 2))}
        condition = expressions([bit for name in highest for bit in bits_of(name, highest[name])], 2)
        model = LevelModel(
            {node: [draw(condition) for _ in range(highest[node])] for node in "AB"}, highest, "varying"
        )
    plain = draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=2))
    bits = [bit for name in model.nodes + model.inputs for bit in bits_of(name, highest_of(model, name))]
    return model, plain + draw(st.lists(expressions(bits, 3), max_size=1)), draw(target_lists(model))


def places_in(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places_in(tree[key])


JUNK = [
    None,
    True,
    -1,
    0,
    1,
    2,
    10**40,
    0.5,
    float("nan"),
    "",
    "A",
    "0 0",
    "0 1",
    "m -1",
    "s 0 1",
    [],
    {},
    [[]],
]
