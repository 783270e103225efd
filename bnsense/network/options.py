"""Apply a spec's keys, the flags or the keywords to a problem. That happens here, and nowhere else.

A single value replaces the one before, and a list adds to it. Nothing that an option says of a name is
dropped while that name is in the model. So the question is the same whether its parts come together or one
after another.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypedDict

from bnsense.errors import Error, Placed, Warn, error_at, listed, located, one_of, unknown, whole_number
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import is_printable, tokenize
from bnsense.messages import Message, Note, Option, bare_name
from bnsense.network.goals import GOALS
from bnsense.network.model import INPUT_MODES, InputMode, Model
from bnsense.network.names import Bits, Names, each, full_name, levels_in, names_in
from bnsense.network.problem import (
    COUPLINGS,
    MAX_SPARE,
    MAX_STIMULUS_STEPS,
    Path,
    Problem,
    Question,
    Stimulus,
)
from bnsense.network.rule_changes import with_constants, with_rules
from bnsense.network.sensors import Sensor, Sensors, check_sensor_name, node_sensor, sensor_names
from bnsense.network.treatments import check_regulations, treated_names
from bnsense.network.variants import CONSTANTS

Expressions = Names | Mapping[str, str]
_FORM = "write NAME=RULE, as in 'Erythroid=GATA1 & EKLF'"
Cost = int | float | Fraction | str
_NUMBER = re.compile(
    r"[-+]?(?:(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d\d?)?|\d{1,30}/0*[1-9]\d{0,30})"
)


class ModelOptions(TypedDict, total=False):
    """The options that change a model or its sensors, each named like its flag."""

    observe: Names
    sensor: Expressions
    input: Names
    held_as_inputs: bool
    input_mode: InputMode | None
    disturbances: Names
    fix: Bits


class Options(ModelOptions, total=False):
    """The options of the model together with those of the question."""

    goal: str | None
    max_steps: int | str | None
    target: Names
    fate: Expressions
    exclude: Names
    candidates: Names | None
    costs: Mapping[str, Cost] | None
    best_effort: bool
    spare: int | str | None


def apply_options(problem: Problem, options: Options) -> Problem:
    """Return the problem as these options change it, or refuse a value that does not fit it."""
    if fate := options.get("fate"):
        fates = _more_fates(problem.question.fates, fate, problem.model)
        problem = replace(problem, question=replace(problem.question, fates=fates))
    problem = _with_model_options(problem, options)
    for name in problem.question.fates:
        _check_name(name, [sensor.name for sensor in problem.sensors])
    question = _question(problem.question, problem.model, options)
    return replace(problem, question=question, has_a_goal=problem.has_a_goal or bool(options.get("goal")))


def _with_model_options(problem: Problem, options: ModelOptions) -> Problem:
    model, mode = problem.model, options.get("input_mode")
    mode = model.input_mode if mode is None else one_of(mode, INPUT_MODES, "the input mode")
    changes = "observe", "sensor", "input", "held_as_inputs", "disturbances", "fix"
    if mode == model.input_mode and not any(map(options.get, changes)):
        return problem
    known = _names(model)
    fixed = _newly_fixed(options.get("fix", ()), model)
    inputs = names_in(options.get("input", ()), known, "the inputs")
    for name in model.fixed.keys() & inputs:
        hint = "start again from the model in which it is not fixed"
        raise Error(f'"{name}" is fixed already, and so cannot be an input', hint=hint)
    disturbances = _checked_disturbances(options.get("disturbances", ()), inputs, fixed, model)
    inputs += disturbances
    have_rules = set(model.components(model.stated()[0])) if inputs else set()
    freed = tuple(dict.fromkeys([*model.freed, *(name for name in inputs if name in have_rules)]))
    inputs += model.held if options.get("held_as_inputs") else ()
    observe = names_in(options.get("observe", ()), known, "the outputs")
    sensors = _more_sensors(problem.sensors, observe, options.get("sensor", ()), known, model)
    question = problem.question
    treated = treated_names(question.treatments)
    staying = {name: level for name, level in fixed.items() if name in treated}
    leaving = {name: level for name, level in fixed.items() if name not in treated}
    if leaving:
        sensors, constants = _fixed_sensors(model, sensors, leaving), fixed_bits(model, leaving)
        fates = {name: rule.fixed(constants) for name, rule in question.fates.items()}
        question = replace(question, fates=fates)
    model = _with_constant_rules(replace(model, freed=freed), staying)
    inputs = [name for name in inputs if name not in staying]
    model = changed_model(model, inputs, leaving, mode, disturbances)
    check_regulations(question.treatments, model)
    return replace(problem, model=model, sensors=sensors, question=restricted(question, model))


def _checked_disturbances(
    given: Names, new_inputs: Container[str], fixed: Container[str], model: Model
) -> list[str]:
    """Read the names of disturbances. A node that only keeps its value is how many tools write an input."""
    names = names_in(given, model.all_names, "the disturbances", "input")
    for name in names:
        if name in fixed or name in model.fixed:
            raise Error(
                f'"{name}" cannot be both fixed and a disturbance', hint="drop it from one of the two"
            )
        if name in model.node_set and name not in model.held and name not in new_inputs:
            hint = Message("to drop its rule, name it with ", Option("input"), " too")
            raise Error(f'the disturbance "{name}" is a node with a rule, and no input', hint=hint)
    return names


def _with_constant_rules(model: Model, fixed: Mapping[str, int]) -> Model:
    """Fix names that a treatment changes. They stay as nodes, so that the other rules still read them."""
    if not fixed:
        return model
    constants = {bit: CONSTANTS[value] for bit, value in fixed_bits(model, fixed).items()}
    return replace(
        with_rules(model, {**model.rules, **constants}),
        inputs=tuple(name for name in model.inputs if name not in fixed),
        disturbances=tuple(name for name in model.disturbances if name not in fixed),
        hidden=tuple(name for name in model.hidden if name not in fixed),
        fixed={**model.fixed, **fixed},
    )


def with_fixed_levels_in_the_rules(problem: Problem) -> Problem:
    """Put constants for the fixed names that rules have gone on reading for the sake of a treatment."""
    model = problem.model
    staying = {name: level for name, level in model.fixed.items() if name in model.node_set}
    if not staying:
        return problem
    return replace(problem, model=with_constants(model, fixed_bits(model, staying)))


def _newly_fixed(given: Bits, model: Model) -> dict[str, int]:
    """Read the names to fix. One that is fixed already has left the rules, and can only keep its level."""
    fixed = levels_in(given, model, model.all_names, "fix")
    for name, level in fixed.items():
        if model.fixed.get(name, level) != level:
            cause = f'"{name}" is fixed at {model.fixed[name]} already, and so cannot be fixed at {level}'
            raise Error(cause, hint="start again from the model in which it is not fixed")
    return {name: level for name, level in fixed.items() if name not in model.fixed}


def _question(question: Question, model: Model, options: Options) -> Question:
    """Apply the options of the question. They may name a fixed node, so one list serves every knock-out."""

    def extended(before: tuple[str, ...] | None, given: Names, role: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*(before or ()), *names_in(given, model.all_names, role, "node")]))

    if (goal := options.get("goal")) is not None:
        question = replace(question, goal=one_of(goal, GOALS, "the goal"))
    if (max_steps := options.get("max_steps")) is not None:
        question = replace(question, max_steps=whole_number(max_steps, bare_name("max_steps")))
    if target := options.get("target"):
        question = replace(question, targets=extended(question.targets, target, "the targets"))
    if exclude := options.get("exclude"):
        question = replace(question, exclude=extended(question.exclude, exclude, "exclude"))
    if (candidates := options.get("candidates")) is not None:
        question = replace(question, candidates=extended(question.candidates, candidates, "candidates"))
    if costs := options.get("costs"):
        question = replace(question, costs={**question.costs, **_checked_costs(costs, model.all_names)})
    if options.get("best_effort"):
        question = replace(question, best_effort=True)
    if (spare := options.get("spare")) is not None:
        question = replace(question, spare=_checked_spare(spare))
    return restricted(question, model) if model.fixed else question


def _checked_spare(given: int | str) -> int:
    spare = whole_number(given, "the number of spare markers")
    if spare > MAX_SPARE:
        raise error_at(given, f"{spare:,} spare markers are more than {MAX_SPARE}, which is the limit")
    return spare


def _names(model: Model) -> Collection[str]:
    return dict.fromkeys(model.nodes + model.inputs)


def changed_model(
    model: Model,
    inputs: Iterable[str],
    fixed: Mapping[str, int],
    input_mode: InputMode,
    disturbances: Iterable[str] = (),
) -> Model:
    """Make these names inputs, and some of them disturbances. Replace the fixed ones by constants."""
    rules, stated = model.stated()
    declared = dict.fromkeys([*stated, *inputs])
    unrecorded = dict.fromkeys(name for name in (*model.disturbances, *disturbances) if name not in fixed)
    remaining = tuple(name for name in declared if name not in fixed and name not in unrecorded)
    dropped = set(model.bits([*declared, *fixed]))
    if any(bit in rules for bit in dropped):
        rules = {bit: rule for bit, rule in rules.items() if bit not in dropped}
    hidden = remaining if input_mode == "hidden" else ()
    if hidden:
        rules, remaining = {**rules, **{bit: Function.of(bit) for bit in model.bits(hidden)}}, ()
    if not rules:
        raise Error("no node is left, because every one is fixed or is an input")
    levels = {name: highest for name, highest in model.levels.items() if name not in fixed}
    all_fixed = {**model.fixed, **fixed}
    return replace(
        with_constants(with_rules(model, rules), fixed_bits(model, fixed)),
        inputs=(*remaining, *unrecorded),
        input_mode=input_mode,
        hidden=hidden,
        levels=levels,
        fixed=all_fixed,
        disturbances=tuple(unrecorded),
    )


def fixed_bits(model: Model, fixed: Mapping[str, int]) -> dict[str, int]:
    """Turn a level for each of some components into a value for each of their bits."""
    return {
        bit: int(value > below)
        for name, value in fixed.items()
        for below, bit in enumerate(model.bits([name]))
    }


def _fixed_sensors(model: Model, sensors: Sensors, fixed: Mapping[str, int]) -> Sensors:
    """Put constants for the fixed names. A sensor on a fixed level has nothing left to read, and goes."""
    constants = fixed_bits(model, fixed)
    fixed_levels = fixed.keys() & model.levels.keys()
    kept = (sensor for sensor in sensors if fixed_levels.isdisjoint(sensor.function.names))
    return tuple(Sensor(sensor.name, sensor.function.fixed(constants)) for sensor in kept)


def _more_sensors(
    existing: Sensors, observe: Iterable[str], given: Expressions, known: Collection[str], model: Model
) -> Sensors:
    """Add a sensor on each observed node, and the logic sensors that are given as expressions."""
    sensors = {sensor.name: sensor for sensor in existing}
    for node in observe:
        sensors.setdefault(node, node_sensor(node))
    pairs = _named_texts(given)
    fresh = sensor_names(known, sensors, dict(pairs))
    readable = {*known, *model.thresholds} if model.levels else known
    for name, text in pairs:
        function = _function_in(text, "sensor", readable, model)
        literal = function.literal()
        plain = literal[0] if literal and not literal[1] else None
        name = name or plain or next(fresh)
        check_sensor_name(name, function, readable)
        sensor = Sensor(str(name), function)
        if sensors.setdefault(sensor.name, sensor) != sensor and name != plain:
            raise error_at(name, f'two different sensors are named "{name}"')
    return tuple(sensors.values())


def _named_texts(given: Expressions) -> list[tuple[str, str]]:
    """Return each expression with its name, which is "" if it has none."""
    return list(given.items() if isinstance(given, Mapping) else map(_name_and_text, each(given)))


def _name_and_text(item: str) -> tuple[str, str]:
    match = re.fullmatch(r"([^=]*)=(?!>)(.*)", item, re.DOTALL)
    return (match[1].strip(), match[2]) if match else ("", item)


def _function_in(text: str, role: str, known: Collection[str], model: Model) -> Function:
    """Read the rule of a "sensor" or a "fate". Only a sensor may be the level of a multi-valued node."""
    where = f'the {role} "{text}"'
    try:
        function = parse(text, {word for word in tokenize(text) if full_name(word, known) in known})
    except ExpressionError as fault:
        raise error_at(text, f"in {where}: {fault.cause}", fault.hint) from None
    function = function.of_conjunctions([[full_name(name, known)] for name in function.names])
    for name in function.names:
        if name not in known:
            raise error_at(text, unknown(name, known, where).cause)
        reads_level = role == "sensor" and len(function.names) == 1 and function.literal() == (name, False)
        if name in model.levels and not reads_level:
            hint = f"write {name}_b2 for {name} ≥ 2, and so on"
            raise error_at(text, f'in {where}: "{name}" has levels, and is neither true nor false', hint)
    return function


def _more_fates(existing: Mapping[str, Function], given: Expressions, model: Model) -> dict[str, Function]:
    """Add named fates. One that is named again gets the new rule."""
    known = dict.fromkeys([*model.nodes, *model.inputs, *model.thresholds])
    fates: dict[str, Function] = {}
    for name, text in _named_texts(given):
        if not name.strip() or not text.strip():
            raise error_at(text, f'the fate "{name or text}" needs a name and a rule', _FORM)
        if not is_printable(name):
            raise error_at(name, f'the fate name "{name}" holds a control character')
        _check_name(name, known)
        rule = _function_in(text, "fate", known, model)
        if fates.setdefault(str(name), rule).text() != rule.text():
            raise error_at(name, f'two different fates are named "{name}"')
    return {**existing, **fates}


def _check_name(name: str, taken: Container[str]) -> None:
    """Refuse the name of a fate if it is taken."""
    if name in taken:
        hint = Message("rename the fate; to ask about a node itself, use ", Option("target"))
        raise error_at(name, f'the fate "{name}" has the name of a node, an input or a sensor', hint)


def _checked_costs(given: Mapping[str, Cost], known: Collection[str]) -> dict[str, Fraction]:
    """Return each cost as an exact fraction, or refuse an unknown node or a cost that is negative."""
    costs = {}
    for node, value in given.items():
        node = full_name(node, known)
        if node not in known:
            raise unknown(node, known, "the costs", "node")
        if not _NUMBER.fullmatch(str(value).strip()):
            hint = "write 3, 2.5 or 1/3"
            if "inf" in str(value).lower():
                hint = Message("to forbid a node, use ", Option("exclude"))
            raise error_at(value, f'the cost of "{node}" is not a number: "{value}"', hint)
        cost = costs[str(node)] = Fraction(str(value))
        if cost < 0:
            raise error_at(value, f'the cost of "{node}" is negative: {value}')
    return costs


def with_paths(problem: Problem, paths: Iterable[Iterable[str]], couplings: Mapping[str, str]) -> Problem:
    """Return the problem with desired observed paths, and couplings for single pinned nodes."""
    rules = problem.model.rules
    seen: set[str] = set()
    checked: list[Path] = []
    for path in paths:
        nodes = []
        for node in (full_name(name, rules) for name in path):
            if node not in rules:
                raise unknown(node, rules, "paths", "node")
            if node in seen:
                raise error_at(node, f'"{node}" occurs twice in the paths', "paths must be disjoint")
            seen.add(node)
            nodes.append(str(node))
        if nodes:
            checked.append(tuple(nodes))
    names_in(couplings, rules, "couplings", "node")
    chosen = {
        str(full_name(node, rules)): one_of(way, COUPLINGS, f'the coupling of "{node}"')
        for node, way in couplings.items()
    }
    return replace(problem, question=replace(problem.question, paths=tuple(checked), couplings=chosen))


def restricted(question: Question, model: Model) -> Question:
    """Drop from a question the names that have left the model, and from its paths those that are no nodes."""
    known = {*model.nodes, *model.inputs}

    def kept(names: Iterable[str], among: Container[str] = known) -> tuple[str, ...]:
        return tuple(name for name in names if name in among)

    return replace(
        question,
        stimulus=_kept_stimulus(question.stimulus, model),
        conditions=tuple(each.restricted_to(model) for each in question.conditions),
        start=question.start and question.start.restricted_to(model),
        exclude=kept(question.exclude),
        candidates=None if question.candidates is None else kept(question.candidates),
        costs={node: question.costs[node] for node in kept(question.costs)},
        paths=tuple(filter(None, (kept(path, model.rules) for path in question.paths))),
        couplings={node: question.couplings[node] for node in kept(question.couplings, model.rules)},
    )


def check_targets(problem: Problem) -> None:
    """Refuse a target that is an input."""
    for name in problem.question.targets:
        if name in problem.model.inputs:
            hint = Message(
                "name a node; or, if the inputs are not known, use ", Option("input_mode", "hidden")
            )
            why = "no part of the state" if name in problem.model.unknown_inputs else "known"
            raise Error(f'the target "{name}" is an input, and inputs are {why}', hint=hint)


def with_fixed_targets_known(problem: Problem, is_snapshot: bool, warn: Warn) -> Problem:
    """Let a target that is fixed count as known.

    In a snapshot it stays as a node with a constant rule, so that each fate has its value. A run would
    leave the start of such a node open, so there the target is dropped. If no other is left, it is measured.
    """
    model, targets = problem.model, problem.question.targets
    treated = treated_names(problem.question.treatments)
    fixed = {name: model.fixed[name] for name in targets if name in model.fixed and name not in treated}
    if not fixed:
        return problem
    for name, level in fixed.items():
        warn(Note(located(f'the target "{name}" is fixed, and so is known to be {level}', model.path)))
    others = tuple(name for name in targets if name not in fixed)
    if not is_snapshot and others:
        return replace(problem, question=replace(problem.question, targets=others))
    model = replace(
        model, levels={**{name: level for name, level in fixed.items() if level > 1}, **model.levels}
    )
    constants = {bit: CONSTANTS[value] for bit, value in fixed_bits(model, fixed).items()}
    model = replace(model, rules={**constants, **model.rules})
    if is_snapshot:
        return replace(problem, model=model)
    # A sensor that was on such a target has become a constant, and must read the node again.
    sensors = tuple(
        node_sensor(sensor.name) if sensor.name in fixed else sensor for sensor in problem.sensors
    )
    return replace(problem, model=model, sensors=_more_sensors(sensors, fixed, (), (), model))


def mode_for_a_stimulus(mode: str | None) -> InputMode:
    """Return the input mode that a stimulus implies, or refuse another one that was given."""
    if mode is not None and one_of(mode, INPUT_MODES, "the input mode") != "chosen":
        cause = f"a stimulus needs the input mode chosen, and the mode here is {mode}"
        raise error_at(mode, cause, "leave out one of the two")
    return "chosen"


def checked_stimulus(rows: Sequence[Mapping[str, int | str]], model: Model, key: str, hint: str) -> Stimulus:
    """Check that each step gives every input a level. `key` knows the place of the stimulus in its file."""
    if len(rows) > MAX_STIMULUS_STEPS + 1:
        raise error_at(key, f"the stimulus is longer than {MAX_STIMULUS_STEPS:,} steps, which is the limit")
    inputs, stimulus = dict.fromkeys(model.known_inputs), []
    for step, row in enumerate(rows):
        for name in model.disturbances:
            if name in row:
                raise error_at(key, f'"{name}" is a disturbance, so no stimulus can set it')
        levels = levels_in(row, model, inputs, "the stimulus", "input")
        if missing := [name for name in inputs if name not in levels]:
            cause = f"the stimulus has no value for {listed(missing)} at step {step}"
            first = next(iter(row), key)
            raise error_at(first if isinstance(first, Placed) else key, cause, hint)
        stimulus.append({name: levels[name] for name in inputs})
    return tuple(stimulus)


def _kept_stimulus(stimulus: Stimulus, model: Model) -> Stimulus:
    """Return what is left of a stimulus for a changed model. It is dropped if it no longer says it all."""
    inputs = model.known_inputs
    if stimulus and model.input_mode == "chosen" and inputs and stimulus[0].keys() >= set(inputs):
        return tuple({name: row[name] for name in inputs} for row in stimulus)
    return ()


def stimulus_warnings(earlier: Problem, problem: Problem) -> Iterator[str]:
    """Say what the options have taken from a file's stimulus."""
    stimulus, model = earlier.question.stimulus, problem.model
    if not stimulus:
        return
    if model.input_mode != "chosen":
        yield located(f"this file's stimulus is ignored, as the input mode is {model.input_mode}", model.path)
    elif new := [name for name in model.known_inputs if name not in stimulus[0]]:
        yield located(f"this file's stimulus is ignored, as it has no values for {listed(new)}", model.path)
    else:
        for option, names in (("fix", model.fixed), ("disturbances", model.disturbances)):
            if taken := [name for name in stimulus[0] if name in names]:
                cause = Message(
                    Option(option), f" takes the place of this file's stimulus for {listed(taken)}"
                )
                yield located(cause, model.path)
