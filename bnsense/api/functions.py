"""The public functions. Their keywords are named like the flags."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

from bnsense import operations
from bnsense.api.answers import Check, Classification, Design, Reconstruction, Simulation, fronted, problem_in
from bnsense.api.network import Network, network_of
from bnsense.errors import concerning, one_of
from bnsense.formats.files.source import fetch
from bnsense.formats.models.registry import read_model
from bnsense.formats.tables.sources import FilePath, Table
from bnsense.goals import SNAPSHOT_GOALS
from bnsense.network.name_lists import Bits, Names
from bnsense.network.problem import Problem
from bnsense.operations import CostsFile, Warn
from bnsense.options.amend import ModelOptions, Options
from bnsense.options.question import Cost

if TYPE_CHECKING:
    from typing_extensions import Unpack


def load(path: FilePath, *, cfg: FilePath | None = None, **options: Unpack[ModelOptions]) -> Network:
    """Read a model in any format, or standard input for "-". Probable slips are issued as warnings.

    The options are `observe`, `sensor`, `input`, `input_mode` and `fix`. Every other function takes them too.
    `cfg` is a MaBoSS model's configuration, if that is not beside it.
    """
    problem = read_model(os.fspath(path), config=None if cfg is None else os.fspath(cfg))
    with _calling(problem) as warn:
        for warning in problem.warnings:
            warn(warning)
        return network_of(operations.posed(problem, _options(options, Options()), warn))


def design(
    network: Network | Design,
    *,
    method: str | None = None,
    coupling: str = "direct",
    goal: str | None = None,
    target: Names = (),
    max_steps: int | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    alternatives: int = 0,
    explain: bool = False,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Design:
    """Choose sensors to add to the network's outputs.

    `costs` maps nodes to numbers, or is the path of a CSV. At the timeout, or on Ctrl-C, the exact method
    returns its best design so far, with `optimal` false.
    """
    problem = problem_in(network)
    asked = _options(
        options,
        Options(goal=goal, target=target, max_steps=max_steps, exclude=exclude, candidates=candidates),
    )
    with _calling(problem) as warn:
        problem = _priced(problem, asked, costs, warn)
        result = operations.design(
            problem,
            method=method,
            coupling=coupling,
            alternatives=alternatives,
            explain=explain,
            timeout=timeout,
            warn=warn,
        )
    return fronted(Design, problem, result)


def check_observable(
    subject: Network | Design,
    *,
    method: str = "exact",
    goal: str | None = None,
    target: Names = (),
    max_steps: int | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Check:
    """Prove that the outputs, or a design's sensors, meet the goal, or show two runs that they miss."""
    problem = problem_in(subject)
    with _calling(problem) as warn:
        problem = operations.posed(
            problem, _options(options, Options(goal=goal, target=target, max_steps=max_steps)), warn
        )
        return fronted(Check, problem, operations.check(problem, method, timeout, warn))


def simulate(
    subject: Network | Design,
    steps: int,
    *,
    initial: Bits = (),
    inputs: Table | None = None,
    seed: int = 0,
    states: bool = False,
    goal: str | None = None,
    target: Names = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Simulation:
    """Run from step 0 to `steps`. Whatever `initial` and `inputs` leave open is drawn from `seed`."""
    problem = problem_in(subject)
    with _calling(problem) as warn:
        problem = operations.posed(problem, _options(options, Options(goal=goal, target=target)), warn)
        result = operations.simulate(problem, steps, initial, inputs, seed, states, timeout, warn)
    return fronted(Simulation, problem, result)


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
    with _calling(problem) as warn:
        problem = operations.posed(problem, _options(options, Options(goal=goal, target=target)), warn)
        result, _ = operations.reconstruct(problem, readings, max_errors, timeout, warn)
    return fronted(Reconstruction, problem, result)


def classify(
    subject: Network | Design,
    snapshots: Table,
    *,
    max_errors: int = 0,
    goal: str | None = None,
    target: Names = (),
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Classification:
    """Give each row's fate: what all attractors share that fit it, allowing `max_errors` wrong readings."""
    problem = problem_in(subject)
    with _calling(problem) as warn:
        goal = goal and one_of(goal, SNAPSHOT_GOALS, "the goal")
        problem = operations.posed(problem, _options(options, Options(goal=goal, target=target)), warn)
        return fronted(
            Classification, problem, operations.classify(problem, snapshots, max_errors, timeout, warn)
        )


def _options(given: ModelOptions, question: Options) -> Options:
    for name in given.keys() - ModelOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument '{name}'")
    return cast(Options, {**given, **question})


def _priced(
    problem: Problem, options: Options, costs: Mapping[str, Cost] | FilePath | None, warn: Warn
) -> Problem:
    if isinstance(costs, str | os.PathLike):
        return operations.posed(problem, options, warn, CostsFile(os.fspath(costs), fetch(os.fspath(costs))))
    return operations.posed(problem, options | Options(costs=costs), warn)


@contextmanager
def _calling(problem: Problem) -> Iterator[Warn]:
    """Name the model in any error, and issue the warnings as from the user's own line."""
    messages: list[str] = []
    try:
        with concerning(problem.model.path):
            yield messages.append
    finally:
        for message in messages:
            warnings.warn(message, stacklevel=4)
