"""A reconstructed run as a grid of nodes by steps."""

from __future__ import annotations

from rich.cells import cell_len
from rich.text import Text

from bnsense.errors import listed, safe
from bnsense.network.measurements import Readings
from bnsense.network.problem import Problem
from bnsense.network.results import Outlook, Reconstruction
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted, run_sentence

_NODES = 300
_COLOURS = {"unique": "green", "ambiguous": "yellow", "inconsistent": "red", "unknown": "yellow"}


def show_run(problem: Problem, result: Reconstruction, screen: Screen, readings: Readings) -> None:
    """Print what the readings determine, and the run as a grid of nodes by steps."""
    screen.answer(run_sentence(problem, result), _COLOURS[result.status])
    if problem.model.choices and not result.conflict:
        screen.say("Each value that is shown is certain, whichever rules were taken.")
    if result.conflict:
        screen.say("Check the model and these readings, or allow wrong ones with --max-errors.")
    if result.outlook:
        screen.say(_prospect(result.outlook))
    if result.corrections:
        flips = [f"{correction.sensor} at t = {correction.t}" for correction in result.corrections]
        screen.say(f"The fewest readings to flip: {listed(flips, 40)}.")
    if result.status in ("unique", "ambiguous"):
        _show_grid(problem, result, readings, screen)


def _prospect(outlook: Outlook) -> str:
    if outlook.settles == "yes":
        return f"{counted(outlook.steps or 0, 'more step')} with every reading would settle it."
    if outlook.settles == "exactly":
        rows = counted(outlook.steps or 0, "more step")
        return f"Exactly {rows} with every reading would settle it. After more, it may be open again."
    return {
        "no": "More steps cannot settle it: the runs that fit have merged into one.",
        "not always": "More steps may never settle it: two runs that fit can read the same for ever.",
        "unknown": "It could not be decided whether more steps would settle it.",
    }[outlook.settles]


def _show_grid(problem: Problem, result: Reconstruction, readings: Readings, screen: Screen) -> None:
    model, last = problem.model, len(result.run) - 1
    names = [safe(node) for node in model.nodes[:_NODES]]
    margin = min(max(map(cell_len, [*names, "t"])), screen.width // 2)
    width = max(3, len(str(last)) + 1)
    room = (screen.width - margin - 1) // width
    steps: list[int | None] = list(range(min(room, last + 1)))
    if last >= room:
        steps[room // 2 :] = [None, *range(last + 2 - room + room // 2, last + 1)]
    readers: dict[str, list[int]] = {}
    for place, output in enumerate(problem.sensors):
        if literal := output.function.literal():
            readers.setdefault(literal[0], []).append(place)
    flipped = {(correction.t, correction.sensor) for correction in result.corrections}

    def cell(node: int, step: int | None) -> tuple[str, str]:
        if step is None:
            return "…", ""
        value = result.run[step][node]
        read = [s for s in readers.get(model.nodes[node], ()) if readings.values[step][s] is not None]
        if value is None:
            return "?", "yellow"
        if any((step, problem.sensors[sensor].name) in flipped for sensor in read):
            return f"*{value}*", "bold red"
        return (f"[{value}]", "bold green") if read else (str(value), "")

    screen.gap()
    heads = "".join(("…" if step is None else str(step)).center(width) for step in steps)
    screen.row(Text(f"{'t':<{margin}} {heads}", "bold"))
    for node, name in enumerate(names):
        if cell_len(name) > margin:
            screen.say(name)
            name = ""
        cells = [(text.center(width), style) for text, style in (cell(node, step) for step in steps)]
        screen.row(Text.assemble(name + " " * (margin + 1 - cell_len(name)), *cells))
    screen.gap()
    screen.say("[1] measured    1 inferred    ? unknown" + ("    *1* corrected" if flipped else ""))
    if last >= room or len(model.nodes) > _NODES:
        screen.say("This is part of the run: --format csv gives all of it.")
