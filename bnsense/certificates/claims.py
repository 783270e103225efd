"""State an answer as a certificate's claim, and read that claim as the checker will."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from bnsense.certificates import checker
from bnsense.errors import Error
from bnsense.logic.decision_diagram import force_order
from bnsense.logic.parser import parse
from bnsense.logic.solvers.budget import Budget
from bnsense.network.model import Model
from bnsense.network.problem import Problem, as_lists
from bnsense.network.results import Check, Design
from bnsense.network.sensors import Sensor

Record = dict[str, Any]
# A diagram of so few bits is small in any order.
_FEW_BITS = 6
# The steps that each order of a wider rule gets at first: so many, and so many more for each token.
_FIRST_STEPS, _STEPS_PER_TOKEN, _GROWTH = 2000, 2, 3


def refuse_what_is_not_covered(problem: Problem) -> None:
    """Refuse a question whose answer the checker could not verify."""
    if problem.question.goal not in checker.GOALS:
        raise Error(f"--certificate does not cover the goal {problem.question.goal}")
    if problem.question.variants:
        raise Error("--certificate does not cover variants", hint="certify each mutant alone, with --fix")
    if problem.seeks_a_stimulus:
        cause = "--certificate does not cover the search for a stimulus, which the input mode chosen asks for"
        raise Error(cause, hint="find the stimulus first, and then give it with --stimulus")


def claim_of(problem: Problem, answer: Design | Check) -> Record:
    """Return a certificate without its evidence. The answer must be a proven yes or no."""
    model, question = problem.model, problem.question
    is_design = isinstance(answer, Design)
    sensors, outputs = (
        (answer.sensors, problem.sensors) if isinstance(answer, Design) else (problem.sensors, ())
    )
    hidden, nodes = set(model.hidden), model.node_set if is_design else ()
    candidates = question.candidates if is_design else None
    return {
        "certificate": "bnsense",
        "format": checker.FORMAT,
        "verdict": "observable" if not answer.witness else "impossible" if is_design else "unobservable",
        "goal": answer.goal,
        "sensors": None if sensors is None else list(map(Sensor.to_dict, sensors)),
        "horizon": answer.horizon,
        "cost": getattr(answer, "cost", None),
        "lower_bound": getattr(answer, "lower_bound", None),
        "optimal": getattr(answer, "optimal", False),
        "outputs": list(map(Sensor.to_dict, outputs)),
        "targets": [name for name in question.targets if name not in question.fates],
        "fates": {name: rule.text() for name, rule in question.fates.items()},
        "max_steps": question.stimulus_steps if question.stimulus else question.max_steps,
        "exclude": [name for name in question.exclude if name in nodes],
        "candidates": None if candidates is None else [name for name in candidates if name in nodes],
        "costs": {name: _exactly(cost) for name, cost in question.costs.items() if name in nodes},
        "fixed": dict(model.fixed),
        "input_mode": model.input_mode,
        "stimulus": as_lists(question.stimulus[: question.stimulus_steps + 1]),
        "inputs": list(model.stated()[1]),
        "nodes": [name for name in model.nodes if name not in hidden],
    }


def _exactly(cost: Fraction) -> int | str:
    return cost.numerator if cost.denominator == 1 else str(cost)


def as_the_checker_reads(model: Model) -> checker.Model:
    """Hand a model to the checker. A name that is fixed has left the model, and comes back without a rule."""
    rules, inputs = model.stated()
    levels = {name: level for name, level in model.fixed.items() if level > 1} | dict(model.levels)
    texts = {bit: checker.tokens_of(rule.text()) for bit, rule in rules.items()}
    return checker.Model(texts, [*inputs, *model.fixed], levels)


class OrderedClaim(checker.Claim):
    """A claim that finds a good order of the bits for each of its diagrams, and notes it in its evidence."""

    def __init__(self, problem: Problem, stated: Record, budget: Budget) -> None:
        self._budget = budget
        super().__init__(as_the_checker_reads(problem.model), stated)

    def rule(self, key: str, tokens: list[str]) -> checker.Rule:
        """Let several orders take ever longer turns, since one may need a million steps more than another."""
        self._budget.check_time()
        written = self._bits_of(tokens)
        if len(written) <= _FEW_BITS:
            return super().rule(key, tokens)
        steps = _FIRST_STEPS + _STEPS_PER_TOKEN * len(tokens)
        while True:
            for order in self._orders(written, tokens):
                self._budget.check_time()
                with suppress(checker.NotProvenError):
                    rule = checker.Rule(tokens, self.meaning, order, min(steps, checker.MAX_DIAGRAM_STEPS))
                    self.stated["evidence"]["orders"][key] = order
                    return rule
            if steps >= checker.MAX_DIAGRAM_STEPS:
                raise checker.NotProvenError(f'the decision diagram of "{key}" is too large')
            steps *= _GROWTH

    def _bits_of(self, names: list[str]) -> list[int]:
        known = (self.meaning[name][1] for name in dict.fromkeys(names) if name in self.meaning)
        return list(dict.fromkeys(bit for bits in known for bit in bits))

    def _orders(self, written: list[int], tokens: list[str]) -> Iterator[list[int]]:
        yield written
        yield written[::-1]
        # Tools that write a rule from a diagram of their own mostly order it by name.
        yield self._bits_of(sorted(set(tokens), reverse=True))
        rule = parse(" ".join(json.dumps(token) if token in self.meaning else token for token in tokens))
        yield self._bits_of([rule.names[position] for position in force_order(rule.shape)])
