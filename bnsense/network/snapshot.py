"""The one definition of what a snapshot must tell apart.

It says two things: which attractors count, and which two of those must be told apart. Every search for blind
pairs, the key, `fates`, `classify` and `simulate` take both from here.

An attractor is a minimal trap space, and its fate is its values on the targets. Plainly, every attractor
counts, and two must be told apart if their fates differ. A definition may narrow either by a rule. A rule
puts its answer together from gates, so the same rule can be given to a solver, or be evaluated on an
attractor that is at hand. `proofs/trap_spaces/snapshot_rules.py` does both.

The user's experiment narrows the attractors too, by its conditions and its start. With treatments, the
outcomes of two attractors take the place of their fates, and `proofs/trap_spaces/treatments/` compares those.
A best effort and spare markers change what telling apart means, as `proofs/trap_spaces/panel_rules.py` says.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from bnsense.logic.gates import Builder
from bnsense.messages import Message, Option
from bnsense.network.conditions import Conditions
from bnsense.network.start import Start
from bnsense.network.treatments import Treatments


class BitInSpace(NamedTuple):
    """What one bit does in an attractor, as literals of a `Builder`. If it oscillates, both are true."""

    may_be_off: int
    may_be_on: int


BitsInSpace = Mapping[str, BitInSpace]
"""Some bits by their names. A Boolean node is its own bit."""


class AttractorBits(NamedTuple):
    """One attractor, as a rule sees it. Its `fate` has the targets and named fates, or else all nodes."""

    nodes: BitsInSpace
    inputs: BitsInSpace
    fate: BitsInSpace


class Snapshot(NamedTuple):
    """Which attractors count, and which two must be told apart. A rule that is None always holds."""

    at_rest: bool = False
    """Only fixed points count."""
    counts: Callable[[Builder, AttractorBits], int] | None = None
    """Returns the literal which says that an attractor counts."""
    difference_matters: Callable[[Builder, BitsInSpace, BitsInSpace], int] | None = None
    """Returns the literal which says that two different fates must be told apart, in either order."""
    conditions: Conditions = ()
    """If there are any, an attractor counts only if its inputs fit one."""
    start: Start | None = None
    """If there is one, an attractor counts only if cells can reach it from there."""
    treatments: Treatments = ()
    """If there are any, two attractors must be told apart just if they respond differently to one."""
    best_effort: bool = False
    """Two attractors must be told apart only as far as all the candidates together do so."""
    spare: int = 0
    """Two attractors are told apart only if they are opposite on more markers than so many."""

    @property
    def has_rules(self) -> bool:
        """Whether it has a rule. Without one, all attractors count in any trap space that counts."""
        return self.counts is not None or self.difference_matters is not None

    @property
    def has_panel_rules(self) -> bool:
        """Whether it asks for a best effort, or for spare markers."""
        return self.best_effort or bool(self.spare)

    @property
    def is_plain(self) -> bool:
        """Whether nothing narrows it. Only then may a shortcut assume that all fates are to be told apart."""
        has_an_experiment = bool(self.conditions or self.start or self.treatments)
        return not (self.has_rules or self.has_panel_rules or has_an_experiment)

    @property
    def may_have_no_attractor(self) -> bool:
        """Whether a model may have nothing that counts. Every trap space holds a minimal one."""
        return self.at_rest or self.counts is not None

    @property
    def within_the_experiment(self) -> str:
        """Words that follow "no attractor", if the conditions or the start leave some out."""
        reach = " that the cells can reach" if self.start else ""
        return reach + (" under these conditions" if self.conditions else "")

    @property
    def wider_goal(self) -> Message:
        """What to tell a user whose model has no attractor that counts."""
        left_out = "oscillations" if self.counts is None else "all attractors"
        return Message(Option("goal", "attractor"), f" covers {left_out}")
