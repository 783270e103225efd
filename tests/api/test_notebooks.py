import io
import pickle
from dataclasses import replace
from xml.etree import ElementTree

import biodivine_aeon
import pandas
import pytest

import bnsense
from support import SAMPLES, TCELL

pytestmark = pytest.mark.filterwarnings("error")
TEXT = "A, B & !U\nB, A | B\n"


@pytest.mark.parametrize(
    "source",
    [
        io.StringIO(TEXT),
        io.BytesIO(TEXT.encode("utf-16")),
        {"A": "B and not U", "B": "A or B"},
        {"rules": {"A": "B & !U", "B": "A | B"}, "inputs": ["U"]},
        {"A": [[{"B": 0}, {"U": 1}], [{"B": 1, "U": 0}]], "B": [[{"A": 0, "B": 0}], [{"A": 1}, {"B": 1}]]},
        biodivine_aeon.BooleanNetwork.from_bnet(TEXT),
    ],
)
def test_load_takes_what_a_notebook_has(source):
    network = bnsense.load(source)
    assert (network.rules, network.inputs) == (bnsense.loads(TEXT).rules, ("U",))


def test_constants_in_primes_and_mappings():
    assert bnsense.load({"A": [[], [{}]], "B": [[{}], []], "C": True, "D": 0}).rules == dict(
        zip("ABCD", "1010")
    )


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("d.bnet", b"# bnsense"),
        ("d.csv", b"sensor,"),
        ("d.json", b"{"),
        ("d.png", b"\x89PNG"),
        ("d.pdf", b"%PDF"),
    ],
)
def test_save_goes_by_the_extension(tmp_path, name, start):
    bnsense.save(bnsense.design(bnsense.loads(TEXT)), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_save_never_overwrites_the_model(tmp_path):
    (tmp_path / "m.bnet").write_text(TEXT)
    (tmp_path / "m.yaml").write_text("model: m.bnet")
    with pytest.raises(bnsense.Error, match="never overwritten"):
        bnsense.save(bnsense.design(bnsense.load(tmp_path / "m.yaml")), tmp_path / "m.bnet")


def test_frames_and_series_go_in_and_come_out():
    network = bnsense.load(TCELL)
    costs, exclude = pandas.Series({"ZAP70": 0.5, "Lck": 2}), pandas.Series(["Fyn"])
    design = bnsense.design(network, goal="current", costs=costs, exclude=exclude)
    assert (design.cost, list(design.to_pandas().index)) == (1.5, ["PAGCsk", "ZAP70"])
    run = bnsense.simulate(design, 12)
    frame = run.to_pandas()
    frame.loc[0, "ZAP70"] = None
    result = bnsense.reconstruct(design, frame.iloc[::-1])
    assert result.to_pandas().loc[12].to_dict() == run.current
    cells = pandas.DataFrame({"Growth": [1, 0], "Stress": 0, "Bax": [1.0, None]}, index=["c1", "c2"])
    fates = bnsense.classify(bnsense.load(SAMPLES / "cell-fate.bnet"), cells, target="Apoptosis").to_pandas()
    assert fates["status"].to_dict() == {"c1": "unique", "c2": "ambiguous"}


def test_a_tradeoff_holds_designs_that_can_be_used():
    tradeoff = bnsense.tradeoff(bnsense.load(TCELL), goal="current", max_steps=3)
    assert list(tradeoff.to_pandas()["cost"]) == [37, 16, 10, 6]
    assert bnsense.check_observable(tradeoff.designs[2]).horizon == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda network: bnsense.load(3),
        lambda network: bnsense.load(TEXT),
        lambda network: bnsense.load({"A": None}),
        lambda network: bnsense.loads(network),
        lambda network: bnsense.design(7),
        lambda network: bnsense.design(network, observe=[1]),
        lambda network: bnsense.design(network, exclude=3),
        lambda network: bnsense.design(network, costs=[1, 2]),
        lambda network: bnsense.design(network, sensor={"s": 1}),
        lambda network: bnsense.reconstruct(network, 7),
        lambda network: bnsense.reconstruct(network, [[0, 1]]),
        lambda network: bnsense.save("m.bnet", network),
    ],
)
def test_a_wrong_type_gets_a_hint(call):
    with pytest.raises(bnsense.Error) as caught:
        call(bnsense.loads(TEXT, observe="A"))
    assert caught.value.hint


def test_answers_show_themselves_briefly_and_as_text():
    network = bnsense.load({"<b>": '"<b>"'}, observe="<b>")
    run = bnsense.simulate(network, 100)
    tables = [
        run,
        bnsense.reconstruct(network, run),
        bnsense.classify(network, [{"<b>": 1}]),
        bnsense.tradeoff(network),
    ]
    for answer in (*tables, bnsense.design(network), bnsense.check_observable(network)):
        assert len(repr(answer)) < 200 and pickle.loads(pickle.dumps(answer)) == answer
    for answer in tables:
        page = ElementTree.fromstring(f"<div>{answer._repr_html_()}</div>")
        assert page.find("table") is not None and page.find(".//b") is None


def test_a_design_shows_its_answer_above_its_picture():
    network = bnsense.load(TCELL)
    above, picture, _ = bnsense.design(network, goal="current")._repr_html_().partition("<svg")
    assert picture and all(words in above for words in ("<code>ZAP70</code>", "9 steps", "Optimal"))
    assert "not proven the fewest" in bnsense.design(network)._repr_html_()
    impossible = bnsense.design(network, goal="current", candidates="PAGCsk,ZAP70", max_steps=3)
    assert "--max-steps 9" in impossible._repr_html_()


def test_a_designs_frame_has_no_empty_column():
    network = bnsense.load(TCELL)
    assert list(bnsense.design(network, goal="current").to_pandas()) == ["expression"]
    assert "pinned_node" in bnsense.design(network).to_pandas()
    assert bnsense.design(network, goal="steady").to_pandas().shape == (0, 1)


def test_a_design_is_saved_as_its_report_and_cells_are_simulated(tmp_path):
    design = bnsense.design(bnsense.load(SAMPLES / "cell-fate.bnet"), goal="attractor")
    bnsense.save(design, tmp_path / "plan.html")
    assert "What each fate looks like" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert bnsense.simulate(design, cells=7) == bnsense.simulate(design, 6)
    for wrong in ({}, {"steps": 1, "cells": 1}, {"cells": 0}, {"cells": 2, "goal": "current"}):
        with pytest.raises(bnsense.Error):
            bnsense.simulate(design, **wrong)


def test_replacing_a_field_changes_the_model():
    network = bnsense.loads("A, B\nB, B & U", observe="A,B")
    hidden = replace(network, input_mode="hidden")
    assert (hidden.nodes, hidden.inputs) == (("A", "B", "U"), ())
    assert [bnsense.check_observable(each).verdict for each in (network, hidden)] == [
        "observable",
        "unobservable",
    ]
    assert replace(hidden, input_mode="varying") == network
    assert replace(network, inputs=("U", "B")).nodes == ("A",)
    for wrong in ({"inputs": ()}, {"input_mode": "loose"}):
        with pytest.raises(bnsense.Error):
            replace(network, **wrong)
