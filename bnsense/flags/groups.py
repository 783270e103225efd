"""The flags that commands take together, in the order of their help."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bnsense.flags.flag import Flag
from bnsense.flags.table import Flags, choice
from bnsense.goals import snapshot_goals

Group = tuple[Flag[Any], ...]

MODEL: Group = (
    Flags.observe,
    Flags.sensor,
    Flags.input,
    Flags.held_as_inputs,
    Flags.input_mode,
    Flags.cfg,
    Flags.fix,
    Flags.timeout,
)
GOAL: Group = Flags.goal, Flags.target
QUESTION: Group = *GOAL, Flags.fate, Flags.max_steps, Flags.stimulus
CONSTRAINTS: Group = *QUESTION, Flags.exclude, Flags.candidates, Flags.costs
READING: Group = Flags.values, Flags.genes, Flags.layer
METHOD: Group = Flags.method, Flags.coupling, Flags.alternatives, Flags.pilot, *READING, Flags.explain
DESIGNING: Group = (
    Flags.method,
    Flags.coupling,
    *CONSTRAINTS,
    Flags.pilot,
    *READING,
    Flags.alternatives,
    Flags.explain,
)
BATCH: Group = Flags.jobs, Flags.scheduler, Flags.output_dir, Flags.resume


def snapshot_goal() -> Group:
    """Return the flags for a snapshot's question. This imports every goal, which most commands need not."""
    sentence = "Cells rest in fixed points, or are in any attractor (the default, unless the file says)."
    return Flags.goal.but(type=choice(snapshot_goals()), help=sentence), Flags.target, Flags.fate


def output(formats: Mapping[str, str]) -> Group:
    """Return --format and -o. `formats` maps each name to its extension, and the first is the default."""
    return Flags.format.but(type=choice(formats), help=f"{next(iter(formats))} by default."), Flags.output
