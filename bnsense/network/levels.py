"""Say which bits of a Boolean model are the levels of one component."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from bnsense.errors import Error, error_at, listed, located, whole_number
from bnsense.logic.function import Function, are_equivalent, ever_exceeds
from bnsense.network.model import MAX_LEVEL, Model, bit_names
from bnsense.network.options import changed_model, restricted
from bnsense.network.problem import Problem

# A suggestion can be pasted only if it is whole, and no published model that we know has more.
_MOST_SUGGESTED = 200


def checked_levels(given: Mapping[str, object]) -> dict[str, int]:
    """Check the highest levels that a spec gives, and return those above 1."""
    levels = {}
    for name, value in given.items():
        highest = whole_number(value, f'the highest level of "{name}"')
        if not 1 <= highest <= MAX_LEVEL:
            cause = f'the highest level of "{name}" is {highest}, but must be from 1 to {MAX_LEVEL}'
            raise error_at(value, f"{cause}, which is the limit")
        if highest > 1:
            levels[name] = highest
    return levels


def bit_name_warnings(model: Model) -> Iterator[str]:
    """Point to `levels` if names such as X_b1 and X_b2 are read as Boolean nodes of their own."""
    names = [*model.nodes, *model.inputs]
    stems = [name.removesuffix("_b2") for name in names if name.endswith("_b2")]
    known = set(names) if stems else set()
    levels = [
        f"{stem}: {max(level for level in range(2, MAX_LEVEL + 1) if f'{stem}_b{level}' in known)}"
        for stem in stems
        if f"{stem}_b1" in known and stem not in known
    ]
    if levels:
        stem = levels[0].rpartition(":")[0]
        message = (
            f"{stem}_b1 and {stem}_b2 look like the levels of one node, but are read as Boolean nodes, which "
            f"may mean more to measure; to read them as levels, write a YAML spec with `model:` and this "
            f"file, and `levels: {{{listed(levels, _MOST_SUGGESTED)}}}`"
        )
        yield located(message, model.path)


def with_levels(problem: Problem, levels: Mapping[str, int], declared: Container[str] = ()) -> Problem:
    """Make components of the bits that belong together.

    An input that no rule reads must be among the `declared`.

    Rules must keep each bit on or below the one before.
    """
    model = problem.model
    stated, inputs = model.stated()
    rules, known = dict(stated), {*stated, *inputs, *model.levels}
    levels = {_with_prefix(name, highest, known): highest for name, highest in levels.items()}
    new = {name: highest for name, highest in levels.items() if model.levels.get(name) != highest}
    if not new:
        return problem
    for name, highest in new.items():
        _check_bits(name, highest, known, rules, name in declared)
        _refuse_chance_and_delays(name, highest, model)
    result = Model(model.path, rules, levels={**model.levels, **dict(zip(map(str, new), new.values()))})
    held = [bit for name in new for bit in _settle_input_bits(name, result, rules)]
    result = replace(result, rules={bit: rules[bit] for bit in result.bits(result.components(rules))})
    inputs = result.components(name for name in inputs if name not in rules)
    result = replace(
        result,
        inputs=inputs,
        fixed=model.fixed,
        freed=model.freed,
        disturbances=result.components(model.disturbances),
        choices=model.choices,
        delays=model.delays,
    )
    for name in new:
        if name not in result.node_set:
            continue
        for lower, upper in pairwise(map(result.on_levels, result.rules_of(name))):
            if ever_exceeds(upper, lower):
                hint = f'`{name}_bk` must mean "{name} is at level k or above"'
                raise error_at(name, f'the rules of "{name}" can turn a bit on above one that is off', hint)
    if result.rules or model.hidden:
        result = changed_model(result, (), {}, model.input_mode)
    message = f"these bits of nodes have no rule, and are taken to keep their values: {listed(held)}"
    return replace(problem, model=result).with_warnings([located(message, model.path)] if held else [])


def _refuse_chance_and_delays(name: str, highest: int, model: Model) -> None:
    for bit in bit_names(name, highest):
        if bit in model.choices:
            raise error_at(name, f'"{name}" has levels, and only a Boolean node can have several rules')
        if bit in model.delays:
            raise error_at(name, f'"{name}" has levels, and only a Boolean name can be read with a delay')


def _with_prefix(name: str, highest: int, known: Container[str]) -> str:
    """Put back Biodivine's `v_`, if the model has the bits only with it."""
    bits = [name, *bit_names(name, highest)]
    is_short = not any(bit in known for bit in bits) and any(f"v_{bit}" in known for bit in bits)
    return f"v_{name}" if is_short else name


def _settle_input_bits(name: str, model: Model, rules: dict[str, Function]) -> list[str]:
    """Change the rules so that all bits of a component have one, or none. Return the bits that gain one.

    Biodivine drops the rule of a bit that only keeps its value. If the other bits keep theirs too, the whole
    component is an input. Otherwise it is a node, and those bits get their rule back.
    """
    bits = model.bits([name])
    without_rule = [bit for bit in bits if bit not in rules]
    ruled = [bit for bit in bits if bit in rules]
    if not without_rule:
        return []

    def keeps_its_value(bit: str) -> bool:
        before, after = model.on_levels(Function.of(bit)), model.on_levels(rules[bit])
        return are_equivalent(before, after)

    if all(map(keeps_its_value, ruled)):
        for bit in ruled:
            del rules[bit]
        return []
    rules |= {bit: Function.of(bit) for bit in without_rule}
    return without_rule


def in_components(problem: Problem) -> Problem:
    """Restate what the question says of bits that have just become levels, for their components.

    A component is measured whole. So it is a candidate only if all its bits are, and costs as its dearest.
    """
    model, question = problem.model, problem.question
    for part in filter(None, [*question.conditions, question.start]):
        if bits := [name for name in part.levels if name in model.thresholds]:
            cause = f"the start or a condition names {listed(bits)}, which now are levels of other names"
            raise Error(cause, hint="give the levels together with the model's own file")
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
    message = f"the setting for {listed(bits)} now holds for all levels of {listed(model.components(bits))}"
    return replace(problem, question=question).with_warnings([located(message, model.path)] if bits else [])


def _check_bits(
    name: str, highest: int, known: Container[str], rules: Container[str], is_declared: bool
) -> None:
    bits = bit_names(name, highest)
    if name in known or f"{name}_b{highest + 1}" in known:
        taken = name if name in known else f"{name}_b{highest + 1}"
        cause = f'"{name}" cannot have the levels 0 to {highest}, because the model has "{taken}"'
        raise error_at(name, cause)
    is_input = not any(bit in rules for bit in bits) and (is_declared or any(bit in known for bit in bits))
    if not is_input and not all(bit in known for bit in bits):
        raise error_at(name, f'the levels of "{name}" need the bits {", ".join(bits)}')
