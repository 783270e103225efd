"""A design or a tradeoff at the terminal: the answer, the sensors, and the paths or the steps."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from rich.text import Text

from bnsense.errors import listed
from bnsense.network.classified import Pilot
from bnsense.network.fates import Guide
from bnsense.network.problem import Problem
from bnsense.network.results import Design, Pin, Tradeoff
from bnsense.network.sensors import Sensors, is_plain
from bnsense.views import variant_words
from bnsense.views.advice import design_advice
from bnsense.views.chance_words import disturbance_sentence, method_sentence
from bnsense.views.command_line import CommandLine
from bnsense.views.experiment_words import one_model_sentence
from bnsense.views.fate_words import unneeded_inputs_sentence, why_no_sensors
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.panel_words import own_sink_sentence
from bnsense.views.terminal.check import show_protocol, show_witness
from bnsense.views.terminal.conditions import show_what_it_assumes
from bnsense.views.terminal.fates import show_guide
from bnsense.views.terminal.panels import show_recognition, show_remedy
from bnsense.views.terminal.screen import Screen, bar
from bnsense.views.terminal.variants import show_comparison
from bnsense.views.words import (
    aim,
    counted,
    cut_list_sentence,
    design_sentence,
    held_markers_sentence,
    least_horizon_sentence,
    long_horizon_hint,
    matrix_rows,
    more_sentence,
    number,
    optimality_sentence,
    pin_equation,
    schedule,
    shorter_design_sentence,
    step_limit_sentence,
    with_genes,
)

_TABLE_ROWS = 60
# With these many lines for its two lists, a design for one snapshot still fits one screen.
_LINES_OF_INPUTS, _LINES_OF_MARKERS = 4, 30
_LISTED_NAMES = 2000
_EXPRESSION_LENGTH = 300


def show_design(
    problem: Problem,
    design: Design,
    screen: Screen,
    guide: Guide | None = None,
    pilot: Pilot | None = None,
    line: CommandLine | None = None,
) -> None:
    """Print a design: the answer, the sensors, what is proven of them, and what to ask next."""
    is_snapshot = problem.question.definition.is_snapshot
    screen.answer(design_sentence(problem, design), _colour_of(design))
    if sentence := held_markers_sentence(problem, design):
        screen.say(f"{sentence} --held-as-inputs treats all of them so.", "yellow")
    if sentence := own_sink_sentence(problem, design):
        screen.say(sentence, "yellow")
    if reason := why_no_sensors(problem, design, guide):
        screen.say(reason)
    elif design.horizon is not None and not is_snapshot:
        screen.say(schedule(design.horizon))
    if design.sensors:
        screen.say(optimality_sentence(problem, design), "" if design.optimal else "yellow")
    if sentence := method_sentence(problem, design):
        screen.say(sentence)
    if design.variants:
        screen.say(variant_words.mode_sentence(design.variants))
    elif guide:
        screen.say(one_model_sentence(problem))
    show_what_it_assumes(problem, screen, is_met=design.sensors is not None)
    if sentence := least_horizon_sentence(design):
        screen.say(sentence)
    if problem.sensors:
        screen.say(f"Measured already: {listed(_labels(problem, problem.sensors))}.")
    if problem.model.input_mode == "chosen":
        screen.say(step_limit_sentence(problem, design.horizon))
    else:
        _show_inputs(problem.inputs_to_record, "must", guide, screen)
    if problem.model.input_mode == "unknown":
        _show_inputs(problem.unrecorded_inputs, "need not", None, screen)
    if sentence := disturbance_sentence(problem, _LISTED_NAMES):
        screen.say(sentence)
    if design.sensors:
        room = _room_for(_labels(problem, design.sensors), screen) if guide else _LISTED_NAMES
        _show_sensors(problem, design.sensors, room, screen)
    show_protocol(design.stimulus, screen)
    if pilot:
        _show_pilot(problem, design, pilot, screen)
    if 0 < len(design.pinned) <= _TABLE_ROWS:
        _show_pins(design, screen)
    if design.paths:
        _show_paths(design, screen)
    for pin in design.pinned:
        _show_matrices(pin, screen)
    _show_alternatives(design, screen)
    if hint := long_horizon_hint(design):
        screen.gap()
        if sentence := shorter_design_sentence(problem, design):
            screen.say(sentence)
        screen.say(hint)
    if design.variants and design.sensors is not None:
        show_comparison(problem, design.variants, screen)
        if guide and not guide.fates and not problem.question.treatments:
            screen.say("No key is shown, since it would be too long or take too long.")
    if guide:
        show_guide(problem, design, guide, screen)
    if design.witness:
        show_witness(problem, design, screen)
    if design.recognition and design.recognition.complete is False:
        show_recognition(problem, design.recognition, screen)
    show_remedy(problem, design, screen)
    if line:
        screen.advise(design_advice(problem, design, guide, line))


def _colour_of(design: Design) -> str:
    if design.sensors is None:
        return "red"
    return "green" if design.complete else "yellow"


def _labels(problem: Problem, sensors: Sensors) -> list[str]:
    return [with_genes(problem, sensor.name) for sensor in sensors]


def _show_inputs(inputs: Sequence[str], duty: str, guide: Guide | None, screen: Screen) -> None:
    """List the inputs of one role. A key needs the room, so beside one a long list is cut."""
    needed = guide.inputs if guide else inputs
    lead = f"Inputs, which {duty} be known: "
    # A name with its comma and space is at least three characters long.
    shown = list(needed[: _LINES_OF_INPUTS * screen.width // 3] if guide else needed)
    while guide and len(shown) > 1:
        if len(screen.flowed([*shown, "and 100 more"], lead=lead, indent="  ")) <= _LINES_OF_INPUTS:
            break
        shown.pop()
    if len(shown) < len(needed):
        shown.append(f"and {len(needed) - len(shown):,} more, which `bnsense report` lists")
    if shown:
        screen.flow([*shown[:-1], f"{shown[-1]}."], lead=lead, indent="  ")
    if len(needed) < len(inputs):
        screen.say(unneeded_inputs_sentence(inputs, needed))


def _show_pilot(problem: Problem, design: Design, pilot: Pilot, screen: Screen) -> None:
    from bnsense.views import cell_words  # Most designs have no pilot.
    from bnsense.views.terminal.cells import show_agreement

    if design.agreement:
        screen.heading("Their agreement with the model in the pilot")
        show_agreement(cell_words.by_agreement(pilot.trust, design.agreement), screen)
    else:
        screen.heading("The pilot")
    if design.rehearsal:
        screen.say(
            cell_words.rehearsal_sentence(problem, design.rehearsal),
            "yellow" if design.rehearsal.is_poor else "",
        )
    for sentence in cell_words.column_sentences(pilot.table):
        screen.say(sentence)


def _show_alternatives(design: Design, screen: Screen) -> None:
    scope = " under this stimulus" if design.stimulus else ""
    if design.alternatives:
        common, choices = choices_in_words(design)
        screen.heading(f"{counted(len(design.alternatives) + 1, 'design')} of the same cost{scope}")
        if common:
            screen.say(f"Each has {listed(common, 40)}, and:")
        for place, choice in enumerate(choices, 1):
            screen.flow(choice.split(" "), " ", f"{place:3}. ")
        screen.gap()
        if design.essential is None:
            screen.say(more_sentence(design.stopped))
        elif design.essential:
            screen.say(f"This list is complete. Every optimum{scope} needs {listed(design.essential, 200)}.")
        else:
            screen.say("This list is complete. No node is in every optimum.")
    elif design.essential:
        screen.gap()
        screen.say(f"There is no alternative: every cheapest design{scope} needs just these nodes.")


def _room_for(markers: Sequence[str], screen: Screen) -> int:
    """Count the markers that fit their part of one screen."""
    names = markers[:_LISTED_NAMES]
    fitting = bisect_right(
        range(1, len(names) + 1), _LINES_OF_MARKERS, key=lambda count: len(screen.flowed(names[:count]))
    )
    return max(1, fitting)


def _show_sensors(problem: Problem, sensors: Sensors, most: int, screen: Screen) -> None:
    shown = sensors[:most]
    if plain := [with_genes(problem, sensor.name) for sensor in shown if is_plain(sensor)]:
        screen.heading("Nodes to measure")
        screen.flow(plain)
    if len(plain) < len(shown):
        screen.heading("Logic sensors to build")
        for sensor in shown:
            if not is_plain(sensor):
                screen.flow(f"{sensor.name} = {_shortened(sensor.expression)}".split(" "), " ", indent="    ")
    _mention_rest(len(sensors) - most, problem.question.definition.sensor_noun, "csv", screen)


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
    for place, path in enumerate(design.paths, 1):
        if room <= 0:
            break
        shown = [f"[{node}]" if node in pinned else node for node in path[-room:]]
        screen.flow(["…", *shown] if len(path) > room else shown, " → ", f"{place:3}. ")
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


def show_tradeoff(problem: Problem, tradeoff: Tradeoff, screen: Screen) -> None:
    """Print a bar for each number of steps, and the cheapest design among them."""
    possible = {steps: design for steps, design in enumerate(tradeoff.designs) if design.sensors is not None}
    if not possible:
        show_design(problem, tradeoff.outcome, screen)
        return
    best = min(possible, key=lambda steps: possible[steps].cost or 0)
    sensors = possible[best].sensors or ()
    purpose = aim(problem, tradeoff.unlimited.goal)
    noun = problem.question.definition.sensor_noun
    if problem.question.definition.is_snapshot:
        screen.answer(design_sentence(problem, possible[best]), "green")
    else:
        screen.answer(
            f"To {purpose}, add {counted(len(sensors), noun)} for {counted(best, 'step')}.", "green"
        )
    show_what_it_assumes(problem, screen)
    if sentence := disturbance_sentence(problem, _LISTED_NAMES):
        screen.say(sentence)
    most = max(design.cost or 0 for design in possible.values()) or 1
    numbers = ["Steps", f"{noun}s".capitalize(), *(["Cost"] if problem.is_priced else [])]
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
        screen.say(cut_list_sentence(tradeoff), "yellow")
    if sensors:
        screen.say(f"For {counted(best, 'step')}, measure {listed([sensor.name for sensor in sensors], 40)}.")
    if problem.model.input_mode != "chosen":
        screen.say("--format csv lists the nodes of every row.")
        return
    screen.say(f"{step_limit_sentence(problem)} --format json gives the nodes and the stimulus of every row.")
    show_protocol(possible[best].stimulus, screen, f"Stimulus for {counted(best, 'step')}")
