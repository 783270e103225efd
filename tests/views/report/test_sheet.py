"""The lab's sheet, as a PDF and as the first printed page of the report."""

import json

import pypdfium2
import pytest

import bnsense
from support import CELL_FATE, GENES, MEDIA, MUTANTS, PHENOTYPES, TCELL, TREATMENTS, run

MODEL = CELL_FATE, "--target", PHENOTYPES
CROWDED = *MODEL, "--conditions", MEDIA, "--variants", MUTANTS, "--treat", TREATMENTS
QUESTIONS = {
    "plain": (*MODEL, "--goal", "attractor"),
    "best effort": (*MODEL, "--candidates", "Akt,E2F", "--best-effort", "--conditions", MEDIA),
    "knockouts": (*MODEL, "--variants", "knockouts", "--conditions", MEDIA),
    "crowded": CROWDED,
    "impossible": (*MODEL, "--goal", "attractor", "--candidates", "Akt"),
    "logic sensors": (TCELL, "--coupling", "xor"),
    "stimulus": (TCELL, "--goal", "current", "--input-mode", "chosen"),
}


def pages_of(data):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(data)]


def sheet(*words, stdin=None):
    [page] = pages_of(run("report", *words, "--format", "pdf", stdin=stdin).stdout_bytes)
    return page


def test_the_sheet_says_what_to_stain_under_which_conditions_and_how_to_read_it():
    text = sheet(*MODEL, "--conditions", MEDIA, "--genes", GENES)
    parts = "What to stain", "MyoD (Myod1)", "Under which conditions", "starved:", "How to read", "Optimal"
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_pdf_is_one_page(name):
    assert sheet(*QUESTIONS[name]).endswith(f"Made by bnsense {bnsense.__version__}.")


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_page_prints_its_sheet_on_one_page_and_the_rest_after_it(name, open_report):
    page = open_report(*QUESTIONS[name])
    first, *_ = pages_of(page.pdf(format="Letter"))
    last_words = page.locator("#sheet p").last.inner_text().split()[-3:]
    assert first.endswith(" ".join(last_words))


def test_keys_without_room_stand_below_the_sheet_in_the_same_form(open_report):
    page = open_report(*CROWDED)
    assert "no room for" in page.inner_text("#sheet")
    assert page.locator("table.key thead").count() == 2
    assert len(set(page.locator("table.key thead").all_inner_texts())) == 1
    assert page.locator("h2").last.inner_text() == "What the other goals would take"
    assert "no room for the whole plan" in run("report", *CROWDED, "--format", "pdf").stderr


def test_many_markers_with_long_names_still_give_one_page():
    model = "".join(f"a_long_name_{'x' * 60}_{n}, 0\n" for n in range(300))
    assert "no room here for 240 more" in sheet("-", stdin=model)


def test_names_never_become_markup():
    name = '#read("a")*$x$<b>'
    assert name in sheet("-", "--goal", "attractor", stdin=json.dumps({"rules": {name: json.dumps(name)}}))


def test_python_saves_the_same_sheet(tmp_path):
    bnsense.save(bnsense.design(CELL_FATE, target=PHENOTYPES, spare=1), tmp_path / "plan.pdf", show="sheet")
    assert pages_of(tmp_path / "plan.pdf") == [sheet(*MODEL, "--spare", 1)]
