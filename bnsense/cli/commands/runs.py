"""The commands for a run over time."""

from __future__ import annotations

import click

from bnsense.cli.flags import EXPERIMENT_FLAGS, GOAL_FLAGS, Flags
from bnsense.cli.jobs import Command, Outcome, Run
from bnsense.cli.parsing import command
from bnsense.cli.streams import Exit
from bnsense.operations import estimating
from bnsense.views.words import run_sentence

_STATUS = {"unique": Exit.DONE, "ambiguous": Exit.NO, "inconsistent": Exit.NO, "unknown": Exit.UNKNOWN}
_DESIGN = Flags.model.with_settings(metavar="DESIGN")


def _check_steps_or_cells(declared: Command, flags: Flags) -> None:
    if flags.steps is not None and flags.cells is not None:
        raise click.UsageError("Give either --steps or --cells.")


@command(
    _DESIGN,
    Flags.steps,
    Flags.cells,
    Flags.initial,
    Flags.inputs,
    Flags.stimulus,
    Flags.seed,
    Flags.states,
    *GOAL_FLAGS,
    *EXPERIMENT_FLAGS,
    formats={"csv": ".csv", "json": ".json"},
    check_usage=_check_steps_or_cells,
)
def simulate(run: Run) -> Outcome:
    """Run a model, and write what its sensors would read.

    DESIGN is a model with sensors, such as a file that `bnsense design -o` wrote. Made-up cells have the
    design's conditions in turn, and have had none of its treatments.

    \b
    Example:
      bnsense simulate designed.bnet --steps 10 --seed 1 -o readings.csv
    """
    flags, problem = run.flags, run.problem
    # A target is spared by the knock-outs, and one that is fixed stays a node.
    has_knockouts = (flags.variants or "").lower() == "knockouts"
    if not has_knockouts and problem.model.fixed.keys().isdisjoint(problem.question.targets):
        run.warn_of_ignored((Flags.target,), "a simulation writes only what is measured")
    run.warn_of_ignored((Flags.treat,), estimating.CELLS_ARE_UNTREATED)
    wanted = flags.steps, flags.cells, flags.initial, flags.inputs, flags.seed, flags.states
    result = estimating.simulate(run.problem, *wanted, run.time_limit, run.warn)
    return run.outcome(result, numbers_cells=estimating.makes_cells(run.problem, flags.cells))


@command(_DESIGN, Flags.readings, Flags.max_errors, Flags.stimulus, *GOAL_FLAGS)
def reconstruct(run: Run) -> Outcome:
    """Recover the network's state from a time series of readings.

    DESIGN is a model with sensors. READINGS is a table with a row for each step, and a column for each input
    and sensor.

    \b
    Example:
      bnsense reconstruct designed.bnet readings.csv --max-errors 1
    """
    problem, flags = run.problem, run.flags
    result, readings = estimating.reconstruct(
        problem, flags.readings, flags.max_errors, run.time_limit, run.warn
    )
    if run.job.format == "csv" and result.status != "unique":
        run.warn(run_sentence(problem, result))
    return run.outcome(result, _STATUS[result.status], readings=readings)
