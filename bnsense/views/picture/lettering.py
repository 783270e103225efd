"""The fonts of a picture, and the room that a text needs in them.

An SVG is shown in whichever font its reader has, so a width is a generous estimate and not a measurement.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from rich.cells import cell_len

from bnsense.errors import safe
from bnsense.views.fate_words import words_in

# PNG and PDF always have the last named font, even on a machine without any.
SANS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', 'Libertinus Serif', sans-serif"
# Letters in DejaVu Sans, the widest of those fonts, as shares of its size.
_WIDTHS = {
    **dict.fromkeys(" ijlIJ.,:;'|", 0.32),
    **dict.fromkeys("frt()-!", 0.41),
    **dict.fromkeys("ABCDGHKNOQRUVXZ", 0.76),
    **dict.fromkeys("mwMW+=~−#&%@→…", 0.97),
}
_OTHER = 0.64
WIDER_IF_BOLD = 1.15
"""Bold letters take this much more room."""


def width_of(text: str, size: float) -> float:
    """Return the room for this text in a font of this size."""
    return size * sum(cell_len(letter) * _WIDTHS.get(letter, _OTHER) for letter in safe(text))


def shortened(name: str, most: int) -> str:
    """Cut the middle out of a name that has more characters than this."""
    half = most // 2
    return name if len(name) <= most else f"{name[:half]}…{name[1 - half :]}"


def wrapped_name(name: str, size: float, width: float, longest_word: int) -> list[str]:
    """Wrap the name of a fate, or a sentence. A word of more characters than `longest_word` is shortened."""
    words = (shortened(word, longest_word) for word in words_in(name))
    return list(wrapped(_broken(words, size, width), size, width))


def _broken(words: Iterable[str], size: float, width: float) -> Iterator[str]:
    """Yield the words, with each that is wider than this cut after some of its underscores."""
    for word in words:
        piece = ""
        for part in re.split(r"(?<=_)", word):
            if piece and width_of(piece + part, size) > width:
                yield piece
                piece = ""
            piece += part
        yield piece


def wrapped(words: Iterable[str], size: float, width: float) -> Iterator[str]:
    """Join words into lines of this width."""
    line = ""
    for word in words:
        if line and width_of(f"{line} {word}", size) > width:
            yield line
            line = word
        else:
            line = f"{line} {word}".lstrip()
    yield line
