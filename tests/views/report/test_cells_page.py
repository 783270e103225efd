import pytest

import bnsense
from support import CELL_FATE, COUNTS, GENES, PHENOTYPES


def test_the_page_has_counts_a_heat_map_and_the_agreement(open_report):
    page = open_report(
        CELL_FATE, COUNTS, "--genes", GENES, "--target", PHENOTYPES, "--by", "sample", command="classify"
    )
    assert page.inner_text("h1") == "All 4 groups resemble a fate of the model. That is an estimate."
    titles = page.locator(".heat thead th").all_inner_texts()
    rows = {
        row.locator("th").inner_text().split("\n")[0]: dict(zip(titles, row.locator("td").all_inner_texts()))
        for row in page.locator(".heat tbody tr:not(.part)").all()
    }
    assert float(rows["stressed"]["Casp3"]) > 1 and rows["growing"]["Casp3"].startswith("−")
    assert [rows["Proliferation"][node] for node in ("E2F", "CycB", "p21")] == ["on", "~", "off"]
    assert "Akt1, Akt2" in page.inner_text("main") and "taken to be counts" in page.inner_text(".warning")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_labels_stay_text(open_report, tmp_path):
    label = "<script>console.log(1)</script>"
    (tmp_path / "c.csv").write_text(f"cell,{label},Bax\nc1,{label},1\nc2,b,0\n")
    page = open_report(CELL_FATE, tmp_path / "c.csv", "--by", label, command="classify")
    assert page.locator("script").count() == 0 and page.inner_text("main").count(label) == 4


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "cells", [COUNTS, [{"Bax": 1, "Id1": 0}, {"Bax": 0, "Id1": None}]], ids=["scored", "exact"]
)
def test_a_notebook_shows_what_the_page_does(cells, tmp_path):
    result = bnsense.classify(bnsense.load(CELL_FATE), cells, target=PHENOTYPES)
    bnsense.save(result, tmp_path / "fates.html")
    body = (
        (tmp_path / "fates.html").read_text(encoding="utf-8").partition("<main>")[2].partition("</main>")[0]
    )
    assert "Expected by the model" in body and body.strip() in result._repr_html_()
