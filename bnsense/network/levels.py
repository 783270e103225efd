"""Rows of levels as rows of bits, and back."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeVar

Level = int | tuple[int, int] | None
"""In a trap space: one level, a lowest and a highest, or None for all of them."""
_Bit = TypeVar("_Bit", int, int | None)


class Levels:
    """The layout of some components' bits in a row."""

    def __init__(self, highest: Iterable[int]) -> None:
        self.highest = list(highest)
        self.are_boolean = all(level == 1 for level in self.highest)

    @cached_property
    def spans(self) -> list[range]:
        return [range(start, stop) for start, stop in pairwise(accumulate(self.highest, initial=0))]

    def bits(self, row: Sequence[_Bit]) -> Sequence[_Bit]:
        if self.are_boolean:
            return row
        return [
            value if value is None else int(value > level)
            for value, most in zip(row, self.highest)
            for level in range(most)
        ]

    def levels(self, bits: Sequence[_Bit]) -> Sequence[_Bit]:
        """Add up each component's bits. A level is None if any of its bits is."""
        if self.are_boolean:
            return bits
        return [next((bit for bit in own if bit is None), own.count(1)) for own in self.split(bits)]

    def ranges(self, space: Sequence[int | None]) -> list[Level]:
        return [range_of(own) for own in self.split(space)]

    def split(self, bits: Sequence[_Bit]) -> list[Sequence[_Bit]]:
        return [bits[span.start : span.stop] for span in self.spans]

    def drawn(self, generator: random.Random) -> list[int]:
        return [
            generator.getrandbits(1) if most == 1 else generator.randint(0, most) for most in self.highest
        ]


def range_of(bits: Sequence[int | None]) -> Level:
    lowest, highest = bits.count(1), len(bits) - bits.count(0)
    if lowest == highest:
        return lowest
    return None if highest - lowest == len(bits) else (lowest, highest)
