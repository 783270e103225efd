"""The functions of the Python interface. Keywords are named like the flags, and the commands call these."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.errors import Error, concerning, one_of, whole_number
from bnsense.formats.costs import read_costs
from bnsense.formats.model import read_model
from bnsense.formats.source import fetch
from bnsense.logic.budget import Budget
from bnsense.network.amend import ModelOptions, Names, amend
from bnsense.network.design import Design, equipped
from bnsense.network.network import Network
from bnsense.network.question import Cost, ask
from bnsense.network.tradeoff import Tradeoff
from bnsense.network.verdict import Check
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = str | os.PathLike[str]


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


def _issue(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


def _budget(timeout: float) -> Budget:
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return Budget(timeout)
