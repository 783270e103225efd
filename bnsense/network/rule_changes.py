"""Change a model's rules, and keep its record of several rules and of delays in step with them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from bnsense.errors import error_at
from bnsense.logic.earlier import earlier, is_earlier, split_delay
from bnsense.logic.function import Function
from bnsense.network.chance import Choice
from bnsense.network.model import Model


def delays_in(rules: Iterable[Function]) -> dict[str, int]:
    """Map each node or input whose earlier values these rules read to its longest delay."""
    names = (name for rule in rules for name in rule.names)
    delays: dict[str, int] = {}
    for name, delay in map(split_delay, filter(is_earlier, names)):
        delays[name] = max(delay, delays.get(name, 1))
    return delays


def with_rules(model: Model, rules: Mapping[str, Function]) -> Model:
    """Return the model with just these rules. A node whose rule is replaced has no other rules left."""
    if model.has_plain_rules:
        return replace(model, rules=rules)
    choices = {node: each for node, each in model.choices.items() if rules.get(node) is model.rules[node]}
    return _with_delays_counted(replace(model, rules=rules, choices=choices))


def with_constants(model: Model, constants: Mapping[str, int]) -> Model:
    """Put these constants in every rule, for the earlier values of their names too."""
    if not constants:
        return model
    if model.has_plain_rules:
        return replace(model, rules={bit: rule.fixed(constants) for bit, rule in model.rules.items()})
    return _with_each_rule_changed(model, lambda rule: fixed_at_all_times(rule, constants), {})


def fixed_at_all_times(rule: Function, constants: Mapping[str, int]) -> Function:
    """Replace some names by constants, with whatever delay the rule reads them."""
    sources = {name: split_delay(name)[0] for name in filter(is_earlier, rule.names)}
    in_the_past = {name: constants[source] for name, source in sources.items() if source in constants}
    return rule.fixed(constants).fixed(in_the_past)


def with_switching(model: Model, key: str, *, together: bool) -> Model:
    """Let the nodes with several rules all take the rule of the same number, or each draw its own.

    `key` knows the place of this setting in its file.
    """
    probabilities = {
        tuple(each.probability for each in choice.alternatives) for choice in model.choices.values()
    }
    if together and len(probabilities) != 1:
        cause = "to switch together, some nodes must have several rules, all with the same probabilities"
        raise error_at(key, cause)
    choices = {
        node: choice._replace(owner="" if together else node) for node, choice in model.choices.items()
    }
    rules = {node: choice.as_one_function() for node, choice in choices.items()}
    return replace(model, rules={**model.rules, **rules}, choices=choices)


def renamed(model: Model, names: Mapping[str, str]) -> Model:
    """Give some nodes and inputs of a Boolean model these new names."""

    def new_name(name: str) -> str:
        source, delay = split_delay(name)
        return earlier(names.get(source, source), delay)

    def with_new_names(rule: Function) -> Function:
        return Function(rule.shape, tuple(map(new_name, rule.names)))

    model = _with_each_rule_changed(model, with_new_names, names)
    return replace(model, inputs=tuple(map(new_name, model.inputs)))


def _with_each_rule_changed(
    model: Model, change: Callable[[Function], Function], new_names: Mapping[str, str]
) -> Model:
    rules, choices = {}, {}
    for bit, rule in model.rules.items():
        name = new_names.get(bit, bit)
        if choice := model.choices.get(bit):
            alternatives = tuple(each._replace(rule=change(each.rule)) for each in choice.alternatives)
            choices[name] = Choice(choice.owner and name, alternatives)
            rules[name] = choices[name].as_one_function()
        else:
            rules[name] = change(rule)
    return _with_delays_counted(replace(model, rules=rules, choices=choices))


def _with_delays_counted(model: Model) -> Model:
    if not model.delays:
        return model
    return replace(model, delays=delays_in(model.rules.values()))
