"""The variants and the conditions in which each fate occurs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache

from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.network.conditions import Condition
from bnsense.network.fates import Fate, FateValues
from bnsense.network.merging import number_in, selectors
from bnsense.network.variants import Variants, model_of
from bnsense.proofs.trap_spaces.condition_bits import ConditionBits
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.catalogue import having
from bnsense.search.compiled import CompiledProblem

_Finder = Callable[[FateValues, Condition | None], Collection[int]]
"""Returns the numbers of the variants that have a fate, under one condition or else under any."""


class Occurrences:
    """Finds out where fates occur. Without variants, they may be the fates of a `part` of the nodes."""

    def __init__(self, compiled: CompiledProblem, part: Sequence[str] = ()) -> None:
        self._variants, self._conditions = compiled.question.variants, compiled.question.conditions
        if not self._variants:
            self._find = _in_one_model(compiled.projection().through((), (), part))
            return
        projection = compiled.listed_projection(selectors(self._variants))
        if projection.listed is None:
            self._find = _by_solver(projection, self._variants)
        else:
            listed = ListedAttractors(projection, self._variants)
            self._find = lambda fate, condition: listed.fitting(condition, listed.having(fate))

    def added_to(self, fate: Fate) -> Fate:
        """Return the fate with its variants and its conditions, as far as the question has those."""
        values, variants = tuple(fate.values.values()), self._variants
        if not self._conditions:
            assert variants
            return replace(fate, variants=variants.only(sorted(self._find(values, None))).names)
        having_it = {condition.name: self._find(values, condition) for condition in self._conditions}
        fate = replace(fate, conditions=tuple(name for name, numbers in having_it.items() if numbers))
        if not variants:
            return fate
        by_variant = {
            variants.members[number].name: tuple(name for name in having_it if number in having_it[name])
            for number in sorted(set().union(*having_it.values()))
        }
        return replace(fate, variants=tuple(by_variant), conditions_by_variant=by_variant)


def _in_one_model(projection: Projection) -> _Finder:
    variables = SpaceVariables(projection.spaces, Encoding(projection.spaces.budget))

    def find(fate: FateValues, condition: Condition | None) -> Collection[int]:
        assert condition
        if variables.minimal([*variables.under(condition), *having(variables, projection, fate)]) is None:
            return ()
        return (0,)

    return find


def _by_solver(projection: Projection, variants: Variants) -> _Finder:
    variables = SpaceVariables(projection.spaces, Encoding(projection.spaces.budget))

    def find(fate: FateValues, condition: Condition | None) -> Collection[int]:
        assumptions = having(variables, projection, fate)
        if condition:
            assumptions += variables.under(condition)
        return variants_with(variables, projection.spaces.circuit, variants, assumptions)

    return find


def variants_with(
    variables: SpaceVariables, merged: Circuit, variants: Variants, assumptions: Sequence[int]
) -> set[int]:
    """Return the numbers of the variants in which some attractor meets the assumptions."""
    bits = merged.numbers(selectors(variants))
    is_new, found = variables.formula.fresh(), set()
    while (space := variables.minimal([is_new, *assumptions])) is not None:
        found.add(number_in([space[bit] for bit in bits], variants))
        another_variant = [variables.rails[bit][1 - (space[bit] or 0)] for bit in bits]
        variables.formula.add([-is_new, *another_variant])
    variables.formula.add([-is_new])
    return found


class ListedAttractors:
    """The attractors of a projection that are listed, each with the number of its variant."""

    def __init__(self, projection: Projection, variants: Variants) -> None:
        self._spaces, self._variants = projection.spaces, variants
        self._conditions_in = cache(self._conditions_of_a_variant)
        self._with_fate: dict[FateValues, list[tuple[int, Space]]] = defaultdict(list)
        for space in projection.listed or ():
            self._spaces.budget.check_time()
            values = projection.of(space)
            number = number_in(values[projection.input_bits], variants)
            self._with_fate[projection.fate_of(values)].append((number, space))

    def having(self, fate: FateValues) -> Sequence[tuple[int, Space]]:
        """Return those that have this fate."""
        self._spaces.budget.check_time()
        return self._with_fate[fate]

    def fitting(self, condition: Condition | None, attractors: Iterable[tuple[int, Space]]) -> set[int]:
        """Return the numbers of the variants in which one of these fits the condition, if there is one."""
        return {
            number
            for number, space in attractors
            if condition is None or self._conditions_in(number).fits(condition, space)
        }

    def _conditions_of_a_variant(self, number: int) -> ConditionBits:
        """A variant may hold a hidden input, and so overrule what the conditions say of it."""
        circuit, conditions = self._spaces.circuit, self._spaces.rules.conditions
        if not circuit.model.hidden:
            return conditions
        model = model_of(circuit.model, self._variants.members[number])
        return ConditionBits(model, conditions.all, circuit.number)
