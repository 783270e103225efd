"""What must I measure to know the state of a Boolean network?

>>> import bnsense
>>> design = bnsense.design(bnsense.load("samples/tcell.bnet"))
>>> len(design.sensors), bnsense.check_observable(design).verdict
(17, 'observable')
"""

from bnsense.api.answers import Check, Design, Reconstruction, Simulation
from bnsense.api.functions import check_observable, design, load, reconstruct, simulate
from bnsense.api.network import Network
from bnsense.errors import Error
from bnsense.version import __version__

__all__ = [
    "Check",
    "Design",
    "Error",
    "Network",
    "Reconstruction",
    "Simulation",
    "__version__",
    "check_observable",
    "design",
    "load",
    "reconstruct",
    "simulate",
]
