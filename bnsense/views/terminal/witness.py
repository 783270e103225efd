"""A witness as two runs side by side."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.results.check import Witness
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted, listed

_ROWS, _STEPS = 40, 20


def show_witness(problem: Problem, witness: Witness, screen: Screen) -> None:
    model, goal = problem.model, problem.question.goal
    steps = len(witness.inputs)
    inputs = [list(values.values()) for values in witness.inputs]
    circuit = Circuit(model)
    # One more state than readings shows where a merge or a loop ends up.
    shown = inputs if witness.kind == "late" or GOALS[goal].is_snapshot else inputs + inputs[:1]
    first, second = (
        [state for state, _ in circuit.run(list(start.values()), shown)]
        for start in (witness.first, witness.second)
    )
    differing = [node for node in circuit.nodes if any(a[node] != b[node] for a, b in zip(first, second))]
    screen.gap()
    screen.say(_story(witness.kind, goal, steps))
    times = "t = 0" + (f" to {len(shown) - 1}" if len(shown) > 1 else "")
    rows = [[circuit.names[node], _trace(first, node), _trace(second, node)] for node in differing[:_ROWS]]
    screen.table(["Differing node", f"Run 1, {times}", f"Run 2, {times}"], rows)
    if len(differing) > _ROWS:
        screen.say(
            f"… and {counted(len(differing) - _ROWS, 'more node')}: --format json gives the whole witness."
        )
    screen.gap()
    others = set(circuit.nodes).difference(differing)
    if others:
        on = [circuit.names[node] for node in sorted(others) if first[0][node]]
        start = f"{listed(on, _ROWS)} start at 1, and the rest at 0" if on else "all start at 0"
        screen.say(f"The other nodes agree throughout: {start}.")
    if model.inputs:
        traces = [f"{name} = {_trace(inputs, column)}" for column, name in enumerate(model.inputs)]
        screen.say(f"Inputs at each step: {listed(traces, _ROWS)}.")


def _story(kind: str, goal: str, steps: int) -> str:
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
