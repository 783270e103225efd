"""All variants of a model as one network.

A few extra nodes, the selectors, keep their values and spell the number of a variant in binary. Each rule
that differs among the variants picks its form by them. So the attractors of the merged network are just those
of all variants, each with its number. A number that no variant has stands for the first.

A rule that replaces another gets a node of its own, and so does each set of variants. Those nodes lie on no
new cycle, and so change no minimal trap space. They keep each rule small, and keep the signs of its names.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from bnsense.logic.compact import is_narrow
from bnsense.logic.function import Function
from bnsense.logic.gates import FALSE, TRUE, Builder, variable
from bnsense.logic.solvers.bitsets import as_bits
from bnsense.logic.solvers.budget import Budget
from bnsense.network.model import Model
from bnsense.network.variants import CONSTANTS, Variants, changed_rules, held_bits

# No node can have a name that starts so.
_MARK = "\0"
_ANY_VARIANT = f"{_MARK}variant"


def is_selector(name: str) -> bool:
    """Say whether a name is that of a selector, and not of a user's node or input."""
    return name.startswith(f"{_MARK}selector")


def selectors(variants: Variants) -> tuple[str, ...]:
    """Return the names of the selectors, the lowest bit first."""
    return tuple(f"{_MARK}selector {place}" for place in range((len(variants) - 1).bit_length()))


def code_of(number: int, variants: Variants) -> list[int]:
    """Return the selectors' values for the variant of this number."""
    return [(number >> place) & 1 for place in range((len(variants) - 1).bit_length())]


def number_in(code: Sequence[int | None], variants: Variants) -> int:
    """Return the number of the variant that these values of the selectors stand for."""
    number = as_bits(place for place, value in enumerate(code) if value)
    return number if number < len(variants) else 0


def with_selectors(model: Model, variants: Variants) -> Model:
    """Add the selectors after the model's own nodes, which keep their places. No rule reads them yet."""
    names = selectors(variants)
    rules = {**model.rules, **{name: Function.of(name) for name in names}}
    return replace(model, rules=rules, helpers=(*model.helpers, *names))


def merged(model: Model, variants: Variants, budget: Budget) -> Model:
    """Return the one network. All that is added comes after the model's own nodes, and is a helper."""
    forms: dict[str, dict[Function, list[int]]] = defaultdict(lambda: defaultdict(list))
    holders: dict[str, list[int]] = defaultdict(list)
    for number, variant in enumerate(variants.members):
        budget.check_time()
        for bit in held_bits(model, variant):
            holders[bit].append(number)
        for bit, rule in changed_rules(model, variant).items():
            if rule is not model.rules[bit] and rule != model.rules[bit]:
                forms[bit][rule].append(number)
    merger, base = _Merger(variants, budget), with_selectors(model, variants)
    rules = {bit: merger.rule(model.rules[bit], its_forms) for bit, its_forms in forms.items()}
    held_when = {bit: merger.is_among(numbers) for bit, numbers in holders.items()}
    return replace(
        base,
        rules={**base.rules, **rules, **merger.helpers},
        helpers=(*base.helpers, *merger.helpers),
        held_when=held_when,
    )


def with_every_edge(model: Model, variants: Variants, budget: Budget) -> Model:
    """Return a model whose wiring holds that of every variant. Its rules mean nothing.

    Each also reads one more input, since a node that only copies another may not do so in every variant.
    Once time is up, every name in a rule counts, whether or not it has an effect.
    """
    distinct = {bit: {id(rule): rule} for bit, rule in model.rules.items()}
    for variant in variants.members if variants.is_ensemble else ():
        for bit, rule in changed_rules(model, variant).items():
            distinct[bit][id(rule)] = rule
    rules = {}
    for bit, its_forms in distinct.items():
        regulators: list[str] = []
        for rule in map(model.on_levels, its_forms.values()):
            regulators += rule.regulators() if budget.has_time() or is_narrow(rule.shape) else rule.names
        rules[bit] = Function.of(bit).of_conjunctions([list(dict.fromkeys([*regulators, _ANY_VARIANT]))])
    return replace(model, rules=rules, inputs=(*model.inputs, _ANY_VARIANT))


class _Merger:
    def __init__(self, variants: Variants, budget: Budget) -> None:
        self._budget = budget
        self.helpers: dict[str, Function] = {}
        self._selectors, self._size = selectors(variants), len(variants)
        self._names: dict[object, str] = {}

    def rule(self, usual: Function, forms: Mapping[Function, Sequence[int]]) -> Function:
        """Return `usual` unless one of these variants is selected, and else that variant's form."""
        departs = self.is_among([number for numbers in forms.values() for number in numbers])
        terms = [
            [self.is_among(numbers), *([] if form == CONSTANTS[1] else [self._helper(form, form)])]
            for form, numbers in forms.items()
            if form != CONSTANTS[0]
        ]
        names = tuple(dict.fromkeys([*usual.names, departs, *(name for term in terms for name in term)]))
        literals = {name: variable(place) for place, name in enumerate(names)}
        builder = Builder(len(names))
        as_usual = builder.embed(usual.shape, map(literals.__getitem__, usual.names))
        # If all that depart are on, the rule need not say that the others are as usual.
        if terms != [[departs]]:
            as_usual = builder.both(as_usual, literals[departs] ^ 1)
        otherwise = (builder.all(map(literals.__getitem__, term)) for term in terms)
        return Function(builder.finish(builder.any([as_usual, *otherwise])), names)

    def _helper(self, key: object, rule: Function) -> str:
        if key not in self._names:
            self._names[key] = f"{_MARK}helper {len(self.helpers)}"
            self.helpers[self._names[key]] = rule
        return self._names[key]

    def is_among(self, numbers: Collection[int]) -> str:
        """Return the helper that is on in just the variants of these numbers."""
        self._budget.check_time()
        key = frozenset(numbers)
        if key in self._names:
            return self._names[key]
        unused = range(self._size, 1 << len(self._selectors)) if 0 in key else ()
        builder = Builder(len(self._selectors))
        root = self._decision([*key, *unused], len(self._selectors), builder)
        return self._helper(key, Function(builder.finish(root), self._selectors))

    def _decision(self, numbers: Sequence[int], bits: int, builder: Builder) -> int:
        """Return the literal which says that the lowest so many selectors spell one of these numbers."""
        if len(numbers) in (0, 1 << bits):
            return TRUE if numbers else FALSE
        top = bits - 1
        low, high = (
            self._decision([number for number in numbers if (number >> top) & 1 == value], top, builder)
            for value in (0, 1)
        )
        return builder.either(builder.both(variable(top) ^ 1, low), builder.both(variable(top), high))
