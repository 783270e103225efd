import gzip
import math
import re

import numpy
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.reader import read_cells
from bnsense.formats.cells.text_numbers import plain_block
from support import file_writer, from_text, run

MODEL = "v_GATA1, !v_PU1\nv_PU1, !v_GATA1 & v_IL3\nv_AKT, v_PU1\n"
CLEAN = "cell,kind,Gata1,pu1\nc1,red,2.5,0\nc2,white,NA,1.25\nc3,white,0,-3\n"


def read(cells, **options):
    warnings = []
    table = read_cells(cells, problem_in(from_text(MODEL)), ReadingOptions(**options), warnings.append)
    return table, " ".join(warnings)


@pytest.fixture
def file(tmp_path):
    return file_writer(tmp_path, "cells.csv")


@pytest.fixture(params=[1, 10**6], ids=["by line", "whole"])
def blocks(request, monkeypatch):
    monkeypatch.setattr("bnsense.formats.tables.sheets._BLOCK_CHARACTERS", request.param)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("NA", "").replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace("-3", "−3e0"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", " , "),
        "Plate 4\n\n" + CLEAN.replace("\nc2", "\n,,,\n# a note,1,2,3\n\nc2"),
        '"kind","Gata1","pu1"\n"c1","red",2.5,0\n"c2","white",NA,1.25\n"c3","white",0,-3\n',
        "gene,c1,c2,c3\nkind,red,white,white\nGata1,2.5,,0\npu1,0,1.25,-3\n",
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    ],
)
def test_tables_as_saved_read_like_a_clean_one(file, blocks, content):
    table, _ = read(file(content))
    assert (table.kind, table.names) == ("expression", ("v_GATA1", "v_PU1"))
    assert (table.rows.ids, table.rows.labels) == (["c1", "c2", "c3"], {"kind": ["red", "white", "white"]})
    numpy.testing.assert_array_equal(table.amounts, [[2.5, 0], [math.nan, 1.25], [0, -3]])


@given(st.lists(st.floats(width=32).map(repr) | st.text("0123456789.-+e ", max_size=6), min_size=1))
def test_the_fast_reader_agrees_with_float(cells):
    block = plain_block("".join(f"id,{cell}\n" for cell in cells), ",", 2, {0})
    try:
        expected = [float(cell.strip() or "nan") for cell in cells]
    except ValueError:
        assert block is None
    else:
        with numpy.errstate(over="ignore"):
            numpy.testing.assert_allclose(block[0][:, 1], numpy.float32(expected), rtol=2e-7)


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("line", ["#c2{}1", "", " c2{}1", '""{}1', "{}1"])
def test_the_fast_reader_leaves_a_line_that_may_be_no_row(delimiter, line):
    row, odd = f"c1{delimiter}2\n", line.format(delimiter) + "\n"
    assert plain_block(row + row, delimiter, 2, {0})[1] == {0: ["c1", "c1"]}
    assert plain_block(odd + row, delimiter, 2, {0}) is None
    assert plain_block(row + odd, delimiter, 2, {0}) is None


def test_a_column_that_turns_to_text_late_is_kept_whole(file, blocks):
    table, _ = read(file('cell,batch,GATA1\nc1,01,4\nc2,,5\nc3,"7\nb",6\n'))
    assert table.rows.labels == {"batch": ["01", "", "7\nb"]}


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("cell,GATA1\nc1,4\nc2,high\n", {}, 'cells.csv:3: row 3, column "GATA1": "high" is not a number'),
        ("gene,a,b\nGATA1,4,5\nPU1,4,high\n", {}, 'cells.csv:3: row "PU1", column 3: "high"'),
        ("cell,GATA1\nc1,24\nc2,Undetermined\n", {}, "cells.csv:3: .* --values ct"),
        ("cell,GATA1\nc1,4\nc2,-1\n", {"values": "counts"}, '"-1" is not a count'),
        ('cell,GATA1\nc1,4\nc2,"1,250"\n', {}, "cells.csv:3: .* thousands or decimals"),
        ("cell,GATA1\nc1,4,5\nc1,4,5\n", {}, "more cells than the header"),
        ("cell,GATA1,IL3\nc1,1,7\n", {}, '"7" is not 0 or 1'),
        ("cell,GATA1,PU1\n", {}, "no rows below the header"),
        ("cell,Gata1,gata1\nc1,1,2\n", {}, "not clear which column"),
        ("cell,Spi1\nc1,1\n", {}, "no column names a node .* --genes a CSV"),
        (CLEAN, {"by": "kinds"}, 'did you mean "kind"'),
        (CLEAN, {"values": "tpm"}, "must be one of"),
        (CLEAN, {"genes": {"FLI1": "Fli1"}}, "maps no node"),
        (CLEAN, {"genes": 3}, "cannot be of type int"),
    ],
)
def test_refusals(file, blocks, content, options, words):
    with pytest.raises(bnsense.Error) as caught:
        read(file(content), **options)
    assert re.search(words, f"{caught.value} {caught.value.hint}")


@pytest.mark.parametrize(
    ("values", "kind", "words"),
    [
        ([0, 1, None, "TRUE"], "binary", None),
        ([0, 1, 2, 0], "counts", "taken to be counts"),
        ([0, 1.5, 3, 0], "expression", "taken to be expression"),
        ([0, -1, 3, 0], "expression", "taken to be expression"),
        ([0, 1500.5, 3, 0], "counts", "taken to be counts"),
        ([18.5, 22, 31, 999], "expression", "look like Ct values"),
        ([18, 22, 31, 40], "counts", "look like Ct values"),
        ([*range(-2, 8), 13.5, 13.5, 13.5], "expression", "look like Ct values"),
    ],
)
def test_a_guess_is_told(values, kind, words):
    table, warnings = read([{"GATA1": value, "IL3": 1} for value in values])
    assert table.kind == kind and (words in warnings if words else not warnings)


def test_ct_values_are_negated_and_undetected_is_the_least():
    table, warnings = read([{"GATA1": ct, "IL3": 0} for ct in (20, "Undetermined", 999, None)], values="ct")
    numpy.testing.assert_array_equal(table.amounts[:, 0], [-20, -40, -40, math.nan])
    assert "read as missing" in warnings
    assert "do not look like Ct" in read([{"GATA1": x} for x in [0, 0, 0, *range(9)]], values="ct")[1]


def test_counts_are_scaled_by_all_genes_and_others_get_no_list():
    others = {f"gene{number}": [1, 2, 4] for number in range(97)}
    table, warnings = read(
        pandas.DataFrame({"Gata1": [3, 6, 12], "IL3": [0, 0, 0], **others}), values="counts"
    )
    numpy.testing.assert_allclose(table.amounts[:, 0], [math.log(7)] * 3, rtol=1e-6)
    assert not warnings and table.inputs == ("v_IL3",)


def test_an_input_with_amounts_is_one_more_gene():
    table, _ = read([{"GATA1": 4, "Il3": 7}, {"GATA1": 0, "Il3": 0}])
    assert (table.inputs, table.names) == ((), ("v_IL3", "v_GATA1"))


@pytest.mark.parametrize(
    "genes",
    [
        "node,gene\nv_PU1,Spi1\nakt,Akt1\nAKT,Akt2\n",
        "Gene symbol;Node;Comment\nspi1;PU1;\nAkt1;AKT;\nAkt2;AKT;\n",
        "PU1,Spi1\nAKT,Akt1,Akt2\n",
        {"PU1": "Spi1", "v_AKT": ["Akt1", "Akt2"]},
        pandas.DataFrame({"node": ["PU1", "AKT", "AKT"], "gene": ["Spi1", "Akt1", "Akt2"]}),
    ],
)
def test_a_node_takes_the_largest_of_its_genes(file, genes):
    cells = file("cell,Spi1,Akt1,Akt2,IL3\nc1,1.5,2,3,1\nc2,0,4,,1\n")
    table, warnings = read(
        cells, values="expression", genes=file(genes, "g.csv") if isinstance(genes, str) else genes
    )
    assert table.matched == {"v_IL3": ("IL3",), "v_PU1": ("Spi1",), "v_AKT": ("Akt1", "Akt2")}
    assert (table.amounts.tolist(), table.unmatched, warnings) == ([[1.5, 3], [0, 4]], ("v_GATA1",), "")


def test_what_a_gene_map_gives_in_vain_is_named(file):
    _, warnings = read(file(CLEAN), genes=file("node,gene\nAKT,Akt1\nv_GATAl,Gata1\n", "g.csv"))
    assert 'g.csv:3: the model has no "v_GATAl"' in warnings and "have no column: Akt1" in warnings


def test_every_table_finds_nodes_despite_case_and_prefix(file):
    model = file(MODEL, "m.bnet")
    result = run("classify", model, file(CLEAN), "--format", "csv")
    assert "Matched 2 of 4: v_GATA1 (Gata1), v_PU1 (pu1)." in result.stderr
    assert "Not matched: v_IL3, v_AKT. To map nodes" in result.stderr
    result = run("reconstruct", model, file("t,il3,Gata1\n0,1,1\n1,1,1\n"), "--observe", "v_GATA1")
    assert not result.stderr and "Ambiguous" in result.stdout
    design = bnsense.design(bnsense.load(model), costs=file("node,cost\npu1,5\n"))
    assert design.network.to_dict()["costs"] == {"v_PU1": 5}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("nearest", [False, True])
@pytest.mark.parametrize(
    "index",
    [
        [30, 10, 20],
        pandas.Index(["x ", "y", "z"], name="cell"),
        pandas.MultiIndex.from_product([["a"], [3, 1, 2]]),
    ],
    ids=["integers", "text", "two levels"],
)
def test_the_result_joins_with_the_frame(index, nearest):
    cells = pandas.DataFrame({"kind": list("rww"), "Gata1": [True, False, False], "IL3": 1}, index=index)
    result = bnsense.classify(from_text(MODEL), cells, nearest=nearest, target="v_PU1")
    assert cells.join(result.to_pandas())["v_PU1"].tolist() == [0, 1, 1]
    assert bnsense.classify(from_text(MODEL), cells.T, nearest=nearest, target="v_PU1").rows == result.rows


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_saving_keeps_text_columns_and_never_overwrites_the_cells(file, tmp_path):
    result = bnsense.classify(from_text(MODEL), file(CLEAN.replace("kind", "status")), target="v_PU1")
    bnsense.save(result, tmp_path / "fates.csv")
    assert pandas.read_csv(tmp_path / "fates.csv")["status.1"].tolist() == ["red", "white", "white"]
    with pytest.raises(bnsense.Error, match="never overwritten"):
        bnsense.save(result, tmp_path / "cells.csv")


@pytest.mark.parametrize(
    ("values", "amounts"),
    [
        ([20, 0, -1, None, 25], [-20, -40, -40, -40, -25]),
        ([20, 0, "Undetermined", None], [-20, -40, -40, math.nan]),
        ([2.5, 0, -1, None, 7], [-2.5, 0, 1, math.nan, -7]),
    ],
    ids=["cycles", "cycles with a word for undetected", "differences of cycles"],
)
def test_only_among_cycles_do_0_and_gaps_mean_undetected(values, amounts):
    table, _ = read([{"GATA1": ct} for ct in values], values="ct")
    numpy.testing.assert_array_equal(table.amounts[:, 0], amounts)


def test_memory_that_runs_out_is_blamed_on_the_table(file, monkeypatch):
    def refuse(*_, **__):
        raise MemoryError

    monkeypatch.setattr("bnsense.formats.cells.gene_columns.empty_matrix", refuse)
    assert (
        "cells.csv: there is not enough memory for this table"
        in run("classify", file(MODEL, "m.bnet"), file(CLEAN)).stderr
    )


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("Gata1,pu1,cell\n1,0,a\n0,1,b\n", ["a", "b"]),
        ("kind,Cell ID,Gata1\nred,7,1\nred,8,0\n", ["7", "8"]),
        ("Actb,Gata1,barcode\n3,1,a\n3,0,b\n", ["a", "b"]),
        ("Gata1,kind,well\n1,red,a\n0,red,b\n", ["a", "b"]),
        (",Gata1,cell\na,1,x\nb,0,y\n", ["a", "b"]),
        (",,well,Gata1\n,,a,1\n,,b,0\n", ["a", "b"]),
        ("Gata1,kind\n1,red\n0,red\n", ["1", "2"]),
    ],
)
def test_the_ids_need_not_come_first(file, blocks, content, ids):
    assert read(file(content))[0].rows.ids == ids
