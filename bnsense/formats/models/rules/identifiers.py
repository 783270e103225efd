"""Stand-ins for names that BoolNet, PyBoolNet, AEON or SBML would not accept."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

from bnsense.logic.tokens import CALLS, CLOCKS, WORDS, is_printable, made_bare

_RESERVED = frozenset([*WORDS, *CALLS, *CLOCKS, "targets", "factors", "random"])


class Identifiers:
    """Names that other tools accept. `renamed` maps each forbidden one to a stand-in of its own."""

    def __init__(self, names: Iterable[str]) -> None:
        self._taken = dict.fromkeys(names)
        self._tried: dict[str, int] = {}
        forbidden = [name for name in self._taken if not _is_allowed(name)]
        self.renamed = {name: self.fresh(name) for name in forbidden}

    def of(self, name: str) -> str:
        """Return a name's stand-in, or the name itself if it needs none."""
        return self.renamed.get(name, name)

    def fresh(self, wanted: str) -> str:
        """Return an allowed name that is close to this one and is not taken yet, and take it."""
        if _is_allowed(wanted):
            stem = wanted
        else:
            stem = re.sub("[^A-Za-z0-9_]", _transliterated, wanted)
        stem = stem if _is_allowed(stem) else f"n_{stem}"
        name = stem
        while name in self._taken:
            self._tried[stem] = self._tried.get(stem, 1) + 1
            name = f"{stem}_{self._tried[stem]}"
        self._taken[name] = None
        return name


def distinct_names(labels: Mapping[str, str], *, as_they_are: bool = False) -> dict[str, str]:
    """Call each id by its label, with _ for spaces and operators, or by the id if that is not unique."""
    names = {key: label if as_they_are else made_bare(label) for key, label in labels.items()}
    names = {key: wanted if wanted.strip() and is_printable(wanted) else key for key, wanted in names.items()}
    while repeated := {wanted for wanted, count in Counter(names.values()).items() if count > 1}:
        names = {key: key if wanted in repeated else wanted for key, wanted in names.items()}
    return names


def _is_allowed(name: str) -> bool:
    return name.isascii() and name.isidentifier() and name[0] != "_" and name.lower() not in _RESERVED


def _transliterated(match: re.Match[str]) -> str:
    words = unicodedata.name(match[0], "").split()
    return words[-1].lower() if words[:1] == ["GREEK"] and "WITH" not in words else "_"
