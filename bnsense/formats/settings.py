"""Apply the keys of a spec, other than its rules, to a network."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from bnsense.errors import Error, error_at, unknown
from bnsense.network.amend import amend
from bnsense.network.network import Network
from bnsense.network.question import ask, with_paths

Tree: TypeAlias = "str | list[Tree] | dict[str, Tree] | None"
KEYS = (
    *("inputs", "outputs", "sensors", "fix", "input_mode"),
    *("goal", "max_steps", "exclude", "candidates", "costs", "paths", "couplings"),
)


def check_keys(spec: Mapping[str, Tree]) -> None:
    for key in spec:
        if key not in KEYS:
            raise unknown(key, (*KEYS, "rules", "model"), "the spec", "key")


def apply_settings(network: Network, spec: Mapping[str, Tree], designed: bool = False) -> Network:
    check_keys(spec)
    if designed:
        sensors = spec.get("sensors")
        network = replace(network, _added=frozenset(map(str, sensors) if isinstance(sensors, dict) else ()))
    # A key knows its line, so complaints about the form of its value go through it.
    given = {key: (value, key) for key, value in spec.items() if value is not None}

    def single(key: str) -> str | None:
        return scalar(*given[key]) if key in given else None

    def listed(key: str) -> list[str]:
        return sequence(*given.get(key, (None, key)))

    def mapped(key: str) -> dict[str, str]:
        return mapping(*given.get(key, (None, key)))

    network = amend(
        network,
        observe=listed("outputs"),
        sensor=listed("sensors") if isinstance(spec.get("sensors"), list) else mapped("sensors"),
        input=listed("inputs"),
        input_mode=single("input_mode"),
        fix=mapped("fix"),
    )
    network = ask(
        network,
        goal=single("goal"),
        max_steps=single("max_steps"),
        exclude=listed("exclude"),
        candidates=listed("candidates") if "candidates" in given else None,
        costs=mapped("costs"),
    )
    if "paths" in given or "couplings" in given:
        paths, key = given.get("paths", ([], "paths"))
        if not isinstance(paths, list) or not all(isinstance(path, list) for path in paths):
            raise error_at(key, '"paths" must be a list of lists of nodes', "write paths: [[A, B], [C]]")
        # In a design the paths are a hint for the proof, and an edit to the rules may have outdated them.
        with suppress(*([] if network._added is None else [Error])):
            desired = [sequence(path, key) for path in paths] or network._question.paths
            return with_paths(network, desired, {**network._question.couplings, **mapped("couplings")})
    return network


def scalar(tree: Tree, key: str) -> str:
    if not isinstance(tree, str):
        raise error_at(key, f'"{key}" must have a single value')
    return tree


def sequence(tree: Tree, key: str) -> list[str]:
    items = [] if tree is None else tree if isinstance(tree, list) else [tree]
    names = [item for item in items if isinstance(item, str)]
    if len(names) < len(items):
        raise error_at(key, f'"{key}" must be a list of names', f"write {key}: [A, B]")
    return names


def mapping(tree: Tree, key: str) -> dict[str, str]:
    if tree is None or tree == []:
        return {}
    if not isinstance(tree, dict):
        raise error_at(key, f'"{key}" must map names to values', "write `name: value` on each line below it")
    return {name: scalar(value, name) for name, value in tree.items()}
