"""One process that reads SBML for all models.

libsbml is slow to import, and is native code that can crash.
"""

from __future__ import annotations

from typing import Any

from bnsense.helper_process import HelperProcess
from bnsense.logic.solvers.budget import Budget

EXTRACTOR = HelperProcess(f"{__package__}.extractor")


def extract(xml: str) -> dict[str, Any]:
    """Return the extractor's record. Reading a model has no time limit."""
    return EXTRACTOR.answer(xml, Budget()) or {"fault": "it crashed"}
