"""Read a block of CSV that holds nothing unusual, several times faster than cell by cell."""

from __future__ import annotations

import io
import re
from collections.abc import Container
from itertools import groupby
from typing import Any

import numpy as np

from bnsense.formats.cells.table import Numbers
from bnsense.network.measurements import Array

# Room for a number with all digits of a double, and for the zero that shows its end.
_WIDTH = 24


def plain_block(
    text: str, delimiter: str, width: int, as_text: Container[int]
) -> tuple[Array, dict[int, list[str]]] | None:
    """Return the numbers and the texts of some columns, or None unless each line is a row of this width."""
    if delimiter == " " or ' "' in text:
        return None
    # Such a line may be a comment or empty, and then it is no row.
    if re.search(f'\n(?:[#\n {re.escape(delimiter)}]|"")', "\n" + text):
        return None
    runs = [list(run) for _, run in groupby(range(width), lambda column: column if column in as_text else -1)]
    fields: Any = [(str(run[0]), object if run[0] in as_text else f"S{_WIDTH}", (len(run),)) for run in runs]
    try:
        cells = np.loadtxt(io.StringIO(text), fields, None, delimiter, quotechar='"', ndmin=1)
    except ValueError:
        return None
    if len(cells) != text.count("\n") + (not text.endswith("\n")):
        return None
    numbers, texts = np.zeros((len(cells), width), np.float32), {}
    for run in runs:
        own = cells[str(run[0])]
        if run[0] in as_text:
            texts[run[0]] = list(map(str.strip, own[:, 0].tolist()))
        elif (parsed := _numbers(own.flatten())) is None:
            return None
        else:
            numbers[:, run[0] : run[-1] + 1] = parsed.reshape(own.shape)
    return numbers, texts


def _numbers(cells: Array) -> Array | None:
    """Read all decimals side by side, a character at a time. NumPy's own parser takes three times as long."""
    characters = cells.view(np.uint8).reshape(-1, _WIDTH)
    if characters[:, -1].any():
        return None
    is_negative = characters[:, 0] == ord("-")
    whole, is_odd = np.zeros(len(cells)), np.zeros(len(cells), bool)
    digits, decimals, points = np.zeros((3, len(cells)), np.uint8)
    for place in range(_WIDTH):
        character = characters[:, place].copy()
        if not character.any():
            break
        digit = character - np.uint8(ord("0"))
        is_digit, is_point = digit < 10, character == ord(".")
        whole *= 1 + 9 * is_digit.view(np.uint8)
        whole += digit * is_digit
        digits += is_digit
        decimals += is_digit * points
        points += is_point
        is_odd |= ~(is_digit | is_point | (character == 0 if place else is_negative))
    is_odd |= (points > 1) | (digits == 0)
    numbers = whole / (10.0 ** np.arange(256))[decimals]
    numbers[is_negative] *= -1
    others = Numbers()
    numbers[is_odd] = others.of([cell.decode("latin-1").strip() for cell in cells[is_odd].tolist()])
    return None if others.words or others.with_comma else numbers
