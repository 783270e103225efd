"""Check a model's own sensors."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from bnsense.errors import Error, Warn, located, one_of, warn_of_each
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Message, Option, Part
from bnsense.network.compiler import Compiler
from bnsense.network.problem import Problem
from bnsense.network.results import Check, CheckMethod
from bnsense.operations.certifying import Certifier
from bnsense.operations.experiment import witness_for_the_user
from bnsense.operations.panels import check_sensors_of_a_best_effort, shortfall, without_best_effort
from bnsense.operations.preparing import check_named_fates
from bnsense.operations.variants import with_summary
from bnsense.search.caveats import (
    is_a_reset,
    question_warnings,
    reset_warning,
    snapshot_warnings,
)
from bnsense.search.compiled import CompiledProblem


def check(
    problem: Problem,
    method: str,
    time_limit: TimeLimit,
    warn: Warn,
    compiler: Compiler,
    notions: bool = False,
    certifier: Certifier | None = None,
) -> Check:
    """Decide whether a problem's own sensors meet its goal, and if asked, the six notions too."""
    problem = without_best_effort(problem, "a check asks whether the markers meet the whole goal", warn)
    if certifier:
        for_the_search = certifier.time_for_the_search(problem, time_limit)
    else:
        for_the_search = time_limit
    budget = for_the_search.budget()
    method = one_of(method, get_args(CheckMethod), "the method")
    if notions:
        _prepare_for_notions(problem, warn)
    check_named_fates(problem)
    compiled = CompiledProblem(problem, budget, compiler)
    result = _verdict(compiled, method, warn)
    cuts = budget.cuts
    warn_of_each(question_warnings(problem), warn)
    if result.verdict == "observable" and problem.question.definition.is_snapshot:
        warn_of_each(budget.run(lambda: snapshot_warnings(compiled, may_be_empty=True)), warn)
    result = with_summary(compiled, result, warn)
    if result.stimulus and budget.run(lambda: is_a_reset(compiled, result.stimulus)):
        warn(reset_warning(problem))
        result = replace(result, resets=True)
    if notions:
        from bnsense.search.notions.verdicts import with_notions

        result = budget.run(lambda: with_notions(result, compiled))
    if result.witness and problem.question.definition.is_snapshot:
        witness, recognition, remedy = shortfall(compiled, result.witness)
        result = replace(result, witness=witness, recognition=recognition, remedy=remedy)
    else:
        result = replace(result, witness=witness_for_the_user(result.witness, compiled))
    result = replace(result, stopped=result.stopped or budget.stopped_since(cuts))
    if certifier:
        return certifier.certified(
            CompiledProblem(problem, time_limit.budget(), compiler), result, None, warn
        )
    return result


def check_as_designed(problem: Problem, time_limit: TimeLimit, warn: Warn, compiler: Compiler) -> Check:
    """Like `check`, but the sensors of a best effort pass if no candidate would add anything to them."""
    if not problem.question.best_effort:
        return check(problem, "exact", time_limit, warn, compiler)
    check_sensors_of_a_best_effort(problem)
    compiled = CompiledProblem(problem, time_limit.budget(), compiler)
    result = _verdict(compiled, "exact", warn)
    warn_of_each(compiled.budget.run(lambda: snapshot_warnings(compiled, may_be_empty=True)), warn)
    return result


def _verdict(compiled: CompiledProblem, method: str, warn: Warn) -> Check:
    from bnsense.search.check import check_exactly, check_structurally

    if method == "exact":
        return compiled.budget.run(lambda: check_exactly(compiled, warn))
    if compiled.problem.question.fates:
        # The wiring can show only that all nodes are known, and then so are the named fates.
        compiled = compiled.asking(targets=(), fates={})
    return check_structurally(compiled)


def _prepare_for_notions(problem: Problem, warn: Warn) -> None:
    """Refuse what cannot be answered, before any work is done."""
    from bnsense.search.notions.verdicts import check_size

    model, question = problem.model, problem.question
    if question.definition.is_snapshot:
        cause = Message(
            Option("notions", True),
            f" is about input sequences, and the goal {question.goal} takes one snapshot",
        )
        raise Error(cause, hint=Message("use ", Option("goal", "initial"), " or ", Option("goal", "current")))
    if not model.has_plain_rules:
        what = "nodes with several rules" if model.choices else "delays"
        hint = Message("check without it for every input sequence, and with ", Option("input_mode", "chosen"))
        raise Error(
            Message(Option("notions", True), f" does not cover {what}"), hint=Message(hint, " for one")
        )
    check_size(model)
    limits: dict[Part, bool] = {
        Option("max_steps"): question.max_steps is not None,
        Option("input_mode", model.input_mode): model.input_mode in ("constant", "unknown"),
        Option("disturbances"): bool(model.disturbances),
        "the stimulus": bool(question.stimulus),
    }
    rest = " applies to the verdict only. The notions allow any known inputs, for any number of steps"
    for limit, is_given in limits.items():
        if is_given:
            warn(located(Message(limit, rest), model.path))
