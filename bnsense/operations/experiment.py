"""Give a problem the conditions, the start and the treatments that a user names.

A witness is put in their words here too.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from bnsense.errors import Error, Warn, located
from bnsense.formats.files import source
from bnsense.logic.solvers.budget import OPTIONAL_WORK
from bnsense.messages import Message, Note, Option, command
from bnsense.network.experiment import check_condition_column, with_conditions, with_start
from bnsense.network.goals import only_for_a_snapshot
from bnsense.network.options import fixed_bits, with_fixed_levels_in_the_rules
from bnsense.network.problem import Problem, Question
from bnsense.network.results import Witness
from bnsense.network.treatments import check_regulations
from bnsense.network.unknown_inputs import without_helpers
from bnsense.network.variants import model_of
from bnsense.search.compiled import CompiledProblem

if TYPE_CHECKING:
    from bnsense.readings.fates.names import FateNames

_FOR_A_RUN = {
    "conditions": Message(
        "to hold inputs still, use ", Option("fix"), ", and to change them, ", Option("stimulus")
    ),
    "start": Message(
        "sensors for a run serve every start, and ", command("simulate"), " takes ", Option("initial")
    ),
    "treat": Message("for the run of a cell that is treated already, use ", Option("fix")),
}
_FIELDS = {"conditions": "conditions", "start": "start", "treat": "treatments"}
"""The field of the question that each option sets."""


class ExperimentSource(NamedTuple):
    """The values of `--conditions`, `--start` and `--treat`, and the way to the files that they name."""

    conditions: Any = None
    start: Any = None
    treat: Any = None
    fetch: source.Fetch = source.fetch

    @property
    def given(self) -> list[str]:
        """The names of the options that have a value."""
        return [name for name in _FOR_A_RUN if getattr(self, name) is not None]


def parts_of_the_experiment(problem: Problem) -> list[str]:
    """Name the options for what a problem has of conditions, a start and treatments."""
    return [name for name, field in _FIELDS.items() if getattr(problem.question, field)]


def with_given_treatments(problem: Problem, request: ExperimentSource, warn: Warn) -> Problem:
    """Take the treatments that are given. That comes before any name is fixed, since they may change it."""
    if request.treat is None:
        return problem
    from bnsense.formats.experiments.treatments import read_treatments

    earlier = problem.question
    treatments = read_treatments(request.treat, problem.model, request.fetch, warn)
    check_regulations(treatments, problem.model)
    problem = replace(problem, question=replace(earlier, treatments=treatments))
    _note_if_replaced("treat", earlier, problem, warn)
    return problem


def with_given_experiment(problem: Problem, request: ExperimentSource, warn: Warn) -> Problem:
    """Take the conditions and the start that are given, or else the file's own."""
    in_the_file = problem.question
    if request.conditions is not None:
        from bnsense.formats.experiments.conditions import read_conditions

        problem = with_conditions(
            problem, read_conditions(request.conditions, problem, request.fetch, warn), warn
        )
    if request.start is not None:
        from bnsense.formats.experiments.start import read_start

        problem = with_start(problem, read_start(request.start, problem, request.fetch, warn), warn)
    for name in request.given:
        _note_if_replaced(name, in_the_file, problem, warn)
    check_condition_column(problem)
    return problem


def _note_if_replaced(option: str, in_the_file: Question, problem: Problem, warn: Warn) -> None:
    field = _FIELDS[option]
    if getattr(in_the_file, field) not in ((), None, getattr(problem.question, field)):
        message = Note(Option(option), f" takes the place of this file's own {field}")
        warn(located(message, problem.model.path))


def refuse_for_a_run(names: list[str], problem: Problem) -> None:
    """Refuse the first of these options, since the problem's goal follows a run."""
    for name in names:
        hint = Message(
            "use ", Option("goal", "attractor"), " or ", Option("goal", "steady"), "; ", _FOR_A_RUN[name]
        )
        raise Error(only_for_a_snapshot(Option(name), problem.question.goal), hint=hint)


def without_the_experiment(problem: Problem, why: str, warn: Warn) -> Problem:
    """Drop a file's conditions, start and treatments, and say so."""
    if parts := [_FIELDS[name] for name in parts_of_the_experiment(problem)]:
        verb = "is" if parts == ["start"] else "are"
        warn(located(f"this file's {' and '.join(parts)} {verb} ignored, as {why}", problem.model.path))
    question = replace(problem.question, conditions=(), start=None, treatments=())
    return with_fixed_levels_in_the_rules(replace(problem, question=question))


def witness_for_the_user(
    witness: Witness | None,
    compiled: CompiledProblem,
    measured: Collection[str] = (),
    names: FateNames | None = None,
) -> Witness | None:
    """Take the helper nodes out of a witness, and add its conditions, and its fates or its outcomes.

    Some nodes may have been `measured` beside the problem's own sensors, and the `names` may be at hand.
    """
    if witness and compiled.question.definition.is_snapshot:
        explain = partial(_explained, witness, compiled, measured, names or names_of_the_fates(compiled))
        witness = compiled.budget.run(explain)
    return _with_conditions_named(without_helpers(witness, compiled.problem), compiled.problem)


def names_of_the_fates(compiled: CompiledProblem) -> FateNames:
    """Work out the names that every view gives the fates."""
    from bnsense.readings.fates.names import FateNames  # The solvers are slow to import.

    return compiled.budget.run(lambda: FateNames(compiled))


def _explained(
    witness: Witness, compiled: CompiledProblem, measured: Collection[str], names: FateNames
) -> Witness:
    from bnsense.readings.fates.treatments.witness import with_outcomes  # The solvers are slow to import.
    from bnsense.readings.fates.witness import with_fates, with_telling_markers

    question = compiled.question
    if question.spare:
        witness = with_telling_markers(witness, compiled.circuit, measured)
    if not question.treatments:
        return with_fates(witness, names)
    explain = partial(with_outcomes, witness, compiled, names)
    return compiled.budget.attempt_optional(OPTIONAL_WORK * len(question.treatments), explain) or witness


def _with_conditions_named(witness: Witness | None, problem: Problem) -> Witness | None:
    """Add to a witness the first condition that each of its attractors fits."""
    model, question = problem.model, problem.question
    if witness is None or not question.conditions:
        return witness
    variants = {each.name: each for each in question.variants.members} if question.variants else {}
    names = []
    for side, space in enumerate((witness.first, witness.second)):
        levels = {**{name: cast(int, space[name]) for name in model.hidden}, **witness.inputs[0]}
        its_model = model_of(model, variants[witness.variants[side]]) if witness.variants else model
        bits = fixed_bits(model, levels).items()
        names.append(next(each.name for each in question.conditions if each.bits(its_model).items() <= bits))
    first, second = names
    return replace(witness, conditions=(first, second))
