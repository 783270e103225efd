"""The public functions. Their keywords are named like the flags."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.api.answers import (
    Check,
    Classification,
    Design,
    Fates,
    Reconstruction,
    Simulation,
    Tradeoff,
    as_public,
    problem_in,
)
from bnsense.api.arguments import calling, options_of, plain
from bnsense.api.network import Network
from bnsense.errors import Warn, located
from bnsense.formats.cells.options import Cells, Genes, ReadingOptions
from bnsense.formats.files.source import fetch
from bnsense.formats.tables.sources import FilePath, Table
from bnsense.goals import snapshot_goals
from bnsense.network.measurements import Measurements
from bnsense.network.name_lists import Bits, Names
from bnsense.network.problem import Problem
from bnsense.operations import designing, estimating, explaining, preparing
from bnsense.operations.preparing import CostsFile
from bnsense.options.amend import ModelOptions, Options
from bnsense.options.model import Expressions
from bnsense.options.question import Cost
from bnsense.results.cells import is_estimate
from bnsense.validation import one_of, whole_number
from bnsense.views.cell_words import on_columns

if TYPE_CHECKING:
    from typing_extensions import Unpack


def design(
    network: Network | Design,
    *,
    method: str | None = None,
    coupling: str = "direct",
    goal: str | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    pilot: Cells | None = None,
    values: str | None = None,
    genes: Genes | None = None,
    layer: str | None = None,
    alternatives: int = 0,
    explain: bool = False,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Design:
    """Choose sensors to add to the network's outputs.

    `costs` maps nodes to numbers, or is the path of a table. At the timeout, or on Ctrl-C, the exact method
    returns its best design so far, with `optimal` false. `pilot` is a table of cells, read as `classify`
    reads it: the markers are then among its nodes, and agree best with the model.
    """
    problem = problem_in(network)
    asked = options_of(
        options,
        Options(
            goal=goal, target=target, fate=fate, max_steps=max_steps, exclude=exclude, candidates=candidates
        ),
    )
    with calling(problem.model.path) as warn:
        problem = _priced(problem, asked, costs, warn)
        problem, agreement = _piloted(problem, pilot, ReadingOptions(values, genes, layer), timeout, warn)
        way = designing.Method(method, coupling, alternatives, explain)
        result = designing.design(problem, way, timeout, warn, agreement)
    return as_public(Design, problem, result)


def fates(
    subject: Network | Design,
    *,
    limit: int = 100,
    goal: str | None = None,
    target: Names = (),
    fate: Expressions = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Fates:
    """List up to `limit` distinct fates, with the inputs under which each occurs, and a design's readings.

    A fate is a value for each `target` and each named `fate`, as in {"Erythroid": "GATA1 & EKLF"}. Without
    those, it is a whole attractor.
    """
    problem = problem_in(subject)
    with calling(problem.model.path) as warn:
        goal = goal and one_of(goal, snapshot_goals(), "the goal")
        problem = preparing.with_options(
            problem, options_of(options, Options(goal=goal, target=target, fate=fate)), warn
        )
        return as_public(Fates, problem, explaining.fates(problem, limit, timeout, warn))


def tradeoff(
    network: Network | Design,
    *,
    goal: str | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Tradeoff:
    """Find the fewest sensors for each number of steps, until no more is saved or up to `max_steps`."""
    problem = problem_in(network)
    asked = options_of(
        options,
        Options(
            goal=goal, target=target, fate=fate, max_steps=max_steps, exclude=exclude, candidates=candidates
        ),
    )
    with calling(problem.model.path) as warn:
        problem = _priced(problem, asked, costs, warn)
        result = designing.tradeoff(problem, timeout, warn)

    def with_limit(steps: int | None, found: object) -> Design:
        return as_public(Design, replace(problem, question=replace(problem.question, max_steps=steps)), found)

    designs = tuple(with_limit(steps, found) for steps, found in enumerate(result.designs))
    return as_public(
        Tradeoff, problem, replace(result, designs=designs, unlimited=with_limit(None, result.unlimited))
    )


def check_observable(
    subject: Network | Design,
    *,
    method: str = "exact",
    goal: str | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Check:
    """Prove that the outputs, or a design's sensors, meet the goal, or show two runs that they miss."""
    problem = problem_in(subject)
    with calling(problem.model.path) as warn:
        problem = preparing.with_options(
            problem,
            options_of(options, Options(goal=goal, target=target, fate=fate, max_steps=max_steps)),
            warn,
        )
        return as_public(Check, problem, designing.check(problem, method, timeout, warn))


def simulate(
    subject: Network | Design,
    steps: int | None = None,
    *,
    cells: int | None = None,
    initial: Bits = (),
    inputs: Table | None = None,
    seed: int = 0,
    states: bool = False,
    goal: str | None = None,
    target: Names = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Simulation:
    """Run from step 0 to `steps`, or for the goal `attractor` make up so many `cells`.

    Whatever `initial` and `inputs` leave open is drawn from `seed`.
    """
    problem = problem_in(subject)
    with calling(problem.model.path) as warn:
        problem = preparing.with_options(
            problem, options_of(options, Options(goal=goal, target=target)), warn
        )
        if not isinstance(seed, int | float | str | bytes | None):
            seed = whole_number(seed, "the seed")
        start = () if initial is None else plain("initial", initial)
        result = estimating.simulate(problem, steps, cells, start, inputs, seed, states, timeout, warn)
    return as_public(Simulation, problem, result)


def reconstruct(
    subject: Network | Design,
    readings: Table,
    *,
    max_errors: int = 0,
    goal: str | None = None,
    target: Names = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Reconstruction:
    """Find the values that all runs share which fit the readings, allowing `max_errors` wrong ones."""
    problem = problem_in(subject)
    with calling(problem.model.path) as warn:
        problem = preparing.with_options(
            problem, options_of(options, Options(goal=goal, target=target)), warn
        )
        result, _ = estimating.reconstruct(problem, readings, max_errors, timeout, warn)
    return as_public(Reconstruction, problem, result)


def classify(
    subject: Network | Design,
    snapshots: Cells,
    *,
    values: str | None = None,
    genes: Genes | None = None,
    layer: str | None = None,
    nearest: bool = False,
    margin: float = 0,
    by: str | None = None,
    neighbours: bool = True,
    max_errors: int = 0,
    goal: str | None = None,
    target: Names = (),
    fate: Expressions = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Classification:
    """Give the fate of each cell in a table, a data frame or an AnnData.

    Levels are matched exactly: a row gets what all attractors share that fit it, allowing `max_errors` wrong
    readings. Amounts, groups `by` a column, and levels with `nearest` get the nearest fate, which is an
    estimate. `values` says what the table holds, and `genes` maps nodes to columns of other names.
    """
    from bnsense.operations import classifying  # NumPy is slow to import.

    problem = problem_in(subject)
    with calling(problem.model.path) as warn:
        goal = goal and one_of(goal, snapshot_goals(), "the goal")
        problem = preparing.with_options(
            problem, options_of(options, Options(goal=goal, target=target, fate=fate)), warn
        )
        findings = classifying.classify(
            problem,
            snapshots,
            ReadingOptions(values, genes, layer, by, neighbours),
            nearest=nearest,
            margin=margin,
            max_errors=max_errors,
            timeout=timeout,
            warn=warn,
        )
        if is_estimate(findings.result):
            _warn_of_unmatched(findings.table, problem, warn)
    answer = as_public(Classification, _having_read(problem, snapshots, genes), findings.result)
    return replace(answer, _findings=findings)


def _piloted(
    problem: Problem, cells: Cells | None, reading: ReadingOptions, timeout: float, warn: Warn
) -> tuple[Problem, Mapping[str, float | None] | None]:
    if cells is None:
        for name in (name for name in ("values", "genes", "layer") if getattr(reading, name) is not None):
            warn(f"{name} has no effect: it is for the table of a pilot")
        return problem, None
    from bnsense.operations.piloting import piloted  # NumPy is slow to import.

    narrowed, pilot = piloted(problem, cells, reading, timeout, warn)
    _warn_of_unmatched(pilot.table, problem, warn)
    return _having_read(narrowed, cells, reading.genes), pilot.trust.agreement


def _warn_of_unmatched(table: Measurements, problem: Problem, warn: Warn) -> None:
    """A design asks for its own sensors only, and the reader warns of those."""
    if table.unmatched and not problem.is_design:
        warn(located(" ".join(on_columns(table)), table.path))


def _having_read(problem: Problem, *sources: object) -> Problem:
    """Note the files among these, so that `save` never overwrites them."""
    paths = (os.path.abspath(source) for source in sources if isinstance(source, str | os.PathLike))
    return replace(problem, files=(*problem.files, *paths))


def _priced(
    problem: Problem, options: Options, costs: Mapping[str, Cost] | FilePath | None, warn: Warn
) -> Problem:
    if isinstance(costs, str | os.PathLike):
        return preparing.with_options(
            problem, options, warn, CostsFile(os.fspath(costs), fetch(os.fspath(costs)))
        )
    return preparing.with_options(problem, options | options_of({}, Options(costs=costs)), warn)
