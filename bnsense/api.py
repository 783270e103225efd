"""The functions of the Python interface. Keywords are named like the flags, and the commands call these."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING

from bnsense.errors import Error, concerning, one_of
from bnsense.formats.model import read_model
from bnsense.logic.budget import Budget
from bnsense.network.amend import ModelOptions, amend
from bnsense.network.design import Design, equipped
from bnsense.network.network import Network
from bnsense.network.question import ask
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
    for warning in network.warnings:
        warnings.warn(warning, stacklevel=2)
    with concerning(network.model):
        return amend(network, **options)


def design(
    network: Network | Design,
    *,
    method: str | None = None,
    coupling: str = "direct",
    explain: bool = False,
    **options: Unpack[ModelOptions],
) -> Design:
    """Choose sensors to add to the network's outputs."""
    network = equipped(network)
    with concerning(network.model):
        network = amend(network, **options)
        method = one_of(method or "pinning", ("pinning", "greedy"), "the method")
        result = design_by_pinning(network, method, one_of(coupling, ("direct", "xor"), "the coupling"))
        return explained(result) if explain else result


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


def _budget(timeout: float) -> Budget:
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return Budget(timeout)
