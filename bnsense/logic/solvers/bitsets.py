"""Sets of numbered nodes, and such sets as the bits of an integer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

Nodes = frozenset[int]


def members(numbers: int) -> Iterator[int]:
    """Yield the numbers whose bits are set, from the lowest."""
    while numbers:
        lowest = numbers & -numbers
        yield lowest.bit_length() - 1
        numbers ^= lowest


def as_bits(numbers: Iterable[int]) -> int:
    """Return the integer in which just the bits of these numbers are set."""
    return reduce(or_, (1 << number for number in numbers), 0)


def in_more_than(sets: Iterable[int], most: int) -> list[int]:
    """For each k from 0 to `most`, return the numbers that are in more than k of these sets."""
    found = [0] * (most + 1)
    for numbers in sets:
        for count in range(most, 0, -1):
            found[count] |= found[count - 1] & numbers
        found[0] |= numbers
    return found
