import io
import json
import math
import statistics
from fractions import Fraction

import numpy
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.readings.cells import patterns
from published import SHARED
from support import (
    CELL_FATE,
    COUNTS,
    GENES,
    PHENOTYPES,
    from_text,
    highest_of,
    level_models,
    models,
    network_of,
    run,
    run_json,
    sensed_models,
    shown,
    target_lists,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SNAPSHOT = st.sampled_from(["steady", "attractor"])
TOGGLE = "A, !B\nB, !A\nC, A\nD, B\n"


def attractors(model, goal, columns, targets):
    """For each: its inputs, the levels that each column may read, and its fate."""
    for inputs, space in model.fates(goal):
        possible = dict(zip(columns, model.possible_readings(list(columns.values()), space, inputs)))
        fate = {
            node: shown(level) for node, level in zip(model.nodes, space) if not targets or node in targets
        }
        yield dict(zip(model.inputs, inputs)), possible, fate


def assert_nearest(cell, scored, least_margin, names):
    """`scored` has the score, the fate and whether it is blank, for each attractor that the inputs allow."""
    if not scored:
        assert cell[1:] == ("unknown", dict.fromkeys(names), None)
        return
    best, fate, _ = max(scored, key=lambda each: each[0])
    leads = [(round(best - score, 5), other, is_blank) for score, other, is_blank in scored]
    close = [other for lead, other, _ in leads if lead == 0 or lead < least_margin]
    values = {
        name: value if all(other[name] == value for other in close) else None for name, value in fate.items()
    }
    is_blank = all(is_blank for lead, _, is_blank in leads if lead == 0)
    assert cell.status == ("ambiguous" if values != fate else "blank" if is_blank else "nearest")
    assert cell.values == values
    margin = min((lead for lead, other, _ in leads if other != fate), default=None)
    assert cell.margin == (None if margin is None else pytest.approx(float(margin), abs=1e-4))


def classified(network, rows, lists_all, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(patterns, "_MOST_LISTED", 1000 if lists_all else 0)
        patch.setattr(patterns, "_SAMPLED", 5)
        return bnsense.classify(network, rows, **options)


@given(
    sensed_models(max_nodes=4, levels=True),
    SNAPSHOT,
    st.sampled_from([0, 0.6, 1.1]),
    st.booleans(),
    st.data(),
)
def test_levels_get_the_fate_that_contradicts_least(case, goal, margin, lists_all, data):
    model, sensors = case
    targets = data.draw(target_lists(model))
    nodes = data.draw(st.lists(st.sampled_from(model.nodes), min_size=1, unique=True))
    logic = {f"s{i}": sensor for i, sensor in enumerate(sensors)}
    columns = logic | {node: node for node in nodes}
    highest = {name: highest_of(model, columns.get(name, name)) for name in [*model.inputs, *columns]}
    row = st.fixed_dictionaries({name: st.none() | st.integers(0, highest[name]) for name in highest})
    rows = data.draw(st.lists(row, min_size=1, max_size=4))
    options = {"goal": goal, "target": targets, "nearest": True, "margin": margin}
    result = classified(network_of(model, sensor=logic), rows, lists_all, **options)
    assert len(result.rows) == len(rows)
    for row, cell in zip(rows, result.rows):
        scored = []
        for inputs, possible, fate in attractors(model, goal, columns, targets):
            distances = (
                Fraction(abs(row[name] - min(levels)) + abs(row[name] - max(levels)), 2 * highest[name])
                for name, levels in possible.items()
                if row[name] is not None
            )
            if all(row[name] in (None, level) for name, level in inputs.items()):
                scored.append((-sum(distances), fate, not any(map(any, possible.values()))))
        assert_nearest(cell, scored, margin, targets or model.nodes)


def standard_scores(amounts):
    known = [amount for amount in amounts if amount is not None]
    if len(set(known)) < 2:
        return [0] * len(amounts)
    mean, spread = statistics.mean(known), statistics.pstdev(known)
    return [0 if amount is None else (amount - mean) / spread for amount in amounts]


@given(
    models(max_nodes=4) | level_models(),
    st.sampled_from(["expression", "counts", "ct"]),
    st.booleans(),
    st.data(),
)
def test_a_few_amounts_get_the_fate_with_the_highest_score(model, kind, lists_all, data):
    targets = data.draw(target_lists(model))
    value = st.integers(1, 30) if kind == "ct" else st.none() | st.integers(0, 30)
    row = st.fixed_dictionaries(dict.fromkeys(model.nodes, value))
    rows = data.draw(st.lists(row, min_size=1, max_size=7))
    result = classified(network_of(model), rows, lists_all, target=targets, values=kind)
    amount = {"expression": float, "counts": math.log1p, "ct": lambda ct: -ct}[kind]
    evidence = {
        node: standard_scores([None if row[node] is None else amount(row[node]) for row in rows])
        for node in model.nodes
    }
    for place, cell in enumerate(result.rows):
        scored = []
        for _, possible, fate in attractors(
            model, "attractor", {node: node for node in model.nodes}, targets
        ):
            score = sum(
                evidence[node][place] * statistics.mean(levels) / highest_of(model, node)
                for node, levels in possible.items()
            )
            scored.append((score, fate, not any(map(any, possible.values()))))
        assert_nearest(cell, scored, 0, targets or model.nodes)


@given(models(max_nodes=4, max_inputs=0), st.data())
def test_agreement_is_with_the_attractor_that_the_others_pick(model, data):
    row = st.fixed_dictionaries({node: st.integers(0, 1) for node in model.nodes})
    rows = data.draw(st.lists(row, min_size=3, max_size=8))
    spaces = [[0.5 if bit is None else bit for bit in space] for _, space in model.fates()]
    result = bnsense.classify(network_of(model), rows, nearest=True)
    for place, node in enumerate(model.nodes):
        expected = []
        for row in rows:
            wrong = [
                sum(abs(row[n] - bit) for n, bit in zip(model.nodes, each) if n != node) for each in spaces
            ]
            picked = {space[place] for space, errors in zip(spaces, wrong) if errors == min(wrong)}
            expected.append(statistics.mean(picked))
        read = [row[node] for row in rows]
        if len(set(read)) == 1 or len(set(expected)) == 1:
            assert result.agreement[node] is None
        else:
            assert result.agreement[node] == pytest.approx(statistics.correlation(read, expected), abs=1e-3)


def test_a_group_has_the_mean_evidence_of_its_cells():
    table = (
        "cell,cluster,site,A,B\nc1,10,gut,1,0\nc2,10,gut,1,\nc3,10,gut,0,0\nc4,9,skin,0,1\nc5,NA,gut,0,1\n"
    )
    network = from_text(TOGGLE)
    frame = pandas.read_csv(io.StringIO(table), index_col=0)
    with pytest.warns(UserWarning, match='1 of the rows have no "cluster"'):
        groups = bnsense.classify(network, frame, by="cluster", target="A")
    assert [(cell.values["A"], cell.margin) for cell in groups.rows] == [(0, 2), (1, 1)]
    joined = frame.join(groups.to_pandas(), on="cluster", rsuffix="_fate")
    assert joined["n_cells"].tolist()[:4] == [3, 3, 3, 1]


def test_the_csv_of_groups(tmp_path):
    (tmp_path / "m.bnet").write_text(TOGGLE)
    table = "cell,cluster,site,note,A\nc1,10,gut,x,1\nc2,10,gut,y,1\nc3,09,=skin,z,0\n"
    arguments = ("--by", "Cluster", "--target", "A", "--format", "csv")
    assert run("classify", tmp_path / "m.bnet", "-", *arguments, stdin=table).stdout == (
        "id,status,A,fate_name,margin,n_cells,site\n09,blank,0,no A,1.0,1,'=skin\n10,nearest,1,A,1.0,2,gut\n"
    )


def test_a_group_whose_cells_differ_on_an_input_does_not_know_it():
    rows = [{"id": i, "g": group, "U": u, "B": 1} for i, (group, u) in enumerate(zip("aabb", (0, 1, 1, 1)))]
    with pytest.warns(UserWarning, match="differ on U"):
        result = bnsense.classify(from_text("A, U\nB, B"), rows, by="g", target="A")
    assert [cell.status for cell in result.rows] == ["ambiguous", "nearest"]


def sample_cells():
    return pandas.read_csv(COUNTS, comment="#", index_col=0)


def test_the_sample_gets_the_fates_that_it_was_made_from():
    record = run_json(
        "classify", CELL_FATE, COUNTS, "--genes", GENES, "--target", PHENOTYPES, "--by", "sample"
    )
    on = {row["id"]: [node for node, value in row["values"].items() if value] for row in record["rows"]}
    assert on == {
        "fusing": ["Differentiation"],
        "growing": ["Proliferation"],
        "starved": [],
        "stressed": ["Apoptosis"],
    }
    assert (record["read_as"], record["matched"]["Akt"], record["fit"]) == ("counts", ["Akt1", "Akt2"], 1)
    assert record["unmatched"] == PHENOTYPES.split(",")


def test_the_json_in_pieces_is_the_whole_record(monkeypatch):
    monkeypatch.setattr("bnsense.views.json_records._ROWS_AT_ONCE", 7)
    whole = bnsense.classify(bnsense.load(CELL_FATE), COUNTS, genes=GENES).to_dict()
    text = run("classify", CELL_FATE, COUNTS, "--genes", GENES, "--format", "json").stdout
    assert text == json.dumps(whole | {"warnings": json.loads(text)["warnings"]}) + "\n"


def test_shuffled_names_and_one_type_get_a_warning(recwarn):
    network, cells = bnsense.load(CELL_FATE), sample_cells().drop(columns=["Growth", "Stress"])

    def warnings_on(table):
        recwarn.clear()
        bnsense.classify(network, table, genes=GENES, values="counts")
        return " ".join(str(warning.message) for warning in recwarn)

    assert "shuffled" not in warnings_on(cells) and "one type" not in warnings_on(cells)
    swapped = {
        "Casp3": "Id1",
        "Id1": "Casp3",
        "Cdkn1a": "E2f1",
        "E2f1": "Cdkn1a",
        "Myod1": "Cdc20",
        "Cdc20": "Myod1",
    }
    assert "no better than shuffled names" in warnings_on(cells.rename(columns=swapped))
    assert "seem to be of one type" in warnings_on(cells[cells["sample"] == "stressed"])
    assert "too few" in warnings_on(cells[::50])


def noisy_toggle(others):
    """Cells in which most transcripts of A and B are missed, with 40 more genes that tell the fate or not."""
    generator = numpy.random.RandomState(0)
    is_a = numpy.arange(300) % 2
    telling = numpy.outer(is_a, numpy.arange(40) % 2) + numpy.outer(1 - is_a, 1 - numpy.arange(40) % 2)
    rest = pandas.DataFrame(generator.poisson(1 + others * telling)).add_prefix("gene")
    return rest.assign(A=generator.poisson(0.1 + is_a), B=generator.poisson(1.1 - is_a)), is_a


@pytest.mark.parametrize(("others", "least_gain"), [(4, 0.1), (0, -0.03)])
def test_neighbours_help_and_do_little_harm_if_they_are_random(others, least_gain):
    cells, is_a = noisy_toggle(others)

    def right(neighbours):
        result = bnsense.classify(from_text(TOGGLE), cells, target="A", neighbours=neighbours)
        return statistics.mean(cell.values["A"] == fate for cell, fate in zip(result.rows, is_a.tolist()))

    assert right(True) - right(False) > least_gain


def test_no_time_is_unknown_and_idle_options_are_named():
    result = run("classify", CELL_FATE, COUNTS, "--timeout", 0, "--max-errors", 1, "--format", "csv")
    assert (result.exit_code, result.stdout.count("unknown")) == (3, 200)
    assert "--max-errors has no effect" in result.stderr and "ran out of time" in result.stderr
    assert "--margin has no effect" in run("classify", CELL_FATE, "-", "--margin", 1, stdin="Bax\n1\n").stderr


def test_an_estimate_is_called_one_and_is_never_unique():
    text = run("classify", CELL_FATE, COUNTS, "--genes", GENES).stdout
    assert "That is an estimate." in text.splitlines()[0] and "unique" not in text


@pytest.mark.skipif(not (SHARED / "cells").exists(), reason="../shared/cells is absent")
def test_published_cells():
    from benchmarks import real_cells

    pairings = real_cells.pairings_in(SHARED / "cells")
    scores = [
        each.score(real_cells.calls_in(each.classified(each.cells)), each.cells["population"])
        for each in pairings
    ]
    right, wrong = map(statistics.mean, zip(*scores))
    assert len(pairings) == 10 and right >= 72 and wrong <= 12
    skewed = [
        each.score(real_cells.calls_in(each.classified(cells)), cells["population"])
        for each in pairings
        for cells in real_cells.skewed_tables(each)
    ]
    right, wrong = map(statistics.mean, zip(*skewed))
    assert len(skewed) == 10 and right >= 76 and wrong <= 9


@pytest.mark.parametrize("lists_all", [True, False])
def test_inputs_alone_are_no_failed_reading(lists_all):
    design = bnsense.design(from_text("A, U"), goal="attractor")
    result = classified(design, [{"U": 0}, {"U": None}], lists_all, nearest=True)
    assert [cell.status for cell in result.rows] == ["nearest", "ambiguous"]
