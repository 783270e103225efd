"""What the public functions that read tables have in common."""

from __future__ import annotations

import os
from dataclasses import replace

from bnsense.errors import Warn, located
from bnsense.network.measurements import Measurements
from bnsense.network.problem import Problem
from bnsense.views.cell_words import on_columns


def warn_of_unmatched(table: Measurements, problem: Problem, warn: Warn) -> None:
    """Name the nodes without a column. A design needs only its sensors, of which the reader warns."""
    if table.unmatched and not problem.is_design:
        warn(located(" ".join(on_columns(table)), table.path))


def having_read(problem: Problem, *sources: object) -> Problem:
    """Note the files among these, so that `save` never overwrites them."""
    paths = (os.path.abspath(source) for source in sources if isinstance(source, str | os.PathLike))
    return replace(problem, files=(*problem.files, *paths))
