"""Made-up cells whose fates are known: thresholds, the second opinion, doubts, and the markers of a pilot."""

import statistics

import numpy
import pandas
import pytest

import bnsense
from bnsense.readings.cells import patterns
from support import CELL_FATE, COUNTS, GENES, from_text, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TOGGLE = "A, !B\nB, !A\nC, A\nD, B\n"
LATCH = "A, C\nC, A\nB, A\nD, C\n"


def cells_of(is_a, noise="counts", model=TOGGLE, seed=0):
    generator = numpy.random.RandomState(seed)
    is_on = numpy.column_stack([is_a, is_a if model == LATCH else 1 - is_a] * 2)
    normal = 5 * is_on + generator.randn(*is_on.shape)
    return pandas.DataFrame(
        generator.poisson(0.1 + 8 * is_on) if noise == "counts" else normal, None, [*"ABCD"]
    )


def one_in(count, cells=200):
    return (numpy.arange(cells) % count == 0).astype(int)


def calls(cells, model=TOGGLE, **options):
    return [
        cell.values["A"] for cell in bnsense.classify(from_text(model), cells, target="A", **options).rows
    ]


@pytest.mark.parametrize("lists_all", [True, False])
@pytest.mark.parametrize("model", [TOGGLE, LATCH])
@pytest.mark.parametrize("noise", ["counts", "expression"])
@pytest.mark.parametrize(
    "is_a", [one_in(2, 60), one_in(20, 60), 1 - one_in(20, 60)], ids=["even", "rare", "most"]
)
def test_shares_do_not_move_the_threshold(is_a, noise, model, lists_all, monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_LISTED", 1000 if lists_all else 0)
    assert calls(cells_of(is_a, noise, model), model, values=noise) == is_a.tolist()


def test_a_fate_of_one_cell_in_a_hundred_does_not_move_it():
    is_a = one_in(100, 1000)
    assert calls(cells_of(is_a, "expression")) == is_a.tolist()


@pytest.mark.parametrize("lists_all", [True, False])
def test_a_cell_that_shows_nothing_gets_neither_of_two_even_fates(lists_all, monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_LISTED", 1000 if lists_all else 0)
    cells = cells_of(one_in(2)).drop(columns="D")
    cells.loc[0] = 0
    assert calls(cells) == [None, *one_in(2)[1:]]


def test_unequal_groups_do_not_move_it_either():
    cells = pandas.DataFrame(
        {"g": list("x" * 2 + "y" * 9 + "z" * 9), "A": [0.5] * 2 + [8.5] * 9 + [10.5] * 9}
    )
    assert calls(cells, by="g") == [0, 1, 1]


def test_a_gene_that_few_cells_show_counts():
    is_a, noise = one_in(30, 600), numpy.random.RandomState(0).uniform(size=(600, 2))
    noise[0] = 0.95
    cells = pandas.DataFrame({"A": 3.5 * is_a, "B": noise[:, 0], "D": noise[:, 1]})
    assert 0 not in calls(cells)[::30]


@pytest.mark.parametrize("lists_all", [True, False])
def test_a_cell_is_ambiguous_if_only_a_noisy_node_tips_it(lists_all, monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_LISTED", 1000 if lists_all else 0)
    cells = cells_of(one_in(2), "expression").assign(D=numpy.random.RandomState(1).randn(200))
    cells.loc[0] = [3.3, 1.7, 3.3, 4]
    first, *rest = bnsense.classify(from_text(TOGGLE), cells, target="A").rows
    assert (first.status, first.values) == ("ambiguous", {"A": None}) and first.margin > 1
    assert statistics.mean(cell.status == "nearest" for cell in rest) > 0.95


@pytest.mark.parametrize("measured", ["ABCD", "A"])
def test_neighbours_of_other_fates_overrule_no_clean_reading(measured):
    is_a, generator = one_in(2), numpy.random.RandomState(0)
    types = generator.poisson(generator.gamma(1, 8, (4, 40))[generator.randint(4, size=200)])
    cells = cells_of(is_a, "expression")[list(measured)].join(pandas.DataFrame(types).add_prefix("gene"))
    result = bnsense.classify(from_text(TOGGLE), cells, target="A", values="expression").to_dict()
    assert not result["neighbours"] and "scored alone" in " ".join(result["warnings"])
    assert [row["values"]["A"] for row in result["rows"]] == calls(cells[list(measured)], values="expression")


def test_a_clean_cell_among_neighbours_of_another_fate_keeps_its_own():
    is_a, generator = one_in(2), numpy.random.RandomState(0)
    types = generator.poisson(generator.gamma(1, 8, (2, 300))[is_a])
    is_a[0] = 0
    cells = cells_of(is_a).join(pandas.DataFrame(types).add_prefix("gene"))
    result = bnsense.classify(from_text(TOGGLE), cells, target="A").to_dict()
    assert result["neighbours"] and [row["values"]["A"] for row in result["rows"]] == is_a.tolist()


NOISE = numpy.random.RandomState(2).poisson(3, 200)


@pytest.mark.parametrize(
    ("cells", "model", "words"),
    [
        (cells_of(one_in(2)), TOGGLE, None),
        (cells_of(one_in(20)), TOGGLE, None),
        (cells_of(one_in(2)).rename(columns=str.lower), TOGGLE, None),
        (cells_of(one_in(2)).assign(D=lambda cells: cells["C"]), TOGGLE, "contradict the model.*: D"),
        (cells_of(one_in(2)).drop(columns="D").assign(d=NOISE), TOGGLE, r"letter case.*D \(d\)"),
        (cells_of(one_in(1)), TOGGLE, "of one type"),
        (cells_of(one_in(2)), TOGGLE + "E, E\n", "cannot tell the fates apart.*leave open E"),
        (cells_of(one_in(2), "expression") + 20, TOGGLE, "look like Ct values"),
        (pandas.DataFrame({"A": [1, 1], "B": [1, 1]}), TOGGLE, "fit no attractor"),
    ],
)
def test_doubts(cells, model, words):
    result = bnsense.classify(from_text(model), cells)
    assert result.to_dict()["doubts"] == result.doubts
    assert pandas.Series(result.doubts, dtype=str).str.contains(words).any() if words else result.doubts == []


def test_a_margin_of_ones_own_is_no_doubt():
    assert bnsense.classify(from_text(TOGGLE), cells_of(one_in(2)), margin=50).doubts == []


def test_the_table_and_the_page_start_with_the_doubts():
    words = "classify", CELL_FATE, "-", "--values", "counts"
    few = "cell,Bax,MyoD\nc1,5,0\nc2,0,7\n"
    assert run(*words, stdin=few).stdout.startswith("Doubt: an amount is high or low")
    page = run(*words, "--format", "html", stdin=few).stdout
    assert page.index("Doubt: an amount") < page.index("<h2>")


def test_a_pilot_gives_the_share_that_its_markers_reproduce():
    cells = cells_of(one_in(2)).assign(E=lambda cells: cells["A"])
    network = from_text(TOGGLE + "E, A\n")
    design = bnsense.design(network, goal="attractor", target="E", pilot=cells, candidates="A,B,C,D")
    panel = [sensor.name for sensor in design.sensors]

    def share(columns):
        whole, part = (bnsense.classify(network, own, target="E").rows for own in (cells, cells[columns]))
        pairs = [(cell, other) for cell, other in zip(whole, part) if cell.status == "nearest"]
        return statistics.mean(cell[1:3] == other[1:3] for cell, other in pairs)

    rehearsal = design.rehearsal
    assert len(panel) == 1 and rehearsal.reproduced == pytest.approx(share(panel), abs=1e-3)
    assert rehearsal.reproduced_with_further == pytest.approx(
        share([*panel, *rehearsal.further_markers]), abs=1e-3
    )
    assert (
        rehearsal.is_poor and len(rehearsal.further_markers) == 1 and rehearsal.reproduced_with_further > 0.95
    )
    assert (
        "read as failed ones" in design.warnings[-1] and rehearsal.further_markers[0] in design.warnings[-1]
    )


def test_a_marker_that_few_cells_show_is_named():
    cells = cells_of(one_in(2)).assign(E=3 * one_in(100))
    design = bnsense.design(from_text(TOGGLE + "E, A\n"), goal="attractor", pilot=cells, candidates="E")
    assert "Few of the cells show E (1%)" in design.warnings[-1]


def test_good_markers_get_no_warning():
    words = "--goal", "attractor", "--pilot", COUNTS, "--genes", GENES, "--values", "counts", "--observe"
    record = run_json("design", CELL_FATE, *words, "MyoD,Casp3,E2F,p21", "--target", "Apoptosis")
    assert record["rehearsal"]["reproduced"] > 0.9 and "reproduce" not in " ".join(record["warnings"])
