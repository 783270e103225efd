import json

import bnsense
from support import TCELL, run


def test_the_page_has_the_answer_the_goals_and_its_origin(open_report):
    page = open_report(TCELL, "--goal", "current")
    assert page.inner_text("h1") == "Add 2 sensors to know the current state of 37 nodes, read over 9 steps."
    assert page.locator(".goals .figure").all_inner_texts() == [
        "16 sensors",
        "2 sensors",
        "0 sensors",
        "0 sensors",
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
