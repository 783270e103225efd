"""The map of a model's variants against its fates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from bnsense.network.fates import Fates
from bnsense.views.charts.heat_map import HeatMap, Line, Square
from bnsense.views.fate_words import legend
from bnsense.views.variant_words import the_model
from bnsense.views.words import any_one_of, counted

MOST_LINES, NAMES_IN_A_LINE = 200, 12
# A fate that the model itself has is blue, and one that it lacks is orange.
AS_IN_THE_MODEL, NEW, ABSENT = Square("●", -0.6), Square("+", 1), Square("", None)
EACH_ALONE = 'Variants that are joined by "or" each have these fates alone. Their combination is not meant.'


def variant_map(result: Fates, names: Sequence[str]) -> HeatMap | None:
    """Give one line to all variants that have the same fates."""
    fates = [(fate.name, set(fate.variants)) for fate in result.fates if fate.variants]
    if not fates:
        return None
    alike: dict[tuple[bool, ...], list[str]] = defaultdict(list)
    for name in names:
        alike[tuple(name in having for _, having in fates)].append(name)
    marks = [AS_IN_THE_MODEL if names[0] in having else NEW for _, having in fates]
    lines = [
        Line(
            any_one_of(group, NAMES_IN_A_LINE), [mark if has else ABSENT for mark, has in zip(marks, pattern)]
        )
        for pattern, group in list(alike.items())[:MOST_LINES]
    ]
    signs = [f"{AS_IN_THE_MODEL.text} means that the variant has this fate under some inputs."]
    if NEW in marks:
        signs.append(f"{NEW.text} means the same for a fate that {the_model(names)} lacks.")
    if len(alike) < len(names):
        signs.append(EACH_ALONE)
    signs += legend(name for name, _ in fates)
    if len(alike) > MOST_LINES:
        signs.append(f"There is no room for {counted(len(alike) - MOST_LINES, 'further line')}.")
    if not result.complete or len(fates) < len(result.fates):
        signs.append("These are only some of the fates.")
    return HeatMap([name for name, _ in fates], {"": lines}, signs)
