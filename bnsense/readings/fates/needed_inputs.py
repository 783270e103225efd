"""The inputs that a key needs, and those under which the model has no fixed point."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from itertools import product

from bnsense.logic.encoding import Encoding
from bnsense.network.conditions import open_inputs
from bnsense.network.fates import Setting
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.panel_rules import panel_rules
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs
from bnsense.proofs.trap_spaces.treatments.outcomes import Responses
from bnsense.readings.fates.cubes import Cube, setting_of, widest

# Up to this many settings all are tried, and of more a sample. Each is one quick call of the solver.
_MOST_SETTINGS = 1024
# A key that steers round more settings than this would not fit a page.
_MOST_FOUND = 8


def inputs_that_matter(
    spaces: TrapSpaces, avoided: Sequence[Setting], responses: Responses | None = None
) -> tuple[str, ...]:
    """Drop each input without which the sensors and the condition still tell the fates or `responses` apart.

    An input stays if it is to be `avoided`. So does one that a condition gives a range of levels, since a
    table of cells has no other way to tell that range.
    """
    circuit, conditions = spaces.circuit, spaces.rules.conditions.all
    needed = list(open_inputs(conditions, circuit.model.inputs))
    kept = {name for setting in avoided for name in setting}
    kept.update(name for condition in conditions for name in condition.levels if not condition.sets(name))
    if needed:
        snapshot = spaces.rules.snapshot
        with_spares = panel_rules(circuit, Question("attractor", spare=snapshot.spare))
        pairs = SpacePairs(spaces, responses=responses, panel=with_spares)
        read = (bit for _, bits in circuit.sensors for bit in bits)
        upstream = circuit.components(circuit.upstream([*read, *spaces.rules.fate_bits]))
        for name in [name for name in needed if name not in kept]:
            # A best effort may have blind pairs whichever inputs are known.
            is_idle = snapshot.best_effort and name not in upstream
            if is_idle or not pairs.find((), circuit.numbers(other for other in needed if other != name)):
                needed.remove(name)
    return tuple(needed)


def inputs_without_fixed_point(spaces: TrapSpaces) -> list[Setting]:
    """Find settings under which the model never rests, if it does under others. There may be more.

    If there are conditions, none is sought, since a warning names each condition that has no fixed point.
    """
    circuit, levels = spaces.circuit, spaces.circuit.input_levels
    if not (spaces.fixed_points and circuit.inputs) or spaces.rules.conditions.all:
        return []
    variables = SpaceVariables(spaces, Encoding(spaces.budget))
    rails = variables.rails[circuit.size :]

    def never_rests(cube: Cube) -> bool:
        return variables.minimal([rails[place][value] for place, value in cube.items()]) is None

    settings: Iterable[Sequence[int]] = product(*(range(most + 1) for most in levels.highest))
    if math.prod(most + 1 for most in levels.highest) > _MOST_SETTINGS:
        generator = random.Random(0)
        settings = (levels.drawn(generator) for _ in range(_MOST_SETTINGS))
    if never_rests({}):
        return []
    found: list[Cube] = []
    for setting in settings:
        cube = dict(enumerate(levels.bits(setting)))
        if not any(other.items() <= cube.items() for other in found) and never_rests(cube):
            found.append(widest(cube, never_rests))
        if len(found) == _MOST_FOUND:
            break
    return [setting_of(cube, circuit.model.inputs, levels) for cube in found]
