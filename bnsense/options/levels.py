"""Say which bits of a Boolean model are the levels of one component."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import pairwise

from bnsense.errors import error_at, located
from bnsense.logic.function import ever_exceeds
from bnsense.network.model import MAX_LEVEL, Model, bit_names
from bnsense.network.problem import Problem
from bnsense.options.model import changed_model
from bnsense.options.question import restricted
from bnsense.phrases import listed
from bnsense.validation import whole_number


def checked_levels(given: Mapping[str, object]) -> dict[str, int]:
    levels = {}
    for name, value in given.items():
        highest = whole_number(value, f'the highest level of "{name}"')
        if not 1 <= highest <= MAX_LEVEL:
            cause = f'the highest level of "{name}" is {highest}, but must be from 1 to {MAX_LEVEL}'
            raise error_at(value, f"{cause}, which is the limit")
        if highest > 1:
            levels[name] = highest
    return levels


def with_levels(model: Model, levels: Mapping[str, int], declared: Container[str] = ()) -> Model:
    """Make components of the bits that belong together.

    An input that no rule reads must be among the `declared`.

    Rules must keep each bit on or below the one before.
    """
    new = {name: highest for name, highest in levels.items() if model.levels.get(name) != highest}
    if not new:
        return model
    rules, inputs = model.stated()
    known = {*rules, *inputs, *model.levels}
    for name, highest in new.items():
        _check_bits(name, highest, known, rules, name in declared)
    result = Model(model.path, rules, levels={**model.levels, **dict(zip(map(str, new), new.values()))})
    together = {bit: rules[bit] for bit in result.bits(result.nodes)}
    result = replace(result, rules=together, inputs=result.components(inputs))
    for name in (name for name in new if name in result.node_set):
        for lower, upper in pairwise(map(result.on_levels, result.rules_of(name))):
            if ever_exceeds(upper, lower):
                hint = f'`{name}_bk` must mean "{name} is at level k or above"'
                raise error_at(name, f'the rules of "{name}" can turn a bit on above one that is off', hint)
    return changed_model(result, (), {}, model.input_mode) if result.rules or model.hidden else result


def in_components(problem: Problem) -> Problem:
    """Restate what the question says of bits that have just become levels, for their components.

    A component is measured whole. So it is a candidate only if all its bits are, and costs as its dearest.
    """
    model, question = problem.model, problem.question
    named = [*question.targets, *question.exclude, *(question.candidates or ()), *question.costs]
    bits = [name for name in dict.fromkeys(named) if name in model.thresholds]
    costs = {name: cost for name, cost in question.costs.items() if name not in bits}
    for name in model.components(bit for bit in bits if bit in question.costs):
        costs[name] = max(question.costs[bit] for bit in model.bits([name]) if bit in question.costs)
    if (candidates := question.candidates) is not None:
        allowed = set(model.bits(candidates))
        whole = (name for name in model.components(candidates) if allowed.issuperset(model.bits([name])))
        question = replace(question, candidates=tuple(whole))
    targets, exclude = model.components(question.targets), model.components(question.exclude)
    question = restricted(replace(question, targets=targets, exclude=exclude, costs=costs), model)
    doubt = f"what is asked of {listed(bits)} now holds for all levels of {listed(model.components(bits))}"
    return replace(problem, question=question).with_warnings([located(doubt, model.path)] if bits else [])


def _check_bits(
    name: str, highest: int, known: Container[str], rules: Container[str], is_declared: bool
) -> None:
    bits = bit_names(name, highest)
    if name in known or f"{name}_b{highest + 1}" in known:
        taken = name if name in known else f"{name}_b{highest + 1}"
        cause = f'"{name}" cannot have the levels 0 to {highest}, because the model has "{taken}"'
        raise error_at(name, cause)
    ruled = [bit in rules for bit in bits]
    is_input = not any(ruled) and (is_declared or any(bit in known for bit in bits))
    if not all(ruled) and not is_input:
        cause = f'the levels of "{name}" need the bits {", ".join(bits)}, each with a rule or none'
        raise error_at(name, cause)
