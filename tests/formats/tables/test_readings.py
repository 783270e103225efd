import datetime

import pandas
import pytest

import bnsense
from support import TCELL, from_text, run, workbook

MODEL = 'rules: {IL-2: "4EBP1", 4EBP1: "IL-2 & OCT4", Other: IL-2}\noutputs: [IL-2, 4EBP1]\n'
RUN = "t,IL-2,4EBP1,Other\n0,1,0,\n1,0,1,1\n2,1,0,0\n"
PLAIN = [["IL-2", "4EBP1", "OCT4"], [1, 0, 1], [0, 1, 1], [1, 0, 0]]


@pytest.fixture
def reconstruct(tmp_path):
    (tmp_path / "m.yaml").write_text(MODEL)
    return lambda data: run(
        "reconstruct", tmp_path / "m.yaml", "-", "--goal", "current", "--format", "csv", stdin=data
    )


@pytest.mark.parametrize(
    "data",
    [
        '"IL.2" "X4EBP1" "OCT4"\n"1" 1 0 1\n"2" 0 1 1\n"3" 1 0 0\n',
        "IL.2\tX4EBP1\tOCT4\n1\t1\t0\t1\n2\t0\t1\t1\n3\t1\t0\t0\n",
        '"IL-2","4EBP1","OCT4"\n"1",1,0,1\n"2",0,1,1\n"3",1,0,0\n',
        "  IL_2 4EBP1  OCT4\n1    1     0  TRUE\n2    0     1  TRUE\n3    1     0 FALSE\n",
        ",IL 2,4ebp1,OCT4\n0,1,0,1\n1,0,1,1\n2,1,0,0\n",
        "Iteration,IL-2,4EBP1,OCT4\n2,1,0,0\n0,1,0,1\n1,0,1,1\n",
        '"V1" "V2" "V3"\n"IL-2" 1 0 1\n"4EBP1" 0 1 0\n"OCT4" 1 1 0\n',
        "IL-2;1;0;1\n4EBP1;0;1;0\nOCT4;1;1;0\n",
        "Plate 2\nstep,2,1,0\nIL-2,1,0,1\n4EBP1,0,1,0\nOCT4,0,1,1\n",
        pytest.param(workbook([["A title"], [], *PLAIN]), id="xlsx"),
        pytest.param(workbook(zip(*PLAIN)), id="xlsx, genes in rows"),
        ",,IL-2,1,0,1\n,,4EBP1,0,1,0\n,,,,,\n,,OCT4,1,1,0\n",
        pytest.param(
            workbook([["A title"], *([None, None, *row] for row in zip(*PLAIN))]), id="xlsx, from C2"
        ),
        pytest.param(workbook([["A title"], *zip(*PLAIN)], merged=["A1:D1"]), id="xlsx, merged title"),
        pytest.param(workbook(PLAIN, merged=["C2:C3"]), id="xlsx, merged values"),
        pytest.param(workbook([PLAIN[0], [], *PLAIN[1:]], merged=["A1:A2"]), id="xlsx, tall header"),
    ],
)
def test_tables_as_labs_have_them(reconstruct, data):
    result = reconstruct(data)
    assert (result.stdout, result.stderr) == (RUN, "")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("IL-2,4EBP1,4-Oct\n1,0,1\n0,1,1\n1,0,0", '"4-Oct" is read as "OCT4"'),
        ("IL-2+,4EBP1,OCT4\n1,0,1\n0,1,1\n1,0,0", '"IL-2+" is read as "IL-2"'),
        ("Timestamp,IL-2,4EBP1,OCT4\n9:00,1,0,1\n9:10,0,1,1\n11:00,1,0,0", "looks like a time"),
        (
            "IL-2,4EBP1,OCT4,time_h\n1,0,1,0\n0,1,1,1\n1,0,0,2",
            '"time_h" is left out, although it looks like a time',
        ),
        ("Iteration,IL-2,4EBP1,OCT4,Time (h)\n2,1,0,0,48\n0,1,0,1,0\n1,0,1,1,6", '"Time (h)" is left out\n'),
        ("time,t,IL-2,4EBP1,OCT4\n0,0,1,0,1\n2,1,0,1,1\n4,2,1,0,0", "may count the steps too"),
        ("t,run,IL-2,4EBP1,OCT4\n0,a,1,0,1\n1,a,0,1,1\n2,b,1,0,0", "tells replicates apart"),
        ("Unnamed: 0,IL-2,4EBP1,OCT4\n0,1,0,1\n1,0,1,1\n5,1,0,0", "does not count up by 1"),
        ("gene,t0,t1,t4\nIL-2,1,0,1\n4EBP1,0,1,0\nOCT4,1,1,0", 'the row "gene" is left out, although'),
        ("IL-2,4EBP1,OCT4,IL-2.1\n1,0,1,0\n0,1,1,0\n1,0,0,0", 'second one for "IL-2"'),
        ("IL-2,4EBP1,OCT4,other\n1,0,1,0\n0,1,1,0\n1,0,0,0", "--observe Other"),
        pytest.param(workbook(PLAIN, [["notes"]]), "only the sheet", id="two sheets"),
        pytest.param(
            workbook([["IL-2", "4EBP1", datetime.date(2026, 10, 4)], *PLAIN[1:]]), 'read as "OCT4"', id="date"
        ),
        pytest.param(workbook([*PLAIN[:-1], [1, 0, "=1-1"]]), "no saved value", id="formula"),
    ],
)
def test_what_may_matter_is_named(reconstruct, data, words):
    result = reconstruct(data)
    assert result.stdout == RUN and words in result.stderr


@pytest.mark.parametrize(
    "data",
    [
        "Run,IL-2\na,1\na,0\nb,1\nb,1",
        "IL-2,Mouse ID\n1,7\n0,8\n1,7\n1,8",
        ",IL-2\nrep1_t0,1\nrep1_t1,0\nrep2_t0,1\nrep2_t1,1",
        "gene,0h.repA,0h.repB,1h.repA,1h.repB\nIL-2,1,1,0,0",
    ],
)
def test_replicates_are_no_further_steps(reconstruct, data):
    result = reconstruct(data)
    assert result.exit_code == 2 and "tells replicates apart" in result.stderr


@pytest.mark.parametrize(
    "data",
    [
        "who,IL-2\nx,1\nx,0\ny,1\ny,1",
        "gene,x,x.1,y,y.1\nIL-2,1,1,0,0",
        "gene,a_1,a_2,b_1,b_2\nIL-2,1,1,0,0",
    ],
)
def test_rows_in_groups_may_be_replicates(reconstruct, data):
    assert "may tell replicates apart" in reconstruct(data).stderr


@pytest.mark.parametrize(
    "data", ["sample,IL-2\ns1,1\ns2,0\ns3,1", "run,IL-2\n1,1\n1,0\n1,1", ",IL-2\nr1,1\nr2,0"]
)
def test_the_names_of_one_runs_rows_are_no_replicates(reconstruct, data):
    result = reconstruct(data)
    assert result.exit_code < 2 and "replicates" not in result.stderr


FRAME = pandas.DataFrame(PLAIN[1:], columns=PLAIN[0])
STEPS, HOURS = pandas.Index([0, 1, 3], name="t"), pandas.to_timedelta([0, 1, 3], "h")


def with_index(*levels, names=None):
    return FRAME.set_axis(pandas.MultiIndex.from_arrays(levels, names=names) if levels[1:] else levels[0])


@pytest.mark.filterwarnings("error", "ignore:.* is left out$")
@pytest.mark.parametrize(
    "frame",
    [
        with_index(STEPS),
        with_index(STEPS).T,
        with_index(STEPS).rename_axis(columns="gene").T,
        with_index(STEPS).rename_axis(columns="gene"),
        with_index(["a"] * 3, STEPS, names=[None, "t"]),
        with_index(["a"] * 3, STEPS, names=["well", "step"]).T,
    ],
)
def test_a_frames_time_index_is_used(frame):
    assert len(bnsense.reconstruct(from_text(MODEL, "m.yaml"), frame).run) == 4


@pytest.mark.filterwarnings("ignore:.* is left out$")
@pytest.mark.parametrize(
    "frame",
    [
        with_index([0, 1, 3]),
        with_index([0, 1, 3]).T,
        with_index(["a"] * 3, [0, 1, 3]),
        with_index(["a"] * 3, [0, 1, 3], names=["well", "round"]),
        with_index(["a"] * 3, [0, 1, 3]).T,
        with_index(HOURS),
        with_index(HOURS).T,
        with_index(["a"] * 3, HOURS),
        with_index(pandas.Timestamp("2026-01-01") + HOURS),
        with_index(pandas.PeriodIndex(["2026-01", "2026-02", "2026-04"], freq="M")),
        with_index(STEPS.rename("hours")).T,
    ],
)
def test_or_else_it_is_warned_of(frame):
    with pytest.warns(UserWarning, match="the rows are taken as steps"):
        bnsense.reconstruct(from_text(MODEL, "m.yaml"), frame)


def test_a_label_that_stands_twice_in_a_series_is_an_error():
    with pytest.raises(bnsense.Error, match='"IL-2" stands 2 times in costs'):
        bnsense.design(from_text(MODEL, "m.yaml"), costs=pandas.Series([1, 9], ["IL-2", "IL-2"]))


def test_an_error_says_which_sheet_was_read(tmp_path):
    (tmp_path / "b.xlsx").write_bytes(workbook(Notes=[["to be", "filled", "in"]], Rules=[["A", "A"]]))
    for arguments in (["info"], ["design", TCELL, "--costs"], ["classify", TCELL], ["reconstruct", TCELL]):
        result = run(*arguments, tmp_path / "b.xlsx")
        assert result.exit_code == 2 and 'only the sheet "Notes"' in result.stderr


def test_a_bad_value_among_genes_in_rows_names_its_line(reconstruct):
    assert '<stdin>:2: row "4EBP1", column 3: "7"' in reconstruct("IL-2,1,0\n4EBP1,0,7\n").stderr


def test_a_workbook_that_is_damaged_or_too_large(reconstruct, monkeypatch):
    assert "damaged" in reconstruct(workbook(PLAIN)[:-40]).stderr
    monkeypatch.setattr("bnsense.formats.files.source.MAX_BYTES", 2**20)
    assert (
        "unpacks to more than 1 MiB"
        in reconstruct(workbook([[f"{i}" + "x" * 30_000] for i in range(50)])).stderr
    )


@pytest.mark.parametrize(
    "data",
    [
        '"node" "cost"\n"1" "IL-2" 5\n"2" "4EBP1" 0.25\n',
        '"x"\n"IL.2" 5\n"X4EBP1" 0.25\n',
        '"","x"\n"IL-2",5\n"4EBP1",0.25\n',
        ",0\nIL-2,5\n4EBP1,0.25\n",
        "IL-2,4EBP1\n5,0.25\n",
        pytest.param(workbook([["Gene", "Price"], ["IL-2", 5], ["4EBP1", 0.25]]), id="xlsx"),
    ],
)
def test_costs_as_labs_have_them(tmp_path, data):
    (tmp_path / "costs").write_bytes(data if isinstance(data, bytes) else data.encode())
    design = bnsense.design(from_text(MODEL, "m.yaml"), costs=tmp_path / "costs")
    assert design.network.to_dict()["costs"] == {"IL-2": 5, "4EBP1": 0.25}
