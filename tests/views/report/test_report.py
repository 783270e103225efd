import json

import pytest

import bnsense
from support import CELL_FATE, TCELL, run


def test_the_page_has_the_answer_the_goals_and_its_origin(open_report):
    page = open_report(TCELL, "--goal", "current")
    assert page.inner_text("h1") == "Add 2 sensors to know the current state of 37 nodes, read over 9 steps."
    assert page.locator(".goals .figure").all_inner_texts() == [
        "16 sensors",
        "2 sensors",
        "0 markers",
        "0 markers",
    ]
    assert page.locator(".plot .value").all_text_contents() == [
        "37",
        "16",
        "10",
        "6",
        "4",
        "4",
        "3",
        "3",
        "3",
        "2",
    ]
    footer = page.inner_text("footer")
    assert bnsense.__version__ in footer and "tcell.bnet --goal current" in footer


def test_selecting_a_sensor_highlights_it(open_report):
    page = open_report(TCELL)
    page.click("button[data-vertex=Fyn]")
    assert page.get_attribute(".vertex.selected", "data-name") == "Fyn"
    opacity = "vertex => getComputedStyle(vertex).opacity"
    shown = [page.eval_on_selector(f"[data-name={node}]", opacity) == "1" for node in ("Fyn", "Lck", "Jun")]
    assert shown == [True, True, False]
    page.click("button[data-vertex=Fyn]")
    assert page.locator(".vertex.selected").count() == 0


def test_names_and_paths_stay_text(open_report, tmp_path):
    name = "</script><script>console.log('\"')</script>"
    path = tmp_path / "<script>'\".json"
    path.write_text(json.dumps({"rules": {name: "1"}}))
    page = open_report(path)
    page.click("button.sensor")
    assert page.inner_text("button.sensor") == page.get_attribute(".vertex.selected", "data-name") == name
    assert path.name in page.title() and page.locator("script").count() == 1


def test_an_impossible_design_gets_a_page_and_exit_1():
    result = run("report", TCELL, "--candidates", "AP1")
    assert result.exit_code == 1 and "It would suffice to allow measuring" in result.stdout


def test_a_designed_file_gets_its_own_plan(open_report, tmp_path):
    run("design", TCELL, "--goal", "current", "--observe", "NFAT", "-o", tmp_path / "plan.bnet")
    page = open_report(tmp_path / "plan.bnet")
    assert page.inner_text("h1").startswith("Add 2 sensors to know the current state")
    assert (page.locator("button.sensor").count(), page.locator("button.output").count()) == (2, 1)


def test_the_page_fits_a_phone_and_honours_explain(open_report):
    page = open_report(TCELL, "--explain")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "L_f = δ2[" in page.inner_text("main")


def test_a_snapshot_has_a_heat_map_and_marked_targets_and_no_chart(open_report):
    page = open_report(CELL_FATE, "--goal", "attractor", "--target", "Apoptosis,CycB")
    titles = page.locator("#fates thead th").all_inner_texts()
    rows = {
        row.locator("th").inner_text(): dict(zip(titles, row.locator("td").all_inner_texts()))
        for row in page.locator("#fates tbody tr").all()
    }
    assert [rows["CycB*"][node] for node in ("CycB", "E2F", "Bax")] == ["*", "1", "0"]
    assert rows["no target on"]["MyoD"] == "–"
    assert sorted(page.locator(".vertex.target text").all_text_contents()) == ["Apoptosis", "CycB"]
    text = page.inner_text("main")
    assert page.locator(".plot").count() == 0 and "Impossible" not in text
    assert "* marks a node that oscillates" in text and "1..2" not in text


def test_signs_are_explained_only_where_they_occur(open_report):
    assert "oscillates" not in open_report(CELL_FATE, "--goal", "steady").inner_text("main")


@pytest.mark.parametrize(("medium", "width"), [("screen", 360), ("print", 700)])
def test_no_table_is_clipped(open_report, tmp_path, medium, width):
    chain = "".join(
        f"a_rather_long_name_of_a_complex_{n + 1}, a_rather_long_name_of_a_complex_{n}\n" for n in range(40)
    )
    (tmp_path / "m.bnet").write_text(
        f"a_rather_long_name_of_a_complex_0, a_rather_long_name_of_a_complex_0\n{chain}"
    )
    page = open_report(tmp_path / "m.bnet", "--goal", "attractor")
    page.emulate_media(media=medium)
    page.set_viewport_size({"width": width, "height": 700})
    edges = page.eval_on_selector_all(
        "td, th", "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    assert max(edges) <= width and page.locator("table").count() == page.locator("table > thead").count() > 2


def test_an_impossible_goal_is_explained(open_report):
    page = open_report(TCELL, "--goal", "current", "--candidates", "PAGCsk,ZAP70")
    assert (
        "It would suffice to allow measuring" in page.locator("article", has_text="Impossible").inner_text()
    )
