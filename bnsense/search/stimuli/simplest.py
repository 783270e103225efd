"""Among the plans of least cost, find one that is easy to follow."""

from __future__ import annotations

from collections.abc import Container, Iterator

from bnsense.network.levels import Levels
from bnsense.search.stimuli.proposer import Plan
from bnsense.search.stimuli.refinement import Refinement


def ever_shorter(plan: Plan, refinement: Refinement, *, constant: bool) -> Iterator[Plan]:
    """Yield plans of the same cost, down to a shortest.

    Bisection applies, since steps may be added: at the end for the initial state, and else at the start.
    """
    too_short = -1
    while too_short + 1 < plan.horizon:
        middle = (too_short + plan.horizon) // 2
        if shorter := refinement.within(middle, constant=constant):
            yield (plan := shorter)
        else:
            too_short = middle


def ever_calmer(plan: Plan, refinement: Refinement, levels: Levels) -> Iterator[Plan]:
    """Yield the plan with fewer and fewer switches. Most that a solver proposes are needless."""
    steps = range(len(plan.inputs))
    for bits in levels.spans:
        values = sorted({row[bits.start : bits.stop] for row in plan.inputs})
        held = (_with(plan, bits, value, steps) for value in values if len(values) > 1)
        if calmer := next(filter(refinement.is_valid, held), None):
            yield (plan := calmer)
        for step in steps[1:]:
            calmer = _with(plan, bits, plan.inputs[step - 1][bits.start : bits.stop], [step])
            if calmer != plan and refinement.is_valid(calmer):
                yield (plan := calmer)


def _with(plan: Plan, bits: range, value: tuple[int, ...], steps: Container[int]) -> Plan:
    """Give one input this value at these steps."""
    rows = (
        row[: bits.start] + value + row[bits.stop :] if step in steps else row
        for step, row in enumerate(plan.inputs)
    )
    return plan._replace(inputs=tuple(rows))
