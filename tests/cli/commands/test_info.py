from support import run, run_json

TEXT = "A, A | (A & B)\nB, U & !A\nC, 0 & B"


def test_info_as_json():
    record = run_json("info", "-", stdin=TEXT)
    assert (record["nodes"], record["inputs"], record["edges"], record["max_in_degree"]) == (
        list("ABC"),
        ["U"],
        3,
        2,
    )
    assert (record["nonfunctional"], record["self_sustaining"]) == ([["A", "B"], ["C", "B"]], ["A"])


def test_info_as_a_table():
    table = run("info", "-", stdin=TEXT).stdout
    assert table.startswith("3 nodes, 1 input and 3 edges.") and "B in A" in table and "--input" in table
