"""Validation against bnsense/schema.json. Here a field that the schema does not name is an error too."""

import json
from functools import cache
from importlib.resources import files

import jsonschema_rs

TEXT = files("bnsense").joinpath("schema.json").read_text(encoding="utf-8")
START_OF_A_RECORD = '{"schema": '


@cache
def _validators():
    """Return the validator of the published schema, and one that knows no further fields."""
    strict = json.loads(TEXT)
    parts = {part["$ref"] for each in strict["$defs"].values() for part in each.get("allOf", ())}
    for name, definition in strict["$defs"].items():
        if "properties" in definition and f"#/$defs/{name}" not in parts:
            definition["unevaluatedProperties"] = False
    return [jsonschema_rs.Draft202012Validator(schema) for schema in (json.loads(TEXT), strict)]


def faults_of(record):
    # Through text, since a record of Python may hold subclasses of str, and lone surrogates.
    plain = json.loads(json.dumps(record, ensure_ascii=False).encode("utf-8", "replace"))
    return [str(error) for validator in _validators() for error in validator.iter_errors(plain)]


def validated(record):
    assert faults_of(record) == []
    return record


def records_in(output):
    """Return each record among the lines of some output, validated."""
    text = output.decode("utf-8", "replace") if isinstance(output, bytes) else output
    return [validated(json.loads(line)) for line in text.split("\n") if line.startswith(START_OF_A_RECORD)]
