import json
from xml.etree import ElementTree

import pytest

import bnsense
from support import CELL_FATE, MEDIA, MUTANTS, PHENOTYPES, TCELL, TREATMENTS, run

SVG = "{http://www.w3.org/2000/svg}"
MODEL = CELL_FATE, "--target", PHENOTYPES


def drawn(*words, stdin=None):
    """The texts of the drawing, and its caption."""
    root = ElementTree.fromstring(run("design", *words, "--format", "svg", stdin=stdin).stdout)
    caption = [text.text for text in root.find(f".//{SVG}g[@class='caption']")]
    return [text.text for text in root.iter(f"{SVG}text")][: -len(caption)], " ".join(caption)


def test_a_small_key_is_a_tree_with_an_end_for_each_fate():
    texts, caption = drawn(*MODEL)
    names = [text for text in texts if text not in "+−"]
    assert sorted(names) == sorted(["Casp3", "MyoD", "Growth", *PHENOTYPES.split(","), "no target on"])
    assert "from left to right" in caption and "white ones are inputs" in caption and "--" not in caption


def test_a_key_with_spare_markers_is_a_grid_with_every_reading():
    texts, caption = drawn(*MODEL, "--spare", 1)
    assert texts[:10] == ["Growth", "Casp3", "Id1", "MyoD", "Fate", "·", "+", "−", "−", "Apoptosis"]
    assert "a row that it matches" in caption and "never gives a wrong fate" in caption


def test_a_long_key_is_a_grid():
    texts, caption = drawn("-", stdin="".join(f"{name}, {name}\n" for name in "ABCDE"))
    assert texts.count("+") == texts.count("−") == 80 and "left to right" not in caption


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (("--conditions", MEDIA), "full medium"),
        (("--variants", MUTANTS), "In active Akt or p21 KO or active Akt in MyoD KO"),
        (("--treat", TREATMENTS, "--fix", "Stress=0"), "After radiation"),
        (("--candidates", "MyoD,E2F", "--best-effort"), "either Apoptosis or no target on"),
    ],
)
def test_it_says_whom_each_key_is_for(words, expected):
    assert expected in drawn(*MODEL, *words)[0]


def test_a_key_that_is_too_long_gets_a_warning():
    result = run("design", "-", "--format", "svg", stdin="".join(f"X{n}, X{n}\n" for n in range(9)))
    assert result.exit_code == 0 and "too long to show" in result.stderr and "too many fates" in result.stdout


def test_names_stay_text():
    name = '<b>&"#x'
    assert name in drawn("-", stdin=json.dumps({"rules": {name: json.dumps(name)}}))[0]


def test_what_has_no_key_gets_no_file(tmp_path):
    path = tmp_path / "key.svg"
    assert "bnsense draw" in run("design", TCELL, "--goal", "current", "-o", path).stderr
    assert "one model at a time" in run("design", TCELL, CELL_FATE, "-o", path).stderr
    impossible = run("design", *MODEL, "--candidates", "Akt", "-o", path)
    assert impossible.exit_code == 1 and "--best-effort" in impossible.stderr and not path.exists()


def test_python_saves_the_same_figure_and_still_the_network(tmp_path):
    design, path = bnsense.design(CELL_FATE, goal="attractor", target=PHENOTYPES), tmp_path / "figure.svg"
    bnsense.save(design, path, show="key")
    assert path.read_text(encoding="utf-8") == run("design", *MODEL, "--format", "svg").stdout
    bnsense.save(design, path)
    assert "marker to add" in path.read_text(encoding="utf-8")
    with pytest.raises(bnsense.Error, match="for one snapshot"):
        bnsense.save(bnsense.design(TCELL), path, show="key")
    with pytest.raises(bnsense.Error, match="only a design has a key"):
        bnsense.save(design.network, path, show="key")
