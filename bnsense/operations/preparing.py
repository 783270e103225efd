"""What every operation starts from: the final question, and a budget."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.errors import Error, Warn, listed, located, warn_of_each
from bnsense.formats.cells.options import Genes
from bnsense.formats.files.source import Fetched
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Message, Option, Part
from bnsense.network.experiment import overruled_warnings
from bnsense.network.goals import only_for_a_snapshot
from bnsense.network.options import (
    Options,
    apply_options,
    changed_model,
    check_targets,
    mode_for_a_stimulus,
    stimulus_warnings,
    with_fixed_targets_known,
)
from bnsense.network.problem import Problem, Question
from bnsense.operations.experiment import (
    ExperimentSource,
    parts_of_the_experiment,
    refuse_for_a_run,
    with_given_experiment,
    with_given_treatments,
    without_the_experiment,
)
from bnsense.operations.variants import VariantSource, with_earlier_fixes, with_variants

if TYPE_CHECKING:
    from bnsense.formats.tables.sources import Table

SHARE_BEFORE_VIEWS = 0.9
"""The share of the time for a search whose answer then needs a key, a picture, or the names of its fates."""


def with_options(
    problem: Problem,
    options: Options,
    warn: Warn,
    costs: Fetched | None = None,
    stimulus: Table | None = None,
    is_about_fates: bool = False,
    variants: VariantSource | None = None,
    experiment: ExperimentSource | None = None,
    needs_a_snapshot: bool = False,
) -> Problem:
    """Apply the flags or keywords, and the tables that they name, to get the final question.

    A command that `is_about_fates` takes one snapshot, whichever goal the file has. Without
    `variants` or an `experiment`, the command has no use for those, and the file's own are only passed on.
    It `needs_a_snapshot` if it was given some further option that only a snapshot takes.
    """
    if costs:
        from bnsense.formats.tables.costs import read_costs

        names = problem.model.all_names
        options = options | Options(costs=read_costs(costs.data, costs.path, names, warn))
    if stimulus is not None:
        problem = replace(problem, question=replace(problem.question, stimulus=()))
        options = options | Options(input_mode=mode_for_a_stimulus(options.get("input_mode")))
    if problem.is_design and variants and variants.given is not None and options.get("fix"):
        fixed_in_the_file = problem.model.fixed
        problem, rest = with_earlier_fixes(problem, options["fix"])
        lost_names = tuple(name for name in problem.model.fixed if name not in fixed_in_the_file)
        options, variants = options | Options(fix=rest), variants._replace(lost_names=lost_names)
    if experiment:
        problem = with_given_treatments(problem, experiment, warn)
    earlier, problem = problem, apply_options(problem, options)
    if options.get("held_as_inputs") and not earlier.model.held_by_rule:
        warn(
            located(
                Message(Option("held_as_inputs", True), " has no effect: no node only keeps its own value"),
                problem.model.path,
            )
        )
    warn_of_each(stimulus_warnings(earlier, problem), warn)
    warn_of_each(overruled_warnings(earlier.question, problem.model), warn)
    if not is_about_fates and (
        needs_a_snapshot or _asks_for_a_snapshot(problem, options, variants, experiment)
    ):
        problem = _with_implied_goal(problem)
    is_snapshot = is_about_fates or problem.question.definition.is_snapshot
    if is_snapshot:
        problem = _without_disturbances(problem, bool(options.get("disturbances")), warn)
    if experiment:
        problem = _with_experiment(problem, experiment, is_snapshot, bool(options.get("goal")), warn)
    if experiment and not is_snapshot:
        problem = _without_panel_options(problem, options, warn)
    if stimulus is not None:
        from bnsense.formats.tables.readings import read_stimulus

        rows = read_stimulus(stimulus, problem, warn)
        problem = replace(problem, question=replace(problem.question, stimulus=rows))
    if "target" in options:
        check_targets(problem)
    _check_the_input_mode(problem)
    has_variants = variants and (
        variants.given is not None or variants.mode or problem.question.variants is not None
    )
    if not problem.model.fixed and not has_variants:
        return problem
    problem = with_fixed_targets_known(problem, is_snapshot, warn)
    if variants:
        return with_variants(problem, earlier.model, variants, is_snapshot, warn)
    return problem


def with_gene_names(problem: Problem, given: Genes | None, warn: Warn) -> Problem:
    """Read the genes of the nodes, for the views to name, and for the table of any pilot."""
    if given is None:
        return problem
    from bnsense.formats.cells.gene_map import read_gene_map

    model = problem.model
    names = dict.fromkeys([*model.inputs, *(sensor.name for sensor in problem.sensors), *model.nodes])
    return replace(problem, genes=read_gene_map(given, names, warn))


def _asks_for_a_snapshot(
    problem: Problem, options: Options, variants: VariantSource | None, experiment: ExperimentSource | None
) -> bool:
    """Say whether the command has been given something that it could not use for a run."""
    has_fates = "fate" in options and bool(problem.question.fates)
    has_variants = variants is not None and variants.given is not None
    has_an_experiment = experiment is not None and bool(experiment.given or parts_of_the_experiment(problem))
    has_panel_options = experiment is not None and bool(_panel_options_in(problem.question))
    return has_fates or has_variants or has_an_experiment or has_panel_options


def _with_implied_goal(problem: Problem) -> Problem:
    if problem.has_a_goal or problem.is_design:
        return problem
    return apply_options(problem, Options(goal="attractor"))


def _with_experiment(
    problem: Problem, experiment: ExperimentSource, is_snapshot: bool, overrules_the_goal: bool, warn: Warn
) -> Problem:
    """A file's own experiment gives way to a goal that follows a run, unless that is the file's own."""
    if is_snapshot:
        return with_given_experiment(problem, experiment, warn)
    refuse_for_a_run(experiment.given, problem)
    if not overrules_the_goal:
        refuse_for_a_run(parts_of_the_experiment(problem), problem)
    return without_the_experiment(problem, f"the goal {problem.question.goal} follows a run", warn)


def _panel_options_in(question: Question) -> list[Option]:
    """Return the options for what a question has of a best effort and spare markers."""
    given = {
        Option("best_effort", True): question.best_effort,
        Option("spare", question.spare): question.spare,
    }
    return [option for option, is_given in given.items() if is_given]


def _without_panel_options(problem: Problem, options: Options, warn: Warn) -> Problem:
    """Refuse them, since the goal follows a run. A file's own give way if another goal was asked for."""
    question = problem.question
    for option in _panel_options_in(question):
        if options.get(option.name) or not options.get("goal"):
            require_a_snapshot(problem, option)
        cause = Message("this file's ", option, f" is ignored, as the goal {question.goal} follows a run")
        warn(located(cause, problem.model.path))
    return replace(problem, question=replace(question, best_effort=False, spare=0))


def _without_disturbances(problem: Problem, are_given: bool, warn: Warn) -> Problem:
    """Refuse them for a snapshot. A file's own give way to the input mode hidden."""
    model = problem.model
    if not model.disturbances:
        return problem
    if are_given or model.input_mode != "hidden":
        raise _disturbances_refused(are_given)
    message = f"this file's disturbances count as hidden inputs in a snapshot: {listed(model.disturbances)}"
    warn(located(message, model.path))
    return replace(problem, model=changed_model(replace(model, disturbances=()), (), {}, "hidden"))


def _disturbances_refused(are_given: bool) -> Error:
    subject = Message(Option("disturbances"), " is") if are_given else "this model's disturbances are"
    way = "leave it out, and use " if are_given else "use "
    return Error(
        Message(subject, " for a time series, and this question takes one snapshot"),
        hint=Message(f"for inputs that are not known, {way}", Option("input_mode", "hidden")),
    )


def _check_the_input_mode(problem: Problem) -> None:
    goal, mode = problem.question.goal, problem.model.input_mode
    if problem.model.disturbances and problem.question.definition.is_snapshot:
        raise _disturbances_refused(are_given=False)
    if problem.model.inputs_need_a_run and problem.question.definition.is_snapshot:
        cause = f"the input mode {mode} is for a time series, and the goal {goal} takes one snapshot"
        hint = Message(
            "for inputs that are not known, use ",
            Option("input_mode", "hidden"),
            "; for known ones, ",
            Option("input_mode", "constant"),
        )
        raise Error(cause, hint=hint)


def for_a_snapshot(problem: Problem) -> Problem:
    """Return the problem with the goal `attractor`, unless its goal takes a snapshot already."""
    if not problem.question.definition.is_snapshot:
        problem = apply_options(problem, Options(goal="attractor"))
    _check_the_input_mode(problem)
    return problem


def require_a_snapshot(problem: Problem, option: Part) -> None:
    """Refuse an option for a snapshot if the goal follows a run."""
    if not problem.question.definition.is_snapshot:
        hint = Message("use ", Option("goal", "attractor"), ", or ", Option("goal", "steady"))
        raise Error(only_for_a_snapshot(option, problem.question.goal), hint=hint)


def check_named_fates(problem: Problem) -> None:
    """Refuse named fates if the goal follows a run."""
    if problem.question.fates:
        require_a_snapshot(problem, "a named fate")


def time_limit_of(timeout: float) -> TimeLimit:
    """Start the clock for a timeout that a Python caller gave, or refuse one that is no number of seconds."""
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return TimeLimit(timeout)
