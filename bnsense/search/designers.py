"""Which search answers a question."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from bnsense.network.circuit import Circuit
from bnsense.network.question import Question
from bnsense.results.design import Design
from bnsense.search import Progress
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.solvers.budget import Budget

if TYPE_CHECKING:
    from typing_extensions import Self


class Designer(Protocol):
    def design(
        self, alternatives: int = 0, progress: Progress | None = None, *, shortest: bool = True
    ) -> Design: ...

    def start_from(self, longer: Self, shorter: Self) -> None: ...


def designer_for(circuit: Circuit, question: Question, budget: Budget) -> Designer:
    if circuit.model.input_mode != "chosen" or question.stimulus:
        return FewestSensors(circuit, question, budget)
    from bnsense.search.stimuli.joint_design import JointDesign

    return JointDesign(circuit, question, budget)
