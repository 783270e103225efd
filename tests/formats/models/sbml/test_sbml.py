import json
import operator
from itertools import product

import biodivine_aeon
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.formats.models.sbml import process as sbml_process
from bnsense.network.results import info_of
from listing import same_function
from published import SHARED, file_answers
from support import TCELL, from_text, next_state, read_network, run, write_model

TEMPLATE = """<?xml version="1.0" encoding="ISO-8859-1"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" qual:required="true"
 xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1"><model><qual:listOfQualitativeSpecies>
<qual:qualitativeSpecies qual:id="s1" qual:name="Cyclin D"/><qual:qualitativeSpecies qual:id="s2" qual:name="Ca2+"/>
</qual:listOfQualitativeSpecies><qual:listOfTransitions><qual:transition>
<qual:listOfInputs><qual:input qual:id="theta" qual:qualitativeSpecies="s2" qual:thresholdLevel="1"/></qual:listOfInputs>
<qual:listOfOutputs><qual:output qual:qualitativeSpecies="s1"/></qual:listOfOutputs>
<qual:listOfFunctionTerms><qual:defaultTerm qual:resultLevel="{default}"/><qual:functionTerm qual:resultLevel="{level}">
<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math></qual:functionTerm></qual:listOfFunctionTerms>
</qual:transition></qual:listOfTransitions></model></sbml>"""  # noqa: E501
ON = "<apply><geq/><ci>s2</ci><ci>theta</ci></apply>"


def document(math=ON, default=0, level=1):
    return TEMPLATE.format(math=math, default=default, level=level)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (document(), "Ca2+"),
        (document(default=1, level=0), "!Ca2+"),
        (document("<apply><lt/><ci>s1</ci><ci>s2</ci></apply>"), "!Cyclin_D & Ca2+"),
        (document(f"<apply><xor/><true/><apply><not/>{ON}</apply></apply>"), "Ca2+"),
        (document(f"<apply><implies/><ci>s1</ci>{ON}</apply>"), "!Cyclin_D | Ca2+"),
        (document("<ci>theta</ci>").replace(' qual:thresholdLevel="1"', ""), "Ca2+"),
        (document("<apply><not/><ci>theta</ci></apply>"), "!Ca2+"),
    ],
    ids=range(7),
)
def test_mathml(text, rule):
    assert same_function(from_text(text).rules["Cyclin_D"], rule)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (document(level=10), "limit is 9"),
        (document("<apply><geq/><ci>s2</ci><cn>12</cn></apply>"), "limit is 9"),
        (document("<apply><sin/><ci>s2</ci></apply>"), 'unknown function "sin"'),
        (document("<ci>s3</ci>"), 'unknown species "s3"'),
        (document()[:-30], "not valid XML"),
        (document('<apply><eq/><ci>s2</ci><cn type="integer">1.5</cn></apply>'), "cannot be read"),
        (document("<apply><eq/><ci>s2</ci><cn>one</cn></apply>"), "cannot be read"),
        (document("<apply><und/><ci>s1</ci><ci>s2</ci></apply>"), "cannot be read"),
        (document(f"{ON}<ci>s1</ci>"), "cannot be read"),
        (document(f"{ON}</math><math xmlns='http://www.w3.org/1998/Math/MathML'><true/>"), "cannot be read"),
        (document().replace('qual:id="s1"', 'qual:id="s1" qual:maxLevel="two"'), "cannot be read"),
        (
            document().replace(
                "<qual:functionTerm", '<qual:defaultTerm qual:resultLevel="1"/><qual:functionTerm'
            ),
            "cannot be read",
        ),
        (document("<apply></apply>"), "regulators but no rule"),
        (
            '<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1"><model/></sbml>',
            "no logical rules",
        ),
    ],
    ids=range(14),
)
def test_refusals(text, words):
    with pytest.raises(bnsense.Error, match=words):
        from_text(text)


def applied(word, *parts):
    return f"<apply><{word}/>{''.join(parts)}</apply>"


OPERATIONS = {"plus": operator.add, "minus": operator.sub, "times": operator.mul}
RELATIONS = {"eq": operator.eq, "neq": operator.ne, "geq": operator.ge, "gt": operator.gt}
RELATIONS |= {"leq": operator.le, "lt": operator.lt}
LEAVES = st.sampled_from(["s1", "s2", "s1", "s2", 0, 1, 2, 0.5])
SUMS = st.recursive(
    LEAVES, lambda inner: st.tuples(st.sampled_from(list(OPERATIONS)), inner, inner), max_leaves=4
)


@given(st.sampled_from(list(RELATIONS)), SUMS, SUMS)
def test_arithmetic_on_levels(relation, left, right):
    def math(term):
        if isinstance(term, tuple):
            return applied(term[0], *map(math, term[1:]))
        return f"<ci>{term}</ci>" if isinstance(term, str) else f"<cn>{term}</cn>"

    def value(term, levels):
        if isinstance(term, tuple):
            return OPERATIONS[term[0]](*(value(part, levels) for part in term[1:]))
        return levels.get(term, term)

    text = document(math((relation, left, right))).replace('qual:id="s2"', 'qual:id="s2" qual:maxLevel="2"')
    network = from_text(text)
    for s1, s2 in product(range(2), range(3)):
        holds = RELATIONS[relation](*(value(side, {"s1": s1, "s2": s2}) for side in (left, right)))
        assert next_state(network, {"Cyclin_D": s1, "Ca2+": s2}) == {"Cyclin_D": holds}
    assert not network.warnings


def test_the_process_follows_a_changed_module_path(tmp_path, monkeypatch):
    assert from_text(document()).nodes
    (tmp_path / "libsbml.py").write_text("raise ImportError('the one on the new path')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(bnsense.Error, match="the one on the new path"):
        from_text(document())


def test_a_machine_without_expat_is_told_what_to_install(tmp_path, monkeypatch):
    (tmp_path / "libsbml.py").write_text("raise ImportError('libexpat.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "m.sbml").write_text(document())
    result = run("info", tmp_path / "m.sbml")
    assert result.exit_code == 2 and "libexpat.so.1" in result.stderr and "libexpat1" in result.stderr
    assert "<sbml" in run("convert", TCELL, "--format", "sbml").stdout


def test_a_crash_in_the_library_costs_one_model(tmp_path, monkeypatch):
    sbml_process.EXTRACTOR.stop()
    monkeypatch.setattr(sbml_process.EXTRACTOR, "program", "import os; os.abort()")
    (tmp_path / "m.sbml").write_text(document())
    first, second = map(
        json.loads, run("info", tmp_path / "m.sbml", TCELL, "--format", "json").stdout.splitlines()
    )
    assert "crashed" in first["error"] and len(second["nodes"]) == 37
    monkeypatch.undo()
    assert from_text(document()).nodes == ("Cyclin_D",)


def test_what_we_write_is_valid_sbml():
    libsbml = pytest.importorskip("libsbml", exc_type=ImportError)
    written = libsbml.readSBMLFromString(write_model(from_text("A, !B & U\nB, 1", observe="A"), "sbml"))
    written.checkConsistency()
    assert written.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0


@pytest.mark.parametrize("row", file_answers("published"))
def test_published(row):
    path = SHARED / "published" / row["file"]
    if row["nodes"] == "multi-valued":
        assert read_network(path).levels
        return
    network = read_network(path)
    assert (len(network.nodes), info_of(problem_in(network).model).edges) == (
        int(row["nodes"]),
        int(row["edges"]),
    )
    if path.suffix == ".sbml":
        # AEON spells names its own way, so the two readings are compared by their signed edges' counts.
        theirs = biodivine_aeon.BooleanNetwork.from_file(str(path)).infer_valid_graph().regulations()
        signs = sorted({"+": 1, "-": -1, None: 0}[edge["sign"]] for edge in theirs)
        assert sorted(sign for _, _, sign in network.wiring().edges(data="sign")) == signs
