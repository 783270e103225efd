"""Tables with parts that are no measurements read like the plain table, and say what they left out."""

from pathlib import Path

import numpy
import pandas
import pytest

import bnsense
from bnsense.api.answers import problem_in
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.reader import read_cells

CASES = Path(__file__).parents[2] / "cli" / "cases" / "cells"
CELLS = pandas.read_csv(CASES / "clean-counts-a.csv", index_col=0)
CYCLES = pandas.read_csv(CASES / "clean-ct-a.csv", index_col=0)
GENES, WELLS = CELLS.T, list(enumerate(CYCLES.reset_index().melt("sample").to_numpy()))
IDS = [f"ENSG{number:011}.3" for number in range(len(GENES))]


def read(cells, **options):
    warnings = []
    problem = problem_in(bnsense.load(CASES / "switch.bnet"))
    return read_cells(cells, problem, ReadingOptions(**options), warnings.append), " ".join(warnings)


@pytest.fixture(params=[1, 10**6], ids=["by line", "whole"])
def saved(request, monkeypatch, tmp_path):
    monkeypatch.setattr("bnsense.formats.tables.sheets._BLOCK_CHARACTERS", request.param)

    def save(content):
        if not isinstance(content, str):
            return content
        (tmp_path / "cells.txt").write_text(content)
        return tmp_path / "cells.txt"

    return save


def tabs(frame, **options):
    return frame.to_csv(sep="\t", **options)


def led_by(frame, **columns):
    return pandas.concat([pandas.DataFrame(columns, frame.index), frame], axis=1)


def with_last_row(frame, name, values):
    return pandas.concat([frame, values.to_frame(name).T])


def assert_same(table, expected):
    assert (list(table.rows.ids), table.names) == (list(expected.rows.ids), expected.names)
    numpy.testing.assert_allclose(table.amounts, expected.amounts, rtol=1e-5)


COUNTS = {
    "GCT": ("#1.2\n26\t12\n" + tabs(led_by(GENES, Description="na"), index_label="Name"), "Description"),
    "symbols second": (
        tabs(led_by(GENES, Description=GENES.index).set_axis(IDS), index_label="Name"),
        "Name",
    ),
    "symbols last": (tabs(GENES.assign(symbol=GENES.index).set_axis(range(100, 126))), ""),
    "numbered rows": (GENES.reset_index(names="gene").to_csv(), ""),
    "totals of genes": (tabs(GENES.assign(Total=GENES.sum(axis=1))), "Total"),
    "totals of cells": (tabs(with_last_row(GENES, "Total", GENES.sum())), "Total"),
    "a total without a name": (with_last_row(CELLS, "", CELLS.sum()).to_csv(), "the last row"),
    "quality": (CELLS.assign(nCount_RNA=numpy.arange(12) * 900).to_csv(), "nCount_RNA"),
    "unmapped reads": (tabs(GENES).replace("\n", "\nN_unmapped" + "\t9999\t1" * 6 + "\n", 1), "N_unmapped"),
    "symbol and id": (tabs(GENES.rename(index="{}|7157".format)), ""),
    "id in brackets": (CELLS.rename(columns="{} (7157)".format).to_csv(), ""),
    "commented cells": ("# " + tabs(GENES, index_label="gene"), ""),
    "marked cells": ("#" + tabs(GENES, index_label="gene"), ""),
    "commented genes": ("# made today\n# " + CELLS.to_csv(), ""),
    "R under a title": ("my data\n" + tabs(GENES, index_label=False), "line above"),
    "R with quotes": (GENES.to_csv(sep=" ", index_label=False, quoting=2), ""),
    "many settings": ("* key = value, x\n" * 45 + CELLS.to_csv(), "45 lines above"),
    "padded notes": ("Date,2020-01-01" + "," * 11 + "\n" + GENES.to_csv(), "line above"),
    "tidy": (CELLS.reset_index().melt("cell").to_csv(), "long table"),
    "a tidy frame": (CELLS.reset_index().melt("cell"), "long table"),
    "a frame with descriptions": (led_by(GENES, Chr="chr1", Start=range(26), Length=900), "Start"),
    "a frame with a column of symbols": (led_by(GENES, symbol=GENES.index).set_axis(IDS), ""),
    "a frame with means": (with_last_row(CELLS, "Mean", CELLS.mean()), "Mean"),
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts_read_like_the_plain_table(saved, name):
    content, left_out = COUNTS[name]
    table, warnings = read(saved(content), values="counts")
    assert_same(table, read(CELLS, values="counts")[0])
    assert left_out in warnings if left_out else not warnings


def wells(row, undetected="Undetermined"):
    return "".join(
        row.format(well=well, sample=sample, gene=gene, ct=undetected if ct == "Undetermined" else ct) + "\n"
        for well, (sample, gene, ct) in WELLS
    )


INSTRUMENTS = {
    "settings, a control and a footer": "* Chemistry = SYBR\n\n[Results]\n"
    "Well\tOmit\tSample Name\tTarget Name\tCT\tCt Mean\n"
    + wells("{well}\tfalse\t{sample}\t{gene}\t{ct}\t")
    + "97\tfalse\t\tVex1\tUndetermined\t\n\nAnalysis Type\tSingleplex\n",
    "titles in two rows": "Chamber,Sample,Sample,EvaGreen,Ct,Ct\nID,Name,rConc,Name,Value,Call\n"
    + wells("S{well},{sample},1,{gene},{ct},Pass", 999),
    "gaps": ",Well,Target,Sample,Cq,Cq Mean\n" + wells(",A{well},{gene},{sample},{ct},0", "NaN"),
    "a replicate that failed": "Target,Sample,Cq\n"
    + 2 * wells("{gene},{sample},{ct}", 0)
    + "Vex1,s01,0\nQor2,s01,38\n",
}


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_wells_read_like_the_plain_table(saved, name):
    assert_same(read(saved(INSTRUMENTS[name]))[0], read(CYCLES, values="ct")[0])


def test_a_gene_that_a_sample_has_no_well_for_is_missing(saved):
    rows = "Sample,Group,Target,Cq\na,x,Vex1,20\na,x,Qor2,21\nb,y,Vex1,22\nb,y,Qor2,23\nc,y,Vex1,24\n"
    table, _ = read(saved(rows), by="Group")
    numpy.testing.assert_array_equal(table.amounts, [[-20, -21], [-22, -23], [-24, numpy.nan]])
    assert table.groups.sizes == [1, 2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Sample,Target,x,y\n" + wells("{sample},{gene},1.5,2.5"), 'values may be in "x", "y"'),
        (
            "Well,Who,Target,Cq\n" + wells("A{well},{sample},{gene},{ct}"),
            "no column is titled as the samples",
        ),
        ("cell,Vex1,Vex1\nc1,0,1\n", 'not clear which column is "Vex1"'),
        ("cell,Vex1 (mean),Vex1 (SD)\nc1,2.5,1\n", 'not clear which column is "Vex1"'),
    ],
)
def test_what_is_ambiguous_is_refused(saved, content, words):
    with pytest.raises(bnsense.Error, match=words):
        read(saved(content))


@pytest.mark.parametrize(
    ("corner", "ids"), [("gene", ["Vex1", "Qor2"]), ("sample", ["Vex1", "Qor2", "Zim4"])]
)
def test_the_first_title_says_which_names_are_the_genes(saved, corner, ids):
    assert read(saved(f"{corner},Vex1,Qor2\nVex1,1,0\nQor2,0,1\nZim4,1,0\n"))[0].rows.ids == ids


def test_samples_named_like_descriptions_stay(saved):
    table, _ = read(saved("gene,start,end,max,full_length_1\nVex1,1,2,3,4\nQor2,4,3,2,1\n"))
    assert table.rows.ids == ["start", "end", "max", "full_length_1"]


@pytest.mark.parametrize(
    ("content", "ids", "names"),
    [
        (",a,b\ngene,x,y\nVex1,1,0\n", ["a", "b"], ("Vex1",)),
        (",x,x\ngene,a,b\nVex1,1,0\n", ["a", "b"], ("Vex1",)),
        ("cell,WT,Vex1\nQor2,1,0\nZim4,0,1\n", ["WT", "Vex1"], ("Qor2", "Zim4")),
        ("```\ncell,Vex1\na,1\nb,0\n```\n", ["a", "b"], ("Vex1",)),
        (pandas.DataFrame({"Qor2": [1, 0]}, ["WT", "Vex1"]), ["WT", "Vex1"], ("Qor2",)),
        (pandas.DataFrame({"Qor2": [1, 0]}, pandas.Index([0, 1], name="Vex1")), ["0", "1"], ("Vex1", "Qor2")),
    ],
    ids=[
        "labels below",
        "labels above",
        "a knock-down",
        "Markdown",
        "a frame's knock-down",
        "a node as index",
    ],
)
def test_a_small_table_keeps_its_ids_and_genes(saved, content, ids, names):
    table, _ = read(saved(content))
    assert (list(table.rows.ids), set(table.names)) == (ids, set(names))


def test_one_name_each_way_gets_a_warning(saved):
    assert "both the rows and the columns" in read(saved(",WT,Vex1\nQor2,1,0\n"))[1]
