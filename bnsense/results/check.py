"""The answer to "do these sensors suffice?"."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bnsense.network.levels import Level


@dataclass(frozen=True)
class Witness:
    """Two different states whose runs read the same under these inputs, one map for each step.

    After the last step they are one state (`merge`) or the first two states again (`loop`).
    Or the steps that were allowed are over, and the state that the goal asks for still differs (`late`).
    In a `lasso`, the pair after `loop[1]` steps is the pair after `loop[0]` steps. For `traps`, the two are
    minimal trap spaces, with None for a free node.
    """

    kind: str
    first: Mapping[str, Level]
    second: Mapping[str, Level]
    inputs: tuple[Mapping[str, int], ...]
    loop: tuple[int, int] | None = None

    def to_dict(self) -> dict[str, Any]:
        first, second = (
            {name: list(value) if isinstance(value, tuple) else value for name, value in state.items()}
            for state in (self.first, self.second)
        )
        inputs = [dict(step) for step in self.inputs]
        record = {"kind": self.kind, "first": first, "second": second, "inputs": inputs}
        return record | {"loop": list(self.loop)} if self.loop else record


@dataclass(frozen=True)
class Violations:
    """The nodes that break Property P1, and cycles that break Property P2."""

    nodes: tuple[str, ...] = ()
    cycles: tuple[tuple[str, ...], ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {"P1": list(self.nodes), "P2": [list(cycle) for cycle in self.cycles]}


@dataclass(frozen=True)
class Check:
    """Whether sensors suffice.

    `verdict` is "observable", "unobservable" or "unknown". `least` says that no smaller horizon does.
    """

    goal: str
    method: str
    verdict: str
    horizon: int | None = None
    least: bool = False
    witness: Witness | None = None
    violations: Violations | None = None
    stopped: str | None = None
