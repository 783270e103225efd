"""Check a model's own sensors."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from bnsense.errors import Error, Warn, located, one_of, warn_of_each
from bnsense.logic.solvers.budget import Budget, TimeLimit
from bnsense.network.problem import Problem
from bnsense.network.results import Check, CheckMethod
from bnsense.network.unknown_inputs import in_own_terms
from bnsense.operations.certifying import Certifier
from bnsense.operations.preparing import with_named_fates
from bnsense.operations.variants import with_summary
from bnsense.search.caveats import (
    absent_fate_warnings,
    empty_model_warnings,
    is_a_reset,
    question_warnings,
    reset_warning,
)
from bnsense.search.goals import GOALS


def check(
    problem: Problem,
    method: str,
    time_limit: TimeLimit,
    warn: Warn,
    notions: bool = False,
    certifier: Certifier | None = None,
) -> Check:
    """Decide whether a problem's own sensors meet its goal, and if asked, the six notions too."""
    budget = (certifier.time_for_the_search(problem, time_limit) if certifier else time_limit).budget()
    method = one_of(method, get_args(CheckMethod), "the method")
    if notions:
        _prepare_for_notions(problem, warn)
    result = _verdict(problem, method, budget, warn)
    cuts = budget.cuts
    warn_of_each(question_warnings(problem), warn)
    if result.verdict == "observable" and GOALS[result.goal].is_snapshot:
        empty = budget.run(lambda: empty_model_warnings(problem, budget))
        warn_of_each(empty or budget.run(lambda: absent_fate_warnings(problem, budget)), warn)
    result = with_summary(with_named_fates(problem), result, budget, warn)
    if result.stimulus and budget.run(lambda: is_a_reset(problem, result.stimulus, budget)):
        warn(reset_warning(problem))
        result = replace(result, resets=True)
    if notions:
        from bnsense.search.notions.verdicts import with_notions

        result = budget.run(lambda: with_notions(result, problem, budget))
    stopped = result.stopped or budget.stopped_since(cuts)
    result = replace(result, witness=in_own_terms(result.witness, problem), stopped=stopped)
    return certifier.certified(problem, result, None, time_limit, warn) if certifier else result


def _verdict(problem: Problem, method: str, budget: Budget, warn: Warn) -> Check:
    from bnsense.search.check import check_exactly, check_structurally

    searched = with_named_fates(problem)
    if method == "exact":
        return budget.run(lambda: check_exactly(searched, budget, warn))
    # The wiring can show only that all nodes are known, and then so are the named fates.
    everything = replace(problem, question=replace(problem.question, targets=(), fates={}))
    return check_structurally(everything if problem.question.fates else problem, budget)


def _prepare_for_notions(problem: Problem, warn: Warn) -> None:
    """Refuse what cannot be answered, before any work is done."""
    from bnsense.search.notions.verdicts import check_size

    model, question = problem.model, problem.question
    if GOALS[question.goal].is_snapshot:
        cause = f"--notions is about input sequences, and the goal {question.goal} takes one snapshot"
        raise Error(cause, hint="use --goal initial or --goal current")
    check_size(model)
    limits = {
        "--max-steps": question.max_steps is not None,
        f"--input-mode {model.input_mode}": model.input_mode in ("constant", "unknown"),
        "the stimulus": bool(question.stimulus),
    }
    for limit in (limit for limit, is_given in limits.items() if is_given):
        message = (
            f"{limit} applies to the verdict only. The notions allow any known inputs, for any "
            "number of steps"
        )
        warn(located(message, model.path))
