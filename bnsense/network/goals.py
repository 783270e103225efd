"""What a user may want to know. Each goal is one line of `GoalName`, and one definition in `GOALS`.

A definition says what the goal means, and how to speak of it. How to meet it is in `search/goals/`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from bnsense.messages import Message, Part
from bnsense.network.snapshot import Snapshot

GoalName = Literal[
    "initial",
    "current",
    "steady",
    "attractor",
]


class GoalWords(NamedTuple):
    """The phrases with which tables and reports speak of a goal."""

    aim: str
    """Follows "to", with `{}` for the nodes."""
    aim_for_targets: str
    title: str
    meaning: str
    assumption: tuple[str, str] | None = None
    """What it assumes beyond the other goals: a lead, and the rest of the sentence."""

    @property
    def noun(self) -> str:
        """What the goal is about, as it stands inside a sentence."""
        return self.title.lower()


class GoalDefinition(NamedTuple):
    """One goal, apart from any model."""

    words: GoalWords
    snapshot: Snapshot | None = None
    """What one reading of a settled network must tell apart. A goal that follows a run has none."""
    asked_step: int = -1
    """The place in a run of the state that is to be known."""
    follows_from_initial: bool = False
    """Sensors that determine the initial state meet this goal too."""
    needs_small_rules: bool = True
    """Its search is long enough to repay the time that it takes to reorder large rules."""

    @property
    def is_snapshot(self) -> bool:
        """Whether the network has settled, and one reading is taken."""
        return self.snapshot is not None

    @property
    def sensor_noun(self) -> str:
        """What is measured: a marker is read once, and a sensor over time."""
        return "marker" if self.is_snapshot else "sensor"

    @property
    def may_oscillate(self) -> bool:
        """Whether it may have settled in any minimal trap space, and not only in a fixed point."""
        return self.snapshot is not None and not self.snapshot.at_rest


GOALS: Mapping[GoalName, GoalDefinition] = {
    "initial": GoalDefinition(
        GoalWords(
            "know the initial state of {}",
            "know the initial state of {}",
            "Initial state",
            "Where the network was at the first reading.",
        ),
        asked_step=0,
        follows_from_initial=True,
        needs_small_rules=False,
    ),
    "current": GoalDefinition(
        GoalWords(
            "know the current state of {}",
            "know the current state of {}",
            "Current state",
            "Where the network is at the last reading.",
        ),
        follows_from_initial=True,
    ),
    "steady": GoalDefinition(
        GoalWords(
            "tell apart the steady states of {}",
            "know the steady state of {}",
            "Steady state",
            "Which fixed point the network rests in.",
            ("The network is at rest", "in a fixed point when it is read, not in a cycle."),
        ),
        Snapshot(at_rest=True),
        follows_from_initial=True,
        needs_small_rules=False,
    ),
    # It does not follow from `initial`: an xor sensor can reveal a run, yet be constant on no trap space.
    "attractor": GoalDefinition(
        GoalWords(
            "tell apart the attractors of {}",
            "know the fate of {}",
            "Attractor",
            "Which fate a settled cell is in, oscillating or not, under any update scheme.",
            (
                "The cell has settled",
                "in a minimal trap space when it is read. "
                "Under asynchronous updates nearly all attractors lie in one.",
            ),
        ),
        Snapshot(),
    ),
}


def snapshot_goals() -> tuple[GoalName, ...]:
    """Return the goals that take one reading of a settled network."""
    return tuple(name for name, goal in GOALS.items() if goal.is_snapshot)


def only_for_a_snapshot(option: Part, goal: GoalName) -> Message:
    """Say why an option cannot be used with this goal, which follows a run."""
    return Message(option, f" is for one snapshot, and the goal {goal} follows a run")
