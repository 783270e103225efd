"""A design as a table: the answer, the sensors, and the paths."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from bnsense.errors import listed
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensors, is_plain
from bnsense.results.design import Design, Pin
from bnsense.results.fates import FREE, Guide
from bnsense.views.fates import KEY_LEGEND, key_table, why_no_key
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.matrices import matrix_rows, pin_equation
from bnsense.views.terminal.screen import Screen
from bnsense.views.terminal.witness import show_witness
from bnsense.views.words import (
    CONFUSION,
    counted,
    design_sentence,
    on_a_long_horizon,
    schedule,
    standing,
    way_out,
    why_stopped,
)

if TYPE_CHECKING:
    from bnsense.results.cells import Pilot

_TABLE_ROWS = 60
_LISTED_NAMES = 2000
_EXPRESSION_LENGTH = 300


def show_design(
    problem: Problem, design: Design, screen: Screen, guide: Guide | None = None, pilot: Pilot | None = None
) -> None:
    model = problem.model
    screen.answer(design_sentence(problem, design), "red" if design.sensors is None else "green")
    if design.horizon is not None:
        screen.say(schedule(design.horizon))
    if design.method == "exact" and design.sensors:
        screen.say(standing(problem, design), "" if design.optimal else "yellow")
    if problem.sensors:
        screen.say(f"Measured already: {listed([output.name for output in problem.sensors])}.")
    if model.inputs:
        screen.flow(
            [*model.inputs[:-1], f"{model.inputs[-1]}."], lead="Inputs, which must be known: ", indent="  "
        )
    if design.sensors:
        _show_sensors(design.sensors, screen)
    if pilot:
        _show_pilot(design, pilot, screen)
    if 0 < len(design.pinned) <= _TABLE_ROWS:
        _show_pins(design, screen)
    if design.paths:
        _show_paths(design, screen)
    for pin in design.pinned:
        _show_matrices(pin, screen)
    _show_alternatives(design, screen)
    if hint := on_a_long_horizon(design):
        screen.gap()
        screen.say(hint)
    if guide:
        _show_guide(guide, screen)
    if design.witness:
        show_witness(problem, design.witness, screen)
        screen.heading("What would help")
        for way in way_out(problem, design):
            screen.say(way)
    if (
        design.method != "exact"
        and design.sensors
        and 2 * len(design.sensors + problem.sensors) > len(model.nodes)
    ):
        screen.gap()
        screen.say("Hint: knowing only the current state often takes fewer. Try --goal current.")


def _show_pilot(design: Design, pilot: Pilot, screen: Screen) -> None:
    from bnsense.views import cell_words  # Most designs have no pilot.
    from bnsense.views.terminal.classification import show_agreement

    if design.agreement:
        screen.heading("Their agreement with the model in the pilot")
        show_agreement(cell_words.by_agreement(pilot.trust, design.agreement), screen)
    else:
        screen.heading("The pilot")
    for sentence in cell_words.on_columns(pilot.table):
        screen.say(sentence)


def _show_guide(guide: Guide, screen: Screen) -> None:
    key = guide.key
    if key and key.rows:
        screen.heading("Which readings mean which fate")
        screen.table(*key_table(key))
        if any(FREE in row for row in key.rows):
            screen.say(KEY_LEGEND)
    elif key and (reason := why_no_key(key)):
        screen.gap()
        screen.say(reason)
    if guide.confuses_attractors:
        screen.gap()
        screen.say(CONFUSION, "yellow")


def _show_alternatives(design: Design, screen: Screen) -> None:
    if design.alternatives:
        common, choices = choices_in_words(design)
        screen.heading(f"{counted(len(design.alternatives) + 1, 'design')} of the same cost")
        if common:
            screen.say(f"Each has {listed(common, 40)}, and:")
        for place, choice in enumerate(choices, 1):
            screen.flow(choice.split(" "), " ", f"{place:3}. ")
        screen.gap()
        if design.essential is None:
            screen.say(
                f"There may be more: {why_stopped(design.stopped)}." if design.stopped else "There are more."
            )
        else:
            needed = f"Every optimum needs {listed(design.essential, 200)}."
            screen.say(
                f"This list is complete. {needed if design.essential else 'No node is in every optimum.'}"
            )
    elif design.essential:
        screen.gap()
        screen.say("The list of alternatives is complete and empty: every optimum needs just these nodes.")


def _show_sensors(sensors: Sensors, screen: Screen) -> None:
    shown = sensors[:_LISTED_NAMES]
    if plain := [sensor.name for sensor in shown if is_plain(sensor)]:
        screen.heading("Nodes to measure")
        screen.flow(plain)
    if len(plain) < len(shown):
        screen.heading("Logic sensors to build")
        for sensor in (sensor for sensor in shown if not is_plain(sensor)):
            screen.flow(f"{sensor.name} = {_shortened(sensor.expression)}".split(" "), " ", indent="    ")
    _mention_rest(len(sensors) - _LISTED_NAMES, "sensor", "csv", screen)


def _show_pins(design: Design, screen: Screen) -> None:
    screen.heading("How the paper's pinning method arrives at these")
    screen.say(
        "It lays the nodes out in paths. A node that does not simply copy the one before it is "
        "pinned: a sensor supplies what it fails to pass on."
    )
    rows = [
        [pin.sensor, pin.node, pin.type, f"{pin.coupling}, negated" if pin.negated else pin.coupling]
        for pin in design.pinned
    ]
    screen.table(["Sensor", "Pinned node", "Type", "Coupling"], rows)


def _shortened(expression: str) -> str:
    if len(expression) <= _EXPRESSION_LENGTH:
        return expression
    return f"{expression[:80]} … (in full with --format csv)"


def _show_paths(design: Design, screen: Screen) -> None:
    pinned = {pin.node for pin in design.pinned}
    types = ", ".join(
        f"{count:,} {kind}" for kind, count in sorted(Counter(pin.type for pin in design.pinned).items())
    )
    screen.heading("Desired observed paths, each ending in an output")
    if pinned:
        screen.say(f"[ ] marks the {counted(len(pinned), 'pinned node')}: {types}.")
    room = _LISTED_NAMES
    for number, path in enumerate(design.paths, 1):
        if room <= 0:
            break
        shown = [f"[{node}]" if node in pinned else node for node in path[-room:]]
        screen.flow(["…", *shown] if len(path) > room else shown, " → ", f"{number:3}. ")
        room -= len(shown)
    _mention_rest(sum(map(len, design.paths)) - _LISTED_NAMES, "node", "json", screen)


def _mention_rest(count: int, noun: str, form: str, screen: Screen) -> None:
    if count > 0:
        screen.say(f"  … and {counted(count, f'more {noun}')}: --format {form} lists them all.")


def _show_matrices(pin: Pin, screen: Screen) -> None:
    if pin.matrices:
        screen.heading(pin_equation(pin))
        for lead, cells in matrix_rows(pin.matrices):
            screen.flow(cells, ",", f"  {lead}")
