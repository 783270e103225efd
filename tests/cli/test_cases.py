"""Small inputs that were once answered wrongly or refused, each with its right result."""

import json
from pathlib import Path

import pytest

from listing import same_function
from support import run

FOLDER = Path(__file__).parent / "cases"
CASES = [
    case | {"folder": table.parent}
    for table in sorted(FOLDER.rglob("expected.json"))
    for case in json.loads(table.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_case(case, monkeypatch):
    monkeypatch.chdir(case["folder"])
    result = run(*case["run"].split(), "--format", "json")
    assert result.exit_code in ([case["exit"]] if "exit" in case else [0, 1])
    record = json.loads(result.stdout)
    assert {key: record[key] for key in case.get("json", ())} == case.get("json", {})
    for word in case.get("says", []) + case.get("warns", []):
        assert word.lower() in result.stderr.lower()
    assert "never" not in case or case["never"] not in result.output
    if "rules" in case:
        assert (sorted(record["rules"]), record["inputs"]) == (sorted(case["rules"]), case["inputs"])
        assert all(same_function(record["rules"][node], rule) for node, rule in case["rules"].items())
        assert bool(result.stderr) == ("warns" in case)
