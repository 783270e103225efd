"""The sources of variants: tables, GINsim's lists, ensembles, Python's values, and designed files."""

import gzip
import io
import json
from pathlib import Path

import pandas
import pytest

import bnsense
from published import SHARED, corpus_file
from support import CELL_FATE, MUTANTS, PHENOTYPES, file_writer, from_text, run, run_json, workbook, zipped

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCH = "A, !B\nB, !A\nT, A & U\n"
TABLE = "variant,node,level\nno A,A,0\nboth,A,1\nboth,B,1\n"
LEVELS = {"no A": {"A": 0}, "both": {"A": 1, "B": 1}}


def designed(variants, model=SWITCH, **options):
    network = from_text(model) if isinstance(model, str) else model
    return bnsense.design(network, goal="attractor", variants=variants, **options)


def kept(variants, model=SWITCH, **options):
    return designed(variants, model, **options).network.to_dict()["variants"]


@pytest.fixture
def file(tmp_path):
    return file_writer(tmp_path, "mutants.csv")


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.partition("\n")[2],
        TABLE.replace(",", ";").replace("\n", "\r\n").encode("utf-16"),
        "My mutants\n\nGene\tValue\tDrug\tNote\na\toff\tno A\tx\nA\t1.0\tboth\nb\tON\tboth\n",
        TABLE + "wild type,,\nboth,A,1.0e+00\n",
        workbook([line.split(",") for line in TABLE.splitlines()]),
    ],
    ids=["plain", "no header", "continental", "other titles", "the wild type and a repeat", "workbook"],
)
def test_tables_as_saved(file, content):
    assert kept(file(content)) == LEVELS


def test_the_forms_of_python():
    frame = pandas.read_csv(io.StringIO(TABLE))
    texts = {"wild type": {}, "no A": "A=0", "both": ["A=1", "B=1"]}
    assert kept(LEVELS) == kept(frame) == kept(texts) == LEVELS
    assert kept("knockouts", target="T") == {"A KO": {"A": 0}, "B KO": {"B": 0}}
    others = [from_text(SWITCH, "x/one.bnet"), bnsense.loads("A, 1\nB, A\nT, B")]
    assert designed(others).variants.names == ("model", "one", "model 2")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE + "odd,Aa,1\n", 'mutants.csv:5: unknown name "Aa" in the variant "odd"'),
        (TABLE + "odd,A,2\n", 'mutants.csv:5: "A" in the variant "odd" must be 0 or 1, not "2"'),
        (TABLE + "both,A,0\n", 'mutants.csv:5: the variant "both" gives "A" two different levels'),
        (TABLE + ",A,0\n", "mutants.csv:5: expected a variant, a node and its level"),
        (TABLE + "odd,A\n", "mutants.csv:5: expected a variant"),
        (TABLE + "Wild Type,A,0\n", "is the model itself"),
        (TABLE + "odd,A -> U,0\n", "cannot be changed alone"),
        ("variant,node,level\n", "changes no node"),
        ("targets, factors\n" + SWITCH, "this is one model"),
        (zipped({"notes.md": "x"}), "holds no model files"),
        (zipped({"a.bnet": SWITCH})[:60], "damaged or cut short"),
        (zipped({"a.bnet": "A, B &\n"}), "a.bnet:1: in the rule"),
        (zipped({"a.bnet": "A, !B\nB, !A\n"}), 'the variant "a" must have .* but it lacks T'),
        (zipped({"a.bnet": SWITCH + "C, A & V\n"}), 'the variant "a" must have .* but it also has C, V'),
        (zipped({"a.bnet": SWITCH + "U, A\n"}), "has a rule for the input U"),
        (zipped({"a.bnet": "A, !B\nT, A\n"}), "has no rule for B"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(file, content, words):
    with pytest.raises(bnsense.Error, match=words):
        designed(file(content))


def test_a_held_node_becomes_an_input_only_if_every_member_holds_it():
    model = SWITCH + "U, U\n"
    assert designed([from_text(model, "b.bnet")], model, held_as_inputs=True).variants.names == ("model", "b")
    with pytest.raises(bnsense.Error, match="has a rule for the input U"):
        designed([from_text(SWITCH + "U, A\n")], model, held_as_inputs=True)


@pytest.mark.parametrize("variants", [3, [3], {"x": 3}, {"x": {"A": 0}, "y": from_text(SWITCH)}])
def test_values_of_the_wrong_type(variants):
    with pytest.raises(bnsense.Error, match="cannot be of type"):
        designed(variants)


MEMBERS = {"one.bnet": "A, A\nB, !A\nT, B\nU, U\n", "more/two.txt": "A = NOT B\nB = NOT A\nT = A OR U\n"}


@pytest.mark.parametrize("as_zip", [False, True])
def test_an_ensemble_in_any_format_beside_other_files(file, tmp_path, as_zip):
    members = MEMBERS | {"model.bnet": SWITCH, "README.md": "x", "plot.png": "x", "__MACOSX/._one.bnet": "\0"}
    for name, content in members.items():
        file(content, f"models/{name}")
    source = file(zipped(members), "models.zip") if as_zip else tmp_path / "models"
    record = run_json("design", tmp_path / "models/model.bnet", "--goal", "attractor", "--variants", source)
    assert record["variants"] == ["model", "two", "one"]
    assert [("plot.png" in each, "hidden" in each) for each in record["warnings"]] == [(1, 0), (0, 1)]


def test_options_change_every_member(file):
    members = {"one.bnet": "A, K & A\nK, K\nT, A\n"}
    check = {"goal": "attractor", "target": "T", "variants": file(zipped(members), "e.zip"), "observe": "K"}
    network = from_text("A, 0\nK, K\nT, A\n")
    assert bnsense.check_observable(network, **check).verdict == "unobservable"
    assert bnsense.check_observable(network, fix="K=0", **check).verdict == "observable"


def test_limits_are_kept_also_inside_a_zip(file, tmp_path, monkeypatch):
    monkeypatch.setattr("bnsense.network.variants.MAX_VARIANTS", 2)
    monkeypatch.setattr("bnsense.formats.files.source.MAX_BYTES", 2000)
    three, padded = {f"{n}.bnet": "not read" for n in range(3)}, (SWITCH + "#" * 1200).encode()
    for name, content in three.items():
        file(content, f"many/{name}")
    for source, words in (
        ("knockouts", "more than 2 variants"),
        (file(TABLE + "third,B,0\n"), "more than 2 variants"),
        (file(zipped(three), "three.zip"), "more than 2 variants"),
        (tmp_path / "many", "more than 2 variants"),
        (
            file(zipped({"a.bnet": "x" * 1200, "b.bnet": "x" * 1200}), "large.zip"),
            "in all, which is the limit",
        ),
        (
            file(zipped({f"{n}.bnet.gz": gzip.compress(padded) for n in "ab"}), "gz.zip"),
            "in all, which is the limit",
        ),
    ):
        with pytest.raises(bnsense.Error, match=words):
            designed(source)


GRAPH = """<?xml version="1.0"?><gxl><graph class="regulatory" nodeorder="U X Y">
<node id="U" maxvalue="1" input="true"/>
<node id="X" maxvalue="2"><value val="2"><exp str="U"/></value></node>
<node id="Y" maxvalue="1"><value val="1"><exp str="X"/></value></node>
<edge id="U:X" from="U" to="X" minvalue="1"/><edge id="X:Y" from="X" to="Y" minvalue="2"/>
</graph></gxl>"""
LIST = """<perturbationConfig><listOfPerturbations>
<mutant name="weak"><change target="X" min="0" max="1" condition=""/>
  <annotation><link xlink:href="x"/></annotation></mutant>
<mutant name="weak"><change target="X" min="0" max="0"/><change target="X" min="1" max="2"/></mutant>
<mutant name="deaf"><regulatorChange regulator="X" target="Y" value="2"/></mutant>
<mutant name="fed"><change target="U" min="1" max="1"/></mutant>
<mutant name="sometimes"><change target="Y" min="1" max="1" condition="U"/></mutant>
<mutant name="gone"><change target="Z" min="1" max="1"/></mutant>
</listOfPerturbations></perturbationConfig>"""


def project(file, mutants=LIST):
    members = {"GINsim-data/regulatoryGraph.ginml": GRAPH, "GINsim-data/mutant": mutants}
    return file(zipped(members), "project.zginml")


def test_a_ginsim_files_own_mutants(file):
    assert "--variants listed" in run("fates", project(file)).stderr
    record = run_json("fates", project(file), "--variants", "listed")
    assert {tuple(fate["values"].values()): fate["variants"] for fate in record["fates"]} == {
        (0, 0): ["wild type", "weak"],
        (2, 1): ["wild type", "deaf", "fed", "sometimes"],
        (1, 0): ["weak", "weak (2)"],
        (0, 1): ["deaf", "sometimes"],
    }
    first, second = record["warnings"]
    assert '"sometimes"' in first and "condition" in first and '"gone"' in second and '"Z"' in second
    assert bnsense.fates(project(file), variants="listed").to_dict()["warnings"] == record["warnings"]


@pytest.mark.parametrize(
    ("mutants", "words"),
    [("<a/>", "lists no mutants"), ("<a>", "not valid XML"), ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entit")],
)
def test_a_list_that_cannot_be_read(file, mutants, words):
    assert words in run("fates", project(file, mutants), "--variants", "listed").stderr
    assert run("fates", project(file, mutants)).exit_code == 0


@pytest.mark.parametrize("name", ["design.bnet", "design.json", "design.sbml", "design.yaml"])
def test_files_of_format_4_open_whole(name, tmp_path):
    network = bnsense.load(Path(__file__).parent.parent / "models" / "format-4" / name)
    bnsense.save(network, tmp_path / name)
    for each in (network, bnsense.load(tmp_path / name)):
        assert each.to_dict()["variant_mode"] == "hidden"
        assert each.to_dict()["variants"] == {
            "no IL-2": {"IL-2": 0},
            "weak X, <b>": {"X": "0..1"},
            "deaf": {"IL-2 -> Out": 1, "U": 1},
        }
        assert bnsense.check_observable(each).verdict == "observable"


def test_only_a_file_with_variants_is_of_format_4():
    words = "design", CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES, "--format", "bnet"
    assert run(*words, "--variants", MUTANTS).stdout.startswith("# bnsense: format 4\n")
    assert run(*words).stdout.startswith("# bnsense: format 2\n") and "variant" not in run(*words).stdout


def test_a_file_says_that_it_needs_its_ensemble(file, tmp_path):
    source, plan = file(zipped(MEMBERS | {"same.bnet": SWITCH}), "e.zip"), tmp_path / "plan.yaml"
    bnsense.save(designed(source, variant_mode="hidden", candidates="A,B,T"), plan)
    run("convert", plan, "-o", tmp_path / "plan.bnet")
    assert "designed for an ensemble" in run("check-observable", tmp_path / "plan.bnet").stderr
    record = run_json("check-observable", tmp_path / "plan.bnet", "--variants", source)
    assert (record["variants"], record["variant_mode"], record["warnings"]) == (
        ["same", "two", "one"],
        "hidden",
        [],
    )


def test_a_spec_may_ask_for_knockouts():
    spec = {"rules": {"A": "!B", "B": "!A", "T": "A"}, "targets": ["T"], "variants": "knockouts"}
    assert list(bnsense.loads(json.dumps(spec)).to_dict()["variants"]) == ["A KO", "B KO"]
    with pytest.raises(bnsense.Error, match="must map the name of each mutant"):
        bnsense.loads(json.dumps(spec | {"variants": "mutants.csv"}))


@pytest.mark.skipif(not (SHARED / "variants").exists(), reason="../shared/variants is absent")
@pytest.mark.parametrize(("mode", "cost"), [("known", 2), ("hidden", 5)])
def test_the_mutants_of_the_mapk_model(mode, cost):
    options = {"target": "Apoptosis,Growth_Arrest,Proliferation", "variant_mode": mode}
    table = designed(SHARED / "variants" / "mapk-mutants.csv", corpus_file("070"), **options)
    own = designed("listed", SHARED / "other-formats" / "070.zginml", **options)
    for design in (table, own):
        summary = design.variants
        assert (design.cost, design.optimal, summary.own_markers, len(summary.wrong_key)) == (
            cost,
            True,
            (),
            35,
        )
        assert mode == "hidden" or len(summary.need_more) == 15
