"""A best effort and spare markers: which questions may ask for them, and what an incomplete panel tells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from bnsense.errors import Error, Warn, located
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.messages import Message, Note, Option
from bnsense.network.fates import Fate, Lookalikes, Recognition
from bnsense.network.problem import Problem, Question, sensor_that_bars_a_best_effort
from bnsense.network.results import Design, Remedy, Witness, with_design_added
from bnsense.operations.experiment import names_of_the_fates, witness_for_the_user
from bnsense.proofs.blind_pair import BlindPair, Proof
from bnsense.search.compiled import CompiledProblem

if TYPE_CHECKING:
    from bnsense.readings.fates.lookalikes import LookalikeFinder
    from bnsense.readings.fates.names import FateNames

# A reader takes in no more pairs of fates than these, and each takes some calls of a solver.
_MOST_LOOKALIKES = 60


def without_best_effort(problem: Problem, why: str, warn: Warn) -> Problem:
    """Drop a file's best effort for an answer that is about the whole goal, and say so."""
    if problem.question.best_effort:
        warn(located(Note(f"this file asks for a best effort, but {why}"), problem.model.path))
    return replace(problem, question=replace(problem.question, best_effort=False))


def check_sensors_of_a_best_effort(problem: Problem) -> None:
    """Refuse a best effort that could not be proven."""
    if name := sensor_that_bars_a_best_effort(problem):
        cause = Message(
            Option("best_effort", True),
            " cannot take a ",
            Option("sensor"),
            f' that reads several nodes, as "{name}" does, if nodes may oscillate',
        )
        raise Error(cause, hint=Message("leave that sensor out, or use ", Option("goal", "steady")))


def with_recognition(compiled: CompiledProblem, design: Design) -> Design:
    """Find out whether a best effort is complete, and if it is not, what it tells and what it lacks."""
    from bnsense.search.check import decided  # The solvers are slow to import.

    if design.sensors is None or design.complete is not None:
        return design
    budget = compiled.budget
    designed = compiled.changed_to(with_design_added(compiled.problem, design)).asking(best_effort=False)
    try:
        answer = budget.run(lambda: decided(designed))
    except OutOfTimeError:
        return design
    if isinstance(answer, Proof):
        return replace(design, recognition=Recognition(complete=True))
    _, recognition, remedy = shortfall(designed, answer.witness(designed.circuit))
    return replace(design, recognition=recognition, remedy=remedy)


def shortfall(compiled: CompiledProblem, found: Witness) -> tuple[Witness, Recognition, Remedy | None]:
    """Explain a witness against a problem's own markers. Say what those do tell, and what they lack."""
    budget, names = compiled.budget, names_of_the_fates(compiled)
    witness = witness_for_the_user(found, compiled, names=names)
    assert witness
    remedy = budget.run(lambda: budget.attempt_optional(OPTIONAL_WORK, lambda: _remedy(compiled)))
    return witness, budget.run(lambda: _recognition(compiled, witness, names)), remedy


def _remedy(compiled: CompiledProblem) -> Remedy | None:
    """Return a remedy without nodes only if it is proven that none would suffice."""
    from bnsense.search.remedies import blind_to_every_node, remedy  # The solvers are slow to import.

    if blind_to_every_node(compiled.goal):
        return Remedy()
    blind = compiled.goal.decide(())
    assert isinstance(blind, BlindPair)
    found = remedy(compiled, (), blind)
    return found if found.nodes else None


def _recognition(compiled: CompiledProblem, witness: Witness, names: FateNames) -> Recognition:
    """Find out as much as the work allows. The two fates of the witness are known in any case."""
    from bnsense.readings.fates.lookalikes import LookalikeFinder  # The solvers are slow to import.

    question, found = compiled.question, Recognition(complete=False)

    def explore() -> None:
        nonlocal found
        finders = []
        for treated in compiled.by_treatment or [compiled]:
            finders.append(LookalikeFinder(treated, names))
            if finders[-1].fates is None:
                return
        found = replace(found, recognised=tuple(_recognised(finders, question)))
        nearest_first = (each.lookalikes(apart) for apart in range(question.spare + 1) for each in finders)
        for pair in chain.from_iterable(nearest_first):
            if len(found.lookalikes) == _MOST_LOOKALIKES:
                return
            found = replace(found, lookalikes=(*found.lookalikes, pair))
        found = replace(found, lookalikes_complete=True)

    if question.treatments or names.fates is not None:
        compiled.budget.attempt_optional(OPTIONAL_WORK, explore)
    if not found.lookalikes and (fates := witness.fates or witness.outcomes):
        return replace(found, lookalikes=(Lookalikes(fates, len(witness.told_by), witness.treatment),))
    return found


def _recognised(finders: Sequence[LookalikeFinder], question: Question) -> Iterator[Fate]:
    """Among several treatments, the name of an outcome says which it follows."""
    if len(question.treatments) < 2:
        yield from finders[0].recognised()
        return
    for finder, treatment in zip(finders, question.treatments):
        yield from (replace(each, name=f"{each.name} after {treatment.name}") for each in finder.recognised())
