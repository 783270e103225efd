"""A verdict as a table."""

from __future__ import annotations

from bnsense.network.problem import Problem
from bnsense.phrases import listed
from bnsense.results.check import Check
from bnsense.views.terminal.screen import Screen
from bnsense.views.terminal.witness import show_witness
from bnsense.views.words import check_sentence, schedule

_COLOURS = {"observable": "green", "unobservable": "red", "unknown": "yellow"}


def show_check(problem: Problem, check: Check, screen: Screen) -> None:
    screen.answer(check_sentence(problem, check), _COLOURS[check.verdict])
    if check.horizon:
        screen.say(f"{schedule(check.horizon)} {'No fewer would do.' if check.least else 'Fewer may do.'}")
    if check.witness:
        show_witness(problem, check.witness, screen)
        if not problem.sensors:
            screen.say("Hint: this model has no sensors. Name them with --observe, or run `bnsense design`.")
    if check.violations and check.violations.nodes:
        screen.heading("Property P1 fails: no other node copies these unmeasured nodes")
        screen.say(listed(check.violations.nodes, 200))
    if check.violations and check.violations.cycles:
        screen.heading("Property P2 fails: nothing outside these unmeasured cycles copies from them")
        for cycle in check.violations.cycles[:50]:
            screen.flow([*cycle, cycle[0]], " → ")
    if check.verdict == "unknown":
        screen.gap()
        screen.say(
            "Hint: --method exact settles it." if check.method == "structural" else "Hint: raise --timeout."
        )
