"""A Boolean network: its rules and inputs, and no more."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from bnsense.logic.function import Function

INPUT_MODES = ("varying", "constant", "hidden")


@dataclass(frozen=True)
class Model:
    """Fixed names are gone. The `hidden` inputs are nodes that keep their value, and come last."""

    path: str
    rules: Mapping[str, Function]
    inputs: tuple[str, ...] = ()
    input_mode: str = "varying"
    hidden: tuple[str, ...] = ()

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        return tuple(self.rules)

    def stated(self) -> tuple[Mapping[str, Function], tuple[str, ...]]:
        """Return the rules and inputs as a file states them, with hidden inputs as inputs."""
        if not self.hidden:
            return self.rules, self.inputs
        hidden = set(self.hidden)
        return {node: rule for node, rule in self.rules.items() if node not in hidden}, self.hidden
