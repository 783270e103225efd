"""Sensors against steps, as a table with bars."""

from __future__ import annotations

from rich.text import Text

from bnsense.network.problem import Problem
from bnsense.phrases import listed
from bnsense.results.tradeoff import Tradeoff
from bnsense.views.protocol import on_the_limit
from bnsense.views.terminal.design import show_design
from bnsense.views.terminal.protocol import show_protocol
from bnsense.views.terminal.screen import Screen, bar
from bnsense.views.words import aim, counted, cut_list, number


def show_tradeoff(problem: Problem, tradeoff: Tradeoff, screen: Screen) -> None:
    possible = {steps: design for steps, design in enumerate(tradeoff.designs) if design.sensors is not None}
    if not possible:
        show_design(problem, tradeoff.outcome, screen)
        return
    best = min(possible, key=lambda steps: possible[steps].cost or 0)
    sensors = possible[best].sensors or ()
    purpose = aim(problem, tradeoff.unlimited.goal)
    screen.answer(
        f"To {purpose}, add {counted(len(sensors), 'sensor')} for {counted(best, 'step')}.", "green"
    )
    most = max(design.cost or 0 for design in possible.values()) or 1
    numbers = ["Steps", "Sensors", "Cost"] if problem.is_priced else ["Steps", "Sensors"]
    rows: list[list[str | Text]] = []
    for steps, design in enumerate(tradeoff.designs):
        if design.sensors is None or design.cost is None:
            cells, drawn = [str(steps), "", ""], Text()
            note = "impossible" if design.witness else "none found"
        else:
            cells, drawn = [str(steps), str(len(design.sensors)), number(design.cost)], bar(design.cost, most)
            note = "optimal" if design.optimal else f"at least {number(design.lower_bound)}"
            note += ", by a reset" if design.resets else ""
        rows.append([*cells[: len(numbers)], drawn, note])
    screen.table([*numbers, "", "Proven"], rows, right=range(len(numbers)))
    screen.gap()
    if not tradeoff.is_whole:
        screen.say(cut_list(tradeoff), "yellow")
    if sensors:
        screen.say(f"For {counted(best, 'step')}, measure {listed([sensor.name for sensor in sensors], 40)}.")
    if problem.model.input_mode != "chosen":
        screen.say("--format csv lists the nodes of every row.")
        return
    screen.say(f"{on_the_limit(problem)} --format json gives the nodes and the stimulus of every row.")
    show_protocol(possible[best].stimulus, screen, f"Stimulus for {counted(best, 'step')}")
