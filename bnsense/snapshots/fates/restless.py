"""Settings of the inputs under which a model has no fixed point, and so no steady state to read."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from itertools import product

from bnsense.logic.encoding import Encoding
from bnsense.network.fixed_points import fixed_point
from bnsense.results.fates import Condition
from bnsense.snapshots.fates.conditions import Cube, condition_of, widest
from bnsense.trap_spaces.minimal import TrapSpaces

# Up to this many settings all are tried, and of more a sample. Each is one quick call of the solver.
_MOST_SETTINGS = 1024
# A key that steers round more conditions than this would not fit a page.
_MOST_FOUND = 8


def restless_inputs(spaces: TrapSpaces) -> list[Condition]:
    """Find conditions under which the model never rests, if it does under others. There may be more."""
    circuit, levels = spaces.circuit, spaces.circuit.input_levels
    if not (spaces.fixed_points and circuit.inputs):
        return []
    formula = Encoding(spaces.budget)
    bits = fixed_point(circuit, formula)[circuit.size :]

    def never_rests(cube: Cube) -> bool:
        return not formula.solve([bits[place] if value else -bits[place] for place, value in cube.items()])

    settings: Iterable[Sequence[int]] = product(*(range(most + 1) for most in levels.highest))
    if math.prod(most + 1 for most in levels.highest) > _MOST_SETTINGS:
        generator = random.Random(0)
        settings = (levels.drawn(generator) for _ in range(_MOST_SETTINGS))
    found: list[Cube] = []
    for setting in () if never_rests({}) else settings:
        cube = dict(enumerate(levels.bits(setting)))
        if not any(other.items() <= cube.items() for other in found) and never_rests(cube):
            found.append(widest(cube, never_rests))
        if len(found) == _MOST_FOUND:
            break
    return [condition_of(cube, circuit.model.inputs, levels) for cube in found]
