"""Fates and their key in words, for the terminal, the report and a notebook alike."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations

from bnsense.errors import listed
from bnsense.network.conditions import CONDITION_COLUMN
from bnsense.network.fates import (
    FREE,
    Fate,
    Fates,
    FateValue,
    Guide,
    Outcome,
    Setting,
    are_disjoint,
)
from bnsense.network.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.network.sensors import Sensor
from bnsense.views.treatment_words import all_respond_alike, change_sentence, outcome_legend, why_no_markers
from bnsense.views.words import (
    NAMES_IN_A_SENTENCE,
    counted,
    more_sentence,
    under_conditions,
    what_is_asked,
    why_stopped,
)

ANY = "·"
_NAMES_IN_A_HEADING = 3


def terms(setting: Setting) -> list[str]:
    """Write each part of a setting as `name=value`."""
    return [f"{name}={value}" for name, value in setting.items()]


def in_one_cell(settings: Sequence[Setting] | None) -> str | None:
    """Join settings with & and |, for one cell of a spreadsheet. Return None if there are none."""
    if not settings:
        return None
    return " | ".join(" & ".join(terms(setting)) or "always" for setting in settings)


def key_columns(problem: Problem, design: Design, guide: Guide) -> list[str]:
    """Return the columns of a design's key."""
    return columns_in_use(guide.inputs, (*problem.sensors, *(design.sensors or ())), guide.fates)


def columns_in_use(inputs: Sequence[str], sensors: Sequence[Sensor], fates: Iterable[Fate]) -> list[str]:
    """Return the inputs and then the sensors that some row of the key needs."""
    used = {name for fate in fates for row in fate.readings or () for name in row}
    names = dict.fromkeys([*inputs, *(sensor.name for sensor in sensors)])
    return [name for name in names if name in used]


def has_any_value(columns: Sequence[str], fates: Iterable[Fate]) -> bool:
    """Say whether some row of the key leaves a column out."""
    return any(not row.keys() >= set(columns) for fate in fates for row in fate.readings or ())


def has_overlapping_rows(fates: Iterable[Fate]) -> bool:
    """Say whether rows of two fates overlap. They can, since rows also span readings that never occur."""
    whole = (fate for fate in fates if not _is_partly_known(fate))
    rows = [(_meaning_of(fate), row) for fate in whole for row in fate.readings or ()]
    by_condition = defaultdict(list)
    for name, row in rows:
        by_condition[row.get(CONDITION_COLUMN)].append((name, without_its_condition(row)))
    pairs = chain.from_iterable(combinations(alike, 2) for alike in by_condition.values())
    for (fate, row), (other_fate, other_row) in pairs:
        shared = row.keys() & other_row.keys()
        if fate != other_fate and not any(are_disjoint(row[name], other_row[name]) for name in shared):
            return True
    return False


def _is_partly_known(fate: Fate) -> bool:
    return None in fate.values.values() and not isinstance(fate, Outcome) and not fate.possible


def _meaning_of(fate: Fate) -> object:
    """A cell that stays in a fate has the same outcome as one that gets there."""
    return fate.fates if isinstance(fate, Outcome) and not fate.possible else fate.name


def noun_for(fates: Sequence[Fate]) -> str:
    """Say what the rows of a key give."""
    return "outcome" if any(isinstance(fate, Outcome) for fate in fates) else "fate"


def without_its_condition(row: Setting) -> Setting:
    """Return the inputs and the readings in a row of a key."""
    return {name: value for name, value in row.items() if name != CONDITION_COLUMN}


def words_in(name: str) -> list[str]:
    """Split a fate's name where a line may break."""
    return re.split(r"(?<!\bno) (?!more on\b|on\b)", name)


def heading(problem: Problem, guide: Guide) -> str:
    """Return the heading of a key or of a list of fates, which says what part of the model it covers."""
    if guide.has_key:
        title = "Which readings mean which fate"
    else:
        title = counted(len(guide.fates), "fate")
    if guide.part is None:
        return title
    part = guide.part
    if guide.has_all_sinks:
        verb = "vary" if len(part) > 1 else "varies"
        return f"{title} of the {counted(len(part), 'sink')} that {verb}"
    if len(part) <= _NAMES_IN_A_HEADING:
        return f"{title} of {listed(part)}"
    if problem.question.asked:
        kind = "targets"
    elif part[0] in problem.model.sinks:
        kind = "sinks"
    else:
        kind = "nodes"
    return f"{title} of {len(part)} of the {kind}"


def what_is_left_out(guide: Guide) -> str | None:
    """Say why a guide lacks its key or some of its fates. Return None if it is whole."""
    if guide.is_unfinished:
        return "The fates took too long to list. `bnsense classify` still finds each cell's fate."
    if guide.is_too_long:
        return "There are too many fates to list."
    if guide.part:
        return "That is only a part: the whole key is too long to show."
    if guide.fates and not guide.has_key:
        return "The key to their readings is too long to show."
    return None


def no_fixed_point_sentence(problem: Problem, guide: Guide) -> str | None:
    """Name inputs under which there is no steady state, if any were found."""
    if not guide.without_fixed_point:
        return None
    others = ", and under some other inputs" if guide.without_fixed_point[1:] else ""
    setting = listed(terms(min(guide.without_fixed_point, key=len)), NAMES_IN_A_SENTENCE)
    reach = problem.question.snapshot.within_the_experiment
    return f"There is no steady state{reach} if {setting}{others}. Readings then mean none of these fates."


def legend(
    names: Iterable[str], values: Iterable[FateValue] = (), settings: Iterable[Setting] = ()
) -> Iterator[str]:
    """Explain just the signs that occur in these names of fates, values and settings."""
    shown = [*names, *map(str, values)]
    if any(FREE in text for text in shown):
        yield f"{FREE} marks a node that oscillates."
    if any(".." in text for text in shown):
        yield "A range such as 1..2 in a fate oscillates between those levels."
    if any(isinstance(value, str) for setting in settings for value in setting.values()):
        yield "A range for an input or a reading is any of those levels."
    if any(" #" in name for name in shown):
        yield "A tag such as #1f3a09c2 stands for all the values of a fate that has no short name."


def key_legend(fates: Sequence[Fate]) -> Iterator[str]:
    """Explain the signs that occur in a key."""
    yield from legend((fate.name for fate in fates), (), all_settings(fates))
    if any(map(_is_partly_known, fates)):
        yield "A target is left open if it oscillates in only some of the attractors with these readings."
    if any(fate.possible for fate in fates):
        yield f'"Either" lists the {noun_for(fates)}s that are possible for an ambiguous cell.'
    if has_overlapping_rows(fates):
        yield overlap_sentence(noun_for(fates))
    yield from outcome_legend(fates)


def overlap_sentence(noun: str) -> str:
    """Explain why the rows of two fates, or of two outcomes, may overlap."""
    return f"Readings that match two {noun}s fit no attractor."


def all_settings(fates: Iterable[Fate]) -> list[Setting]:
    """Return every setting on the inputs or the readings of these fates."""
    settings = (setting for fate in fates for setting in (*fate.inputs, *(fate.readings or ())))
    return list(map(without_its_condition, settings))


def inputs_decide(problem: Problem, design: Design, guide: Guide | None) -> bool:
    """Say whether no sensor is needed only because the inputs are known."""
    if not design.complete:
        return False
    if problem.question.treatments and all_respond_alike(problem, guide):
        return False
    needed = guide.inputs if guide else problem.model.inputs
    are_given = not problem.model.inputs_need_a_run
    may_matter = bool(needed) or _condition_may_matter(problem, guide)
    return design.sensors == () and not problem.sensors and may_matter and are_given


def _condition_may_matter(problem: Problem, guide: Guide | None) -> bool:
    has_one_fate = guide is not None and len(guide.fates) == 1 and not guide.part
    return problem.knows_the_condition and len(problem.question.conditions) > 1 and not has_one_fate


def unneeded_inputs_sentence(inputs: Sequence[str], needed: Sequence[str]) -> str:
    """Say which inputs need not be known."""
    known = set(needed)
    idle = [name for name in inputs if name not in known]
    if len(idle) <= 2:
        return f"You need not know {' or '.join(idle)}."
    return f"You need not know {f'the other {len(idle):,}' if needed else 'any of the'} inputs."


def why_no_sensors(problem: Problem, design: Design, guide: Guide | None) -> str | None:
    """Say why a design adds no sensor. Return None if it adds some, or if pinning made it."""
    if design.sensors != () or design.method in ("pinning", "greedy") or not design.complete:
        return None
    if design.resets:
        return "Every run ends alike, so you learn nothing of the state before."
    if problem.sensors:
        return f"The {GOALS[design.goal].sensor_noun}s that are measured already suffice."
    if problem.question.treatments:
        return why_no_markers(problem, design, guide)
    is_snapshot = GOALS[design.goal].is_snapshot
    if design.variants:
        known = "The inputs"
        if design.variants.mode == "known":
            known = "The variant and the inputs"
        return f"{known} leave nothing for a marker to tell apart."
    if inputs_decide(problem, design, guide):
        if problem.knows_the_condition and not (guide.inputs if guide else problem.inputs_to_record):
            return "The condition decides everything: none leads to two fates."
        if is_snapshot:
            return "The inputs decide everything: no setting of them leads to two fates."
        return "The network forgets its start, so by then the inputs decide everything."
    if not is_snapshot:
        return "The network forgets its start: by then all runs agree on what you ask."
    if guide and not guide.fates and not guide.is_unfinished:
        scope = problem.question.snapshot.within_the_experiment
        return f"This model has no steady state{scope}, so there is nothing to tell apart."
    return "There is only one fate, so there is nothing to tell apart."


def fates_sentence(problem: Problem, result: Fates) -> str:
    """Say how many fates were listed, and whether the model has more."""
    about = f"{counted(len(result.fates), 'fate')} of {what_is_asked(problem)}"
    if problem.question.variants:
        about += f" in {len(problem.question.variants):,} variants"
    about += under_conditions(problem, " ")
    sentence = _count_sentence(about, problem, result)
    if problem.question.treatments:
        return f"{sentence} {change_sentence(problem, result)}".rstrip()
    return sentence


def _count_sentence(about: str, problem: Problem, result: Fates) -> str:
    kind = GOALS[result.goal].words.noun
    if not result.complete:
        return f"These are {about}. {more_sentence(result.stopped)}"
    verb = "is" if len(result.fates) == 1 else "are"
    reach = " that the cells can reach" if problem.question.start else ""
    sentence = f"There {verb} {about}, over all {kind}s{reach}."
    if result.stopped:
        sentence += f" Some details are missing: {why_stopped(result.stopped)}."
    return sentence
