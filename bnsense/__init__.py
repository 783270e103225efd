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
    from bnsense.api import (
        Check,
        Classification,
        Design,
        Fates,
        Network,
        Reconstruction,
        Simulation,
        Tradeoff,
        check_observable,
        classify,
        design,
        fates,
        load,
        loads,
        reconstruct,
        save,
        simulate,
        tradeoff,
    )
else:

    def __getattr__(name: str) -> object:
        """Import the Python interface when it is first used, since the commands never need it."""
        if name not in __all__:
            raise AttributeError(f"module 'bnsense' has no attribute '{name}'")
        return getattr(import_module("bnsense.api"), name)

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
]
