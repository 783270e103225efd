import pytest

from support import from_text


@pytest.mark.parametrize(
    ("head", "rules"), [(".l 1 a\n.l 2 b", {"b": "!a | b"}), ("# 1 = a\n# 2 = b", {"a": "0", "b": "!a | b"})]
)
def test_a_cnet_node_without_rows(head, rules):
    assert from_text(f".v 2\n{head}\n.n 1 0\n.n 2 2 1 2\n0- 1\n-1 1\n.e", "m.txt").rules == rules
