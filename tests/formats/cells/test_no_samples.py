"""Replicates, controls and statistics, which are no samples, and the figures of a cell that are no genes."""

import numpy
import pandas
import pytest

from bnsense.api.answers import problem_in
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.reader import read_cells
from bnsense.formats.files.source import Fetched
from bnsense.messages import Note
from support import from_text

PROBLEM = problem_in(from_text("Vex, !Qor\nQor, !Vex\n"))
COUNTS = pandas.DataFrame(
    numpy.random.RandomState(0).poisson(20, (8, 24)),
    [f"S{number}" for number in range(8)],
    ["Vex", "Qor", *(f"g{number}" for number in range(22))],
)
GENES = (numpy.log1p(COUNTS) + 0.001).round(3).T.rename_axis("gene")
WELLS = pandas.DataFrame(
    [
        (sample, gene, ct + step)
        for sample, cts in {"a": (20, 31), "b": (32, 21), "c": (22, 33)}.items()
        for gene, ct in zip(["Vex", "Qor"], cts)
        for step in (0.25, 0.75)
    ],
    columns=["Sample", "Target", "Cq"],
)


def read(frame, as_text=True, **options):
    said = []
    has_names = not isinstance(frame.index, pandas.RangeIndex)
    given = Fetched("t", frame.to_csv(index=has_names).encode()) if as_text else frame
    table = read_cells(given, PROBLEM, ReadingOptions(**options), said.append)
    warnings = " ".join(message for message in said if not isinstance(message, Note))
    return dict(zip(table.rows.ids, table.amounts.round(4).tolist())), warnings


@pytest.mark.parametrize("as_text", [True, False])
@pytest.mark.parametrize(
    "title", ["Time", "Event_length", "FSC-A", "seurat_clusters", "leiden", "UMAP_1", "batch"]
)
def test_a_figure_of_a_cell_is_no_gene(title, as_text):
    amounts, warnings = read(COUNTS.assign(**{title: range(0, 800, 100)}), as_text, values="counts")
    assert amounts == read(COUNTS, values="counts")[0] and f'"{title}"' in warnings


def test_a_gene_of_the_clock_is_a_gene_and_any_column_that_outweighs_the_rest_is_named():
    assert read(COUNTS.assign(CLOCK=20, Timeless=20), values="counts")[1] == ""
    assert '"Zeit" outweighs' in read(COUNTS.assign(Zeit=range(0, 8000, 1000)), values="counts")[1]


@pytest.mark.parametrize("as_text", [True, False])
@pytest.mark.parametrize(
    "titles",
    [
        "logFC AveExpr t P.Value adj.P.Val B",
        "baseMean log2FoldChange lfcSE stat pvalue padj",
        "p_val avg_log2FC pct.1 pct.2 p_val_adj cluster",
        "JTK_pvalue JTK_period meta2d_phase meta2d_Base meta2d_rAMP",
        "mean ctrl_sd",
        "Cluster",
    ],
)
def test_statistics_are_no_samples(titles, as_text):
    table = GENES.assign(**dict.fromkeys(titles.split(), 0.5))
    expected = read(GENES, values="expression")[0]
    for each in (table, table.T.rename_axis("sample")):
        amounts, warnings = read(each, as_text, values="expression")
        assert amounts == expected and all(f'"{title}"' in warnings for title in titles.split())


def test_samples_may_have_the_names_of_statistics():
    table = GENES.set_axis(["A", "B", "F", "PER", "SD_1", "cluster 1", "LAG", "t"], axis=1)
    assert read(table, values="expression") == (
        dict(zip(table, read(GENES, values="expression")[0].values())),
        "",
    )


def test_odd_numbers_under_any_title_are_named():
    assert '"K"' in read(GENES.assign(K=[1, 2, 3] * 8), values="expression")[1]
    assert '"x"' in read(GENES.assign(x=0.01), values="expression")[1]


@pytest.mark.parametrize("second", ["Vex.1", "Vex...3"])
def test_a_renamed_probe_counts(second):
    amounts, warnings = read(COUNTS.assign(**{second: 1000}), values="expression")
    assert {row[0] for row in amounts.values()} == {1000} and second in warnings


@pytest.mark.parametrize("title", ["Vex-1", "Vex_2", "Vex.7"])
def test_what_may_be_a_second_probe_is_named(title):
    amounts, warnings = read(COUNTS.assign(**{title: 50}), values="expression")
    assert amounts == read(COUNTS, values="expression")[0] and f'"{title}" is left out' in warnings


@pytest.mark.parametrize(("in_table", "in_map"), [(".2", ""), ("", ".14"), (".2", ".14")])
def test_the_version_of_an_ensembl_id_is_ignored(in_table, in_map):
    ids = {"Vex": "ENSG00000073861", "Qor": "ENSMUSG00000015619"}
    table = GENES.rename({gene: id + in_table for gene, id in ids.items()})
    genes = {gene: id + in_map for gene, id in ids.items()}
    for each in (table, table.T):
        assert read(each, values="expression", genes=genes) == read(GENES, values="expression")


@pytest.mark.parametrize(
    ("usual", "control", "mark"),
    [
        ({"Content": "Unkn-01"}, {"Content": "NRT-01", "Cq": 36.5}, "NRT-01"),
        ({"Task": "UNKNOWN"}, {"Task": "NTC", "Cq": 38.5}, "NTC"),
        ({"Kind": "cDNA"}, {"Kind": "-RT", "Cq": 36.5}, "-RT"),
        ({"RT": "yes"}, {"RT": "no", "Cq": 36.5}, "RT"),
        ({"Omit": False}, {"Omit": True, "Cq": 5.5}, "Omit"),
        ({}, {"Sample": "a NRT", "Cq": 36.5}, "a NRT"),
        ({}, {"Sample": "water", "Cq": "Undetermined"}, "water"),
    ],
)
def test_controls_are_no_replicates(usual, control, mark):
    table = pandas.concat([WELLS.assign(**usual), WELLS.assign(**usual | control)], ignore_index=True)
    amounts, warnings = read(table)
    assert amounts == read(WELLS)[0] and "12 wells" in warnings and mark in warnings


def test_a_guide_without_a_target_is_a_sample():
    assert list(read(WELLS.replace("c", "NTC"))[0]) == ["a", "b", "NTC"]
    counts = WELLS.replace("c", "NTC").assign(Cq=100).rename(columns={"Cq": "count"})
    assert list(read(counts)[0]) == ["a", "b", "NTC"]


@pytest.mark.parametrize(
    ("title", "groups"), [("Disease status", ["x", "y"]), ("Hours", [0, 24]), ("Bio rep", [1, 2])]
)
def test_wells_of_different_groups_are_not_averaged(title, groups):
    other = WELLS.assign(Cq=53 - WELLS.Cq)
    parts = [wells.assign(**{title: group}) for wells, group in zip([WELLS, other], groups)]
    amounts, warnings = read(pandas.concat(parts, ignore_index=True))
    assert f'"{title}"' in warnings
    assert amounts == {
        f"{sample} / {group}": row
        for wells, group in zip([WELLS, other], groups)
        for sample, row in read(wells)[0].items()
    }


def test_technical_replicates_are_averaged_unless_they_differ_like_samples():
    assert read(WELLS.assign(Well=range(12), Replicate=[1, 2] * 6)) == read(WELLS)
    mixed = pandas.concat([WELLS, WELLS.assign(Cq=53 - WELLS.Cq)], ignore_index=True)
    assert "may be no replicates" in read(mixed)[1]
