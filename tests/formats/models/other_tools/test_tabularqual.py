import csv
import io
import operator
from itertools import product

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.formats.models.registry import gather
from support import from_text, next_state, workbook

SIGNS = {">=": operator.ge, ">": operator.gt, "<": operator.lt, "<=": operator.le, "!=": operator.ne}
SIGNS |= {"=": operator.eq, "==": operator.eq, ":": operator.ge}
ATOM = st.tuples(st.booleans(), st.sampled_from("AU"), st.sampled_from(list(SIGNS)), st.integers(0, 3))
SPECIES = [["Species_ID", "Name", "MaxLevel"], ["A", "kinase", 3], ["U", "the drug", 2]]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@given(st.lists(st.tuples(st.integers(1, 3), ATOM, ATOM), min_size=1, max_size=3), st.sampled_from(["", " "]))
def test_a_target_tends_to_the_highest_level_whose_rule_holds(rows, space):
    def text(atom):
        return "!" * atom[0] + space.join(map(str, atom[1:]))

    def holds(atom, levels):
        return SIGNS[atom[2]](levels[atom[1]], atom[3]) != atom[0]

    table = [["A", level, f"{text(one)} & {text(other)}"] for level, one, other in rows]
    network = from_text(
        workbook(Species=SPECIES, Transitions=[["Target", "Level", "Rule"], *table]), "m.xlsx"
    )
    for a, u in product(range(4), range(3)):
        levels = {"A": a, "U": u}
        target = max(
            (level for level, *atoms in rows if all(holds(atom, levels) for atom in atoms)), default=0
        )
        assert next_state(network, levels) == {"A": a + (target > a) - (target < a)}


def test_the_species_beside_a_csv_travel_with_it_and_may_go_by_name(tmp_path):
    path = tmp_path / "m_Transitions.csv"
    path.write_text(as_csv([["Target", "Rule", "Notes1"], ["kinase", '"the drug" & !kinase', "a, #(\nb"]]))
    assert (bnsense.load(path).inputs, bnsense.load(path).levels) == (("the drug",), {})
    (tmp_path / "m_Species.csv").write_text(as_csv(SPECIES))
    assert bnsense.load(path).levels == {"kinase": 3, "the drug": 2}
    assert str(tmp_path / "m_Species.csv") in gather(str(path))


@pytest.mark.parametrize(
    ("text", "levels", "after"),
    [
        ("Target,Rule\nA,U >= 2 & !A", {"U": 2}, 0),
        ("Target,Rule\nA,A < 1", {}, 1),
        ("Target,Level,Rule\nA,,2", {"A": 2}, 1),
        ("Target;Level;Rule\nA;1.0;A\nA;1;NOT U", {}, 1),
        ("Target,Rule,Comments\nA,maj(A, U, 1) # two of three,x", {}, 0),
    ],
)
def test_levels_without_species(text, levels, after):
    network = from_text(text, "m.csv")
    assert (network.levels, network.warnings) == (levels, ())
    assert next_state(network, dict.fromkeys(network.nodes + network.inputs, 0)) == {"A": after}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["A", "high", "U"]], "m.xlsx:2: a level must be a whole number"),
        ([["A", 4, "U"]], "m.xlsx:2: .* above its MaxLevel"),
        ([["A", 1, "U"], ["A", 2, "U >= 2 &"]], 'm.xlsx:3: in the rule of "A"'),
        ([["A", 1, "U >= A"]], 'm.xlsx:2: in the rule of "A"'),
        ([["B", 12, "U"]], "limit is 9"),
        ([["", 2, "U"]], "m.xlsx:2: a rule has no node name"),
        ([], "no rules found"),
    ],
)
def test_refusals(rows, words):
    with pytest.raises(bnsense.Error, match=words):
        from_text(workbook(Transitions=[["Target", "Level", "Rule"], *rows], Species=SPECIES), "m.xlsx")


@pytest.mark.parametrize(
    ("rows", "words"),
    [("A,2,a", "letter case"), ("A,1,A:2", "reaches only 1"), ("A,1,A\nA,0,U", "level 0 has no effect")],
)
def test_warnings(rows, words):
    assert words in " ".join(from_text(f"Target,Level,Rule\n{rows}", "m.csv").warnings)


def test_hidden_sheets_are_read_by_name():
    book = openpyxl.load_workbook(
        io.BytesIO(
            workbook(
                Notes=[["about this model"]],
                Transitions=[["Target", "Level", "Rule"], ["A", 1, "U"]],
                Species=[["Species_ID", "MaxLevel"], ["A", 1], ["U", 2]],
            )
        )
    )
    book["Transitions"].sheet_state, book["Species"].sheet_state = "hidden", "veryHidden"
    book.save(data := io.BytesIO())
    assert from_text(data.getvalue(), "model.xlsx").levels == {"U": 2}


def test_an_id_with_two_highest_levels_is_refused():
    species = [["Species_ID", "MaxLevel"], ["A", 1], ["A", 2]]
    with pytest.raises(bnsense.Error, match="two values of MaxLevel"):
        from_text(
            workbook(Transitions=[["Target", "Level", "Rule"], ["A", 1, "A"]], Species=species), "m.xlsx"
        )
