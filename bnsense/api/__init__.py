"""The public Python interface: a thin front over the plain values."""

from bnsense.api.answers import Check, Classification, Design, Fates, Reconstruction, Simulation, Tradeoff
from bnsense.api.designing import check_observable, design, tradeoff
from bnsense.api.models import load, loads, save
from bnsense.api.network import Network
from bnsense.api.runs import reconstruct, simulate
from bnsense.api.snapshots import classify, fates

__all__ = [
    "Check",
    "Classification",
    "Design",
    "Fates",
    "Network",
    "Reconstruction",
    "Simulation",
    "Tradeoff",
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
