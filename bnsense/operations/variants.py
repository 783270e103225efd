"""Give a problem its variants, and say what an answer means for each of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from bnsense.errors import Error, Warn, listed, located, one_of, unknown
from bnsense.formats.files import source
from bnsense.logic.solvers.bitsets import members
from bnsense.logic.solvers.budget import Budget
from bnsense.messages import Message, Note, Option
from bnsense.network.compiler import Compiler
from bnsense.network.goals import only_for_a_snapshot
from bnsense.network.model import Model
from bnsense.network.names import Bits, assignments, full_name, level_in
from bnsense.network.problem import Problem, with_mutants_applied
from bnsense.network.results import Check, Design
from bnsense.network.variants import VARIANT_MODES, Variants, applies
from bnsense.search.compiled import CompiledProblem

_Answer = TypeVar("_Answer", Design, Check)


class VariantSource(NamedTuple):
    """The values of `--variants` and `--variant-mode`, and the way to the files that the first names.

    The `lost_names` are those of `--fix` that only the variants can have.
    """

    given: Any = None
    mode: str | None = None
    fetch: source.Fetch = source.fetch
    lost_names: tuple[str, ...] = ()


def with_earlier_fixes(problem: Problem, given: Bits) -> tuple[Problem, Bits]:
    """Note as fixed the names that a designed file has lost, and return the rest of `--fix`.

    The file has the `--fix` of its design in its rules. Its variants still have those names.
    """
    model = problem.model
    known, fixed = {*model.nodes, *model.inputs}, dict(model.fixed)
    has_a_prefix = all(name.startswith("v_") for name in known)
    rest = []
    for name, value in given.items() if isinstance(given, Mapping) else assignments(given, "fix"):
        lost = f"v_{name.removeprefix('v_')}" if has_a_prefix else name
        level = level_in(value)
        if full_name(name, known) not in known and level is not None and fixed.get(lost, level) == level:
            fixed[lost] = level
        else:
            rest.append((name, value))
    problem = replace(problem, model=replace(model, fixed=fixed))
    return problem, dict(rest) if isinstance(given, Mapping) else [f"{name}={value}" for name, value in rest]


def _check_lost_names(names: Iterable[str], variants: Variants, model: Model) -> None:
    """Refuse a name in `--fix` that neither the designed file nor any variant has."""
    changes = [change for member in variants.members for change in member.changes]
    changed = {name for change in changes for name in (change.node, change.regulator)}
    for name in names:
        if name not in changed and name not in variants.names_in_members:
            raise unknown(name, [*model.nodes, *model.inputs], "fix")


def with_variants(
    problem: Problem, as_read: Model, request: VariantSource, is_snapshot: bool, warn: Warn
) -> Problem:
    """Take the variants that are given, or else the file's own. `as_read` is the model before any option."""
    path, variants = problem.model.path, problem.question.variants
    if request.given is not None:
        if not is_snapshot:
            hint = Message(
                "use ", Option("goal", "attractor"), "; or, for the run of one mutant, use ", Option("fix")
            )
            raise Error(only_for_a_snapshot(Option("variants"), problem.question.goal), hint=hint)
        problem, variants = _read_variants(problem, as_read, request, warn)
    elif variants is not None and not is_snapshot:
        message = f"this file's variants are ignored, as the goal {problem.question.goal} follows a run"
        warn(located(Message(f"{message}; for one of them, use ", Option("fix")), path))
        variants = None
    elif variants is not None and not variants:
        message = Message(
            "this file was designed for an ensemble of models, which it cannot hold; give that with ",
            Option("variants"),
        )
        warn(located(Message(message, ". Without it, the answer is for this one model only"), path))
    if request.mode is not None:
        mode = one_of(request.mode, VARIANT_MODES, "the variant mode")
        if variants is not None:
            variants = replace(variants, mode=mode)
        if not variants:
            warn(
                located(Message(Option("variant_mode"), " has no effect without ", Option("variants")), path)
            )
    if variants and variants.is_ensemble and request.mode is None and problem.question.variants is None:
        message = Message(
            "each cell's model is taken to be known; for candidate models, you may mean ",
            Option("variant_mode", "hidden"),
        )
        warn(located(message, path))
    if variants:
        _warn_of_overruled(variants, problem.model, warn)
    return replace(problem, question=replace(problem.question, variants=variants))


def _read_variants(
    problem: Problem, as_read: Model, request: VariantSource, warn: Warn
) -> tuple[Problem, Variants | None]:
    from bnsense.formats.variants.reader import read_variants  # zipfile is slow to import.

    variants = read_variants(request.given, problem, as_read, request.fetch, warn)
    in_the_file = problem.question.variants
    _check_lost_names(request.lost_names, variants, problem.model)
    if in_the_file and in_the_file.members != variants.members:
        warn(
            located(
                Note(Option("variants"), " takes the place of this file's own variants"), problem.model.path
            )
        )
    if len(variants) == 1:
        warn(
            located(
                Message(Option("variants"), " has no effect: it gives no variant but the model itself"),
                problem.model.path,
            )
        )
        return problem, None
    if in_the_file is not None:
        variants = replace(variants, mode=in_the_file.mode)
    return with_mutants_applied(problem), variants


def _warn_of_overruled(variants: Variants, model: Model, warn: Warn) -> None:
    overruled = [
        each.name for each in variants.members if not all(applies(change, model) for change in each.changes)
    ]
    if overruled:
        message = Message(
            Option("fix"),
            " or ",
            Option("input"),
            f" takes the place of some changes in these variants: {listed(overruled)}",
        )
        warn(located(message, model.path))


def with_summary(compiled: CompiledProblem, answer: _Answer, warn: Warn) -> _Answer:
    """Add what a design or a check means for each variant."""
    question, budget, path = compiled.question, compiled.budget, compiled.problem.model.path
    if not question.variants:
        return answer
    from bnsense.search.variant_summary import Summariser  # The solvers are slow to import.

    cuts = budget.cuts
    summary = budget.run(lambda: Summariser(compiled).of(answer))
    if budget.stopped_since(cuts) and not answer.stopped:
        cause = "there was no time to work out all that this answer means for each variant"
        warn(located(Message(f"{cause}; raise ", Option("timeout")), path))
    restless = summary.without_steady_state
    if restless and len(restless) < len(summary.names):
        noun = question.definition.words.noun + question.snapshot.within_the_experiment
        cause = f"these variants have no {noun}, so the answer says nothing about them"
        warn(located(Message(f"{cause}: {listed(restless)}; ", question.snapshot.wider_goal), path))
    return replace(answer, variants=summary)


def with_variants_that_settle(problem: Problem, budget: Budget, warn: Warn) -> Problem:
    """Leave out the variants that have no attractor that counts, unless none has any."""
    question, variants = problem.question, problem.question.variants
    if not variants or not question.snapshot.may_have_no_attractor:
        return problem
    pairs = CompiledProblem(problem, budget, Compiler()).without_sensors().variant_pairs
    restless = set(members(pairs.without_attractor()))
    if len(restless) in (0, len(variants)):
        return problem
    names = listed(variants.only(sorted(restless)).names)
    noun = question.definition.words.noun + question.snapshot.within_the_experiment
    message = f"these variants have no {noun}, and are left out: {names}"
    warn(located(message, problem.model.path))
    others = variants.only(place for place in range(len(variants)) if place not in restless)
    return replace(problem, question=replace(question, variants=others))
