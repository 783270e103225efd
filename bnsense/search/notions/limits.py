"""How large a network may be, if all of its pairs of states are to be listed."""

from __future__ import annotations

import math
from itertools import islice

from bnsense.errors import Error
from bnsense.network.model import Model

# There are 16 million pairs of this many states, and each setting of the inputs may take a pass over all.
MAX_NODES, MAX_INPUTS = 12, 10


def check_size(model: Model) -> None:
    kinds = (model.nodes, MAX_NODES, "nodes", "states"), (model.inputs, MAX_INPUTS, "inputs", "settings")
    for names, most, kind, values in kinds:
        if math.prod(model.highest(name) + 1 for name in islice(names, most + 1)) > 2**most:
            size = f"{len(names):,} {kind}" + (" with levels" if len(names) <= most else "")
            cause = (
                f"--notions has a limit of {most} {kind}, or {2**most:,} {values}, and this model has {size}"
            )
            hint = "at any size, check without it for every sequence, and with --input-mode chosen for one"
            raise Error(cause, hint=hint)
