"""The schema is valid and strict enough. `conftest.py` holds the JSON of all other tests against it."""

import json

import jsonschema_rs
import pytest

import schema
from support import CELL_FATE, COUNTS, GENES, TCELL, run_json


def test_the_schema_is_one_of_draft_2020_12():
    published = json.loads(schema.TEXT)
    assert published["$schema"] == "https://json-schema.org/draft/2020-12/schema"
    assert jsonschema_rs.meta.is_valid(published)


@pytest.mark.parametrize(
    "words",
    [
        ["design", TCELL],
        ["check-observable", TCELL],
        ["fates", CELL_FATE],
        ["tradeoff", TCELL, "--max-steps", 1],
        ["simulate", TCELL, "--steps", 1, "--observe", "AP1"],
        ["classify", CELL_FATE, COUNTS, "--genes", GENES],
        ["info", TCELL],
        ["convert", TCELL],
        ["info", "missing.bnet"],
    ],
    ids=lambda words: words[0],
)
def test_a_damaged_record_is_rejected(words):
    record = run_json(*words)
    assert not schema.faults_of(record) and schema.faults_of(record | {"surprise": 1})
    assert [field for field in record if not schema.faults_of(record | {field: [[[[0.5]]]]})] == []
    assert schema.faults_of({field: value for field, value in record.items() if field != "model"})


def test_the_published_schema_allows_the_fields_of_a_later_release():
    assert jsonschema_rs.is_valid(json.loads(schema.TEXT), run_json("info", TCELL) | {"surprise": 1})
