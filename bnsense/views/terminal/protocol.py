"""A stimulus, and the notions of observability, on a screen."""

from __future__ import annotations

from bnsense.network.question import Stimulus
from bnsense.results.check import Check
from bnsense.views.protocol import how_to_follow, instructions
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted, why_stopped

_MEANINGS = {
    "every_sequence": "Initial state, by every long enough sequence",
    "one_sequence": "Initial state, by one sequence for all states",
    "each_state": "Initial state, by a sequence for each state",
    "each_pair": "Initial state, by a sequence for each pair",
    "current_every_sequence": "Current state, by every long enough sequence",
    "current_one_sequence": "Current state, by one sequence for all states",
}
_VERDICTS = {True: "yes", False: "no", None: "?"}


def show_protocol(stimulus: Stimulus | None, screen: Screen, heading: str = "Stimulus to apply") -> None:
    if stimulus and stimulus[0]:
        screen.heading(heading)
        for when, settings in instructions(stimulus):
            screen.flow([*settings[:-1], f"{settings[-1]}."], lead=f"  {when} ", indent="    ")
        screen.say(f"  {how_to_follow(stimulus)}")


def show_notions(check: Check, screen: Screen) -> None:
    if check.notions is None:
        return
    rows = [[notion, _MEANINGS[notion], _VERDICTS[holds]] for notion, holds in check.notions.items()]
    screen.table(["Notion", "What the inputs can reveal", "Holds"], rows)
    if None in check.notions.values():
        screen.say(f"? is not decided: {why_stopped(check.stopped)}.", "yellow")
    for notion, serving in (check.sequences or {}).items():
        length = counted(len(serving.stimulus) - 1, "step")
        heading = f"A shortest sequence for {notion}: {length}"
        doubted = f"A sequence for {notion}: {length}, not proven the shortest"
        show_protocol(serving.stimulus, screen, heading if serving.shortest else doubted)
