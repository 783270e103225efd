"""A design's fates against the nodes, as a heat map."""

from __future__ import annotations

from typing import NamedTuple

from markupsafe import Markup

from bnsense.network.problem import Problem
from bnsense.results.fates import FateValue, share_of
from bnsense.results.report import Report
from bnsense.views.fates import legend
from bnsense.views.report.heat_map import Line, Square, heat_map
from bnsense.views.words import counted

# With the names of the fates, this many fit across a sheet of paper.
_COLUMNS = 18
_MOST_NODES = 3 * _COLUMNS
_VARIES = "–"


class FateMap(NamedTuple):
    tables: Markup
    legend: list[str]


def fate_map(problem: Problem, report: Report) -> FateMap | None:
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
    return FateMap(heat_map(nodes, {"": lines}, _COLUMNS, markers), signs)


def _square(value: FateValue, highest: int) -> Square:
    return Square(_VARIES, None) if value is None else Square(str(value), 2 * share_of(value, highest) - 1)
