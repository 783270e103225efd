"""Truth tables as integers: bit r is the value at the assignment whose variable i is bit i of r."""

from __future__ import annotations

from functools import lru_cache

from bnsense.logic.gates import Shape

_BITS_IN_MEMORY = 28


def all_rows(width: int) -> int:
    return (1 << (1 << width)) - 1


@lru_cache(maxsize=32)
def columns(width: int) -> tuple[int, ...]:
    """Return the table of each variable."""
    if width == 0:
        return ()
    half = 1 << (width - 1)
    return (*(column | (column << half) for column in columns(width - 1)), all_rows(width - 1) << half)


def truth_table(shape: Shape) -> int:
    """Evaluate all 2^arity rows, a slice at a time if the gates would not fit in memory together."""
    width = min(shape.arity, max(8, _BITS_IN_MEMORY - len(shape.gates).bit_length()))
    ones = all_rows(width)
    table = 0
    for high in range(1 << (shape.arity - width)):
        rest = [ones * ((high >> bit) & 1) for bit in range(shape.arity - width)]
        table |= shape.evaluate([*columns(width), *rest], ones) << (high << width)
    return table


def halves(table: int, width: int) -> tuple[int, int]:
    """Split a table on its last variable."""
    return table & all_rows(width - 1), table >> (1 << (width - 1))


def is_cheap(shape: Shape) -> bool:
    """Say whether a whole table costs less than asking a solver."""
    return shape.arity <= 16


def structure_matrix(table: int, width: int) -> tuple[int, ...]:
    """Return the columns of the paper's δ2[…], where 1 is true and 2 is false.

    The first column has every variable true, and the first variable changes slowest.
    Zhu et al., Lemma 2.

    >>> structure_matrix(0b1110, 2)
    (1, 1, 1, 2)
    """
    rows = (int(f"{row:0{width}b}"[::-1], 2) for row in reversed(range(1 << width)))
    return tuple(2 - ((table >> row) & 1) for row in rows)
