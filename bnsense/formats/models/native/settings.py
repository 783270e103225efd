"""Read and write the keys of a spec other than its rules, which YAML, JSON and `.bnet` files all carry.

A `.bnet` file has them as comments of the form `# bnsense: key value`, where each value is one line of JSON.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from bnsense.errors import Error, error_at, located, one_of, placed, unknown
from bnsense.formats.models.native.experiment import (
    experiment_settings,
    with_experiment,
    with_record_of_fixes,
    with_treatments,
)
from bnsense.formats.models.native.spec_rules import rules_as_values
from bnsense.formats.models.native.trees import Tree, mapping, scalar, sequence, switch
from bnsense.formats.models.other_tools.ginsim_mutants import listed_mutants
from bnsense.network.coverage import FIELDS_OF_FORMAT_8, refuse_uncovered_fields
from bnsense.network.experiment import overruled_warnings
from bnsense.network.levels import checked_levels, in_components, with_levels
from bnsense.network.model import InputMode, bit_names
from bnsense.network.options import (
    Options,
    apply_options,
    checked_stimulus,
    mode_for_a_stimulus,
    stimulus_warnings,
    with_paths,
)
from bnsense.network.problem import Problem, as_lists, as_number, with_mutants_applied
from bnsense.network.rule_changes import with_switching
from bnsense.network.sensors import is_plain
from bnsense.network.variants import (
    VARIANT_MODES,
    Variants,
    changes_by_variant,
    knockouts,
    mutant,
    mutants,
)

KEYS = (
    *("inputs", "levels", "outputs", "sensors", "fix", "input_mode", "stimulus"),
    *("goal", "targets", "fates", "max_steps", "exclude", "candidates", "costs", "paths", "couplings"),
    *("variants", "variant_mode", "fixed", "conditions", "start", "start_name", "treatments"),
    *("best_effort", "spare", "disturbances", "switch_together"),
)
SAVED_FIELDS = FIELDS_OF_FORMAT_8
"""The fields of the model and the question that these keys and the rules cover."""
# A file gets the lowest version that holds it, so that earlier releases read as many as they can.
_VERSIONS = ("1", "2", "3", "4", "5", "6", "7", "8")
_ENSEMBLE = "ensemble"
_NOTE = re.compile(r"^[ \t]*# bnsense: (\w+) +([\[{\"\d].*|true[ \t]*)$", re.MULTILINE)


def check_keys(spec: Mapping[str, Tree]) -> None:
    """Refuse a key that a spec does not have."""
    for key in spec:
        if key not in KEYS:
            raise unknown(key, (*KEYS, "rules", "model"), "the spec", "key")


def apply_settings(problem: Problem, spec: Mapping[str, Tree], designed: Tree = None) -> Problem:
    """Apply the keys. If it is `designed`, that lists the sensors which were added, or else all were."""
    check_keys(spec)
    if designed is not None:
        sensors = spec.get("sensors")
        added: Iterable[Tree] = ()
        if isinstance(designed, list):
            added = designed
        elif isinstance(sensors, dict):
            added = sensors
        problem = replace(problem, added=frozenset(map(str, added)))
    # A key knows its line, so complaints about the form of its value go through it.
    given = {key: (value, key) for key, value in spec.items() if value is not None}

    def single(key: str) -> str | None:
        return scalar(*given[key]) if key in given else None

    def listed(key: str) -> list[str]:
        return sequence(*given.get(key, (None, key)))

    def mapped(key: str) -> dict[str, str]:
        return mapping(*given.get(key, (None, key)))

    if "switch_together" in given:
        value, key = given["switch_together"]
        problem = replace(problem, model=with_switching(problem.model, key, together=switch(value, key)))
    if "levels" in given:
        problem = in_components(with_levels(problem, levels_of(spec), listed("inputs")))
    if "treatments" in given:
        problem = with_treatments(problem, *given["treatments"])
    problem = with_record_of_fixes(problem, mapped("fixed"))
    mode = single("input_mode")
    options = Options(
        observe=listed("outputs"),
        sensor=listed("sensors") if isinstance(spec.get("sensors"), list) else mapped("sensors"),
        input=listed("inputs"),
        input_mode=mode_for_a_stimulus(mode) if spec.get("stimulus") else cast(InputMode | None, mode),
        disturbances=listed("disturbances"),
        fix=mapped("fix"),
        goal=single("goal"),
        target=listed("targets"),
        fate=listed("fates") if isinstance(spec.get("fates"), list) else mapped("fates"),
        max_steps=single("max_steps"),
        exclude=listed("exclude"),
        candidates=listed("candidates") if "candidates" in given else None,
        costs=mapped("costs"),
        best_effort="best_effort" in given and switch(*given["best_effort"]),
        spare=single("spare"),
    )
    earlier, problem = problem, apply_options(problem, options)
    if spec.get("stimulus"):
        problem = _with_stimulus(problem, *given["stimulus"])
    else:
        problem = problem.with_warnings(stimulus_warnings(earlier, problem))
    problem = problem.with_warnings(overruled_warnings(earlier.question, problem.model))
    problem = with_experiment(problem, given)
    if "variants" in given or "variant_mode" in given:
        variants, key = given.get("variants", (None, "variants"))
        problem = _with_variants(problem, variants, key, single("variant_mode"))
    if "paths" in given or "couplings" in given:
        return _with_pinning_choices(problem, *given.get("paths", ([], "paths")), mapped("couplings"))
    return problem


def _with_stimulus(problem: Problem, steps: Tree, key: str) -> Problem:
    if not isinstance(steps, list) or not all(isinstance(step, dict) for step in steps):
        cause = '"stimulus" must be a list with a map of the inputs for each step'
        raise error_at(key, cause, "write stimulus: [{U: 1, V: 0}, {U: 0, V: 0}]")
    stimulus = checked_stimulus(
        [mapping(step, key) for step in steps], problem.model, key, "give every input at every step"
    )
    return replace(problem, question=replace(problem.question, stimulus=stimulus))


def _with_variants(problem: Problem, given: Tree, key: str, mode: str | None) -> Problem:
    variants, warnings = problem.question.variants, list[str]()
    if isinstance(given, dict):
        named = ((name, mapping(changes, name)) for name, changes in given.items())
        variants = mutants([mutant(name, changes.items(), problem.model) for name, changes in named])
    elif given == "knockouts":
        variants = knockouts(problem.model, problem.question.targets)
    elif given == "listed":
        variants, problem = listed_mutants(problem, warnings.append), with_mutants_applied(problem)
    elif given == _ENSEMBLE:
        variants = Variants((), is_ensemble=True)
    elif given is not None:
        hint = "write variants: {p53 KO: {p53: 0}}, or knockouts, or listed"
        raise error_at(key, '"variants" must map the name of each mutant to the levels of its nodes', hint)
    if variants is None or len(variants) == 1:
        return problem.with_warnings(
            [located("this file gives no variant but the model itself", problem.model.path)]
        )
    if mode is not None:
        variants = replace(variants, mode=one_of(mode, VARIANT_MODES, "the variant mode"))
    return replace(problem, question=replace(problem.question, variants=variants)).with_warnings(warnings)


def _with_pinning_choices(problem: Problem, paths: Tree, key: str, couplings: Mapping[str, str]) -> Problem:
    if not isinstance(paths, list) or not all(isinstance(path, list) for path in paths):
        raise error_at(key, '"paths" must be a list of lists of nodes', "write paths: [[A, B], [C]]")
    try:
        desired = [sequence(path, key) for path in paths] or problem.question.paths
        return with_paths(problem, desired, {**problem.question.couplings, **couplings})
    except Error:
        # In a design the paths are a hint for the proof, and an edit to the rules may have outdated them.
        if problem.is_design:
            return problem
        raise


def levels_of(spec: Mapping[str, Tree]) -> dict[str, int]:
    """Return the highest level of each multi-valued component that a spec declares."""
    return checked_levels(mapping(spec.get("levels"), "levels"))


def declared_bits(spec: Mapping[str, Tree]) -> list[str]:
    """Return the bits of the inputs that a spec lists."""
    levels = levels_of(spec)
    return [
        bit for name in sequence(spec.get("inputs"), "inputs") for bit in bit_names(name, levels.get(name, 1))
    ]


def spec_of(problem: Problem) -> dict[str, Any]:
    """Return a problem's rules, inputs and settings as plain values."""
    model = problem.model
    return {"rules": rules_as_values(model), "inputs": list(model.stated_inputs), **settings_of(problem)}


def settings_of(problem: Problem) -> dict[str, Any]:
    """Return all but the rules and inputs, leaving out what has its default value."""
    refuse_uncovered_fields(problem, SAVED_FIELDS, "a saved file")
    added, question = problem.added or (), problem.question
    plain = (sensor.name for sensor in problem.sensors if is_plain(sensor))
    listed = {name: None for name in plain if name not in added and name not in problem.model.thresholds}
    settings = {
        "levels": dict(problem.model.levels),
        "switch_together": problem.model.switches_together,
        "outputs": list(listed),
        "sensors": {
            sensor.name: sensor.expression for sensor in problem.sensors if sensor.name not in listed
        },
        "input_mode": problem.model.input_mode if problem.model.input_mode != "varying" else None,
        "disturbances": list(problem.model.disturbances),
        "stimulus": as_lists(question.stimulus),
        "goal": question.goal if question.goal != "initial" or problem.is_design else None,
        "targets": list(question.targets),
        "fates": {name: rule.text() for name, rule in question.fates.items()},
        "max_steps": question.max_steps,
        "exclude": list(question.exclude),
        "candidates": None if question.candidates is None else list(question.candidates),
        "costs": {node: _exactly(cost) for node, cost in question.costs.items()},
        "best_effort": question.best_effort,
        "spare": question.spare,
        "paths": [list(path) for path in question.paths],
        "couplings": dict(question.couplings),
        **_variant_settings(problem),
        **experiment_settings(problem),
    }
    may_be_empty = ("max_steps", "candidates", "start")
    return {
        key: value for key, value in settings.items() if value or (key in may_be_empty and value is not None)
    }


def _variant_settings(problem: Problem) -> dict[str, Any]:
    """Return the mutants and the mode. An ensemble is too large to keep, so only the need for it is noted."""
    variants = problem.question.variants
    if variants is None:
        return {}
    levels = _ENSEMBLE if variants.is_ensemble else changes_by_variant(variants, problem.model)
    return {"variants": levels, "variant_mode": variants.mode}


def design_mark(problem: Problem) -> dict[str, bool | list[str]]:
    """Return the note on which of a spec's `sensors` a design added: true for all, or else their names."""
    if problem.added is None:
        return {}
    names = list(settings_of(problem).get("sensors", ()))
    added = [name for name in names if name in problem.added]
    return {"designed": added == names or added}


def _exactly(cost: Fraction) -> int | float | str:
    number = as_number(cost)
    return number if Fraction(str(number)) == cost else str(cost)


def write_notes(problem: Problem, notes: Mapping[str, Any]) -> str:
    """Write the format version and these settings as comment lines."""
    question = problem.question
    needs = {
        8: problem.model.disturbances or not problem.model.has_plain_rules,
        7: question.best_effort or question.spare,
        6: question.treatments,
        5: experiment_settings(problem),
        4: question.variants is not None,
        3: question.fates or question.stimulus,
        2: question.targets or problem.model.levels,
    }
    version = max((version for version, is_needed in needs.items() if is_needed), default=1)
    # ASCII only, so that no other tool trips over a comment.
    return "".join(
        f"# bnsense: {key} {json.dumps(value)}\n" for key, value in {"format": version, **notes}.items()
    )


def read_notes(text: str, path: str) -> dict[str, Tree]:
    """Return each key's value, as text that knows its line."""
    notes: dict[str, Tree] = {}
    line, counted = 1, 0
    if "# bnsense: " in text:
        for match in _NOTE.finditer(text):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            try:
                value = json.loads(match[2])
            except (ValueError, RecursionError):
                raise Error(
                    "this bnsense comment is damaged", path, line, "design the sensors again"
                ) from None
            if match[1] in notes:
                raise Error(f'a second bnsense comment "{match[1]}"', path, line, "a file holds one model")
            if match[1] == "format":
                check_version(value, line, path)
            notes[placed(match[1], path, line)] = _as_tree(value, path, line)
    notes.pop("format", None)
    return notes


def check_version(version: object, line: int | None, path: str) -> None:
    """Refuse a file whose format is newer than this release."""
    if str(version) not in _VERSIONS:
        raise Error(f"format {version} is not one that this release reads", path, line, "upgrade bnsense")


def _as_tree(value: Any, path: str, line: int, depth: int = 0) -> Tree:
    if depth < 3 and isinstance(value, dict):
        return {placed(key, path, line): _as_tree(item, path, line, depth + 1) for key, item in value.items()}
    if depth < 3 and isinstance(value, list):
        return [_as_tree(item, path, line, depth + 1) for item in value]
    return placed(str(value), path, line)
