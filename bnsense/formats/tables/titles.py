"""Which name a column's title stands for, after R or a spreadsheet has respelt it."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from bnsense.formats.files.dates import date_for, date_in

_VERSIONED_ID = re.compile(r"ENS[A-Z]*\d{11}\.\d+")


class Spellings:
    """The names that a title may stand for.

    An exact spelling comes first, then one in another letter case, then one with or without Biodivine's
    `v_` or Ensembl's version, and then one with other punctuation.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)

    def meanings(self, title: str) -> list[str]:
        """Return the names that a title may stand for, by the closest kind of match that finds any."""
        if title in self._names:
            return [title]
        if title.isascii() and title.isalnum() and not self._may_be_near(title.lower()):
            return self._by_date.get(date_in(title), []) if self._by_date else []
        bare = _bare(title)
        found = (
            self._by_case.get(title.casefold())
            or self._by_bare_name.get(bare)
            or self._by_bare_case.get(bare.casefold())
            or self._by_letters.get(_letters(title))
            or self._by_letters.get(_letters(bare))
        )
        if not found and title.startswith(("X", "x")) and not title[1:2].isalpha():
            # R puts an X before a name that starts with a digit.
            found = self._by_letters.get(_letters(title[1:]))
        return found or self._by_date.get(date_in(title), [])

    def _may_be_near(self, letters: str) -> bool:
        """Rule out quickly the thousands of genes that are like no name."""
        return letters in self._by_letters or letters.removeprefix("x") in self._by_letters

    def knows_plainly(self, title: str) -> bool:
        """Say whether a title is a name in some letter case, which is much quicker than `meanings`."""
        return title.casefold() in self._by_case or _bare(title).casefold() in self._by_bare_case

    @cached_property
    def _by_case(self) -> dict[object, list[str]]:
        return self._grouped(str.casefold)

    @cached_property
    def _by_bare_name(self) -> dict[object, list[str]]:
        return self._grouped(_bare)

    @cached_property
    def _by_bare_case(self) -> dict[object, list[str]]:
        return self._grouped(lambda name: _bare(name).casefold())

    @cached_property
    def _by_letters(self) -> dict[object, list[str]]:
        return self._grouped(lambda name: _letters(_bare(name))) | self._grouped(_letters)

    @cached_property
    def _by_date(self) -> dict[object, list[str]]:
        return self._grouped(lambda name: date_for(_bare(name)))

    def _grouped(self, key: Callable[[str], object]) -> dict[object, list[str]]:
        groups = defaultdict(list)
        for name in self._names:
            if value := key(name):
                groups[value].append(name)
        return groups


def respelt(node: str, spellings: Spellings) -> str:
    """Undo a usual respelling. Any other difference is left to be reported."""
    meanings = spellings.meanings(node)
    return meanings[0] if len(meanings) == 1 and is_sure(node, meanings[0]) else node


def is_sure(title: str, name: str) -> bool:
    """Say whether a title is this name in a usual respelling. Any other match is a guess.

    R turns any sign into a point, and people swap spaces, dashes and underscores.
    """
    return _is_respelt(title, name) or _is_respelt(_bare(title), _bare(name))


def differs_in_case(title: str, name: str) -> bool:
    """Say whether a title has the letters of a name, but not in the same case."""
    letters, of_the_name = (re.sub(r"[\W_]", "", _bare(text)) for text in (title, name))
    return of_the_name not in letters and of_the_name.casefold() in letters.casefold()


def words_of(title: str) -> list[str]:
    """Split a title into its words and numbers, in lower case, also where only a capital parts them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    return re.findall(r"\d+(?:st|nd|rd|th)\b|\d+|[^\W\d_]+", spaced.lower())


def without_repeat_number(title: str) -> str:
    """Drop the number by which R and pandas tell a repeated title from the first, as in `CD4.1`."""
    return re.sub(r"\.+\d+$", "", title)


def as_first_written(titles: Sequence[str], is_known: Callable[[str], bool]) -> list[str]:
    """Undo the numbers that R and pandas give to repeated titles, unless a numbered title is known itself."""
    present = set(titles)

    def first_written(title: str) -> str:
        stem = without_repeat_number(title) if "." in title else title
        if stem == title or not is_known(stem) or is_known(title):
            return title
        # readr numbers every repeat by its place. Otherwise the first has no number, and the second has 1.
        is_a_repeat = title.startswith(f"{stem}...") or {stem, f"{stem}.1"} <= present
        return stem if is_a_repeat else title

    return list(map(first_written, titles))


def without_number(title: str) -> str:
    """Drop any mark that may tell a second column from the first, as in `CD4_2` or `CD4 (rep 2)`."""
    return re.sub(r"(?i)[ _.(-]+(?:(?:r|rep|replicate|probe)[ _.-]?)?\d+\)?$|[_.][xy]$", "", title)


def _bare(name: str) -> str:
    """Drop the `v_` that Biodivine puts before every name, or the version after an id of Ensembl."""
    if name.startswith("ENS") and _VERSIONED_ID.fullmatch(name):
        return name.partition(".")[0]
    return name[2:] if name.startswith(("v_", "V_")) and len(name) > 2 else name


def _is_respelt(title: str, name: str) -> bool:
    pattern = "".join(
        re.escape(character) if character.isalnum() else f"(?:{re.escape(character)}|[-._ ](?=.)|\\.)"
        for character in name
    )
    return bool(re.fullmatch(f"X?{pattern}", title, re.IGNORECASE))


def _letters(text: str) -> str:
    """Drop case and punctuation.

    A mark between digits stays, so that IL1.2 is not IL12, and R's second `x1`, `x1.1`, is not x11.
    """
    text = re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"[^\w\0]|_", "", text)
