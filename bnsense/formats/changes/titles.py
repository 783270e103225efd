"""What the title of a column in a table of changes says about its cells."""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cache
from typing import Literal, NamedTuple

from bnsense.formats.tables.titles import words_of

Role = Literal["name", "node", "level", "regulator", "remark"]

_WORDS: dict[Role, str] = {
    "name": "variant mutant name drug compound inhibitor line background strain medium experiment scenario "
    "combination sample patient donor tissue clone label id treatment condition genotype mutation "
    "perturbation alteration intervention change",
    "node": "node gene target component protein species variable symbol input",
    "level": "level value state activity status effect action type kind mode direction",
    "regulator": "regulator source from upstream",
    "remark": "note comment remark description citation reference ref pmid doi url link",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_DOCUMENTED = ("variant", "node", "level", "regulator")
# Labs put a name under these titles, or else the change itself, or its kind.
_FOR_CHANGES = re.compile("treatment|condition|genotype|mutation|perturbation|alteration|intervention|change")
# As in "gene name", these add nothing to another word.
_FILLERS = ("name", "id", "symbol")
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4"}
_COUNTER = re.compile(r"(\d+)(?:st|nd|rd|th)?|([a-e])")


class Rank(IntEnum):
    """How surely a title has its role. A lower rank wins."""

    DOCUMENTED = 0
    SYNONYM = 1
    COMPOUND = 2
    """Only the last of its words is known, as in "expected value"."""
    UNKNOWN = 3


class Title(NamedTuple):
    """A title's role. "Target 2" has the `stem` "target" and the `number` 2."""

    role: Role | None
    rank: Rank
    stem: str
    number: int

    @property
    def may_hold_changes(self) -> bool:
        """Whether a column of this title may hold changes or their kinds, and need not hold names."""
        return self.role != "name" or bool(_FOR_CHANGES.fullmatch(self.stem.rpartition(" ")[2]))


@cache
def title_in(text: str) -> Title:
    """Say what a title means, whatever its letter case, punctuation and number."""
    words, number = [], 0
    for word in words_of(text):
        counter = _COUNTER.fullmatch(_ORDINALS.get(word, word))
        if not counter:
            words.append(word if word in _ROLES else word.removesuffix("s"))
        elif counter[1]:
            number = int(counter[1][:9])
        else:
            number = ord(counter[2])
    if len(words) > 1 and words[-1] in _FILLERS:
        words.pop()
    stem = " ".join(words)
    if stem == "cell type":
        return Title("name", Rank.COMPOUND, stem, number)
    if not words or words[-1] not in _ROLES:
        return Title(None, Rank.UNKNOWN, stem, number)
    if stem in _DOCUMENTED:
        rank = Rank.DOCUMENTED
    elif len(words) == 1:
        rank = Rank.SYNONYM
    else:
        rank = Rank.COMPOUND
    return Title(_ROLES[words[-1]], rank, stem, number)
