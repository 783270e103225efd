"""The values of a spec's keys as they were read, and the forms that they must have."""

from __future__ import annotations

from typing import TypeAlias

from bnsense.errors import error_at

Tree: TypeAlias = "str | list[Tree] | dict[str, Tree] | None"
_SWITCHES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def scalar(tree: Tree, key: str) -> str:
    """Return the single value of a key, or refuse a list or a map."""
    if not isinstance(tree, str):
        raise error_at(key, f'"{key}" must have a single value')
    return tree


def switch(tree: Tree, key: str) -> bool:
    """Return whether a key is on, or refuse a value that says neither."""
    word = scalar(tree, key).lower()
    if word not in _SWITCHES:
        raise error_at(key, f'"{key}" must be true or false, not "{tree}"')
    return _SWITCHES[word]


def sequence(tree: Tree, key: str) -> list[str]:
    """Return the names under a key, or refuse any other form."""
    if tree is None:
        items = []
    elif isinstance(tree, list):
        items = tree
    else:
        items = [tree]
    names = [item for item in items if isinstance(item, str)]
    if len(names) < len(items):
        raise error_at(key, f'"{key}" must be a list of names', f"write {key}: [A, B]")
    return names


def mapping(tree: Tree, key: str) -> dict[str, str]:
    """Return the map of names to single values under a key, or refuse any other form."""
    if tree is None or tree == []:
        return {}
    if not isinstance(tree, dict):
        raise error_at(key, f'"{key}" must map names to values', "write `name: value` on each line below it")
    return {name: scalar(value, name) for name, value in tree.items()}
