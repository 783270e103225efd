"""A verdict at the terminal, with its witness as two runs side by side, its stimulus and its notions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from bnsense.errors import listed
from bnsense.network.circuit import circuit_to_replay
from bnsense.network.goals import GOALS, GoalName
from bnsense.network.model import Model
from bnsense.network.plain_rules import in_plain_terms, plain_model
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.results import Check, Design, Witness
from bnsense.views.advice import check_advice
from bnsense.views.chance_words import disturbance_sentence, earlier_values
from bnsense.views.command_line import CommandLine
from bnsense.views.terminal.conditions import show_what_it_assumes
from bnsense.views.terminal.panels import show_recognition, show_remedy, show_two_attractors
from bnsense.views.terminal.screen import Screen
from bnsense.views.terminal.variants import show_failure
from bnsense.views.variant_words import mode_sentence
from bnsense.views.words import (
    check_sentence,
    counted,
    how_to_follow,
    instructions,
    least_horizon_sentence,
    schedule,
    step_limit_sentence,
    why_stopped,
)

_COLOURS = {"observable": "green", "unobservable": "red", "unknown": "yellow"}
_ROWS, _STEPS = 40, 20
_MEANINGS = {
    "every_sequence": "Initial state, by every long enough sequence",
    "one_sequence": "Initial state, by one sequence for all states",
    "each_state": "Initial state, by a sequence for each state",
    "each_pair": "Initial state, by a sequence for each pair",
    "current_every_sequence": "Current state, by every long enough sequence",
    "current_one_sequence": "Current state, by one sequence for all states",
}
_VERDICTS = {True: "yes", False: "no", None: "?"}


def show_check(problem: Problem, check: Check, screen: Screen, line: CommandLine | None = None) -> None:
    """Print a verdict with its horizon or its witness, and what to ask next."""
    noun = GOALS[check.goal].sensor_noun
    screen.answer(check_sentence(problem, check), _COLOURS[check.verdict])
    if check.horizon and not check.resets:
        screen.say(f"{schedule(check.horizon)} {'No fewer would do.' if check.least else 'Fewer may do.'}")
    if sentence := least_horizon_sentence(check):
        screen.say(sentence)
    if problem.seeks_a_stimulus and check.method == "exact":
        screen.say(step_limit_sentence(problem, check.horizon))
    show_protocol(check.stimulus, screen)
    if check.variants:
        screen.say(mode_sentence(check.variants))
    show_what_it_assumes(problem, screen, is_met=check.verdict == "observable")
    if check.verdict == "observable" and (sentence := disturbance_sentence(problem, _ROWS)):
        screen.say(sentence)
    if check.witness:
        show_witness(problem, check, screen)
        if not problem.sensors:
            screen.say(f"Hint: this model has no {noun}s. Name them with --observe, or run `bnsense design`.")
    if check.recognition and problem.sensors:
        show_recognition(problem, check.recognition, screen)
        show_remedy(problem, check, screen)
    _show_notions(check, screen)
    if check.violations and check.violations.nodes:
        screen.heading("Property P1 fails: no other node copies these unmeasured nodes")
        screen.say(listed(check.violations.nodes, 200))
    if check.violations and check.violations.cycles:
        screen.heading("Property P2 fails: nothing outside these unmeasured cycles copies from them")
        for cycle in check.violations.cycles[:50]:
            screen.flow([*cycle, cycle[0]], " → ")
    if check.verdict == "unknown":
        screen.gap()
        if check.method == "structural":
            screen.say(f"Hint: --method exact can decide whether these {noun}s suffice.")
        else:
            screen.say("Hint: raise --timeout.")
    if line:
        screen.advise(check_advice(problem, check, line))


def show_witness(problem: Problem, answer: Design | Check, screen: Screen) -> None:
    """Print a blind pair, as two runs or as two attractors."""
    assert answer.witness
    show_failure(answer.variants, screen)
    if problem.question.definition.is_snapshot:
        show_two_attractors(problem, answer, screen)
    else:
        _show_runs(problem, answer.witness, screen)


def _mention_more(differing: int, screen: Screen) -> None:
    if differing > _ROWS:
        screen.say(f"… and {counted(differing - _ROWS, 'more node')}: --format json gives the whole witness.")
    screen.gap()


def _show_runs(problem: Problem, witness: Witness, screen: Screen) -> None:
    model, goal = problem.model, problem.question.goal
    first, second = _states_of_the_runs(witness, model)
    nodes = range(len(model.nodes))
    differing = [node for node in nodes if any(a[node] != b[node] for a, b in zip(first, second))]
    screen.gap()
    if problem.seeks_a_stimulus and model.known_inputs:
        screen.say(
            "Under every stimulus, some two runs read the same. Here is one stimulus, with two such runs."
        )
    screen.say(_how_the_runs_end(witness, goal))
    times = "t = 0" + (f" to {len(first) - 1}" if len(first) > 1 else "")
    rows = [[model.nodes[node], _trace(first, node), _trace(second, node)] for node in differing[:_ROWS]]
    screen.table(["Differing node", f"Run 1, {times}", f"Run 2, {times}"], rows)
    _mention_more(len(differing), screen)
    others = set(nodes).difference(differing)
    if others:
        on = [
            model.nodes[node] + (f" (at {first[0][node]})" if first[0][node] > 1 else "")
            for node in sorted(others)
            if first[0][node]
        ]
        start = f"{listed(on, _ROWS)} start at 1, and the rest at 0" if on else "all start at 0"
        screen.say(f"The other nodes agree throughout: {start}.")
    if witness.second_inputs is None:
        leads = ["Inputs at each step"]
    else:
        leads = ["Inputs of run 1", "Inputs of run 2"]
    for lead, inputs in zip(leads if model.inputs else (), (witness.inputs, witness.second_inputs or ())):
        screen.say(f"{lead}: {_traces(inputs)}.")
    if witness.earlier and witness.second_earlier:
        for run, values in enumerate((witness.earlier, witness.second_earlier), 1):
            screen.say(f"Before run {run}: {earlier_values(values, _ROWS)}.")
    if witness.rules and witness.second_rules:
        for run, rules in enumerate((witness.rules, witness.second_rules), 1):
            screen.say(f"Rules that run {run} takes from t = 0 on: {_traces(rules, ' ')}.")
        screen.say("Each node's rules are numbered from 1, in the order of the file.")


def _states_of_the_runs(witness: Witness, model: Model) -> Iterator[list[Sequence[int]]]:
    """Follow each of the two runs. Each of its states begins with the levels of the model's own nodes."""
    circuit = circuit_to_replay(plain_model(model, is_snapshot=False))
    witness = in_plain_terms(witness, model)
    # One more state than readings shows where a merge or a loop ends up.
    extra = 0 if witness.kind in ("late", "lasso") else 1
    both_inputs = witness.inputs, witness.second_inputs or witness.inputs
    for start, inputs in zip((witness.first, witness.second), both_inputs):
        state = circuit.node_levels.bits(cast(list[int], list(start.values())))
        run = circuit.run(state, list(map(circuit.input_bits, inputs + inputs[:extra])))
        yield [circuit.node_levels.levels(bits) for bits, _ in run]


def _traces(steps: Sequence[Mapping[str, int]], gap: str = "") -> str:
    table = [list(step.values()) for step in steps]
    return listed([f"{name} = {_trace(table, column, gap)}" for column, name in enumerate(steps[0])], _ROWS)


def _how_the_runs_end(witness: Witness, goal: GoalName) -> str:
    kind, steps = witness.kind, len(witness.inputs)
    if witness.loop:
        start, end = witness.loop
        return f"These two runs read the same, and can repeat the stretch from t = {start} to {end} for ever:"
    if kind == "merge":
        return "These two runs give the same readings, and then merge into one:"
    if kind == "loop":
        return f"These two runs read the same for ever, repeating after {counted(steps, 'step')}:"
    return f"These two runs give the same readings up to t = {steps - 1}, yet their {goal} states differ:"


def _trace(rows: Sequence[Sequence[int]], column: int, gap: str = "") -> str:
    values = [str(row[column]) for row in rows]
    if len(values) > _STEPS:
        values[_STEPS - 5 : -4] = ["…"]
    return gap.join(values)


def show_protocol(stimulus: Stimulus | None, screen: Screen, heading: str = "Stimulus to apply") -> None:
    """Print a stimulus as instructions, unless the model has no inputs."""
    if stimulus and stimulus[0]:
        screen.heading(heading)
        for when, settings in instructions(stimulus):
            screen.flow([*settings[:-1], f"{settings[-1]}."], lead=f"  {when} ", indent="    ")
        screen.say(f"  {how_to_follow(stimulus)}")


def _show_notions(check: Check, screen: Screen) -> None:
    if check.notions is None:
        return
    rows = [[notion, _MEANINGS[notion], _VERDICTS[holds]] for notion, holds in check.notions.items()]
    screen.table(["Notion", "What the inputs can reveal", "Holds"], rows)
    if None in check.notions.values():
        screen.say(f"? is not decided: {why_stopped(check.stopped)}.", "yellow")
    for notion, sequence in (check.sequences or {}).items():
        length = counted(len(sequence.stimulus) - 1, "step")
        heading = f"A shortest sequence for {notion}: {length}"
        doubted = f"A sequence for {notion}: {length}, not proven the shortest"
        show_protocol(sequence.stimulus, screen, heading if sequence.shortest else doubted)
