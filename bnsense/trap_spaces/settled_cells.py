"""Made-up cells that have settled, each in a minimal trap space of its own choosing."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bnsense.errors import Error
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.solvers.budget import Budget
from bnsense.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces
from bnsense.trap_spaces.sampling import space_near

# Each new space costs a solver call. Past this many for one setting of the inputs, cells share them.
_SPACES_FOR_A_SETTING = 200


def settled_cells(
    circuit: Circuit,
    inputs: Iterable[Sequence[int]],
    given: Mapping[int, int],
    generator: random.Random,
    budget: Budget,
) -> Iterator[list[int]]:
    """Yield a state for each row of inputs. A free node gets a random value, unless it is `given`."""
    variables = SpaceVariables(TrapSpaces(circuit, budget), Encoding(budget))
    rails = variables.rails
    known: dict[tuple[int, ...], list[Space]] = defaultdict(list)
    for row in inputs:
        spaces = known[tuple(row)]
        if len(spaces) < _SPACES_FOR_A_SETTING:
            assumptions = [rails[name][value] for name, value in (*zip(circuit.inputs, row), *given.items())]
            spaces.append(_random_space(variables, assumptions, circuit, generator))
            space = spaces[-1]
        else:
            space = generator.choice(spaces)
        values = zip(circuit.nodes, space)
        state = [
            given.get(node, generator.getrandbits(1)) if value is None else value for node, value in values
        ]
        circuit.make_exist(state)
        yield state


def _random_space(
    variables: SpaceVariables, assumptions: list[int], circuit: Circuit, generator: random.Random
) -> Space:
    """Return a space that is near a random state."""
    wishes = [variables.rails[node][generator.getrandbits(1)] for node in circuit.nodes]
    generator.shuffle(wishes)
    if (space := space_near(variables, assumptions, wishes)) is None:
        raise Error("no attractor fits these inputs and initial values", hint="give fewer with --initial")
    return space
