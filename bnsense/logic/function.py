"""A Boolean function of named variables: a rule or a sensor."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from bnsense.logic.earlier import is_earlier, split_delay
from bnsense.logic.gates import FALSE, Builder, Shape, variable
from bnsense.logic.printer import template
from bnsense.logic.support import as_literal, is_always, support
from bnsense.logic.tokens import spelled

_COPY, _NEGATION = (Builder(1).finish(variable(0) ^ negated) for negated in (0, 1))


@dataclass(frozen=True, slots=True)
class Function:
    """A shape with its names: all that the text mentioned, whether or not they have an effect."""

    shape: Shape
    names: tuple[str, ...]

    @staticmethod
    def of(name: str, negated: bool = False) -> Function:
        """Return the function that copies one name, or negates it."""
        return Function(_NEGATION if negated else _COPY, (name,))

    def regulators(self) -> tuple[str, ...]:
        """Return the functional names: `a | (a & b)` has only `a`."""
        positions = support(self.shape)
        if len(positions) == len(self.names):
            return self.names
        return tuple(self.names[position] for position in positions)

    def literal(self) -> tuple[str, bool] | None:
        """Return (name, negated) if the function only copies or negates one name."""
        found = as_literal(self.shape)
        return found and (self.names[found[0]], found[1])

    def constant(self) -> int | None:
        """Return the function's value if it is constant, and else None."""
        return None if support(self.shape) else self.shape.evaluate([FALSE] * len(self.names))

    def fixed(self, values: Mapping[str, int]) -> Function:
        """Replace some names by constants."""
        if not any(name in values for name in self.names):
            return self
        names = tuple(name for name in self.names if name not in values)
        literals = {name: variable(position) for position, name in enumerate(names)}
        builder = Builder(len(names))
        arguments = [values[name] if name in values else literals[name] for name in self.names]
        return Function(builder.finish(builder.embed(self.shape, arguments)), names)

    def of_conjunctions(self, arguments: Sequence[Sequence[str]]) -> Function:
        """Replace each name by the conjunction of some names."""
        if all(len(names) == 1 and names[0] == name for names, name in zip(arguments, self.names)):
            return self
        literals = {name: variable(place) for place, name in enumerate(dict.fromkeys(chain(*arguments)))}
        builder = Builder(len(literals))
        inputs = [builder.all(map(literals.__getitem__, names)) for names in arguments]
        return Function(builder.finish(builder.embed(self.shape, inputs)), tuple(literals))

    def text(self, spell: Callable[[str], str] = spelled) -> str:
        """Write the function with &, | and !, with each name as `spell` gives it."""
        if is_earlier("".join(self.names)):  # One test for all names keeps a huge file quick to write.
            spell = partial(_with_any_delay, spell=spell)
        return template(self.shape).format(*map(spell, self.names))

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Function({self.text()!r})"


def _with_any_delay(name: str, spell: Callable[[str], str]) -> str:
    source, delay = split_delay(name)
    return spell(source) if delay == 1 else f"{spell(source)}[-{delay}]"


def are_equivalent(first: Function, second: Function) -> bool:
    """Say whether two functions always have the same value."""
    return first == second or not (ever_exceeds(first, second) or ever_exceeds(second, first))


def ever_exceeds(first: Function, second: Function) -> bool:
    """Say whether the first can hold while the second does not."""
    literals = {name: variable(place) for place, name in enumerate(dict.fromkeys(first.names + second.names))}
    builder = Builder(len(literals))
    one = builder.embed(first.shape, map(literals.__getitem__, first.names))
    other = builder.embed(second.shape, map(literals.__getitem__, second.names))
    return not is_always(builder.finish(builder.both(one, other ^ 1)), FALSE)
