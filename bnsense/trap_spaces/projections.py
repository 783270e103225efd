"""List minimal trap spaces, one for each way that they look on some terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.logic.function import Function
from bnsense.network.circuit import Term
from bnsense.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces, other_than


def term_of(name: int) -> Term:
    return Function.of("").shape, (name,)


def distinct_spaces(spaces: TrapSpaces, terms: Sequence[Term]) -> Iterator[tuple[Space, Space]]:
    """Yield the terms' values, and a minimal trap space that has them."""
    variables = SpaceVariables(spaces, Encoding(spaces.budget))
    rails = list(map(variables.rails_of, terms))
    seen: set[Space] = set()

    def looks(space: Space) -> Space:
        return tuple(spaces.value_on(space, term) for term in terms)

    while (space := variables.minimal(will_do=lambda space: looks(space) not in seen)) is not None:
        values = looks(space)
        seen.add(values)
        variables.formula.add([literal for each in zip(rails, values) for literal in other_than(*each)])
        yield values, space
