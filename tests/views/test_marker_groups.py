from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from bnsense.views.marker_groups import marker_groups


@given(st.sets(st.frozensets(st.sampled_from("ABCDEF"), min_size=1, max_size=3), min_size=1))
def test_the_groups_stand_for_just_the_designs(designs):
    spelled_out = [sorted(names) for choice in marker_groups(designs) for names in product(*choice)]
    assert sorted(spelled_out) == sorted(map(sorted, designs))


def test_a_product_is_one_choice():
    assert marker_groups(product("AB", "CDE", "F", "GH")) == [
        [["F"], ["A", "B"], ["C", "D", "E"], ["G", "H"]]
    ]
