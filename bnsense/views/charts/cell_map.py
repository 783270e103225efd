"""The heat map of classified cells: what was measured, above what the model expects of each fate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain

from bnsense.messages import Message, Option
from bnsense.network.classified import Findings, GroupMeans
from bnsense.network.problem import Problem
from bnsense.views import cell_words, label_words
from bnsense.views.charts.cell_responses import cells_by_treatment
from bnsense.views.charts.figure import caption_alone, figure
from bnsense.views.charts.heat_drawing import Bar, Bars, heat_drawing
from bnsense.views.charts.heat_map import HeatMap, Line, Scale, Square
from bnsense.views.fate_words import legend
from bnsense.views.picture.sizing import Figure
from bnsense.views.picture.style import FigureStyle
from bnsense.views.words import counted

# Four tables of a page, and about twice the width of a sheet of paper in a figure.
_MOST_NODES = 56
# Beside a label, there is room for the counts of so many fates.
_FATES_BESIDE = 2
_BETWEEN = "~"
_READINGS = Scale("Measured: mean reading", ("−1: all off", "0", "1: all on"))
_AMOUNTS = Scale("Measured: mean standard score", ("≤ −1", "0", "≥ 1"))
_EXPECTED = Scale("Expected by the model", ("off", _BETWEEN, "on"))
_FEWER_SQUARES = Message(
    "leave some genes or groups out of the table, or draw fewer fates, with fewer nodes in ", Option("target")
)
_FEWER_RESPONSES = Message("leave out some treatments, or join the rows into groups with ", Option("by"))


def nodes_shown(findings: Findings) -> dict[str, float | None]:
    """Return the nodes that there is room for, each with its agreement, the best first."""
    assert findings.trust
    return dict(cell_words.by_agreement(findings.trust)[:_MOST_NODES])


def cell_map(problem: Problem, findings: Findings, nodes: Iterable[str]) -> HeatMap | None:
    """Return the map of these nodes, or None if no node was read. The findings must have their overview."""
    table, overview = findings.table, findings.overview
    assert overview
    # Nodes that the fates treat alike stand together.
    places = sorted(
        map(table.names.index, nodes),
        key=lambda place: [-(pattern[place] or 0) for pattern in overview.patterns.values()],
    )
    if not places:
        return None
    margins = {call.group: call.margin for call in cell_words.calls_of_groups(findings)}
    measured = [
        Line(
            profile.name,
            [_evidence(profile.evidence[place]) for place in places],
            _beside_a_group(profile, margins.get(profile.name)),
        )
        for profile in overview.profiles
    ]
    expected = [
        Line(name, [_expectation(pattern[place]) for place in places])
        for name, pattern in overview.patterns.items()
    ]
    heading = (
        f"Measured, by {table.groups.column if table.groups else cell_words.noun_for_rows(findings.result)}"
    )
    sections = {heading: measured}
    if table.labels:
        by_label = [_labelled(profile, places, findings) for profile in overview.by_label]
        sections["Measured, by your labels"] = by_label
    columns = [table.names[place] for place in places]
    scale = _READINGS if table.kind == "binary" else _AMOUNTS
    heat_map = HeatMap(
        columns,
        sections | {_EXPECTED.title: expected},
        legend=(),
        marked=set(columns).intersection(problem.question.targets),
        scales=(scale.for_lines(chain(*sections.values())), _EXPECTED.for_lines(expected)),
    )
    return heat_map._replace(legend=list(_legend(findings, heat_map, overview.profiles_left_out)))


def _beside_a_group(profile: GroupMeans, margin: float | None) -> str:
    words = counted(profile.size, "cell")
    if profile.verdict:
        words += f" → {profile.verdict}"
    if margin is not None:
        words += f", margin {margin:.2f}"
    if cell_words.is_a_close_call(margin):
        words += f" ({cell_words.CLOSE_CALL})"
    return words


def _labelled(profile: GroupMeans, places: Sequence[int], findings: Findings) -> Line:
    assert findings.result.labels
    counts = label_words.counts_text(findings.result.labels[profile.name], _FATES_BESIDE)
    squares = [_evidence(profile.evidence[place]) for place in places]
    return Line(profile.name, squares, f"{counted(profile.size, 'cell')}: {counts}")


def cells_figure(problem: Problem, findings: Findings, style: FigureStyle) -> Figure:
    """Draw the map, with a bar for each node's agreement. The findings must have their overview."""
    sentence = cell_words.findings_sentence(findings)
    caption = [*cell_words.doubt_sentences(findings.doubts_without_advice), sentence]
    caption += cell_words.caveats(findings.result)
    if len(problem.question.treatments) > 1:
        caption += cells_by_treatment(findings).legend
        return figure(
            sentence,
            lambda room: heat_drawing(cells_by_treatment(findings, room), room),
            caption,
            style,
            _FEWER_RESPONSES,
        )
    agreement = nodes_shown(findings)
    heat_map = cell_map(problem, findings, agreement)
    if findings.table.labels:
        caption.append(label_words.comparison_sentence(findings.result))
    if heat_map is None:
        return caption_alone(
            sentence, [*caption, "No node was measured, so there is nothing to draw."], style
        )
    bars = [
        Bar(cell_words.agreement_text(agreement[node]).replace("-", "−"), agreement[node])
        for node in heat_map.columns
    ]
    caption += [*heat_map.legend, *legend(line.name for line in heat_map.sections[_EXPECTED.title])]
    caption.append(cell_words.AGREEMENT)
    if None in agreement.values():
        caption.append(cell_words.NO_AGREEMENT)

    def figure_of(drawn: HeatMap) -> Figure:
        draw = partial(heat_drawing, drawn, bars=Bars("Agreement", bars))
        return figure(sentence, draw, caption, style, _FEWER_SQUARES)

    with_numbers = figure_of(heat_map)
    return figure_of(_in_colours_alone(heat_map)) if with_numbers.misfit else with_numbers


def _in_colours_alone(heat_map: HeatMap) -> HeatMap:
    """Leave the numbers and words out of the squares, which then take half the width."""

    def bare(line: Line) -> Line:
        squares = [each if each.text == _BETWEEN else each._replace(text="") for each in line.squares]
        return line._replace(squares=squares)

    sections = {heading: list(map(bare, lines)) for heading, lines in heat_map.sections.items()}
    return heat_map._replace(sections=sections)


def _legend(findings: Findings, heat_map: HeatMap, groups_left_out: int) -> Iterator[str]:
    if findings.table.kind == "binary":
        yield "A reading counts as 1 if it is on, as −1 if it is off, and as 0 if it is missing."
    else:
        yield "A standard score compares a cell with all cells, in standard deviations."
    if any(square.text == _BETWEEN for line in heat_map.sections[_EXPECTED.title] for square in line.squares):
        yield (
            f"{_BETWEEN} means that the node oscillates, has a middle level, or differs among the attractors "
            f"of that {cell_words.noun_for_rows(findings.result)}."
        )
    if any(call.margin is not None for call in cell_words.calls_of_groups(findings)):
        yield cell_words.margin_sentence(findings)
    if heat_map.marked:
        yield "Targets are bold."
    if groups_left_out:
        yield f"The map leaves out {counted(groups_left_out, 'smaller group')}."
    if findings.table.labels and findings.overview:
        labels_left_out = len(findings.table.labels.sizes) - len(findings.overview.by_label)
        if labels_left_out:
            yield f"The map leaves out {counted(labels_left_out, 'rarer label')}."
    if len(findings.table.names) > len(heat_map.columns):
        yield f"Only the {len(heat_map.columns)} nodes that agree best are shown."


def _evidence(mean: float | None) -> Square:
    return Square("" if mean is None else f"{round(mean, 1) + 0:.1f}".replace("-", "−"), mean)


def _expectation(share: float | None) -> Square:
    if share is None:
        return Square("", None)
    return Square({0.0: "off", 1.0: "on"}.get(share, _BETWEEN), 2 * share - 1)
