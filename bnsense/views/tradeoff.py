"""Sensors against steps, as a table with bars."""

from __future__ import annotations

from rich.text import Text

from bnsense.network.tradeoff import Tradeoff
from bnsense.views.design import show_design
from bnsense.views.screen import Screen, bar
from bnsense.views.words import aim, counted, listed, number


def show_tradeoff(tradeoff: Tradeoff, screen: Screen) -> None:
    possible = {steps: design for steps, design in enumerate(tradeoff.designs) if design.sensors is not None}
    if not possible:
        show_design((tradeoff.unlimited, *tradeoff.designs)[-1], screen)
        return
    best = min(possible, key=lambda steps: possible[steps].cost or 0)
    sensors = possible[best].sensors or ()
    purpose = aim(tradeoff.unlimited.goal, tradeoff.network)
    screen.answer(
        f"To {purpose}, add {counted(len(sensors), 'sensor')} for {counted(best, 'step')}.", "green"
    )
    priced = bool(tradeoff.network._question.costs)
    most = max(design.cost or 0 for design in possible.values()) or 1
    rows: list[list[str | Text]] = []
    for steps, design in enumerate(tradeoff.designs):
        if design.sensors is None or design.cost is None:
            rows.append(
                [str(steps), "", *[""] * priced, "", "impossible" if design.witness else "none found"]
            )
            continue
        note = "optimal" if design.optimal else f"at least {number(design.lower_bound)}"
        rows.append(
            [
                str(steps),
                str(len(design.sensors)),
                *[number(design.cost)] * priced,
                bar(design.cost, most),
                note,
            ]
        )
    screen.table(["Steps", "Sensors", *["Cost"] * priced, "", "Proven"], rows, right=range(2 + priced))
    screen.gap()
    if sensors:
        screen.say(f"For {counted(best, 'step')}, measure {listed([sensor.name for sensor in sensors], 40)}.")
    screen.say("--format csv lists the nodes of every row.")
