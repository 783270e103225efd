import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from support import from_text


@pytest.mark.parametrize(
    ("head", "rules"), [(".l 1 a\n.l 2 b", {"b": "!a | b"}), ("# 1 = a\n# 2 = b", {"a": "0", "b": "!a | b"})]
)
def test_a_cnet_node_without_rows(head, rules):
    assert from_text(f".v 2\n{head}\n.n 1 0\n.n 2 2 1 2\n0- 1\n-1 1\n.e", "m.txt").rules == rules


@given(st.dictionaries(st.text("01-", min_size=3, max_size=3), st.sampled_from("01"), max_size=5))
def test_rows_clash_just_if_some_state_has_both_values(rows):
    text = ".v 3\n.n 1 3 1 2 3\n" + "".join(f"{row} {rows[row]}\n" for row in rows) + ".n 2 0\n1\n.n 3 0\n1"
    states = map("".join, product("01", repeat=3))
    if any(
        len({rows[row] for row in rows if re.match(row.replace("-", "."), state)}) > 1 for state in states
    ):
        with pytest.raises(bnsense.Error, match="both values"):
            from_text(text)
    else:
        assert from_text(text).nodes == ("x1", "x2", "x3")


def test_one_remark_above_every_table_is_no_name():
    assert from_text(".v 2\n# table\n.n 1 1 2\n1 1\n# table\n.n 2 1 1\n1 1").nodes == ("x1", "x2")
