"""The sentences that state each answer, its stimulus and its matrices, for the terminal and the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bnsense.errors import listed
from bnsense.logic.solvers.budget import Stopped
from bnsense.network.goals import GOALS, GoalName
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.results import Check, Design, Matrices, Pin, Reconstruction, Tradeoff
from bnsense.network.sensors import observed_nodes
from bnsense.pinning.matrices import MAX_SHOWN_NAMES

NAMES_IN_A_SENTENCE = 4
# Few labs can follow one run for longer.
_LONG_HORIZON = 10
# So many names take about ten lines. JSON has them all.
_NAMES_OF_A_DESIGN = 60
_AS_MUCH_AS_ALL = "tell as much as all the candidates together"
CONFUSION = (
    "These markers confuse two attractors, since some oscillate. --goal attractor tells those apart too."
)


def number(value: float) -> str:
    """Write a number with commas between its thousands."""
    return f"{value:,}" if isinstance(value, int) else f"{value:,.8g}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the plural unless the count is 1."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def joined_by(word: str, names: Sequence[str], most: int = 12) -> str:
    """Join up to so many names as a sentence does, with "and" or "or" before the last."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def any_one_of(names: Sequence[str], most: int) -> str:
    """Join names of which each is meant alone. With commas, two mutants would read like a double mutant."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(counted(len(names) - most, "other"))
    return " or ".join(shown)


def with_genes(problem: Problem, name: str) -> str:
    """Return a name with its genes in brackets, if those are known and are called otherwise."""
    genes = problem.genes.get(name)
    if not genes or list(genes) == [name]:
        return name
    return f"{name} ({'/'.join(genes)})"


def aim(problem: Problem, goal: GoalName) -> str:
    """Say what the goal asks for, in words that can follow "to"."""
    question, purpose = problem.question, _aim_in_one_model(problem, goal)
    if question.variants:
        purpose += (
            f", in {'both' if len(question.variants) == 2 else f'all {len(question.variants):,}'} variants"
        )
    purpose += under_conditions(problem)
    if question.spare:
        purpose += f", even if {failing(question.spare)}"
    return purpose


def failing(spare: int) -> str:
    """Say that so many markers fail, in words that can follow "if"."""
    return "any one marker fails" if spare == 1 else f"any {spare} markers fail"


def under_conditions(problem: Problem, lead: str = ", ") -> str:
    """Count the conditions or name the only one, after the `lead`. Without any, return no words."""
    conditions = problem.question.conditions
    if len(conditions) == 1:
        return f"{lead}under the condition {conditions[0].name}"
    return f"{lead}under {len(conditions):,} conditions" if conditions else ""


def _aim_in_one_model(problem: Problem, goal: GoalName) -> str:
    words, targets = GOALS[goal].words, problem.question.asked
    is_few = len(targets) <= NAMES_IN_A_SENTENCE
    if problem.question.treatments:
        return _aim_for_treatments(problem, goal)
    if targets and len(targets) == len(problem.question.fates):
        names = joined_by("and", targets) if is_few else counted(len(targets), "named fate")
        where = "" if GOALS[goal].may_oscillate else f" in any {words.noun}"
        return f"recognise {names}{where}"
    if targets:
        return words.aim_for_targets.format(what_is_asked(problem))
    return words.aim.format(counted(len(problem.model.nodes), "node"))


def _aim_for_treatments(problem: Problem, goal: GoalName) -> str:
    treatments = problem.question.treatments
    given = treatments[0].name if len(treatments) == 1 else counted(len(treatments), "treatment")
    purpose = f"predict the response of {what_is_asked(problem)} to {given}"
    if GOALS[goal].may_oscillate:
        return purpose
    return f"{purpose}, from any {GOALS[goal].words.noun}"


def what_is_asked(problem: Problem) -> str:
    """Name the targets and the named fates if they are few, and else count them, or all the nodes."""
    asked = problem.question.asked
    if not asked:
        return counted(len(problem.model.nodes), "node")
    return joined_by("and", asked) if len(asked) <= NAMES_IN_A_SENTENCE else counted(len(asked), "target")


def duration(horizon: int) -> str:
    """Say for how long the sensors are read."""
    return f"read over {counted(horizon, 'step')}" if horizon else "read once"


def schedule(horizon: int) -> str:
    """Say how many readings to take, and when."""
    if horizon == 0:
        return "One reading of each sensor is enough (0 steps)."
    return f"Take {horizon + 1:,} readings of each sensor, at t = 0 to {horizon:,}."


def least_horizon_sentence(answer: Design | Check) -> str | None:
    """Say how far a horizon that is not proven the least may be from it."""
    if answer.least or not answer.horizon_at_least or (answer.stimulus and not answer.stopped):
        return None
    return (
        f"The least horizon is from {answer.horizon_at_least:,} to {answer.horizon:,}: "
        f"the longest blind run that was found lasts to t = {answer.horizon_at_least - 1:,}."
    )


def why_stopped(stopped: Stopped | None) -> str:
    """Say why a search was cut short."""
    if stopped == "interrupt":
        return "the search was interrupted"
    return "the search ran out of time"


def more_sentence(stopped: Stopped | None) -> str:
    """Say that a list is not complete, or may not be."""
    if stopped:
        return f"There may be more: {why_stopped(stopped)}."
    return "There are more."


def design_sentence(problem: Problem, design: Design) -> str:
    """Return the first sentence of a design: how many sensors to add, or that none will do."""
    purpose = aim(problem, design.goal)
    if GOALS[design.goal].is_snapshot:
        return _panel_sentence(problem, design, purpose)
    if design.sensors is None or design.horizon is None:
        if design.witness:
            end = _under_which_inputs(problem) if problem.model.inputs_need_a_run else "."
            return f"No sensors within these constraints suffice to {purpose}{end}"
        return f"No sensors were found yet to {purpose}: {why_stopped(design.stopped)}."
    if design.resets and not design.sensors:
        steps = counted(design.horizon, "step")
        return f"No sensors are needed to {purpose} after {steps}. {_reset_sentence(problem)}"
    if design.sensors:
        stimulus = " under this stimulus" if design.stimulus and problem.model.known_inputs else ""
        sensors = counted(len(design.sensors), "sensor")
        return f"Add {sensors} to {purpose}, {duration(design.horizon)}{stimulus}."
    if design.method in ("pinning", "greedy") and not design.pinned:
        return (
            f"No sensors are needed to {purpose}: the model already has Properties P1 and P2, "
            f"with its outputs {duration(design.horizon)}."
        )
    return f"No sensors need to be added to {purpose}, {duration(design.horizon)}."


def _panel_sentence(problem: Problem, design: Design, purpose: str) -> str:
    if design.witness:
        return f"No markers within these constraints suffice to {purpose}."
    if design.sensors is None:
        return f"No markers were found yet to {purpose}: {why_stopped(design.stopped)}."
    markers = counted(len(design.sensors), "more marker" if problem.sensors else "marker")
    if design.complete is None:
        return (
            f"Measure {markers} as a best effort to {purpose}. "
            f"This panel is not proven complete: {why_stopped(design.stopped)}."
        )
    if not design.complete:
        effort = f"Measure {markers} as a best effort." if design.sensors else "No candidate adds anything."
        return f"{effort} This panel is not complete: with it you cannot always {purpose}."
    if design.sensors:
        return f"Measure {markers} to {purpose}."
    return f"No {'further ' if problem.sensors else ''}markers are needed to {purpose}."


def optimality_sentence(problem: Problem, design: Design) -> str:
    """Say what is proven about the size of a design."""
    does = "suffice" if design.complete else _AS_MUCH_AS_ALL
    if design.method == "file":
        noun = GOALS[design.goal].sensor_noun
        return f"These are the {noun}s of the designed file, and they are proven to {does}."
    if design.method != "exact":
        return "These sensors are proven to suffice, but are not proven the fewest."
    cost, bound = design.cost or 0, design.lower_bound
    if design.optimal:
        return _proof_of_optimality(problem, design)
    needed = "Any design needs at least"
    if problem.is_priced:
        needed = f"These cost {number(cost)}, and any design at least"
    gap = f"{needed} {number(bound)}, a gap of {number(cost - bound)}."
    valid = "Valid, but" if design.complete else f"These {does}, but are"
    return f"{valid} not proven optimal: {why_stopped(design.stopped)}. {gap}"


def _proof_of_optimality(problem: Problem, design: Design) -> str:
    claim = "no smaller set of nodes will do"
    if problem.is_priced:
        claim = f"they cost {number(design.cost or 0)}, and no cheaper set of nodes will do"
    if not design.complete:
        claim = f"these {_AS_MUCH_AS_ALL}. {claim[0].upper()}{claim[1:]}"
    if _spares_a_target(problem):
        claim += ", without measuring a target"
    if problem.seeks_a_stimulus and problem.model.known_inputs:
        claim += ", under any stimulus"
    if design.least:
        return f"Optimal: {claim}."
    return f"Optimal: {claim}. {_why_not_least(problem, design)}"


def comparison_sentence(problem: Problem, design: Design, exact: Design) -> str:
    """Compare a design from a file or from pinning with what the exact method finds."""
    if exact.cost is not None and (design.cost or 0) <= exact.lower_bound:
        return "Proven optimal."
    if exact.cost is None or (design.cost or 0) <= exact.cost:
        return f"Not proven optimal: the lower bound is {number(exact.lower_bound)}."
    if problem.is_priced:
        size = f"a cost of {number(exact.cost)}"
    else:
        size = counted(int(exact.cost), GOALS[design.goal].sensor_noun)
    proven = ", which is proven optimal" if exact.optimal else ""
    return f"A new design by --method exact needs only {size}{proven}."


def _why_not_least(problem: Problem, design: Design) -> str:
    if design.stopped:
        return f"Fewer steps may do: {why_stopped(design.stopped)}."
    if problem.may_lapse:
        return "That is for the last step of the stimulus. `bnsense tradeoff` gives the earlier steps."
    if design.stimulus and design.alternatives:
        return "Fewer steps may do for these sensors, but the stimulus is to serve the alternatives too."
    return "Fewer steps may do: the network is too large to find out."


def _spares_a_target(problem: Problem) -> bool:
    """Say whether a target is left out of the search, although nothing that the user gave forbids it."""
    question, observed = problem.question, observed_nodes(problem.model, problem.sensors)
    free = (name for name in question.targets if name not in observed and name not in question.exclude)
    return question.candidates is None and any(free)


def held_markers_sentence(problem: Problem, design: Design) -> str | None:
    """Say so if most markers of a snapshot are nodes that only keep their value."""
    if not design.sensors or not GOALS[design.goal].is_snapshot:
        return None
    model = problem.model
    held = len(set(model.held_by_rule).intersection(sensor.name for sensor in design.sensors))
    # As inputs, they could be no targets, and some node must be left.
    may_be_inputs = set(model.held).isdisjoint(problem.question.targets) and len(model.held) < len(
        model.nodes
    )
    if 2 * held <= len(design.sensors) or not may_be_inputs:
        return None
    if len(design.sensors) == 1:
        subject = "The marker is a held node"
    else:
        subject = f"{held:,} of the markers are held nodes"
    return f"{subject}, with a rule such as `X, X`. Those are probably inputs, which you set yourself."


def shorter_design_sentence(problem: Problem, design: Design) -> str | None:
    """Name the design that the search met for a shorter experiment, if the answer has one."""
    if not (shorter := design.shorter):
        return None
    names = listed(shorter.sensors, _NAMES_OF_A_DESIGN)
    cost = f", at a cost of {number(shorter.cost)}" if problem.is_priced else ""
    return (
        f"For a shorter experiment, {counted(len(shorter.sensors), 'sensor')} would suffice over "
        f"{counted(shorter.horizon, 'step')}{cost}, and perhaps fewer: {names}."
    )


def long_horizon_hint(design: Design) -> str | None:
    """Point to a step limit, if an exact design needs a long experiment."""
    if design.method != "exact" or (design.horizon or 0) <= _LONG_HORIZON:
        return None
    return (
        "Hint: that is a long experiment. --max-steps 5 gives the fewest sensors for a short one, "
        "and `bnsense tradeoff` those for each length."
    )


def cut_list_sentence(tradeoff: Tradeoff) -> str:
    """Say where the list of a tradeoff ends, and why."""
    best, steps = tradeoff.unlimited, counted(len(tradeoff.designs) - 1, "step")
    end = f"The list ends at {steps}, because {why_stopped(tradeoff.stopped)}."
    if best.sensors is None:
        return end
    sensors = counted(len(best.sensors), GOALS[best.goal].sensor_noun)
    return f"{end} It is enough to add {sensors}, {duration(best.horizon or 0)}."


def is_about_all_inputs(problem: Problem) -> bool:
    """Say whether the goal must be met under every sequence of known inputs."""
    model, goal = problem.model, problem.question.definition
    return bool(model.known_inputs) and model.input_mode != "chosen" and not goal.is_snapshot


def check_sentence(problem: Problem, check: Check) -> str:
    """Return the first sentence of a check, which states the verdict."""
    goal = GOALS[check.goal]
    sensors, purpose = counted(len(problem.sensors), goal.sensor_noun), aim(problem, check.goal)
    if check.horizon is not None and goal.is_snapshot:
        return f"Observable: with {sensors} you can {purpose}."
    if check.horizon is not None:
        if check.stimulus and problem.model.known_inputs:
            means = f"{sensors} and this stimulus"
        else:
            means = sensors
        reset = f" {_reset_sentence(problem)}" if check.resets else ""
        return f"Observable: with {means}, {duration(check.horizon)}, you can {purpose}.{reset}"
    if check.verdict == "unobservable":
        question, is_chosen = problem.question, problem.model.input_mode == "chosen"
        limit = question.stimulus_steps if is_chosen else question.max_steps
        is_late = check.witness and check.witness.kind == "late"
        late = f" within {counted(limit or 0, 'step')}" if is_late else ""
        return f"Unobservable: with {sensors} you cannot always {purpose}{late}{_under_which_inputs(problem)}"
    if check.method == "structural":
        return f"Unknown: the wiring alone does not show that with {sensors} you can {purpose}."
    return f"Unknown: {why_stopped(check.stopped)}, so nothing is proven either way."


def _under_which_inputs(problem: Problem) -> str:
    """End a sentence that denies the goal."""
    if is_about_all_inputs(problem):
        return ". That is so under some input sequence, and others may work."
    model = problem.model
    if not model.inputs or not model.inputs_need_a_run:
        return "."
    if model.input_mode == "unknown":
        return ", if the inputs are unknown."
    if model.input_mode != "chosen" or not model.known_inputs:
        return ", if the disturbances are unknown."
    if problem.question.stimulus:
        return ", under this stimulus."
    return ", whichever stimulus you choose."


def _reset_sentence(problem: Problem) -> str:
    return f"The stimulus merely resets {'the targets' if problem.question.targets else 'the network'}."


def run_sentence(problem: Problem, result: Reconstruction) -> str:
    """Return the first sentence of a reconstruction, which states its status."""
    if result.conflict:
        sensors = listed(result.conflict.sensors)
        cause = "these inputs allow no steady state"
        if sensors:
            cause = f"the readings of {sensors} fit no run"
        return f"Inconsistent: at step {result.conflict.t}, {cause}."
    if result.status == "unknown":
        return f"Unknown: {why_stopped(result.stopped)}, so no value is proven."
    values = dict(zip(problem.model.nodes, result.run[GOALS[result.goal].asked_step]))
    targets = problem.question.targets
    state = [values[name] for name in targets or values]
    nodes = counted(len(state), "target" if targets else "node")
    if result.status == "unique":
        return f"Unique: the readings determine the {result.goal} state of {nodes}."
    return f"Ambiguous: the readings leave the {result.goal} state of {state.count(None):,} of {nodes} open."


class _Instruction(NamedTuple):
    when: str
    settings: list[str]


def instructions(stimulus: Stimulus) -> list[_Instruction]:
    """Return the setting of every input at the start, and then only what changes."""
    steps = [_Instruction("At t = 0, set", [f"{name} = {level}" for name, level in stimulus[0].items()])]
    for step, (before, now) in enumerate(pairwise(stimulus), 1):
        if changed := [f"{name} = {level}" for name, level in now.items() if level != before[name]]:
            steps.append(_Instruction(f"At t = {step}, switch to", changed))
    return steps


def how_to_follow(stimulus: Stimulus) -> str:
    """Say how long to hold the inputs of a stimulus."""
    if len(stimulus) == 1:
        return "Read the sensors under these inputs."
    if len(instructions(stimulus)) == 1:
        return f"Hold the inputs constant until t = {len(stimulus) - 1}."
    return f"Hold each input until it is switched, and end at t = {len(stimulus) - 1}."


def step_limit_sentence(problem: Problem, horizon: int | None = None) -> str:
    """Say which stimuli an answer is about. A horizon above the default limit shows that it was raised."""
    question = problem.question
    if question.stimulus:
        return "The stimulus is the one that was given."
    last = max(question.stimulus_steps, horizon or 0)
    is_default = question.max_steps is None and last == question.stimulus_steps
    default = ", which is the default of --max-steps" if is_default else ""
    return f"The stimulus was sought within {counted(last, 'step')}{default}."


def pin_equation(pin: Pin) -> str:
    """Write the equation that a pinned node's sensor solves."""
    result = f"!{pin.predecessor}" if pin.negated else pin.predecessor
    if pin.coupling == "replace":
        equation = f"g = {result}"
    else:
        equation = f"g {pin.coupling} f = {result}"
    return f"{pin.node} ({pin.type}): {equation}, where g is the sensor {pin.sensor}"


def matrix_rows(matrices: Matrices) -> Iterator[tuple[str, list[str]]]:
    """Yield the start of each matrix, and the rest in parts that commas join."""
    for symbol, columns, names in (
        ("L_f", matrices.f, matrices.f_names),
        ("L_g", matrices.g, matrices.g_names),
        ("M", matrices.coupling, ("g", "f")),
    ):
        if columns is None:
            why = f"is too wide to show: {len(names)} names, and the limit is {MAX_SHOWN_NAMES}"
            yield f"{symbol} ", [why]
        else:
            over = f"  over {', '.join(names)}" if names else ""
            yield f"{symbol} = δ2[", [*map(str, columns[:-1]), f"{columns[-1]}]{over}"]
