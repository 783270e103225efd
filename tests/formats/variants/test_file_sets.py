"""Ensembles in folders and in zips, the mutants of MaBoSS, and the downloads of Cell Collective."""

import pytest

import bnsense
from support import from_text, run, run_json, workbook, zipped

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCH = "A, !B\nB, !A\nT, A\n"
EXPORT = {
    "expr/expressions.ALL.txt": "A = NOT ( B )\nB = NOT ( A )\nT = ( B )\n",
    "expr/A.txt": "A = NOT ( B )",
}
BND = """Node A { logic = !B;
rate_up = $Low_A ? 0 : (@logic ? $up : 0); rate_down = $Low_A ? 1 : (@logic ? 0 : 1); }
Node B { logic = !A; rate_up = $on ? 1 : (@logic ? 1 : 0); rate_down = $on ? 0 : (@logic ? 0 : 1); }
Node T { logic = A; }"""
CFG = "$Low_A = 0; $up = 1; $on = 0; A.istate = 0;"


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    save({"m.bnet": SWITCH, "m.bnd": BND, "m.cfg": CFG})
    return save


def fates(model, variants, *more):
    record = run_json("fates", model, "--variants", variants, "--variant-mode", "hidden", *more)
    return record["variants"], record["fates"]


MEMBERS = {
    "b/net.bnet": SWITCH.replace("T, A", "T, B"),
    "a-z.aeon": "$A: !B\n$B: !A\n$T: !A",
    "a/net.bnet": SWITCH.replace("T, A", "T, A & B"),
    "sheet.xlsx": workbook([["targets", "factors"], ["A", "!B"], ["B", "!A"], ["T", "A | B"]]),
    "plain": SWITCH.replace("T, A", "T, !B"),
    "download.zip": zipped(EXPORT),
    **EXPORT,
    "levels.dat": "A,1\nB,0\nT,1\n",
    "net.bnet.bak": SWITCH,
    ".old/net.bnet": "A, A",
    "README.txt": "These are candidates.",
}


@pytest.mark.parametrize(
    "pack",
    [
        lambda name: name,
        lambda name: f"top/{name}",
        lambda name: f"./{name}",
        lambda name: name.replace("/", "\\"),
    ],
    ids=["as they are", "in a folder", "after a point", "with backslashes"],
)
def test_a_zip_is_like_its_folder(saved, pack):
    members = {pack(name): content for name, content in reversed(MEMBERS.items())}
    saved({f"all/{name}": content for name, content in MEMBERS.items()})
    saved({"all.zip": zipped(members | {"__MACOSX/a/net.bnet": "\0"})})
    names, found = fates("m.bnet", "all")
    assert names == ["m", "a/net.bnet", "a-z", "b/net.bnet", "download", "expressions.ALL", "plain", "sheet"]
    assert fates("m.bnet", "all.zip") == (names, found)
    said = run("fates", "m.bnet", "--variants", "all").stderr
    assert (
        "are left out: levels.dat, net.bnet.bak\n" in said and ": download.zip, plain, sheet.xlsx\n" in said
    )


@pytest.mark.parametrize("source", ["all", "all.zip"])
def test_members_get_cfg_after_their_own(saved, source):
    members = {"bare.bnd": BND, "set.bnd": BND, "set.cfg": "$on = 1;", "other.bnet": SWITCH}
    saved({f"all/{name}": text for name, text in members.items()} | {"all.zip": zipped(members)})
    saved({"ko.cfg": CFG.replace("$Low_A = 0", "$Low_A = 1").replace("$on = 0;", ""), "bare.cfg": "$on = 0;"})
    record = run_json("fates", "m.bnet", "--variants", source, "--cfg", "bare.cfg", "--cfg", "ko.cfg")
    assert {fate["name"]: fate["variants"] for fate in record["fates"]} == {
        "T": ["m", "other"],
        "no T": ["m", "bare", "other", "set"],
    }
    assert any("takes the place" in warning and "set.cfg" in warning for warning in record["warnings"])


def test_a_changed_cfg_of_the_members_is_not_resumed(saved):
    saved({"all/x.bnd": BND, "run.cfg": CFG})
    words = "design m.bnet --goal attractor --variants all --cfg run.cfg --output-dir out --resume"
    stamps = []
    for text in (CFG, CFG + "$on = 1;"):
        saved({"run.cfg": text})
        run(*words.split(), "--format", "json")
        with open("out/m.json") as result:
            stamps.append(result.read().rpartition("stamp")[2])
    assert stamps[0] != stamps[1]


def mutants(model, variants):
    design = bnsense.design(model, goal="attractor", variants=variants)
    return design.network.to_dict()["variants"], " ".join(design.to_dict()["warnings"])


def test_a_configuration_is_the_mutant_that_maboss_would_run(saved):
    files = {"ko.cfg": "$Low_A = 1; $nb_mutable = 1;", "on.cfg": CFG + "$on = 2;", "x.cfg": "$High_T = 1;"}
    saved({f"all/{name}": text for name, text in files.items()} | {"all.zip": zipped(files)})
    expected = {"ko": {"A": 0}, "on": {"B": 1}, "x": {"T": 1}}
    assert mutants("m.bnd", "all") == mutants("m.bnd", "all.zip") == (expected, "")
    assert mutants("m.bnet", "all/ko.cfg") == ({"ko": {"A": 0}}, "")


def test_configurations_of_one_name_are_named_alike_in_a_zip_and_a_folder(saved):
    files = {"a/x.cfg": "$Low_A = 1;", "b/x.cfg": "$High_T = 1;"}
    saved({f"all/{name}": text for name, text in files.items()} | {"all.zip": zipped(files)})
    expected = {"a/x.cfg": {"A": 0}, "b/x.cfg": {"T": 1}}
    assert mutants("m.bnd", "all") == mutants("m.bnd", "all.zip") == (expected, "")


def test_what_a_configuration_cannot_change_is_named(saved):
    saved({"ko.cfg": "$Low_A = 1; $typo = 1; B.istate = 1; A.istate = 0;"})
    warnings = mutants("m.bnd", "ko.cfg")[1]
    assert "left out: $typo" in warnings and warnings.endswith("left out: B")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("$up = 0;", 'changes the rule of "A"'),
        ("$up = 5;", "no node is changed"),
        ("$Low_Z = 1;", 'unknown name "Z"'),
        ("$Low_T = 1; $High_T = 1;", "two different levels"),
        ("$Low_A = 1", "does not end in"),
    ],
)
def test_a_configuration_that_is_no_mutant(saved, text, words):
    saved({"x.cfg": text})
    with pytest.raises(bnsense.Error, match=words) as caught:
        mutants("m.bnd", "x.cfg")
    assert caught.value.path == "x.cfg"


def test_the_download_of_cell_collective():
    expected = from_text(EXPORT["expr/expressions.ALL.txt"], "m.txt").to_dict()["rules"]
    for members in (EXPORT, {f"My model/{name}": text for name, text in EXPORT.items()}):
        assert from_text(zipped(members), "m.zip").to_dict()["rules"] == expected
    twice = EXPORT | {f"second/{name}": text for name, text in EXPORT.items()}
    tables = {"tt/A.csv": "B,A\n0,1\n1,0", "tt/external_components.ALL.txt": ""}
    for members, words in ((twice, "2 models"), (tables, "truth tables")):
        with pytest.raises(bnsense.Error, match=words):
            from_text(zipped(members), "m.zip")


def test_a_name_of_digits_survives_a_design(saved):
    saved({"m.aeon": "8 -> A\nA -> A\n$A: 8 & A"})
    run("design", "m.aeon", "-o", "d.bnet")
    assert run_json("convert", "d.bnet")["inputs"] == ["8"]
