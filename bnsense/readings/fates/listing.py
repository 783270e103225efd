"""A model's fates, with the inputs under which each occurs and the readings that mean it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from bnsense.errors import Warn, located
from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.network.fates import Fate, Fates, FateValues
from bnsense.network.problem import Problem, Question
from bnsense.readings.fates.catalogue import distinct_fates
from bnsense.readings.fates.inputs import InputsOfFates
from bnsense.readings.fates.key import readings_of
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.needed_inputs import inputs_that_matter, inputs_without_fixed_point
from bnsense.readings.fates.occurrences import Occurrences
from bnsense.readings.fates.treatments.listing import OutcomesOfFates
from bnsense.search.compiled import CompiledProblem

NO_READINGS = "the markers do not tell these fates apart, so no readings are given"
_MOST_ROWS_FOR_A_FATE = 64


def listed_fates(asked: CompiledProblem, limit: int, warn: Warn, *, with_inputs: bool = True) -> Fates:
    """List the fates. If time runs out, those that were found may lack their outcomes, inputs or readings."""
    compiled, problem = asked.untreated, asked.problem
    names, projection = FateNames(asked), compiled.projection()
    found: list[FateValues] = []
    is_complete = False
    with suppress(OutOfTimeError):
        if names.fates is None:
            # One more than the limit shows that there are more.
            for values in islice(distinct_fates(projection), limit + 1):
                found.append(values)
        else:
            found += names.fates
        is_complete = len(found) <= limit
    fates = {values: names.fate(values) for values in names.in_order(found)[:limit]}
    with suppress(OutOfTimeError):
        if problem.question.variants or problem.question.conditions:
            occurrences = Occurrences(compiled)
            for values, fate in fates.items():
                fates[values] = occurrences.added_to(fate)
        for treated in asked.by_treatment:
            outcomes = OutcomesOfFates(treated, names, limit)
            for values, fate in fates.items():
                fates[values] = outcomes.added_to(fate)
        if with_inputs:
            settings = InputsOfFates(projection)
            for values, fate in fates.items():
                inputs, are_all = settings.of(values)
                fates[values] = replace(fate, inputs=inputs, inputs_complete=are_all)
        if not has_whole_keys(problem.question) and (problem.sensors or problem.is_design):
            without_fixed_point = inputs_without_fixed_point(projection.spaces)
            needed = inputs_that_matter(projection.spaces, without_fixed_point)
            read = projection.through(needed, [sensor.name for sensor in problem.sensors])
            key = readings_of(read, fates, _MOST_ROWS_FOR_A_FATE, without_fixed_point)
            if key is None:
                warn(located(NO_READINGS, problem.model.path))
            fates |= {values: replace(fates[values], readings=rows) for values, rows in (key or {}).items()}
    listed = (_with_gaps_marked(fate, problem) for fate in fates.values())
    return Fates(projection.goal, tuple(listed), is_complete, compiled.budget.stopped)


def has_whole_keys(question: Question) -> bool:
    """Say whether the readings are worked out as whole keys, and not fate by fate."""
    return bool(question.variants or question.treatments) or question.snapshot.has_panel_rules


def _with_gaps_marked(fate: Fate, problem: Problem) -> Fate:
    """Do not call the outcomes of a fate complete if time ran out before the last treatment."""
    if len(fate.outcomes or ()) == len(problem.question.treatments):
        return fate
    return replace(fate, outcomes_complete=False)
