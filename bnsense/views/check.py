"""A verdict as a table."""

from __future__ import annotations

from bnsense.network.verdict import Check
from bnsense.views.screen import Screen
from bnsense.views.witness import show_witness
from bnsense.views.words import check_sentence, listed, schedule

_COLOURS = {"observable": "green", "unobservable": "red", "unknown": "yellow"}


def show_check(check: Check, screen: Screen) -> None:
    screen.answer(check_sentence(check), _COLOURS[check.verdict])
    if check.horizon:
        screen.say(f"{schedule(check.horizon)} {'No fewer would do.' if check.least else 'Fewer may do.'}")
    if check.witness:
        show_witness(check.witness, check.network, check.goal, screen)
        if not check.network.outputs:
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
