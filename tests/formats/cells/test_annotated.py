import gzip
import subprocess
import sys
from pathlib import Path

import numpy
import pandas
import pytest

import bnsense
from integrations import integration
from support import CELL_FATE, COUNTS, GENES, PHENOTYPES, from_text, run

anndata, h5py, sparse = map(integration, ["anndata", "h5py", "scipy.sparse"])
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASES = Path(__file__).parents[2] / "cli" / "cases" / "cells"


def annotated(form=numpy.asarray):
    cells = pandas.read_csv(COUNTS, comment="#", index_col=0)
    obs = cells[["sample", "Growth", "Stress"]]
    genes = cells.drop(columns=obs.columns)
    return anndata.AnnData(form(genes.to_numpy()), obs, pandas.DataFrame(index=genes.columns))


def classified(cells, **options):
    return bnsense.classify(bnsense.load(CELL_FATE), cells, genes=GENES, target=PHENOTYPES, **options)


def assert_alike(result, expected):
    assert [cell[:3] for cell in result.rows] == [cell[:3] for cell in expected.rows]
    assert [cell.margin for cell in result.rows] == pytest.approx(
        [cell.margin for cell in expected.rows], abs=1e-4
    )


@pytest.mark.parametrize("form", [numpy.asarray, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("by", [None, "sample"])
def test_every_form_reads_like_the_csv(form, by, tmp_path, monkeypatch):
    monkeypatch.setattr("bnsense.formats.cells.amounts._GENES_IN_A_PROFILE", 30)
    monkeypatch.setattr("bnsense.formats.cells.amounts._CELLS_TO_PICK_GENES", 70)
    expected, data = classified(COUNTS, by=by), annotated(form)
    monkeypatch.setattr("bnsense.formats.cells.table._NUMBERS_IN_A_BLOCK", 600)
    data.write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    for cells in (data, data[:, ::-1], tmp_path / "cells.h5ad", backed):
        assert_alike(classified(cells, by=by), expected)


def test_the_result_joins_with_obs_and_csv_keeps_its_text(tmp_path):
    data = annotated()
    joined = data.obs.join(classified(data).to_pandas())
    assert set(joined[joined["sample"] == "stressed"]["fate_name"]) == {"Apoptosis"}
    anndata.AnnData(obs=data.obs.join(classified(data, margin=2).to_pandas())).write_h5ad(
        tmp_path / "fates.h5ad"
    )
    assert anndata.read_h5ad(tmp_path / "fates.h5ad").obs["fate_name"].isna().any()
    data.write_h5ad(tmp_path / "cells")
    lines = run("classify", CELL_FATE, "-", "--format", "csv", stdin=(tmp_path / "cells").read_bytes()).stdout
    assert lines.splitlines()[-1].endswith(",stressed")


@pytest.mark.parametrize("layer", ["counts", "raw"])
def test_layers(layer, tmp_path):
    data = annotated(sparse.csr_matrix)
    expected = classified(data)
    data.layers["counts"], data.raw = data.X.copy(), data.copy()
    data.X = data.X[::-1]
    data.write_h5ad(tmp_path / "cells.h5ad")
    assert_alike(classified(data, layer=layer), expected)
    assert_alike(classified(tmp_path / "cells.h5ad", layer=layer), expected)
    with pytest.raises(bnsense.Error, match='did you mean "counts"'):
        classified(tmp_path / "cells.h5ad", layer="count")
    with pytest.warns(UserWarning, match="layer= has no effect"):
        classified(COUNTS, layer=layer)


def test_symbols_beside_ensembl_ids_and_more_genes_in_raw():
    data = annotated()
    expected = classified(data)
    data.var["feature_name"] = data.var_names
    data.var_names = [f"ENSG{number:011}" for number in range(data.n_vars)]
    with pytest.warns(UserWarning, match='by their column "feature_name"'):
        assert_alike(classified(data), expected)
    data.raw = data.copy()
    with pytest.warns(UserWarning, match='add layer="raw"'):
        classified(data[:, 3:])


def with_a_graph(data):
    """Join each cell with the next ten of its sample."""
    same = data.obs["sample"].to_numpy()[:, None] == data.obs["sample"].to_numpy()
    ranks = numpy.argsort(numpy.argsort(~same, axis=1, kind="stable"), axis=1)
    after = (ranks - numpy.diag(ranks)[:, None]) % same.sum(axis=1, keepdims=True)
    weights = numpy.where(same & (after > 0) & (after <= 10), 1 / numpy.maximum(after, 1), 0)
    data.obsp["connectivities"] = sparse.csr_matrix(weights)
    return data


def test_the_files_own_neighbours_are_used(tmp_path):
    data = with_a_graph(annotated()[:, :15].copy())
    data.X = numpy.random.RandomState(0).binomial(data.X, 0.1)
    data.write_h5ad(tmp_path / "cells.h5ad")
    record = classified(tmp_path / "cells.h5ad").to_dict()
    assert record["neighbours"] and "graph" not in " ".join(record["warnings"])
    assert record["rows"] != classified(data, neighbours=False).to_dict()["rows"]


@pytest.mark.parametrize(("cells", "word"), [(130, "rebuilt"), (60, "left out")])
def test_a_graph_that_subsetting_has_cut_is_not_used(cells, word):
    kept = numpy.sort(numpy.random.RandomState(0).choice(200, cells, replace=False))
    with pytest.warns(UserWarning, match=f"stored graph.* {word}"):
        assert_alike(classified(with_a_graph(annotated())[kept]), classified(annotated()[kept]))


@pytest.mark.parametrize("form", [numpy.asarray, sparse.csr_matrix, sparse.csc_matrix])
def test_dask_lazy_and_transposed_forms(form, tmp_path):
    data, path = annotated(form), tmp_path / "cells.h5ad"
    expected = classified(data)
    data.write_h5ad(path)
    data.T.write_h5ad(tmp_path / "turned.h5ad")
    in_chunks = data.copy()
    in_chunks.X = integration("dask.array").from_array(data.X, chunks=(70, 20), asarray=False)
    for cells in (in_chunks, data.T, tmp_path / "turned.h5ad"):
        assert_alike(classified(cells), expected)
    if hasattr(anndata.experimental, "read_lazy"):
        assert_alike(classified(anndata.experimental.read_lazy(path)), expected)


@pytest.mark.parametrize("nearest", [False, True])
def test_rows_that_are_all_ambiguous_can_be_saved(tmp_path, nearest):
    obs = pandas.DataFrame({"A": [numpy.nan] * 2}, ["x", "y"])
    result = bnsense.classify(from_text("A, !B\nB, !A"), obs, target="B", nearest=nearest)
    anndata.AnnData(obs=obs.join(result.to_pandas())).write_h5ad(tmp_path / "fates.h5ad")
    assert anndata.read_h5ad(tmp_path / "fates.h5ad").obs["status"].tolist() == ["ambiguous"] * 2


def test_a_missing_plugin_is_named():
    code = "import sys; sys.modules['hdf5plugin'] = None; from bnsense.cli import main; main()"
    files = [CASES / "switch-a.bnet", CASES / "packed-a.h5ad"]
    result = subprocess.run([sys.executable, "-c", code, "classify", *files], capture_output=True, text=True)
    assert result.returncode == 2 and "pip install hdf5plugin" in result.stderr


def _10x_hdf5(path):
    matrix = sparse.csr_matrix(numpy.identity(2, numpy.int32))
    names = {"id": ["g1", "g2"], "name": ["Vex", "Qor"], "genome": ["mm10"] * 2}
    with h5py.File(path, "w") as file:
        for part in ("data", "indices", "indptr", "shape"):
            file[f"matrix/{part}"] = getattr(matrix, part)
        file["matrix/barcodes"] = numpy.array(["c1", "c2"], "S")
        for part, texts in (names | {"feature_type": ["Gene Expression"] * 2}).items():
            file[f"matrix/features/{part}"] = numpy.array(texts, "S")


def _fcs(path):
    with open(path, "wb") as stream:
        integration("flowio").create_fcs(stream, [900.0, 2.0, 3.0, 800.0], ["FITC-A", "PE-A"], ["Vex", "Qor"])


def _zarr(path):
    anndata.AnnData(numpy.identity(2), var=pandas.DataFrame(index=["Vex", "Qor"])).write_zarr(path)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "make", "model"),
    [
        ("velo-a.loom", None, "switch-a.bnet"),
        ("GSM1_matrix.mtx.gz", None, "switch-a.bnet"),
        ("modalities-a.h5mu", None, "switch.bnet"),
        ("store-a.zarr.zip", None, "switch.bnet"),
        ("it's filtered.h5", _10x_hdf5, "switch-a.bnet"),
        ("tube.fcs", _fcs, "switch-a.bnet"),
        ("store.zarr", _zarr, "switch-a.bnet"),
    ],
)
def test_each_command_that_converts_a_file_works(tmp_path, monkeypatch, name, make, model):
    integration("scanpy")
    monkeypatch.chdir(tmp_path)
    if make:
        make(name)
    hint = run("classify", CASES / model, name if make else CASES / name).stderr.partition("in Python: ")[2]
    exec(hint, {})
    assert run("classify", CASES / model, "cells.h5ad").exit_code == 0


def test_without_the_extra_and_damaged(tmp_path, monkeypatch):
    path = tmp_path / "cells.h5ad"
    annotated().write_h5ad(path)
    path.write_bytes(path.read_bytes()[:5000])
    assert "damaged or cut short" in run("classify", CELL_FATE, path).stderr
    monkeypatch.setitem(sys.modules, "anndata", None)
    result = run("classify", CELL_FATE, path)
    assert result.exit_code == 2 and "pip install anndata" in result.stderr


@pytest.mark.parametrize(
    ("name", "content", "word"),
    [
        ("pbmc.rds", b"\xfd7zXZ", "saved by R"),
        ("pbmc", gzip.compress(b"X\n\0\0\0\3", mtime=0), "Seurat"),
        ("pbmc.h5seurat", b"", "Seurat"),
        ("m.txt", b"%%MatrixMarket matrix coordinate", "10x"),
        ("tube", b"FCS3.1    ", "FCS"),
        ("sample/matrix.mtx.gz", b"", "10x"),
        ("filtered.h5", None, "10x"),
    ],
)
def test_other_files_are_named_with_the_way_to_h5ad(tmp_path, name, content, word):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    if content is None:
        with h5py.File(tmp_path / name, "w") as file:
            file.create_group("matrix")
    else:
        (tmp_path / name).write_bytes(content)
    result = run("classify", CELL_FATE, tmp_path / name.split("/")[0])
    assert result.exit_code == 2 and word in result.stderr and "h5ad" in result.stderr.partition("hint")[2]
