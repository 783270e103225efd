import shutil

import pandas
import pytest

import bnsense
from integrations import integration
from support import CELL_FATE, COUNTS, GENES, PHENOTYPES, SAMPLES

CHECKS = """
assert result.doubts == [] and not adata.obs.isna().any(axis=None)
by_sample = adata.obs.groupby("sample", observed=True)["fate_of_sample"].first()
assert by_sample.to_dict() == {
    "fusing": "Differentiation", "growing": "Proliferation",
    "starved": "no target on", "stressed": "Apoptosis"
}
assert (adata.obs["fate"] == adata.obs["fate_of_sample"]).mean() > 0.8
assert panel.optimal and panel.rehearsal.is_poor and markers == ["Casp3", "MyoD", "Id1"]
"""


def test_the_notebook_runs_and_shows_what_its_text_says(tmp_path):
    nbformat, nbclient, _ = map(integration, ["nbformat", "nbclient", "anndata"])
    folder = shutil.copytree(SAMPLES, tmp_path / "samples")
    notebook = nbformat.read(folder / "cell-fate.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": folder}}, startup_timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 1
    assert (folder / "fates.pdf").read_bytes().startswith(b"%PDF")
    assert bnsense.check_observable(folder / "panel.bnet").verdict == "observable"


@pytest.mark.filterwarnings("ignore:.*read as counts")
@pytest.mark.parametrize("kind", [int, float, str, "category"])
@pytest.mark.parametrize("is_anndata", [False, True])
def test_a_result_by_group_joins_on_its_column(kind, is_anndata):
    table = pandas.read_csv(COUNTS, comment="#", index_col=0)
    labels = table[["Growth", "Stress"]].assign(cluster=pandas.factorize(table.pop("sample"))[0])
    labels, genes = labels.astype({"cluster": kind}), table.drop(columns=["Growth", "Stress"])
    cells = (
        integration("anndata").AnnData(genes.astype(float), obs=labels) if is_anndata else labels.join(genes)
    )
    result = bnsense.classify(CELL_FATE, cells, values="counts", genes=GENES, target=PHENOTYPES, by="cluster")
    joined = labels.join(result.to_pandas(), on="cluster")
    assert joined["fate_name"].value_counts(dropna=False).tolist() == [50] * 4
