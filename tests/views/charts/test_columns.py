"""Figures for a journal: their width, their letters and their captions, as the PDF and the PNG have them."""

import ctypes
import io
import math
import re
from xml.etree import ElementTree

import pandas
import pypdfium2
import pytest
from PIL import Image

import bnsense
from support import (
    CELL_FATE,
    COUNTS,
    GENES,
    MEDIA,
    MUTANTS,
    PHENOTYPES,
    SAMPLES,
    TCELL,
    TREATMENTS,
    run,
    text_of,
)
from svg_reading import SVG, caption, drawn, groups, texts

POINTS_IN_A_MILLIMETRE = 72 / 25.4
ASKED = CELL_FATE, "--target", PHENOTYPES
CLASSIFY = "classify", CELL_FATE, COUNTS, "--values", "counts", "--genes", GENES, "--target", PHENOTYPES
FIGURES = {
    "cells": CLASSIFY,
    "groups": (*CLASSIFY, "--by", "sample", "--labels", "sample"),
    "treated groups": (*CLASSIFY, "--by", "sample", "--treat", TREATMENTS),
    "fates": ("fates", CELL_FATE),
    "variants": ("fates", *ASKED, "--variants", MUTANTS),
    "conditions": ("fates", *ASKED, "--conditions", MEDIA, "--start", "off", "--variants", MUTANTS),
    "one treatment": ("fates", *ASKED, "--treat", "Stress=1"),
    "treatments": ("fates", *ASKED, "--treat", TREATMENTS),
    "tradeoff": ("tradeoff", TCELL, "--goal", "current"),
    "tree": ("design", *ASKED, "--genes", GENES, "--conditions", MEDIA),
    "grid": ("design", *ASKED, "--spare", 1, "--variants", MUTANTS),
    "network": ("draw", *ASKED, "--goal", "attractor"),
    "delays": ("draw", SAMPLES / "slow-clock.bnet", "--goal", "current"),
}
every_figure = pytest.mark.parametrize("words", FIGURES.values(), ids=FIGURES)
# Two switches, and 44 nodes that follow them.
WIDE = "A, !B\nB, !A\nC, !D\nD, !C\n" + "".join(f"Gene_{i}, {'ABCD'[i % 4]}\n" for i in range(44))


def printed(*words, stdin=None):
    """The result, its page, and the size in points and the box of each letter there."""
    result = run(*words, "--format", "pdf", stdin=stdin)
    page = pypdfium2.PdfDocument(result.stdout_bytes)[0]
    text, letters = page.get_textpage(), []
    for place in range(text.count_chars()):
        if text.get_text_range(place, 1).strip():
            matrix = pypdfium2.raw.FS_MATRIX()
            pypdfium2.raw.FPDFText_GetMatrix(text, place, ctypes.byref(matrix))
            size = pypdfium2.raw.FPDFText_GetFontSize(text, place) * math.hypot(matrix.c, matrix.d)
            letters.append((size, text.get_charbox(place)))
    return result, page, letters


@every_figure
@pytest.mark.parametrize("millimetres", [85, 175])
def test_a_figure_has_its_width_and_letters_that_a_journal_takes(words, millimetres):
    result, page, letters = printed(*words, "--width", millimetres)
    width, height = page.get_size()
    assert width == pytest.approx(millimetres * POINTS_IN_A_MILLIMETRE, abs=0.1)
    assert "at a width of" not in result.stderr and height <= 240 * POINTS_IN_A_MILLIMETRE
    assert all(6 <= size <= 8.05 for size, _ in letters)
    assert all(
        0 <= left <= right <= width and 0 <= low <= top <= height for _, (left, low, right, top) in letters
    )


@every_figure
def test_letters_are_too_small_only_with_a_warning_whose_width_is_enough(words):
    result, _, letters = printed(*words, "--width", 30)
    smallest = min(size for size, _ in letters)
    said = re.search(
        r"have ([\d.]+) points, and 6 points would take (\d+) mm\. Raise --width, or \w", result.stderr
    )
    assert result.exit_code == 0 and bool(said) == (smallest < 6)
    if said:
        assert float(said[1]) == pytest.approx(smallest, abs=0.11)
        assert min(size for size, _ in printed(*words, "--width", said[2])[2]) >= 6


def squares_of(root):
    """Map each line and column to its square, over all parts of a map."""
    parts = [part for part in root.iter(f"{SVG}g") if part.find(f"{SVG}g[@class='titles']") is not None]
    return len(parts), {
        (" ".join(text.text for text in line.findall(f"{SVG}text")), title): value
        for part in parts
        for line in groups(part, "line")
        for title, value in zip(
            texts(groups(part, "titles")[0]), texts(groups(line, "squares")[0]), strict=True
        )
    }


def test_a_wide_map_is_cut_into_parts_that_lose_no_square():
    words = "fates", "-", "--target", "A,C"
    (one, whole), (several, cut) = (
        squares_of(drawn(*words, *more, stdin=WIDE)) for more in ((), ("--width", 85))
    )
    assert (one, len(whole)) == (1, 4 * 48) and several > 1 and cut == whole


def test_a_map_that_would_outgrow_a_page_keeps_its_targets_and_counts_what_it_leaves_out():
    rules = "".join(f"x{i}, x{i}\n" for i in range(5)) + "".join(f"Gene_{i}, x{i % 5}\n" for i in range(47))
    result = run("fates", "-", "--target", "x0,x1,x2,x3,x4", "--width", 85, "--format", "svg", stdin=rules)
    root = ElementTree.fromstring(result.stdout)
    shown = {title for _, title in squares_of(root)[1]}
    assert {"x0", "x1", "x2", "x3", "x4"} < shown and "at a width of" not in result.stderr
    assert f"no room for {52 - len(shown)} further nodes" in caption(root)


def test_a_map_of_many_groups_fits_by_keeping_only_its_colours(tmp_path):
    cells = pandas.read_csv(COUNTS, comment="#", index_col=0)
    cells["sample"] += [f" {place % 4}" for place in range(len(cells))]
    cells.to_csv(tmp_path / "cells.csv")
    words = "classify", CELL_FATE, tmp_path / "cells.csv", *CLASSIFY[3:], "--by", "sample", "--no-caption"
    result = run(*words, "--width", 70, "--format", "svg")
    narrow, wide = (
        groups(root, "squares") for root in (ElementTree.fromstring(result.stdout), drawn(*words))
    )
    assert "at a width of" not in result.stderr and {text for each in narrow for text in texts(each)} == {"~"}
    colours = [
        [box.get("fill") for each in side for box in each.iter(f"{SVG}rect")] for side in (narrow, wide)
    ]
    assert colours[0] == colours[1]


def test_a_long_name_breaks_at_its_underscores():
    name = "Cul2_ubiquitin_ligase_N8_Orf10_E2_substrate_Ub_complex_in_the_cytosol"
    result = run("fates", "-", "--target", name, "--width", 60, "--format", "svg", stdin=f"{name}, A\nA, A\n")
    lines = groups(ElementTree.fromstring(result.stdout), "line")
    assert name in ["".join(text.text for text in line.findall(f"{SVG}text")) for line in lines]
    assert "at a width of" not in result.stderr


def test_a_figure_that_is_higher_than_a_page_says_what_to_leave_out():
    switches = "".join(f"x{i}, x{i}\n" for i in range(7))
    result = run("fates", "-", "--limit", 128, "--width", 85, "--format", "svg", stdin=switches)
    height = float(ElementTree.fromstring(result.stdout).get("height").removesuffix("mm"))
    assert (
        f"is {height:,.0f} mm high, which is more than a page" in result.stderr and "--limit" in result.stderr
    )


def test_if_only_the_caption_is_too_much_the_warning_says_so():
    def warning(fates, *more):
        rules = "".join(f"x{i}, x{i}\n" for i in range(7))
        return run(
            "fates", "-", "--limit", fates, "--width", 85, "--format", "svg", *more, stdin=rules
        ).stderr

    first = next(fates for fates in range(60, 100) if "more than a page" in warning(fates))
    assert "leave the caption off" in warning(first) and "a page" not in warning(first, "--no-caption")


def test_a_tree_that_does_not_fit_becomes_a_grid():
    rules = "".join(f"A_long_name_{i}, A_long_name_{i}\n" for i in range(3))
    wide, narrow = (drawn("design", "-", "--width", width, stdin=rules) for width in (175, 70))
    assert "from left to right" in caption(wide) and "a row that it matches" in caption(narrow)


def test_a_png_states_its_printed_size():
    png = Image.open(io.BytesIO(run("fates", CELL_FATE, "--width", 85, "--format", "png").stdout_bytes))
    png.load()
    assert png.width / png.info["dpi"][0] * 25.4 == pytest.approx(85, abs=0.1)


@pytest.mark.parametrize("words", [each for each in FIGURES.values() if each[0] != "draw"], ids=str)
def test_without_a_caption_the_drawing_is_the_same_and_a_note_has_the_sentences(words):
    result = run(*words, "--no-caption", "--format", "svg")
    whole, bare = drawn(*words), ElementTree.fromstring(result.stdout)
    assert texts(bare) + texts(groups(whole, "caption")[0]) == texts(whole)
    assert float(bare.get("height")) < float(whole.get("height"))
    assert bare.find(f"{SVG}desc").text == caption(whole) and f"left off: {caption(whole)}" in result.stderr


def test_a_figure_with_nothing_to_draw_keeps_its_caption():
    assert "0 fates" in caption(drawn("fates", "-", "--goal", "steady", "--no-caption", stdin="A, !A\n"))


def _contradicting(cells):
    return cells.assign(Casp3=cells["Casp3"].max() - cells["Casp3"]), ["--values", "counts"]


def _as_levels(cells):
    return (cells.drop(columns="sample") > 1).astype(int), []


DOUBTFUL = [
    _contradicting,
    _as_levels,
    lambda cells: (cells, ["--values", "ct"]),
    lambda cells: (20 + cells.drop(columns=["sample", "Growth", "Stress"]).clip(upper=15) / 1.1, []),
    lambda cells: (cells[["Akt1"]], ["--values", "counts"]),
    lambda cells: (cells.head(3), ["--values", "counts"]),
]


@pytest.mark.parametrize("spoil", DOUBTFUL)
def test_a_caption_states_each_doubt_and_names_no_option(spoil, tmp_path):
    cells, flags = spoil(pandas.read_csv(COUNTS, comment="#", index_col=0))
    cells.to_csv(tmp_path / "cells.csv")
    words = "classify", CELL_FATE, tmp_path / "cells.csv", "--genes", GENES, "--target", PHENOTYPES, *flags
    said, doubts = (
        caption(drawn(*words)),
        re.findall(r"Doubt: .{40}", text_of(run(*words, "--format", "html").stdout)),
    )
    assert doubts and all(doubt in said for doubt in doubts) and "--" not in said


@every_figure
def test_no_figure_names_an_option(words):
    assert "--" not in " ".join(texts(drawn(*words)))


def scales(root):
    return [(each.get("class"), *texts(each)[1:]) for each in root.findall(f".//{SVG}svg")]


def test_only_values_between_the_levels_get_a_ramp_of_colours():
    assert scales(drawn("fates", "-", stdin="A, !B\nB, !A\n")) == [("swatches", "off", "on")]
    assert scales(drawn("fates", CELL_FATE)) == [("swatches", "off", "oscillates", "on")]
    assert scales(drawn(*CLASSIFY))[0] == ("scale", "≤ −1", "0", "≥ 1")


@pytest.mark.parametrize("width", ["3.5", "nan", "-85", "5000"])
def test_a_width_that_is_not_in_millimetres_is_refused(width):
    result = run("fates", CELL_FATE, "--width", width, "--format", "svg")
    assert (result.exit_code, result.stdout) == (
        2,
        "",
    ) and "--width must be a number of millimetres" in result.stderr


@pytest.mark.parametrize(
    ("words", "ignored"),
    [
        (("design", TCELL), ["--width", "--no-caption"]),
        ((*CLASSIFY, "--format", "html"), ["--width", "--no-caption"]),
        (("draw", TCELL, "--format", "dot"), ["--width"]),
    ],
)
def test_a_format_that_is_no_figure_warns_of_both(words, ignored):
    result = run(*words, "--width", 85, "--no-caption")
    assert re.findall(r"(--\S+) has no effect", result.stderr) == ignored
    assert "--width" not in result.stdout and "caption" not in result.stdout.replace("<caption", "")


def test_python_takes_the_same_choices(tmp_path):
    fates = bnsense.fates(CELL_FATE)
    bnsense.save(fates, tmp_path / "fates.svg", width=85, caption=False)
    expected = run("fates", CELL_FATE, "--width", 85, "--no-caption", "--format", "svg").stdout
    assert (tmp_path / "fates.svg").read_text(encoding="utf-8") == expected
    with pytest.warns(UserWarning, match="Raise width=, or draw fewer nodes"):
        bnsense.save(TCELL, tmp_path / "tcell.svg", width=40)
    with pytest.warns(UserWarning) as caught:
        bnsense.save(fates, tmp_path / "fates.csv", width=85, caption=False, whole=True)
    assert [str(each.message).split()[0] for each in caught] == ["width=", "caption=False", "whole="]
    with pytest.raises(bnsense.Error, match="width= must be a number"):
        bnsense.save(fates, tmp_path / "fates.svg", width="85mm")


def test_the_page_and_the_figure_of_groups_show_a_close_call(tmp_path):
    cells = pandas.read_csv(COUNTS, comment="#", index_col=0).drop(columns=["Growth", "Stress"])
    mixed = [*cells.index[cells["sample"] == "stressed"][:7], *cells.index[cells["sample"] == "fusing"][:12]]
    cells.loc[mixed, "sample"] = "mixed"
    cells.to_csv(tmp_path / "cells.csv")
    words = "classify", CELL_FATE, tmp_path / "cells.csv", *CLASSIFY[3:], "--by", "sample"
    margins = pandas.read_csv(io.StringIO(run(*words, "--format", "csv").stdout), index_col=0)["margin"]
    assert list(margins.index[margins < 0.5]) == ["mixed"]
    page = run(*words, "--format", "html").stdout
    rows = re.findall(r"<tr><td>.*</tr>", page.partition('class="list groups"')[2].partition("</table>")[0])
    widths = [float(re.search(r"width:([\d.]+)%", row)[1]) for row in rows]
    assert widths == pytest.approx(list(100 * margins / max(3, margins.max())), abs=0.1)
    for row, (group, margin) in zip(rows, margins.items(), strict=True):
        assert f"{margin:.2f}" in row and ("close call" in row) == (group == "mixed")
    assert f"margin {margins['mixed']:.2f} (close call)" in " ".join(texts(drawn(*words)))
