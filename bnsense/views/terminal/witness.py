"""A witness as two runs side by side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.network.levels import Level
from bnsense.network.problem import Problem
from bnsense.phrases import listed
from bnsense.results.check import Witness
from bnsense.results.fates import fate_value
from bnsense.views.fates import legend
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted

_ROWS, _STEPS = 40, 20


def show_witness(problem: Problem, witness: Witness, screen: Screen) -> None:
    if witness.kind == "traps":
        _show_spaces(witness, screen)
    else:
        _show_runs(problem, witness, screen)


def _show_spaces(witness: Witness, screen: Screen) -> None:
    def shown(level: Level) -> str:
        return str(fate_value(level))

    first, second = witness.first, witness.second
    rows = [[node, shown(first[node]), shown(second[node])] for node in first if first[node] != second[node]]
    screen.gap()
    signs = legend((), (value for _, *values in rows[:_ROWS] for value in values))
    screen.say(" ".join(["These two attractors (minimal trap spaces) can give the same readings.", *signs]))
    screen.table(["Differing node", "Attractor 1", "Attractor 2"], rows[:_ROWS])
    _mention_more(len(rows), screen)
    if witness.inputs[0]:
        screen.say(
            f"Inputs: {listed([f'{name} = {value}' for name, value in witness.inputs[0].items()], _ROWS)}."
        )


def _mention_more(differing: int, screen: Screen) -> None:
    if differing > _ROWS:
        screen.say(f"… and {counted(differing - _ROWS, 'more node')}: --format json gives the whole witness.")
    screen.gap()


def _show_runs(problem: Problem, witness: Witness, screen: Screen) -> None:
    model, goal = problem.model, problem.question.goal

    circuit, own_inputs = Circuit(model), (witness.inputs, witness.second_inputs or witness.inputs)
    # One more state than readings shows where a merge or a loop ends up.
    extra = 0 if witness.kind in ("late", "lasso") or GOALS[goal].is_snapshot else 1
    starts = (cast(list[int], list(start.values())) for start in (witness.first, witness.second))
    runs = (
        circuit.run(circuit.node_levels.bits(start), list(map(circuit.input_bits, inputs + inputs[:extra])))
        for start, inputs in zip(starts, own_inputs)
    )
    first, second = ([circuit.node_levels.levels(state) for state, _ in run] for run in runs)
    nodes = range(len(model.nodes))
    differing = [node for node in nodes if any(a[node] != b[node] for a, b in zip(first, second))]
    screen.gap()
    if problem.seeks_a_stimulus and model.inputs:
        screen.say("Every stimulus leaves some blind pair. Here is one stimulus, with its pair.")
    screen.say(_story(witness, goal))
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
    leads = (
        ["Inputs at each step"] if witness.second_inputs is None else ["Inputs of run 1", "Inputs of run 2"]
    )
    for lead, inputs in zip(leads if model.inputs else (), own_inputs):
        table = [list(step.values()) for step in inputs]
        traces = [f"{name} = {_trace(table, column)}" for column, name in enumerate(model.inputs)]
        screen.say(f"{lead}: {listed(traces, _ROWS)}.")


def _story(witness: Witness, goal: str) -> str:
    kind, steps = witness.kind, len(witness.inputs)
    if witness.loop:
        start, end = witness.loop
        return f"These two runs read the same, and can repeat the stretch from t = {start} to {end} for ever:"
    if GOALS[goal].is_snapshot:
        return "These two steady states give the same readings:"
    if kind == "merge":
        return "These two runs give the same readings, and then merge into one:"
    if kind == "loop":
        return f"These two runs read the same for ever, repeating after {counted(steps, 'step')}:"
    return f"These two runs give the same readings up to t = {steps - 1}, yet their {goal} states differ:"


def _trace(rows: Sequence[Sequence[int]], column: int) -> str:
    digits = "".join(str(row[column]) for row in rows)
    return digits if len(digits) <= _STEPS else f"{digits[: _STEPS - 5]}…{digits[-4:]}"
