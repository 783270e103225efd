from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from bnsense.views.gating_tree import Gate, gating_tree, leaves_of
from bnsense.views.key_table import KeyColumn
from variant_cases import matches

COLUMNS = [KeyColumn("U", "U", True, 1), KeyColumn("A", "A", False, 1), KeyColumn("X", "X", False, 2)]
settings = st.fixed_dictionaries(
    {},
    optional={
        "U": st.integers(0, 1),
        "A": st.integers(0, 1),
        "X": st.sampled_from([0, 1, 2, "0..1", "1..2"]),
    },
)


def followed(tree, levels):
    while isinstance(tree, Gate):
        [tree] = [branch for (low, top), branch in tree.branches if low <= levels[tree.column.name] <= top]
    return tree


@given(st.lists(st.tuples(settings, st.sampled_from("abc")), max_size=6))
def test_any_readings_end_at_a_row_that_they_match(rows):
    tree = gating_tree(rows, COLUMNS)
    for values in product((0, 1), (0, 1), (0, 1, 2)):
        levels = dict(zip("UAX", values))
        assert followed(tree, levels) in (
            {meaning for row, meaning in rows if matches(row, levels)} or {None}
        )


def test_the_gate_that_settles_most_comes_first():
    tree = gating_tree([({"X": "1..2"}, "a"), ({"X": 0, "A": 1}, "b"), ({"X": 0, "A": 0}, "c")], COLUMNS)
    assert (tree.column.name, tree.branches[0], leaves_of(tree)) == ("X", ((1, 2), "a"), 3)
