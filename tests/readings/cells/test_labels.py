"""The comparison with a user's labels, and the doubt about a fate that the readings cannot show."""

import html
from collections import Counter

import numpy
import pandas
import pytest

import bnsense
from integrations import integration
from published import SHARED, corpus_file
from support import CELL_FATE, COUNTS, GENES, MUTANTS, PHENOTYPES, from_text, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# Two lineages, and two fates in the second.
MODEL = "R, !W\nW, !R\nR2, R\nW2, W\nG, W & !M\nM, W & !G\n"
FATES = {"Red": "R", "Grain": "G", "Mono": "M"}
ON = {"Red": "R R2", "Grain": "W W2 G", "Mono": "W W2 M"}


def cells(**swings):
    """Sixty cells of each fate. A node's swing is how much higher it is when on, and is 4 unless given."""
    labels = numpy.repeat(list(ON), 60)
    noise = numpy.random.RandomState(1).normal
    amounts = {
        node: noise(size=len(labels))
        + [swings.get(node, 4) * (node in ON[label].split()) for label in labels]
        for node in ["R", "R2", "W", "W2", "G", "M"]
    }
    return pandas.DataFrame({"kind": labels, **amounts}, [f"c{row}" for row in range(len(labels))])


def classified(table, **options):
    return bnsense.classify(from_text(MODEL), table, **{"values": "expression", "fate": FATES} | options)


def counted_plainly(result, labels):
    frame = result.to_pandas()
    fates = frame.fate_name.where(frame.status.isin(["nearest", "unique"]), "without a fate")
    return {label: Counter(fates[(labels == label).to_numpy()]) for label in set(labels)}


def without_zeros(labels):
    return {label: +Counter(counts) for label, counts in labels.items()}


@pytest.mark.parametrize("options", [{}, {"margin": 2}, {"neighbours": False}, {"goal": "steady"}])
def test_the_counts_are_those_of_the_rows(options):
    table = cells(G=1, M=1)
    result = classified(table, labels="kind", **options)
    assert result.rows == classified(table, **options).rows
    assert without_zeros(result.labels) == counted_plainly(result, table.kind)
    assert result.to_dict()["labels"] == result.labels


def test_levels_that_are_matched_exactly():
    table = cells(**dict.fromkeys(["R", "W", "G", "M"], 100))[["kind", "R", "W", "G", "M"]]
    levels = (table.iloc[:, 1:] > 50).astype(float).assign(kind=table.kind)
    levels.loc["c60", ["G", "M"]] = None
    result = classified(levels, labels="kind", values=None)
    assert result.labels["Grain"] == {"Grain": 59, "without a fate": 1} and result.against_labels == ()


def test_every_layout_has_the_same_counts(tmp_path):
    table = cells().assign(kind=numpy.repeat([3, 1, 2], 60))
    expected = {
        label: {fate: 60, "without a fate": 0}
        for label, fate in (("1", "Grain"), ("2", "Mono"), ("3", "Red"))
    }
    table = pandas.concat([table.iloc[:, :1], cells(**dict.fromkeys(table, 20)).iloc[:, 1:]], axis=1)
    table.to_csv(tmp_path / "columns.csv")
    table.astype(object).T.to_csv(tmp_path / "rows.csv")
    table.rename_axis("cell").reset_index().melt(["cell", "kind"]).to_csv(tmp_path / "wells.csv", index=False)
    for given in (table, table.set_index("kind", append=True), *tmp_path.iterdir()):
        result = classified(given, labels="kind")
        assert (result.labels, result.agreement_with_labels) == (expected, None)
    result = classified(integration("anndata").AnnData(table.iloc[:, 1:], table[["kind"]]), labels="kind")
    assert (result.labels, result.agreement_with_labels) == (expected, None)


def test_with_groups_each_cell_has_the_fate_of_its_group():
    table = cells().assign(dish=["a"] * 70 + ["b"] * 50 + ["c"] * 55 + [None] * 5)
    table.loc["c0", "kind"] = None
    assert without_zeros(classified(table, labels="kind", by="dish").labels) == {
        "Grain": {"Grain": 50, "Red": 10},
        "Mono": {"Mono": 55, "without a fate": 5},
        "Red": {"Red": 59},
        "without a label": {"Red": 1},
    }
    assert classified(table, labels="dish", by="dish").labels["b"] == {"Grain": 50, "without a fate": 0}


def test_a_node_that_goes_against_the_labels_is_named():
    table = cells(R2=-4)
    result = classified(table.replace({"kind": {"Mono": "monos"}}), labels="kind")
    assert (result.against_labels, result.labels_as_fates) == (("R2",), ("Grain", "monos", "Red"))
    assert result.agreement_with_labels["R2"] == pytest.approx(table.R2.corr(table.kind == "Red"), abs=0.001)


def test_a_label_may_name_a_target():
    table = cells(R2=-4).replace({"kind": {"Red": "r", "Grain": "G", "Mono": "other"}})
    assert classified(table, labels="kind", fate=(), target="R,G").against_labels == ("R2",)


def test_every_view_shows_the_comparison(tmp_path):
    cells(R2=-4).replace({"kind": {"Mono": "<b>=x"}}).to_csv(tmp_path / "c.csv")
    (tmp_path / "m.bnet").write_text(MODEL)
    words = ["classify", tmp_path / "m.bnet", tmp_path / "c.csv", "--labels", "kind"]
    words += [f"--fate={name}={rule}" for name, rule in FATES.items()]
    for form in ("table", "html", "svg"):
        text = run(*words, "--format", form).stdout
        assert (form == "table") == ("<b>=x" in text)
        assert "<b>=x" in html.unescape(text) and "correlation: R2 (-0.8" in " ".join(text.split()).replace(
            "−", "-"
        )
    assert "CSV does not hold" in run(*words, "--format", "csv").stderr
    assert 'unknown column "sort" in --labels' in run(*words, "--labels", "sort").stderr


def test_with_variants(tmp_path):
    question = CELL_FATE, "--target", PHENOTYPES, "--variants", MUTANTS
    words = "--values", "counts", "--genes", GENES, "--labels", "sample"
    record = run_json("classify", question[0], COUNTS, *question[1:], *words)
    assert sum(sum(counts.values()) for counts in record["labels"].values()) == len(record["rows"])


def unshown(result):
    return [doubt.split('"')[1] for doubt in result.doubts if "cannot show" in doubt]


def test_a_fate_whose_only_marker_is_noise_gets_a_doubt():
    table = cells(M=-0.3, G=0.7)
    assert unshown(classified(cells())) == []
    for options in ({}, {"by": "kind"}):
        assert unshown(classified(table, **options)) == ["Mono"]


def test_leaving_the_marker_out_does_not_end_the_doubt():
    table = cells(G=0.7)
    assert unshown(classified(table.drop(columns="M"))) == unshown(classified(table.assign(M=0))) == ["Mono"]


def test_the_clear_lack_of_a_rivals_marker_shows_a_fate():
    table = cells(M=-0.3)
    network = from_text(f"{MODEL}G2, G")
    result = bnsense.classify(network, table.assign(G2=table.G), values="expression", fate=FATES)
    assert result.agreement["M"] < 0.1 and unshown(result) == []


@pytest.mark.skipif(not SHARED.exists(), reason="the published data are absent")
def test_the_monocytes_of_paul():
    model, folder = corpus_file("177"), SHARED / "cells"
    fates = {
        "Erythroid": "v_EKLF",
        "Megakaryocyte": "v_FLI1",
        "Monocyte": "v_EGR_NAB",
        "Granulocyte": "v_GFI1",
    }
    options = {"fate": fates, "genes": folder / "genes-177.csv", "values": "counts"}
    result = bnsense.classify(model, folder / "paul2015.csv", labels="population", **options)
    assert unshown(result) == ["Monocyte"] and result.labels["Monocytes"]["Granulocyte"] == 492
    assert result.against_labels == ("v_EGR_NAB",)
    design = bnsense.design(model, goal="attractor", pilot=folder / "paul2015.csv", **options)
    assert "v_EGR_NAB" not in design.rehearsal.further_markers


def test_a_pilot_names_the_fate_that_it_misses_and_recommends_no_noise():
    with pytest.warns(UserWarning, match="alone, the markers") as caught:
        bnsense.design(
            CELL_FATE, goal="attractor", target=PHENOTYPES, pilot=COUNTS, genes=GENES, values="counts"
        )
    assert sum('fate "Proliferation" or "no target on", so' in str(each.message) for each in caught) == 1
    table = cells(M=-0.3, G=0.7)
    design = bnsense.design(from_text(MODEL), goal="attractor", fate=FATES, pilot=table, values="expression")
    assert design.rehearsal.is_poor and "M" not in design.rehearsal.further_markers
    assert any('cannot show the fate "Mono"' in warning for warning in design.to_dict()["warnings"])
