"""The functions of the Python interface. Keywords are named like the flags, and the commands call these."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.errors import Error, concerning, located, one_of, whole_number
from bnsense.formats.costs import read_costs
from bnsense.formats.model import read_model
from bnsense.formats.readings import file_rows, read_readings, record_rows
from bnsense.formats.source import fetch
from bnsense.logic.budget import Budget
from bnsense.network.amend import Bits, ModelOptions, Names, amend, bits_of
from bnsense.network.design import Design, equipped
from bnsense.network.network import Network
from bnsense.network.question import Cost, ask
from bnsense.network.readings import Readings, Reconstruction, Simulation
from bnsense.network.simulation import simulated
from bnsense.network.tradeoff import Tradeoff
from bnsense.network.verdict import Check
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = str | os.PathLike[str]
Table = FilePath | Simulation | Iterable[Mapping[str, object]]
"""The path of a CSV, a simulation, or one mapping of names to values for each step."""


def load(path: FilePath, **options: Unpack[ModelOptions]) -> Network:
    """Read a model in any format, or standard input for "-". Probable slips are issued as warnings.

    The options are `observe`, `sensor`, `input`, `input_mode` and `fix`. Every other function takes them too.
    """
    network = read_model(os.fspath(path))
    _issue(network.warnings)
    with concerning(network.model):
        return amend(network, **options)


def design(
    network: Network | Design,
    *,
    method: str | None = None,
    coupling: str = "direct",
    goal: str | None = None,
    max_steps: int | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    alternatives: int = 0,
    explain: bool = False,
    timeout: float = 60,
    _progress: Callable[[float, float], None] | None = None,
    **options: Unpack[ModelOptions],
) -> Design:
    """Choose sensors to add to the network's outputs.

    `costs` maps nodes to numbers, or is the path of a CSV. At the timeout, or on Ctrl-C, the exact method
    returns its best design so far, with `optimal` false.
    """
    network = equipped(network)
    with concerning(network.model):
        network = amend(network, **options)
        if isinstance(costs, str | os.PathLike):
            costs, doubts = read_costs(fetch(os.fspath(costs)), os.fspath(costs), network._rules)
            _issue(doubts)
        network = ask(
            network, goal=goal, max_steps=max_steps, exclude=exclude, candidates=candidates, costs=costs
        )
        method = method_for(network, method, whole_number(alternatives, "alternatives"))
        one_of(coupling, ("direct", "xor"), "the coupling")
        if method != "exact":
            result = design_by_pinning(network, method, coupling)
            return explained(result) if explain else result
        from bnsense.exact.minimum import fewest_sensors  # The solvers are slow to import.

        budget, asked = _budget(timeout), network
        result = budget.run(lambda: fewest_sensors(asked, alternatives, budget, _progress))
        idle = ["--coupling xor"] * (coupling == "xor") + ["--explain"] * explain
        notes = (f"{flag} has no effect: the exact method pins no node" for flag in idle)
        return replace(result, warnings=tuple(notes))


def method_for(network: Network, method: str | None, alternatives: int) -> str:
    """Pinning knows one goal and no constraints, so anything more calls for the exact method."""
    question = network._question
    beyond = [f"the constraint {name}" for name in question.constraints()]
    beyond += [f"the goal {question.goal}"] * (question.goal != "initial") + ["alternatives"] * bool(
        alternatives
    )
    if method is None:
        return "exact" if beyond else "pinning"
    if one_of(method, ("pinning", "greedy", "exact"), "the method") != "exact" and beyond:
        raise Error(f"--method {method} cannot take {' or '.join(beyond)}", hint="use --method exact")
    return method


def tradeoff(
    network: Network, timeout: float, progress: Callable[[float, float], None] | None = None
) -> Tradeoff:
    from bnsense.exact.tradeoff import sensors_against_steps

    budget = _budget(timeout)
    return budget.run(lambda: sensors_against_steps(network, budget, progress))


def comparisons(
    design: Design, timeout: float, progress: Callable[[float, float], None] | None = None
) -> tuple[list[Design], Tradeoff]:
    from bnsense.exact.tradeoff import compared

    budget = _budget(timeout)
    return budget.run(lambda: compared(design, budget, progress))


def check_observable(
    subject: Network | Design,
    *,
    method: str = "exact",
    goal: str | None = None,
    max_steps: int | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Check:
    """Prove that the outputs, or a design's sensors, meet the goal, or show two runs that they miss."""
    from bnsense.exact.check import check_exactly, check_structurally

    network = equipped(subject)
    with concerning(network.model):
        network = ask(amend(network, **options), goal=goal, max_steps=max_steps)
        if one_of(method, ("exact", "structural"), "the method") == "structural":
            return check_structurally(network)
        budget = _budget(timeout)
        return budget.run(lambda: check_exactly(network, budget))


def simulate(
    subject: Network | Design,
    steps: int,
    *,
    initial: Bits = (),
    inputs: Table | None = None,
    seed: int = 0,
    states: bool = False,
    goal: str | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Simulation:
    """Run from step 0 to `steps`. Whatever `initial` and `inputs` leave open is drawn from `seed`."""
    network = equipped(subject)
    with concerning(network.model):
        network = ask(amend(network, **options), goal=goal)
        _issue([] if states else _missing_sensors(network))
        start = bits_of(initial, network._rules, "the initial state", "node")
        given = () if inputs is None else _readings(inputs, network, inputs_only=True).inputs
        steps, budget = whole_number(steps, "steps"), _budget(timeout)
        result = simulated(network, steps, start, given, seed, states, budget)
    _issue(result.warnings)
    return result


def reconstruct(
    subject: Network | Design,
    readings: Table,
    *,
    max_errors: int = 0,
    goal: str | None = None,
    timeout: float = 60,
    **options: Unpack[ModelOptions],
) -> Reconstruction:
    """Find the values that all runs share which fit the readings, allowing `max_errors` wrong ones."""
    from bnsense.exact.reconstruction import reconstructed

    network = equipped(subject)
    with concerning(network.model):
        network = ask(amend(network, **options), goal=goal)
        _issue(_missing_sensors(network))
        table, errors = _readings(readings, network), whole_number(max_errors, "max-errors")
        budget = _budget(timeout)
        return budget.run(lambda: reconstructed(network, table, errors, budget))


def _readings(table: Table, network: Network, inputs_only: bool = False) -> Readings:
    rows: Iterable[tuple[int, list[str]]]
    path = os.fspath(table) if isinstance(table, str | os.PathLike) else "<rows>"
    if isinstance(table, str | os.PathLike):
        rows, doubts = file_rows(fetch(path), path)
        _issue(doubts)
    elif isinstance(table, Simulation):
        lines = [["t", *table.columns], *([str(t), *map(str, row)] for t, row in enumerate(table.rows))]
        rows = enumerate(lines, 1)
    else:
        rows = record_rows(table)
    readings, doubts = read_readings(rows, path, network, inputs_only=inputs_only)
    _issue(doubts)
    return readings


def _missing_sensors(network: Network) -> list[str]:
    if network.outputs or network._added is not None:
        return []
    return [
        located("this model has no sensors: name them with --observe, or design some first", network.model)
    ]


def _issue(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


def _budget(timeout: float) -> Budget:
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return Budget(timeout)
