"""What to write in the squares of a map: names if they fit, and else letters with a key."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from string import ascii_uppercase

from bnsense.views.charts.heat_map import Line, Square

Labels = Mapping[str, str]
"""The text that stands for each name."""
# With more characters than this across all its squares, a line is wider than a sheet of paper.
_CHARACTERS_IN_A_LINE = 90
# In a column the squares get this share of the width, and a character takes so many pixels.
_SHARE_FOR_SQUARES, _CHARACTER = 0.64, 7.7
_RARER = "+"


def labelled_sections(
    heading: str,
    names: Iterable[str],
    lines_with: Callable[[Labels], list[Line]],
    in_the_key: Callable[[str, str], Square] = lambda name, label: Square(label, 0),
    room: float = math.inf,
) -> dict[str, list[Line]]:
    """Return the lines under their heading, and any key. `in_the_key` gives the square for a name there."""
    commonest = [name for name, _ in Counter(names).most_common()]
    lines = lines_with({name: name for name in commonest})
    widest = max(len(square.text) for line in lines for square in line.squares)
    characters = min(_CHARACTERS_IN_A_LINE, _SHARE_FOR_SQUARES * room / _CHARACTER)
    if widest * len(lines[0].squares) <= characters or not commonest:
        return {heading: lines}
    letters = dict(zip(commonest, ascii_uppercase))
    key = [Line(name, [in_the_key(name, letter)]) for name, letter in letters.items()]
    if len(commonest) > len(letters):
        key.append(Line("any rarer one", [Square(_RARER, 0)]))
    return {heading: lines_with(dict.fromkeys(commonest, _RARER) | letters), "The letters": key}
