import gzip
import sys

import anndata
import h5py
import numpy
import pandas
import pytest
from scipy import sparse

import bnsense
from support import CELL_FATE, COUNTS, GENES, PHENOTYPES, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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
    with pytest.warns(UserWarning, match="--layer has no effect"):
        classified(COUNTS, layer=layer)


def test_symbols_beside_ensembl_ids_and_more_genes_in_raw():
    data = annotated()
    expected = classified(data)
    data.var["feature_name"] = data.var_names
    data.var_names = [f"ENSG{number:011}" for number in range(data.n_vars)]
    with pytest.warns(UserWarning, match='by their column "feature_name"'):
        assert_alike(classified(data), expected)
    data.raw = data.copy()
    with pytest.warns(UserWarning, match="add --layer raw"):
        classified(data[:, 3:])


def test_the_files_own_neighbours_are_used(tmp_path):
    data = annotated()
    data.obsp["connectivities"] = sparse.csr_matrix(numpy.identity(200) * (numpy.arange(200) < 99))
    data.write_h5ad(tmp_path / "cells.h5ad")
    assert_alike(classified(tmp_path / "cells.h5ad"), classified(data, neighbours=False))
    assert classified(annotated()).rows != classified(data).rows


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
        ("pbmc.rds", b"\xfd7zXZ", "Seurat"),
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
