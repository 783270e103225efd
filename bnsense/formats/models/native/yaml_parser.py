"""YAML and JSON as trees of text.

Every scalar but null stays text, so the gene `NO` is not false and `010` is not 8. No tag is ever
constructed.
"""

from __future__ import annotations

import json
import re
from typing import Any

import yaml

from bnsense.errors import Error, placed
from bnsense.formats.models.native.trees import Tree

MAX_DEPTH = 8
MAX_ALIASED = 10_000_000
_NULLS = ("", "~", "null", "Null", "NULL")
_TAB_HINT = "some lines are indented with a tab; indent all of them with spaces"
_QUOTE_HINT = 'put the text in quotes, as in A: "!B & C"'


def read_json(text: str, path: str) -> Tree:
    """Raise ValueError if the text is not JSON."""

    def tree(value: Any, depth: int) -> Tree:
        if depth > MAX_DEPTH:
            raise _too_deep(path, None)
        if isinstance(value, tuple):
            items: dict[str, Tree] = {}
            for key, item in value:
                _add_once(items, placed(key, path, None), tree(item, depth + 1), path)
            return items
        if isinstance(value, list):
            return [tree(item, depth + 1) for item in value]
        return None if value is None else placed(str(value), path, None)

    try:
        return tree(json.loads(text, object_pairs_hook=tuple, parse_float=str, parse_int=str), 0)
    except RecursionError:
        raise _too_deep(path, None) from None


def read_yaml(text: str, path: str) -> Tree:
    """Read one YAML document as a tree of texts that remember their lines."""
    # YAML forbids tabs in indentation, where an editor's Tab key puts them.
    text, tabs = re.subn(r"(?m)^ *\t[ \t]*", lambda indent: indent[0].expandtabs(), text)
    builder = _TreeBuilder(path)
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            builder.take(event)
    except yaml.MarkedYAMLError as fault:
        mark = fault.context_mark if "scanning" in (fault.context or "") else fault.problem_mark
        is_about_indents = re.search("block|mapping values", f"{fault.context} {fault.problem}")
        hint = _TAB_HINT if tabs and is_about_indents else _QUOTE_HINT
        raise Error(f"not valid YAML: {fault.problem}", path, mark.line + 1 if mark else None, hint) from None
    except yaml.reader.ReaderError:
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else None
        raise Error("not valid YAML: the line holds a control character", path, line) from None
    return builder.documents[0] if builder.documents else None


class _TreeBuilder:
    """Builds the tree from the parser's events, which keeps depth and aliases under our control."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.documents: list[Tree] = []
        self._open: list[tuple[list[Tree], Any, int]] = [(self.documents, None, 0)]
        self._anchors: dict[str, tuple[Tree, int]] = {}
        self._size = self._aliased = 0

    def take(self, event: Any) -> None:
        line = event.start_mark.line + 1
        if getattr(event, "tag", None) not in (None, "tag:yaml.org,2002:str"):
            cause = f'YAML takes "{event.tag}" for a tag: text that starts with ! needs quotes'
            raise Error(cause, self.path, line, _QUOTE_HINT)
        if isinstance(event, yaml.ScalarEvent):
            is_empty = (
                not event.style and not event.tag and event.value in (("",) if self._wants_key() else _NULLS)
            )
            self._add(None if is_empty else placed(event.value, self.path, line), event, len(event.value) + 1)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise Error(f'the YAML alias "*{event.anchor}" has no anchor', self.path, line, _QUOTE_HINT)
            tree, size = self._anchors[event.anchor]
            self._aliased += size
            if self._aliased > MAX_ALIASED:
                raise Error(
                    f"YAML aliases expand past the limit of {MAX_ALIASED:,} characters", self.path, line
                )
            self._add(tree, None, size)
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._open) > MAX_DEPTH:
                raise _too_deep(self.path, line)
            self._open.append(([], event, self._size))
        elif isinstance(event, yaml.CollectionEndEvent):
            items, start, before = self._open.pop()
            size, self._size = self._size - before + 1, before
            self._add(
                self._paired(items, line) if isinstance(event, yaml.MappingEndEvent) else items, start, size
            )
        if any(self.documents[1:]):
            raise Error("a second YAML document: a file holds one model", self.path, line)

    def _wants_key(self) -> bool:
        items, start, _ = self._open[-1]
        return isinstance(start, yaml.MappingStartEvent) and len(items) % 2 == 0

    def _add(self, tree: Tree, event: Any, size: int) -> None:
        self._open[-1][0].append(tree)
        self._size += size
        if event is not None and event.anchor:
            self._anchors[event.anchor] = tree, size

    def _paired(self, items: list[Tree], line: int) -> dict[str, Tree]:
        pairs: dict[str, Tree] = {}
        for key, value in zip(items[::2], items[1::2]):
            if not isinstance(key, str):
                raise Error("a key must be a name", self.path, getattr(value, "line", line), _QUOTE_HINT)
            _add_once(pairs, key, value, self.path)
        return pairs


def _add_once(pairs: dict[str, Tree], key: str, value: Tree, path: str) -> None:
    if key in pairs:
        first = getattr(next(other for other in pairs if other == key), "line", None)
        cause = f'"{key}" is given twice' + (f", first on line {first}" if first else "")
        raise Error(cause, path, getattr(key, "line", None))
    pairs[key] = value


def _too_deep(path: str, line: int | None) -> Error:
    return Error(f"lists and maps nest more than {MAX_DEPTH} deep, which is the limit", path, line)
