import io
import json
from xml.etree import ElementTree

import numpy as np
import pandas
import pypdfium2
import pytest
from PIL import Image

import bnsense
from bnsense.views.charts.heat_map import Square
from support import CELL_FATE, COUNTS, GENES, MUTANTS, PHENOTYPES, TCELL, run, run_json
from svg_reading import SVG, caption, drawn, texts

CLASSIFY = "classify", CELL_FATE, COUNTS, "--values", "counts", "--genes", GENES, "--target", PHENOTYPES
COMMANDS = [
    CLASSIFY,
    ("fates", CELL_FATE),
    ("fates", CELL_FATE, "--variants", MUTANTS),
    ("tradeoff", TCELL, "--goal", "current", "--max-steps", 3),
    ("draw", TCELL),
    ("design", CELL_FATE, "--target", PHENOTYPES),
    ("design", CELL_FATE, "--target", PHENOTYPES, "--spare", 1),
]


def group(root, name):
    return root.find(f".//{SVG}g[@class='{name}']")


def squares(root):
    """Map the name of each line to the text under each title."""
    titles, lines = texts(group(root, "titles")), root.findall(f".//{SVG}g[@class='line']")
    return {line[0].text: dict(zip(titles, texts(group(line, "squares")))) for line in lines}


@pytest.mark.parametrize("words", COMMANDS, ids=lambda words: words[0])
def test_png_and_pdf_show_the_svg(words, tmp_path):
    for form in ("svg", "png", "pdf"):
        assert run(*words, "-o", tmp_path / f"figure.{form}").exit_code == 0
    root, [page] = (
        ElementTree.parse(tmp_path / "figure.svg").getroot(),
        pypdfium2.PdfDocument(tmp_path / "figure.pdf"),
    )
    size, png = (
        np.array([float(root.get(side)) for side in ("width", "height")]),
        Image.open(tmp_path / "figure.png"),
    )
    assert np.allclose(png.size, size * 300 / 96, atol=1) and np.allclose(
        page.get_size(), size * 72 / 96, atol=1
    )
    written = "".join(page.get_textpage().get_text_range().split())
    assert [text for text in texts(root) if text.isalnum() and text not in written] == []
    colours = {"#{:02x}{:02x}{:02x}".format(*colour) for _, colour in png.convert("RGB").getcolors(2**24)}
    fills = {rect.get("fill", "#12467a") for rect in root.iter(f"{SVG}rect")} - {"#fff"}
    assert fills and fills <= colours


def test_a_figure_has_the_same_bytes_each_time():
    first, second = (run("fates", CELL_FATE, "--format", "pdf").stdout_bytes for _ in range(2))
    assert first == second and b"CreationDate" not in first


def test_the_map_of_the_fates_has_their_values():
    expected = {fate["name"]: fate["values"] for fate in run_json("fates", CELL_FATE)["fates"]}
    assert squares(drawn("fates", CELL_FATE)) == {
        name: {node: str(value) for node, value in values.items()} for name, values in expected.items()
    }


def test_the_map_of_the_variants_marks_each_fate_that_one_has():
    words = "fates", CELL_FATE, "--target", PHENOTYPES, "--variants", MUTANTS
    root, record = drawn(*words), run_json(*words)
    marked = {
        (variant, fate)
        for line in root.findall(f".//{SVG}g[@class='line']")
        for fate, square in zip(texts(group(root, "titles")), line.iter(f"{SVG}rect"))
        for variant in line[0].text.split(" or ")
        if square.get("fill") != "#fff"
    }
    assert marked == {(variant, fate["name"]) for fate in record["fates"] for variant in fate["variants"]}


def test_the_bars_of_a_tradeoff_are_as_high_as_its_costs():
    root = drawn("tradeoff", TCELL, "--goal", "current", "--max-steps", 3)
    heights = np.array([float(bar.get("height")) for bar in root.findall(f".//{SVG}rect[@class='proven']")])
    assert np.allclose(37 * heights / heights[0], [37, 16, 10, 6], atol=0.05)
    assert "Every bar is proven optimal." in caption(root)


def test_the_heat_map_has_a_scale_and_a_negative_agreement_hangs_below_the_line(tmp_path):
    cells = pandas.read_csv(COUNTS, comment="#")
    cells.assign(Bax=cells["Bax"].max() - cells["Bax"]).to_csv(tmp_path / "cells.csv", index=False)
    words = *CLASSIFY[:2], tmp_path / "cells.csv", *CLASSIFY[3:]
    root, agreement = drawn(*words), run_json(*words)["agreement"]
    zero = float(group(root, "bars").find(f"{SVG}path").get("d").split(",")[1].partition("H")[0])
    bars = dict(zip(texts(group(root, "titles")), group(root, "bars").iter(f"{SVG}rect")))
    lengths = {
        node: float(bar.get("height")) * (-1 if float(bar.get("y")) == zero else 1)
        for node, bar in bars.items()
    }
    assert agreement["Bax"] < -0.2 and lengths == pytest.approx(
        {n: 40 * a for n, a in agreement.items()}, abs=0.1
    )
    shades = [rect.get("fill") for rect in root.find(f".//{SVG}svg[@class='scale']").iter(f"{SVG}rect")]
    assert (shades[0], shades[-1]) == (Square("", -1).colour, Square("", 1).colour)
    assert "That is an estimate." in caption(root)
    page = run(*words, "--format", "html").stdout
    assert page.count('class="bar negative"') == 1 and page.count('class="scale"') == 2


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["fates", "-", "--goal", "steady"], "There are 0 fates"),
        (["fates", "-", "--timeout", 0], "ran out of time"),
        (["tradeoff", "-", "--exclude", "A,B"], "No sensors within these constraints"),
    ],
)
def test_a_figure_with_nothing_to_draw_says_why(words, said):
    assert said in caption(drawn(*words, stdin="A, !A & B | !A\nB, A & B\n"))


def test_a_figure_starts_its_caption_with_the_doubts():
    words = *CLASSIFY[:3], "--values", "ct", *CLASSIFY[5:]
    finding = run_json(*words)["doubts"][0].partition(": use --values")[0]
    assert caption(drawn(*words)).startswith(f"Doubt: {finding}.")


def test_a_list_that_is_cut_short_says_so_in_the_figure_and_in_a_warning():
    result = run("fates", CELL_FATE, "--limit", 2, "--format", "svg")
    assert (
        "There are more." in caption(ElementTree.fromstring(result.stdout))
        and "There are more." in result.stderr
    )


def test_a_figure_of_very_many_fates_has_the_first_of_them():
    root = drawn("fates", "-", "--limit", 300, stdin="".join(f"x{i}, x{i}\n" for i in range(8)))
    assert (
        len(squares(root)) == 200 and "256 fates" in caption(root) and "Only the first 200" in caption(root)
    )


@pytest.mark.parametrize("name", ['<script>"&amp;\\', '#read("x")$', "NF-κB"])
def test_odd_names_stay_text(name):
    model = json.dumps({"rules": {name: json.dumps(name, ensure_ascii=False), "B": "B"}})
    assert name in texts(group(drawn("fates", "-", stdin=model), "titles"))
    [page] = pypdfium2.PdfDocument(io.BytesIO(run("fates", "-", "--format", "pdf", stdin=model).stdout_bytes))
    assert name in "".join(page.get_textpage().get_text_range().split())


@pytest.mark.filterwarnings("ignore:.*read as counts")
def test_python_saves_the_same_figures(tmp_path):
    answers = (
        bnsense.classify(CELL_FATE, COUNTS, values="counts", genes=GENES, target=PHENOTYPES),
        bnsense.fates(CELL_FATE),
        bnsense.fates(CELL_FATE, variants=MUTANTS),
        bnsense.tradeoff(TCELL, goal="current", max_steps=3),
    )
    for answer, words in zip(answers, COMMANDS):
        bnsense.save(answer, tmp_path / "figure.svg")
        assert (tmp_path / "figure.svg").read_text(encoding="utf-8") == run(*words, "--format", "svg").stdout


@pytest.mark.parametrize("words", COMMANDS, ids=lambda words: words[0])
def test_a_terminal_gets_no_png(words, monkeypatch):
    monkeypatch.setattr("bnsense.cli.streams.is_terminal", lambda stream: True)
    result = run(*words, "--format", "png")
    assert (result.exit_code, result.stdout) == (2, "") and "-o picture.png" in result.stderr
