"""Minimal trap spaces at random."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.network.feedback_vertex_set import feedback_vertex_set
from bnsense.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces


def space_near(variables: SpaceVariables, assumptions: Sequence[int], wishes: list[int]) -> Space | None:
    """Give up the last wish that the solver blames, until some space is left."""
    while (space := variables.minimal([*assumptions, *wishes])) is None:
        blamed = variables.formula.core().intersection(wishes)
        if not blamed:
            return None
        wishes.remove(max(blamed, key=wishes.index))
    return space


def random_spaces(spaces: TrapSpaces, generator: random.Random) -> Iterator[Space]:
    """Wish for random values of the inputs and of a feedback vertex set, which decide all the rest.

    The spaces are spread widely, but not evenly.
    """
    circuit, variables = spaces.circuit, SpaceVariables(spaces, Encoding(spaces.budget))
    deciding = [*circuit.observed, *feedback_vertex_set(circuit, dict.fromkeys(circuit.nodes, 1))]
    while True:
        generator.shuffle(deciding)
        wishes = [variables.rails[name][generator.getrandbits(1)] for name in (*circuit.inputs, *deciding)]
        if (space := space_near(variables, (), wishes)) is None:
            return
        yield space
