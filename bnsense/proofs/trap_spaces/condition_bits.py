"""What the conditions of an experiment require of the bits of a space, at hand or in a formula."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bnsense.logic.solvers.formula import Formula
from bnsense.network.conditions import Condition, Conditions
from bnsense.network.model import Model

_Rails = Sequence[tuple[int, int]]


class ConditionBits:
    """The conditions in the bits of one model, each of which has its `number`.

    If the inputs are hidden, a variant may hold one of them. A condition then asks nothing of that input.
    """

    def __init__(self, model: Model, conditions: Conditions, number: Mapping[str, int]) -> None:
        self.all = conditions
        self._required = {
            each.name: [(number[bit], value) for bit, value in each.bits(model).items()]
            for each in conditions
        }
        self._held_when = {number[bit]: number[helper] for bit, helper in model.held_when.items() if helper}

    def fits(self, condition: Condition, space: Sequence[int | None]) -> bool:
        """Say whether a trap space fits this condition."""
        others = (bit for bit, value in self._required[condition.name] if space[bit] != value)
        return all(bit in self._held_when and space[self._held_when[bit]] for bit in others)

    def some_fits(self, space: Sequence[int | None]) -> bool:
        """Say whether a trap space fits some condition, or there are none."""
        return not self.all or any(self.fits(condition, space) for condition in self.all)

    def literals(self, condition: Condition, formula: Formula, rails: _Rails) -> list[int]:
        """Return literals which together say that a space fits this condition."""
        literals = []
        for bit, value in self._required[condition.name]:
            is_otherwise = rails[bit][1 - value]
            if bit in self._held_when:
                is_not_held = rails[self._held_when[bit]][0]
                is_otherwise = formula.both(is_otherwise, is_not_held)
            literals.append(-is_otherwise)
        return literals

    def shared_by(self, formula: Formula, spaces: Sequence[_Rails]) -> int:
        """Return a literal that, once assumed, makes all these spaces fit one and the same condition."""
        choices = []
        for condition in self.all:
            formula.budget.check_time()
            choices.append(is_chosen := formula.fresh())
            for rails in spaces:
                for literal in self.literals(condition, formula, rails):
                    formula.add([-is_chosen, literal])
        return formula.some(choices)
