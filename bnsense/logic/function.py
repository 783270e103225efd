"""A Boolean function of named variables: a rule or a sensor."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from bnsense.logic.gates import FALSE, Builder, Shape, variable
from bnsense.logic.printer import template
from bnsense.logic.support import as_literal, support
from bnsense.logic.tokens import spelled

_COPY, _NEGATION = (Builder(1).finish(variable(0) ^ negated) for negated in (0, 1))


@dataclass(frozen=True, slots=True)
class Function:
    """`names` are all that the text mentioned, whether or not they have an effect."""

    shape: Shape
    names: tuple[str, ...]

    @staticmethod
    def of(name: str, negated: bool = False) -> Function:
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

    def text(self, spell: Callable[[str], str] = spelled) -> str:
        return template(self.shape).format(*map(spell, self.names))

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Function({self.text()!r})"
