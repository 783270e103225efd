"""One self-contained page that a modeller can send to the lab, with its chart and its map of the fates."""

from __future__ import annotations

import math
import os
from typing import Any

from markupsafe import Markup

from bnsense.errors import listed
from bnsense.network.problem import Problem
from bnsense.network.results import FateValue, Guide, Report, Tradeoff, share_of, with_design_added
from bnsense.search.goals import GOALS
from bnsense.version import __version__
from bnsense.views import advice, cell_words, fate_words, variant_words, words
from bnsense.views.command_line import CommandLine
from bnsense.views.fate_words import legend
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.markup import filled
from bnsense.views.picture.scene import scene_of
from bnsense.views.picture.svg import svg
from bnsense.views.report.heat_map import LegendedMap, Line, Square, heat_map
from bnsense.views.report.variant_map import variant_map
from bnsense.views.words import counted

_LISTED_SENSORS = 2000
# With the names of the fates, this many fit across a sheet of paper.
_COLUMNS = 18
_MOST_NODES = 3 * _COLUMNS
_VARIES = "–"
_WIDTH, _HEIGHT, _LEFT, _TOP, _FLOOR = 860, 280, 64, 24, 236
_LABELS = 28


def report_page(
    problem: Problem, report: Report, line: CommandLine | None = None, around: str | None = None
) -> str:
    """Write the whole page. `line` is the command that was given, if this is not for Python."""
    model, design = problem.model, report.design
    page = filled(
        "report.html",
        **_answer(problem, report, around),
        name="standard input" if model.path == "-" else os.path.basename(model.path),
        goal_words={name: goal.words for name, goal in GOALS.items()},
        choices=choices_in_words(design) if design.alternatives else None,
        is_snapshot=GOALS[design.goal].is_snapshot,
        fate_map=_fate_map(problem, report),
        goals=report.goals,
        tradeoff=report.tradeoff,
        plot=report.tradeoff and plot(report.tradeoff, problem.is_priced),
        advice=list(advice.guide_advice(problem, design, report.guide, line)) if line else [],
        command=line and line.as_given("report"),
        version=__version__,
    )
    return str(page)


def design_in_a_notebook(problem: Problem, report: Report) -> Markup:
    """Return the answer above the picture."""
    return filled("notebook_part.html", body=filled("notebook_design.html", **_answer(problem, report)))


def _answer(problem: Problem, report: Report, around: str | None = None) -> dict[str, Any]:
    design, across = report.design, report.across_variants
    keys = (across and across.keys) or ()
    scene = scene_of(problem if design.sensors is None else with_design_added(problem, design), around)
    return {
        "problem": problem,
        "model": problem.model,
        "question": problem.question,
        "design": design,
        "guide": report.guide,
        "variant_map": across and design.variants and variant_map(across, design.variants.names),
        "keys": [(key, Guide(problem.model.inputs, key.fates or ())) for key in keys],
        "variants": variant_words,
        "words": words,
        "cell_words": cell_words,
        "fates": fate_words,
        "listed": listed,
        "most": _LISTED_SENSORS,
        "shown_by": scene.shown_by,
        "picture": svg(scene, standalone=False),
    }


def _fate_map(problem: Problem, report: Report) -> LegendedMap | None:
    """Show the targets or sinks, then the markers, and then the other nodes on which the fates differ."""
    guide, model, patterns = report.guide, problem.model, report.patterns
    if not guide or not guide.fates:
        return None
    known = patterns[0]
    differing = [name for name in known if len({pattern[name] for pattern in patterns}) > 1]
    telling = guide.part or problem.question.asked or [name for name in model.sinks if name in differing]
    markers = [sensor.name for sensor in (*problem.sensors, *(report.design.sensors or ()))]
    # Nodes that the fates treat alike stand together.
    others = sorted(
        differing or known, key=lambda name: [str(pattern[name]) for pattern in patterns], reverse=True
    )
    wanted = [name for name in dict.fromkeys([*telling, *markers, *others]) if name in known]
    # If there is no room for all, one node for each pattern comes before a second for any.
    unlike = {tuple(pattern[name] for pattern in patterns): name for name in reversed(wanted)}
    kept = list(dict.fromkeys([*telling, *markers, *unlike.values(), *wanted]))[:_MOST_NODES]
    nodes = [name for name in wanted if name in kept]
    lines = [
        Line(fate.name, [_square(pattern[name], model.highest(name)) for name in nodes])
        for fate, pattern in zip(guide.fates, patterns)
    ]
    values = [pattern[name] for pattern in patterns for name in nodes]
    signs = ["Orange is on, and blue is off.", *legend((fate.name for fate in guide.fates), values)]
    if None in values:
        signs.append(f"{_VARIES} differs among the attractors of that fate.")
    if set(markers).intersection(nodes):
        signs.append("Markers are bold.")
    if len(wanted) > len(nodes):
        signs.append(f"The fates also differ on {counted(len(wanted) - len(nodes), 'other node')}.")
    elif len(nodes) < len(model.nodes):
        signs.append("Nodes that look the same in every fate are left out.")
    return LegendedMap(heat_map(nodes, {"": lines}, _COLUMNS, markers), signs)


def _square(value: FateValue, highest: int) -> Square:
    return Square(_VARIES, None) if value is None else Square(str(value), 2 * share_of(value, highest) - 1)


def plot(tradeoff: Tradeoff, is_priced: bool) -> Markup:
    """Draw the chart. A bar is solid up to its proven bound, and hollow from there to the best design."""
    most = max((design.cost or 0 for design in tradeoff.designs), default=0) or 1
    decade = 10 ** math.floor(math.log10(most / 4))
    tick = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= most / 5)
    tick = max(tick, 1) if isinstance(most, int) else tick
    slot = (_WIDTH - _LEFT) / max(len(tradeoff.designs), 4)

    def height(value: float) -> float:
        return _FLOOR - (_FLOOR - _TOP) * value / most

    bars = [
        {
            "steps": steps,
            "cost": design.cost,
            "x": _LEFT + slot * (steps + 0.5),
            "top": height(design.cost or 0),
            "bound": height(design.lower_bound),
            "is_labelled": steps % math.ceil(len(tradeoff.designs) / _LABELS) == 0,
        }
        for steps, design in enumerate(tradeoff.designs)
    ]
    return filled(
        "plot.svg",
        width=_WIDTH,
        height=_HEIGHT,
        left=_LEFT,
        floor=_FLOOR,
        half=min(slot * 0.36, 28.0),
        axis="Cost of added sensors" if is_priced else "Sensors to add",
        ticks=[(tick * place, height(tick * place)) for place in range(int(most / tick) + 1)],
        bars=bars,
    )
