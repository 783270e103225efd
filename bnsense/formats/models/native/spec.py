"""The spec, in YAML or JSON: rules or the path of a model, and the settings that go with them.

PyBoolNet's primes are JSON too. They give each node the prime implicants of 0, and then those of 1.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bnsense.errors import Error, Placed, error_at, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.native.settings import (
    KEYS,
    apply_settings,
    check_keys,
    check_version,
    declared_bits,
    design_mark,
    read_notes,
    spec_of,
    write_notes,
)
from bnsense.formats.models.native.spec_rules import statements_in
from bnsense.formats.models.native.trees import Tree, scalar
from bnsense.formats.models.rules.statements import assemble
from bnsense.logic.earlier import split_delay
from bnsense.messages import Message, Wording
from bnsense.network.problem import Problem

_KEY = re.compile(r"""^ *["']?(?:rules|model)["']?[ \t]*:""", re.MULTILINE)
# LaTeX may start with a brace too, as in `{\bm x}_1(t+1) = …`.
_EQUATION = re.compile(r"[^:\n]*=")
# Our own JSON has the key "schema" within so many characters.
_START_OF_A_RECORD = 100
_SIGNS = {"0": "!", "False": "!", "1": "", "True": ""}


class _Step(dict[str, Any]):
    """A step of a stimulus, a mutant, a condition, a start or one of several rules, on one line."""


def recognises(file: ModelFile) -> bool:
    """Say whether a file is a spec, by its extension, its first character or its keys."""
    return (
        (file.start.startswith("{") and not _EQUATION.match(file.start))
        or file.extension in (".yaml", ".yml", ".json")
        or bool(_KEY.search(file.text))
    )


def is_a_model_in_json(text: str) -> bool:
    """Tell a spec, or a table of primes, from the results and the other JSON that a folder may hold."""
    if '"schema"' in text[:_START_OF_A_RECORD]:
        return '"rules"' in text
    try:
        tree = json.loads(text)
    except (ValueError, RecursionError):
        return bool(re.match(r'\s*\{\s*"rules"', text))  # Reading it then names the fault.
    if not isinstance(tree, dict) or not tree:
        return False
    names_a_model = isinstance(tree.get("model"), str) and tree.keys() <= {"model", *KEYS}
    return isinstance(tree.get("rules"), dict) or names_a_model or all(map(rule_of_primes, tree.values()))


def write(problem: Problem) -> str:
    """Write a problem as a YAML spec."""
    import yaml  # Slow to import.

    class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
        def represent_dict(self, data: dict[str, Any]) -> Any:
            return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=False)

        def represent_step(self, data: _Step) -> Any:
            return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=True)

    Dumper.add_representer(dict, Dumper.represent_dict)
    Dumper.add_representer(_Step, Dumper.represent_step)
    spec = spec_of(problem)
    for node in problem.model.choices:
        spec["rules"][node] = list(map(_Step, spec["rules"][node]))
    if "stimulus" in spec:
        spec["stimulus"] = list(map(_Step, spec["stimulus"]))
    for key in ("variants", "conditions"):
        if isinstance(spec.get(key), dict):
            spec[key] = {name: _Step(levels) for name, levels in spec[key].items()}
    if "start" in spec:
        spec["start"] = _Step(spec["start"])
    body: str = yaml.dump(
        spec, Dumper=Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    return write_notes(problem, design_mark(problem)) + body


def read(file: ModelFile) -> Problem:
    """Read a spec, and the model that it names if it has no rules of its own."""
    text, path = file.text, file.path
    spec = _keys(text, path)
    designed = read_notes(text, path).get("designed", spec.pop("designed", None))
    rules, model = spec.pop("rules", None), spec.pop("model", None)
    if rules is not None and model is not None:
        raise error_at(model, 'a spec has "rules" or "model", not both')
    if model is not None:
        problem = _of_model(scalar(model, "model"), file)
    elif rules or (rules == {} and spec.get("inputs")):
        problem = _of_rules(rules, declared_bits(spec), path)
    else:
        check_keys(spec)
        raise Error('no rules found: a spec needs the key "rules" or "model"', path)
    return apply_settings(problem, spec, designed)


def _keys(text: str, path: str) -> dict[str, Tree]:
    from bnsense.formats.models.native.yaml_parser import read_json, read_yaml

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
    if tree and all(map(rule_of_primes, tree.values())):
        return {"rules": {node: rule_of_primes(primes) for node, primes in tree.items()}}
    if "schema" in tree:
        check_version(tree.pop("schema"), None, path)
        # In our JSON, "model" only records where the rules came from.
        tree.pop("model", None)
        if "rules" not in tree:
            raise _not_a_model(path)
    return tree


def _not_a_model(path: str) -> Error:
    return Error(
        "this JSON is not one model with rules",
        path,
        1,
        Message("write the design with ", Wording("--format bnet or yaml", "save(), as .bnet or .yaml")),
    )


def companions(file: ModelFile) -> list[str]:
    """Return the path of the model that a spec names, if it names one."""
    model = _keys(file.text, file.path).get("model")
    return [_path_beside(file.path, model)] if isinstance(model, str) else []


def _path_beside(path: str, model: str) -> str:
    target = os.path.join(os.path.dirname(path), model)
    return os.path.join(os.curdir, target) if target == "-" else target


def _of_model(model: str, file: ModelFile) -> Problem:
    target = _path_beside(file.path, model)
    try:
        problem = file.load(target)
        return replace(problem, model=replace(problem.model, path=file.path))
    except Error as error:
        if error.path == target and error.line is None:
            raise error_at(model, Message(f'the model "{target}": ', error.cause), error.hint) from None
        raise


def _of_rules(rules: Tree, declared: list[str], path: str) -> Problem:
    statements = list(statements_in(rules))
    problem = assemble(path, statements, declared)
    if declared:
        used = {split_delay(name)[0] for rule in problem.model.rules.values() for name in rule.names}
    else:
        used = set()
    # A component may well be read at some of its levels only.
    idle = [
        name
        for name in declared
        if name not in used and name not in problem.model.rules and isinstance(name, Placed)
    ]
    warnings = [
        located(f'no rule reads the input "{name}"', path, getattr(name, "line", None)) for name in idle
    ]
    return problem.with_warnings(warnings if statements else ())


def rule_of_primes(primes: object) -> str | None:
    """Return a node's rule as text, or None if these are no primes."""
    if not (isinstance(primes, list | tuple) and len(primes) == 2 and all(map(_are_implicants, primes))):
        return None
    terms = (
        [_SIGNS[str(value)] + json.dumps(str(name)) for name, value in each.items()] for each in primes[1]
    )
    return " | ".join(" & ".join(term) or "1" for term in terms) or "0"


def _are_implicants(terms: object) -> bool:
    return isinstance(terms, list | tuple) and all(
        isinstance(term, Mapping) and all(str(value) in _SIGNS for value in term.values()) for term in terms
    )
