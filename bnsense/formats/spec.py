"""The spec, in YAML or JSON: rules or the path of a model, and the settings that go with them."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import yaml

from bnsense.errors import Error, error_at, located
from bnsense.formats.notes import check_version, design_mark, read_notes, write_notes
from bnsense.formats.rulebook import assemble
from bnsense.formats.settings import Tree, apply_settings, check_keys, mapping, scalar, sequence
from bnsense.formats.trees import read_json, read_yaml
from bnsense.network.network import Network
from bnsense.network.spec import spec_of


def write(network: Network) -> str:
    class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
        def represent_dict(self, data: dict[str, Any]) -> Any:
            return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=False)

    Dumper.add_representer(dict, Dumper.represent_dict)
    body: str = yaml.dump(
        spec_of(network),
        Dumper=Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=110,
    )
    return write_notes(design_mark(network)) + body


def read(text: str, path: str, load_model: Callable[[str], Network]) -> Network:
    spec = _keys(text, path)
    notes = read_notes(text, path)
    rules, model = spec.pop("rules", None), spec.pop("model", None)
    if rules is not None and model is not None:
        raise error_at(model, 'a spec has "rules" or "model", not both')
    if model is not None:
        network = _of_model(scalar(model, "model"), path, load_model)
    elif rules:
        network = _of_rules(rules, sequence(spec.get("inputs"), "inputs"), path)
    else:
        check_keys(spec)
        raise Error('no rules found: a spec needs the key "rules" or "model"', path)
    return apply_settings(network, spec, designed="designed" in notes)


def _keys(text: str, path: str) -> dict[str, Tree]:
    tree: Tree = None
    if text.lstrip().startswith("{"):
        try:
            tree = read_json(text, path)
        except ValueError:
            if text.count('\n{"schema"'):
                raise _not_a_model(path) from None
    if tree is None:
        tree = read_yaml(text, path)
    if not isinstance(tree, dict):
        raise Error('no rules found: a spec is a map with the key "rules" or "model"', path)
    if "schema" in tree:
        check_version(tree.pop("schema"), None, path)
        # In our JSON, "model" only records where the rules came from.
        tree.pop("model", None)
        if "rules" not in tree:
            raise _not_a_model(path)
    return tree


def _not_a_model(path: str) -> Error:
    return Error(
        "this JSON is not one model with rules", path, 1, "write the design with --format bnet or yaml"
    )


def model_named_by(text: str, path: str) -> str | None:
    model = _keys(text, path).get("model")
    return _beside(path, model) if isinstance(model, str) else None


def _beside(path: str, model: str) -> str:
    target = os.path.join(os.path.dirname(path), model)
    return os.path.join(os.curdir, target) if target == "-" else target


def _of_model(model: str, path: str, load_model: Callable[[str], Network]) -> Network:
    target = _beside(path, model)
    try:
        return replace(load_model(target), model=path)
    except Error as error:
        if error.path == target and error.line is None:
            raise error_at(model, f'the model "{target}": {error.cause}', error.hint) from None
        raise


def _of_rules(rules: Tree, declared: list[str], path: str) -> Network:
    if isinstance(rules, dict):
        rules = {node: "" if text is None else text for node, text in rules.items()}
    statements = [
        (getattr(node, "line", None), str(node), text) for node, text in mapping(rules, "rules").items()
    ]
    network = assemble(path, statements, declared)
    used = {name for rule in network._rules.values() for name in rule.names} if declared else set()
    idle = [name for name in declared if name not in used and name not in network._rules]
    warnings = [
        located(f'no rule reads the input "{name}"', path, getattr(name, "line", None)) for name in idle
    ]
    return replace(network, warnings=network.warnings + tuple(warnings))
