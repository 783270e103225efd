"""The bar chart of sensors against steps."""

from __future__ import annotations

import math
from functools import partial

from bnsense.messages import Message, Option
from bnsense.network.problem import Problem
from bnsense.network.results import Tradeoff
from bnsense.views import words
from bnsense.views.charts.figure import caption_alone, figure
from bnsense.views.markup import filled
from bnsense.views.picture.lettering import width_of
from bnsense.views.picture.sizing import TEXT_SIZE, Drawing, Figure
from bnsense.views.picture.style import FigureStyle

# In pixels. A chart is as wide as its bars need, up to the width of a page's text.
_WIDEST, _SLOT, _FEWEST_SLOTS, _HEIGHT, _TOP, _FLOOR, _AXIS_TITLE = 860, 52, 4, 280, 24, 236, 34
_MOST_TICKS = 5


def tradeoff_chart(problem: Problem, tradeoff: Tradeoff, room: float = math.inf) -> Drawing:
    """Draw the chart. A bar is solid up to its proven bound, and hollow from there to the best design."""
    designs = tradeoff.designs
    most = max((design.cost or 0 for design in designs), default=0) or 1
    decade = 10 ** math.floor(math.log10(most / (_MOST_TICKS - 1)))
    tick = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= most / _MOST_TICKS)
    tick = max(tick, 1) if isinstance(most, int) else tick
    ticks = [tick * place for place in range(int(most / tick) + 1)]
    numbers = (*ticks, len(designs), *(design.cost or 0 for design in designs))
    label = max(width_of(words.number(number), TEXT_SIZE) for number in numbers) + 8
    left, slots = _AXIS_TITLE + label, max(len(designs), _FEWEST_SLOTS)
    slot = min(max(_SLOT, label), (min(_WIDEST, room) - left) / slots)

    def height(value: float) -> float:
        return _FLOOR - (_FLOOR - _TOP) * value / most

    bars = [
        {
            "steps": steps,
            "cost": design.cost,
            "x": left + slot * (steps + 0.5),
            "top": height(design.cost or 0),
            "bound": height(design.lower_bound),
            "is_labelled": steps % math.ceil(label / slot) == 0,
        }
        for steps, design in enumerate(designs)
    ]
    width, noun = left + slot * slots, problem.question.definition.sensor_noun
    body = filled(
        "tradeoff.svg",
        width=width,
        height=_HEIGHT,
        left=left,
        floor=_FLOOR,
        half=slot * 0.36,
        axis=f"Cost of added {noun}s" if problem.is_priced else f"{noun.capitalize()}s to add",
        ticks=[(value, height(value)) for value in ticks],
        bars=bars,
    )
    return Drawing(body, width, _HEIGHT)


def tradeoff_caption(problem: Problem, tradeoff: Tradeoff) -> list[str]:
    """Say what the bars show, and how much of that is proven."""
    designs, purpose = tradeoff.designs, words.aim(problem, tradeoff.unlimited.goal)
    sentences = [f"Each bar shows what it takes to {purpose}, for one length of the experiment."]
    if not tradeoff.is_whole:
        sentences.append(words.cut_list_sentence(tradeoff))
    if any(design.sensors and not design.optimal for design in designs):
        sentences.append(
            f"Where {words.why_stopped(tradeoff.stopped)}, a bar is solid up to the proven lower bound, and "
            "hollow up to the best design found."
        )
    elif any(design.sensors is not None for design in designs):
        sentences.append("Every bar is proven optimal.")
    if any(design.sensors is None for design in designs):
        sentences.append("× marks a length for which there is no design, or none was found.")
    if problem.seeks_a_stimulus and problem.model.known_inputs:
        sentences.append("Each bar has a stimulus of its own.")
    return sentences


def tradeoff_figure(problem: Problem, tradeoff: Tradeoff, style: FigureStyle) -> Figure:
    """Draw the chart with its caption. If there is no bar at all, say why."""
    title = f"{problem.question.definition.sensor_noun.capitalize()}s against steps"
    if not tradeoff.designs:
        return caption_alone(title, [words.design_sentence(problem, tradeoff.outcome)], style)
    draw, to_leave_out = partial(tradeoff_chart, problem, tradeoff), Message("lower ", Option("max_steps"))
    return figure(title, draw, tradeoff_caption(problem, tradeoff), style, to_leave_out)
