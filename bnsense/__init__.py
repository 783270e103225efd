"""What must I measure to know the state of a Boolean network?

>>> import bnsense
>>> design = bnsense.design(bnsense.load({"A": "C", "B": "A", "C": "!B"}))
>>> len(design.sensors), bnsense.check_observable(design).verdict
(1, 'observable')
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bnsense.errors import Error
from bnsense.version import __version__

if TYPE_CHECKING:
    from bnsense.api.answers import Check, Classification, Design, Fates, Reconstruction, Simulation, Tradeoff
    from bnsense.api.certificates import Verification, verify
    from bnsense.api.designing import check_observable, design, tradeoff
    from bnsense.api.models import load, loads, save
    from bnsense.api.network import Network
    from bnsense.api.runs import reconstruct, simulate
    from bnsense.api.snapshots import classify, fates
else:

    def __getattr__(name: str) -> object:
        """Import the Python interface when it is first used, since the commands never need it."""
        if name not in __all__:
            raise AttributeError(f"module 'bnsense' has no attribute '{name}'")
        parts = "answers", "network", "models", "designing", "runs", "snapshots", "certificates"
        members = (getattr(import_module(f"bnsense.api.{part}"), name, None) for part in parts)
        return next(member for member in members if callable(member))

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Check",
    "Classification",
    "Design",
    "Error",
    "Fates",
    "Network",
    "Reconstruction",
    "Simulation",
    "Tradeoff",
    "Verification",
    "__version__",
    "check_observable",
    "classify",
    "design",
    "fates",
    "load",
    "loads",
    "reconstruct",
    "save",
    "simulate",
    "tradeoff",
    "verify",
]
