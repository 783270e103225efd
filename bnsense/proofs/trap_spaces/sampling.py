"""Draw minimal trap spaces at random, and make up cells that have settled in them."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bnsense.errors import Error
from bnsense.logic.encoding import Encoding
from bnsense.messages import Message, Option
from bnsense.network.feedback_vertex_set import feedback_vertex_set
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.snapshot_rules import Space

# Each new space costs a solver call. Past this many for one setting of the inputs, cells share them.
_SPACES_FOR_A_SETTING = 200


def space_near(variables: SpaceVariables, assumptions: Sequence[int], preferred: list[int]) -> Space | None:
    """Give up the last preferred literal in the solver's core, until some space is left."""
    while (space := variables.minimal([*assumptions, *preferred])) is None:
        blamed = variables.formula.core().intersection(preferred)
        if not blamed:
            return None
        preferred.remove(max(blamed, key=preferred.index))
    return space


def random_spaces(spaces: TrapSpaces, generator: random.Random) -> Iterator[Space]:
    """Prefer random values of the inputs and of a feedback vertex set, which decide all the rest.

    The spaces are spread widely, but not evenly.
    """
    circuit, variables = spaces.circuit, SpaceVariables(spaces, Encoding(spaces.budget))
    deciding = [*circuit.observed, *feedback_vertex_set(circuit, dict.fromkeys(circuit.nodes, 1))]
    while True:
        generator.shuffle(deciding)
        preferred = [variables.rails[name][generator.getrandbits(1)] for name in (*circuit.inputs, *deciding)]
        if (space := space_near(variables, (), preferred)) is None:
            return
        yield space


def settled_cells(
    among: TrapSpaces, inputs: Iterable[Sequence[int]], given: Mapping[int, int], generator: random.Random
) -> Iterator[list[int]]:
    """Yield a state for each row of inputs. A free node gets a random value, unless it is `given`."""
    circuit, variables = among.circuit, SpaceVariables(among, Encoding(among.budget))
    rails = variables.rails
    known: dict[tuple[int, ...], list[Space]] = defaultdict(list)
    for row in inputs:
        spaces = known[tuple(row)]
        if len(spaces) < _SPACES_FOR_A_SETTING:
            assumptions = [rails[name][value] for name, value in (*zip(circuit.inputs, row), *given.items())]
            spaces.append(_random_space(variables, assumptions, among, generator))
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
    variables: SpaceVariables, assumptions: list[int], among: TrapSpaces, generator: random.Random
) -> Space:
    """Return a space that is near a random state."""
    preferred = [variables.rails[node][generator.getrandbits(1)] for node in among.circuit.nodes]
    generator.shuffle(preferred)
    if (space := space_near(variables, assumptions, preferred)) is None:
        noun = among.rules.noun + among.rules.snapshot.within_the_experiment
        cause = f"no {noun} fits these inputs and initial values"
        hint = Message("give fewer with ", Option("initial"))
        if among.rules.snapshot.may_have_no_attractor:
            hint = among.rules.snapshot.wider_goal
        raise Error(cause, hint=hint)
    return space
