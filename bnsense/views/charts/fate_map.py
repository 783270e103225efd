"""The heat map of a model's fates against its nodes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bnsense.messages import Message, Option
from bnsense.network.fates import DrawnFates, Fate, Fates, FateValue, share_of
from bnsense.network.problem import Problem
from bnsense.views.charts.condition_map import condition_map
from bnsense.views.charts.figure import caption_alone, figure
from bnsense.views.charts.heat_drawing import heat_drawing
from bnsense.views.charts.heat_map import HeatMap, Line, Scale, Square
from bnsense.views.charts.response_map import response_map
from bnsense.views.charts.variant_map import variant_map
from bnsense.views.experiment_words import NAMES_IN_A_LIST, fixed_sentence, start_sentence
from bnsense.views.fate_words import fates_sentence, legend
from bnsense.views.picture.sizing import Drawing, Figure
from bnsense.views.picture.style import FigureStyle
from bnsense.views.treatment_words import assumption_sentence
from bnsense.views.words import counted, with_genes

Patterns = Sequence[Mapping[str, FateValue]]
"""For each fate, the nodes' values, with None where its attractors differ."""
# Three tables of a page.
_MOST_NODES = 54
_NODES_TO_TRY = (_MOST_NODES, 36, 24, 12)
_VARIES = "–"
_BOOLEAN = Scale("Value in the fate", ("off", "oscillates", "on"))
_LEVELS = Scale("Level in the fate", ("0", "between", "highest"))


def fate_map(
    problem: Problem,
    fates: Sequence[Fate],
    patterns: Patterns,
    part: Sequence[str] | None = None,
    most_nodes: int = _MOST_NODES,
) -> HeatMap | None:
    """Show the targets or sinks, then the problem's sensors, and then the nodes on which fates differ.

    If the fates are those of a `part` of the nodes, that comes first. A lower `most_nodes` never drops a
    target or a marker, or a node that is needed to tell the fates apart.
    """
    if not fates:
        return None
    model, known = problem.model, patterns[0]
    differing = [name for name in known if len({pattern[name] for pattern in patterns}) > 1]
    telling = part or problem.question.asked or [name for name in model.sinks if name in differing]
    markers = [sensor.name for sensor in problem.sensors]
    # Nodes that the fates treat alike stand together.
    others = sorted(
        differing or known, key=lambda name: [str(pattern[name]) for pattern in patterns], reverse=True
    )
    wanted = [name for name in dict.fromkeys([*telling, *markers, *others]) if name in known]
    # If there is no room for all, one node for each pattern comes before a second for any.
    unlike = {tuple(pattern[name] for pattern in patterns): name for name in reversed(wanted)}
    needed = {*telling, *markers, *(() if problem.question.asked else unlike.values())}
    room = min(_MOST_NODES, max(most_nodes, len(needed)))
    kept = list(dict.fromkeys([*telling, *markers, *unlike.values(), *wanted]))[:room]
    nodes = [name for name in wanted if name in kept]
    lines = [
        Line(fate.name, [_square(pattern[name], model.highest(name)) for name in nodes])
        for fate, pattern in zip(fates, patterns)
    ]
    values = [pattern[name] for pattern in patterns for name in nodes]
    signs = list(legend((fate.name for fate in fates), values))
    if None in values:
        signs.append(f"{_VARIES} means that the node differs among the attractors of that fate.")
    if set(markers).intersection(nodes):
        signs.append("Markers are bold.")
    if len(wanted) > len(nodes):
        signs.append(f"There is no room for {counted(len(wanted) - len(nodes), 'further node')}.")
    if not set(model.nodes) <= known.keys():
        signs.append("It took too long to find the values of the other nodes.")
    elif not set(model.nodes) <= set(wanted):
        signs.append("Nodes that look the same in all these fates are left out.")
    titles = [with_genes(problem, name) if name in markers else name for name in nodes]
    marked = {with_genes(problem, name) for name in markers}
    scale = _LEVELS if any(name in model.levels for name in nodes) else _BOOLEAN
    return HeatMap(titles, {"": lines}, signs, marked, [scale.for_lines(lines)])


def fates_figure(problem: Problem, result: Fates, drawn: DrawnFates, style: FigureStyle) -> Figure:
    """Draw the fates against the nodes, or else against any treatments, conditions or variants.

    If a map of the nodes does not fit its column, it leaves out some that were not asked about.
    """
    figures = (_figure(problem, result, drawn, style, most) for most in _NODES_TO_TRY)
    fullest = next(figures)
    if fullest.misfit and drawn.patterns:
        return next((each for each in figures if not each.misfit), fullest)
    return fullest


def _figure(
    problem: Problem, result: Fates, drawn: DrawnFates, style: FigureStyle, most_nodes: int
) -> Figure:
    question, shown = problem.question, replace(result, fates=drawn.fates)

    def map_within(room: float) -> HeatMap | None:
        if question.treatments:
            return response_map(problem, shown, room)
        if question.conditions:
            return condition_map(problem, shown)
        if question.variants:
            return variant_map(shown, question.variants.names)
        return fate_map(problem, drawn.fates, drawn.patterns, most_nodes=most_nodes)

    sentence, heat_map = fates_sentence(problem, result), map_within(math.inf)
    if heat_map is None:
        return caption_alone(sentence, [sentence], style)

    def draw(room: float) -> Drawing:
        return heat_drawing(map_within(room) or heat_map, room)

    caption = [
        sentence,
        *filter(None, [fixed_sentence(problem, NAMES_IN_A_LIST), start_sentence(problem, NAMES_IN_A_LIST)]),
    ]
    if assumption := assumption_sentence(problem):
        caption.append(assumption)
    if len(drawn.fates) < len(result.fates):
        caption.append(f"Only the first {len(drawn.fates)} of them are drawn.")
    return figure(sentence, draw, [*caption, *heat_map.legend], style, _to_leave_out(problem))


def _to_leave_out(problem: Problem) -> Message:
    fates = Message(
        "draw fewer fates, with fewer nodes in ", Option("target"), " or a lower ", Option("limit")
    )
    question = problem.question
    lists = {
        "treatments": question.treatments,
        "conditions": question.conditions,
        "variants": question.variants,
    }
    if several := [name for name, given in lists.items() if given and len(given) > 1]:
        return Message(f"leave out some {' or '.join(several)}, or ", fates)
    return fates


def _square(value: FateValue, highest: int) -> Square:
    if value is None:
        return Square(_VARIES, None)
    return Square(str(value), 2 * share_of(value, highest) - 1)
