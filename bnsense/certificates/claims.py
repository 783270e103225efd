"""State an answer as a certificate's claim, and read that claim as the checker will."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from bnsense.certificates import checker
from bnsense.errors import Error
from bnsense.logic.decision_diagram import force_order
from bnsense.logic.earlier import split_delay
from bnsense.logic.function import Function
from bnsense.logic.gates import Shape, cached_on_shape
from bnsense.logic.parser import parse
from bnsense.logic.printer import template
from bnsense.logic.solvers.budget import Budget
from bnsense.messages import Message, Option
from bnsense.network.coverage import FIELDS_OF_FORMAT_5, FIELDS_OF_UNCERTAINTY, refuse_uncovered_fields
from bnsense.network.model import bit_names
from bnsense.network.problem import Problem, Question, as_lists
from bnsense.network.ranges import Ranges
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
        raise Error(Message(Option("certificate"), f" does not cover the goal {problem.question.goal}"))
    if problem.question.treatments:
        raise Error(
            Message(Option("certificate"), " does not cover treatments"), hint="leave out one of the two"
        )
    for option in ("best_effort", "spare"):
        if getattr(problem.question, option):
            cause = Message(Option("certificate"), " does not cover ", Option(option))
            raise Error(cause, hint="leave out one of the two")
    if problem.question.variants:
        raise Error(
            Message(Option("certificate"), " does not cover variants"),
            hint=Message("certify each mutant alone, with ", Option("fix")),
        )
    if problem.seeks_a_stimulus:
        cause = Message(
            Option("certificate"),
            " does not cover the search for a stimulus, which the input mode chosen asks for",
        )
        raise Error(
            cause, hint=Message("find the stimulus first, and then give it with ", Option("stimulus"))
        )
    refuse_uncovered_fields(problem, FIELDS_OF_FORMAT_5 | FIELDS_OF_UNCERTAINTY, Option("certificate"))


def claim_of(problem: Problem, answer: Design | Check) -> Record:
    """Return a certificate without its evidence. The answer must be a proven yes or no."""
    refuse_what_is_not_covered(problem)
    model, question = problem.model, problem.question
    is_design = isinstance(answer, Design)
    if isinstance(answer, Design):
        sensors, outputs = (answer.sensors, problem.sensors)
    else:
        sensors, outputs = (problem.sensors, ())
    hidden, nodes = set(model.hidden), model.node_set if is_design else ()
    candidates = question.candidates if is_design else None
    version, further_fields = _format_for(problem)
    return {
        "certificate": "bnsense",
        "format": version,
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
        **further_fields,
    }


def _format_for(problem: Problem) -> tuple[int, Record]:
    """Return the lowest format that holds a claim, since more checkers read that, and its further fields."""
    model, question = problem.model, problem.question
    if model.disturbances or not model.has_plain_rules:
        return 3, _fields_of_format_3(problem)
    if question.conditions or question.start:
        return 2, _experiment_of(question)
    return 1, {}


def format_with_cores(problem: Problem) -> Record:
    """Return the fields that a claim has in addition if its lower bound comes from cores."""
    return {"format": 4} | _fields_of_format_3(problem)


def _fields_of_format_3(problem: Problem) -> Record:
    model = problem.model
    uncertain = {"disturbances": list(model.disturbances), "delays": dict(model.delays)}
    return _experiment_of(problem.question) | uncertain


def _experiment_of(question: Question) -> Record:
    def as_json(ranges: Ranges) -> dict[str, list[int]]:
        return {name: list(bounds) for name, bounds in ranges.items()}

    conditions = {condition.name: as_json(condition.levels) for condition in question.conditions}
    return {"conditions": conditions, "start": question.start and as_json(question.start.levels)}


def _exactly(cost: Fraction) -> int | str:
    return cost.numerator if cost.denominator == 1 else str(cost)


def as_the_checker_reads(problem: Problem, tick: checker.Tick = checker.no_tick) -> checker.Model:
    """Hand a model to the checker. A name that is fixed has left the model, and comes back without a rule."""
    model = problem.model
    rules, inputs = model.stated()
    levels = {name: level for name, level in model.fixed.items() if level > 1} | dict(model.levels)
    texts, alternatives = {}, {}
    for bit, rule in rules.items():
        tick()
        if choice := model.choices.get(bit):
            possible = [_as_tokens(each.rule) for each in choice.alternatives if each.probability]
            texts[bit] = possible[0]
            if len(possible) > 1:
                alternatives[bit] = possible
        else:
            texts[bit] = _as_tokens(rule)
    declared = (bit_names(name, levels.get(name, 1)) for name in (*inputs, *model.fixed))
    all_bits = set(rules).union(*declared)
    return checker.Model(
        texts,
        all_bits,
        levels,
        renamed=problem.stand_ins,
        reporters=problem.reporters,
        fixed=model.fixed,
        alternatives=alternatives,
        together=model.switches_together,
    )


def _as_tokens(rule: Function) -> list[checker.Token]:
    names = (checker.earlier(*split_delay(name)) for name in rule.names)
    name_of: dict[checker.Token, str] = {f"{{{place}}}": name for place, name in enumerate(names)}
    return [name_of.get(token, token) for token in _tokens_of(rule.shape)]


@cached_on_shape
def _tokens_of(shape: Shape) -> list[checker.Token]:
    """Return the tokens of a shape, with `{0}`, `{1}`, … for its names."""
    return checker.tokens_of(template(shape))


class OrderedClaim(checker.Claim):
    """A claim that finds a good order of the bits for each of its diagrams, and notes it in its evidence."""

    def __init__(self, problem: Problem, stated: Record, budget: Budget) -> None:
        super().__init__(as_the_checker_reads(problem, budget.check_time), stated, budget.check_time)

    def rule(self, key: str, tokens: list[checker.Token]) -> checker.Rule:
        """Build a diagram, or say why the checker could not."""
        self.tick()
        try:
            return self._in_a_good_order(key, tokens)
        except RecursionError:
            raise checker.NotProvenError("a rule reads too many names for the checker") from None

    def _in_a_good_order(self, key: str, tokens: list[checker.Token]) -> checker.Rule:
        """Let several orders take ever longer turns, since one may need a million steps more than another."""
        names = [token for token in dict.fromkeys(tokens) if isinstance(token, str)]
        if len(self._bits_of(names)) <= _FEW_BITS:
            return super().rule(key, tokens)
        steps = _FIRST_STEPS + _STEPS_PER_TOKEN * len(tokens)
        orders: Iterable[list[int]] = self._orders(names, tokens)
        while True:
            tried = []
            for order in orders:
                limit = min(steps, checker.MAX_DIAGRAM_STEPS)
                try:
                    rule = checker.Rule(tokens, self.meaning, order, limit, self.tick)
                except checker.NotProvenError:
                    tried.append(order)
                else:
                    self.stated["evidence"]["orders"][key] = order
                    return self.counted(rule, tokens)
            if steps >= checker.MAX_DIAGRAM_STEPS:
                raise checker.NotProvenError(f'the decision diagram of "{key}" is too large')
            orders = tried
            steps *= _GROWTH

    def _bits_of(self, names: Iterable[str]) -> list[int]:
        return list(dict.fromkeys(bit for name in names for bit in self.meaning[name][1]))

    def _orders(self, names: list[str], tokens: list[checker.Token]) -> Iterator[list[int]]:
        as_written = self._bits_of(names)
        yield as_written
        yield as_written[::-1]
        # Tools that write a rule from a diagram of their own mostly order it by name.
        yield self._bits_of(sorted(names, reverse=True))
        words: dict[checker.Token, str] = {symbol: word for word, symbol in checker.SYMBOLS.items()}
        name_of = {f"x{place}": name for place, name in enumerate(names)}
        words |= {name: word for word, name in name_of.items()}
        rule = parse(" ".join(map(words.__getitem__, tokens)))
        yield self._bits_of(name_of[rule.names[position]] for position in force_order(rule.shape))
