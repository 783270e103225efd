"""The joint design: choose the sensors and the stimulus together.

A plan is a set of sensors with one sequence of inputs. It is valid if no two runs under that sequence read
the same and yet differ where the goal asks. One solver proposes the cheapest plan that tells apart every pair
of start states seen so far, and a second seeks a blind pair under it (`refinement.py`). Every valid plan
tells those pairs apart too, so a proposal's cost is a lower bound, and a proposal with no blind pair is
optimal. Constant stimuli are tried first. An optimal plan is then shortened, and rid of needless switches.

Disturbances, and the rules that chance picks, belong to the blind pair. So a plan holds against all of them.

Sensors that suffice under every sequence also suffice under a chosen one, but they may need more steps than
the default limit, which the user never asked for. So a search without any limit has a say in that default.

C shows A while U is on, and B while U is off. One sensor will do, if U is switched:

>>> import bnsense
>>> network = bnsense.load({"A": "A", "B": "B", "C": "A & U | B & !U"})
>>> design = bnsense.design(network, input_mode="chosen")
>>> [sensor.name for sensor in design.sensors], design.stimulus[0] != design.stimulus[1]
(['C'], True)
>>> len(bnsense.design(network, method="exact").sensors)
3
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from bnsense.errors import Error
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.messages import Message, Note, Option
from bnsense.network.model import Levels
from bnsense.network.problem import MAX_STIMULUS_STEPS, STEPS_FOR_A_STIMULUS
from bnsense.network.results import Design
from bnsense.proofs.blind_pair import Proof
from bnsense.search import Progress
from bnsense.search.compiled import CompiledProblem
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices
from bnsense.search.stimuli.refinement import Plan, Refinement, Rows

# Shares of the time that is left. A constant stimulus is far easier to find, and mostly as good as any.
_SHARE_FOR_A_CONSTANT, _SHARE_FOR_ANY = 0.3, 0.88
# If either is cut short, the sensors are designed for the last stimulus that it proposed.
_SHARE_FOR_THE_LATEST = 0.7
_DEFAULT = f"the default limit of {STEPS_FOR_A_STIMULUS} steps for a stimulus"


class JointDesign:
    """Designs as `FewestSensors` does, and chooses the inputs too."""

    def __init__(self, compiled: CompiledProblem) -> None:
        circuit, question = compiled.circuit, compiled.question
        if question.stimulus_steps > MAX_STIMULUS_STEPS:
            raise Error(
                f"a stimulus is sought within {MAX_STIMULUS_STEPS:,} steps at most, which is the limit"
            )
        self._compiled, self._circuit, self._budget = compiled, circuit, compiled.budget
        self._goal, self._prices = compiled.goal, Prices(circuit, question)
        self._all_off: Rows = ((0,) * len(circuit.known_inputs),) * (question.stimulus_steps + 1)
        self.best: Plan | None = None
        self._at_least = 0
        self._is_settled = False
        """No plan is cheaper than the best. If there is no best, none exists."""

    @cached_property
    def _refinement(self) -> Refinement:
        return Refinement(self._goal, self._prices.units)

    def start_from(self, longer: JointDesign, shorter: JointDesign) -> None:
        """Take the bound of a search with more steps, and any plan of either that is short enough."""
        self._at_least = longer.lower_bound
        for plan in (longer.best, shorter.best):
            if plan and plan.horizon <= self._goal.window:
                self._offer(plan)

    def start_with(self, measured: Nodes) -> None:
        """Take sensors that are known to meet the goal at the last step, under every stimulus."""
        self._offer(Plan(measured, self._all_off))

    @property
    def lower_bound(self) -> int:
        """The cost, in whole units, that every plan is proven to have at least."""
        return max(self._at_least, self._refinement.lower_bound)

    def design(
        self, alternatives: int = 0, progress: Progress | None = None, *, shortest: bool = True
    ) -> Design:
        """Return the best design. At equal cost its stimulus is constant if it can be, and then short."""
        if progress:
            self._refinement.on_progress = lambda: self._report_progress(progress)
        if not self._is_settled:
            self._search()
        if self._is_settled and self.best:
            if shortest:
                self._follow(self._constant_and_short(self.best), OPTIONAL_WORK)
            self._remove_switches()
        return self._answer(alternatives, with_remedy=True)

    def shortest(self) -> Design:
        """Return the best design, with the shortest stimulus of all if `least` says so."""
        self._search()
        is_least = False
        if self._is_settled and self.best:
            is_least = self._follow(_shorten_plan(self.best, self._refinement, constant=False), math.inf)
            self._remove_switches()
        design = self._answer(0, with_remedy=False)
        if is_least or design.horizon in (0, None):
            return replace(design, least=design.sensors is not None)
        return replace(design, least=False, stopped=self._budget.stopped or "timeout")

    def _search(self) -> None:
        first = self._goal.first_design(self._prices.weights)
        if proof := self._goal.proof_by_wiring(first):
            self._offer(Plan(first, self._all_off[: proof.horizon + 1]))
        for is_constant, share in ((True, _SHARE_FOR_A_CONSTANT), (False, _SHARE_FOR_ANY)):
            try:
                with self._budget.share(share):
                    self._offer(self._refinement.cheapest(self._upper(), constant=is_constant))
                self._is_settled = not is_constant
            except OutOfTimeError:
                with self._budget.share(_SHARE_FOR_THE_LATEST):
                    self._design_for_the_latest()
        self._is_settled |= self.lower_bound == self._upper()

    def _design_for_the_latest(self) -> None:
        inputs = self._latest_inputs()
        fewest = self._search_under(inputs)
        design = fewest.design(shortest=False, with_remedy=False)
        if fewest.search.best is not None:
            self._offer(Plan(fewest.search.best, inputs[: (design.horizon or 0) + 1]))

    def _constant_and_short(self, plan: Plan) -> Iterator[Plan]:
        if not plan.is_constant:
            constant_plan = self._refinement.within(int(self._goal.window), constant=True)
            if constant_plan:
                plan = constant_plan
                yield plan
        yield from _shorten_plan(plan, self._refinement, constant=plan.is_constant)

    def _remove_switches(self) -> None:
        assert self.best
        self._follow(remove_switches(self.best, self._refinement, self._circuit.input_levels), OPTIONAL_WORK)

    def _follow(self, plans: Iterable[Plan], work: float) -> bool:
        """Take each plan in turn as the best. Say whether the last was reached."""

        def to_the_end() -> bool:
            for plan in plans:
                self.best = plan
            return True

        return bool(self._budget.attempt_optional(work, to_the_end))

    def _answer(self, alternatives: int, *, with_remedy: bool) -> Design:
        """Leave the rest to the search under one stimulus: free nodes, alternatives, or a witness."""
        best, prices = self.best, self._prices
        fewest = self._search_under(best.inputs if best else self._latest_inputs())
        if best:
            fewest.search.offer(best.measured, Proof(best.horizon))
        design = fewest.design(alternatives, shortest=False, with_remedy=with_remedy)
        stopped = self._budget.stopped or "timeout"
        if design.sensors is None:
            if self._is_settled:
                return design
            return Design(design.goal, design.method, None, stopped=stopped)
        bound = prices.cost(prices.weight_of_units(self.lower_bound))
        if bound == design.cost:
            return replace(design, optimal=True, lower_bound=bound)
        return replace(
            design, optimal=False, lower_bound=bound, stopped=stopped, alternatives=(), essential=None
        )

    def _search_under(self, inputs: Rows) -> FewestSensors:
        stimulus = tuple(map(self._circuit.named_stimulus, inputs))
        fewest = FewestSensors(self._compiled.asking(stimulus=stimulus))
        fewest.search.at_least = self._prices.weight_of_units(self.lower_bound)
        return fewest

    def _latest_inputs(self) -> Rows:
        latest = self._refinement.latest
        return latest.inputs if latest else self._all_off

    def _offer(self, plan: Plan | None) -> None:
        if plan and self._units(plan) < self._upper():
            self.best = plan

    def _upper(self) -> float:
        return self._units(self.best) if self.best else math.inf

    def _units(self, plan: Plan) -> int:
        return sum(map(self._prices.units.__getitem__, plan.measured))

    def _report_progress(self, progress: Progress) -> None:
        if self.best:
            bounds = map(self._prices.weight_of_units, (self.lower_bound, self._units(self.best)))
            progress(*map(self._prices.cost, bounds))


def _shorten_plan(plan: Plan, refinement: Refinement, *, constant: bool) -> Iterator[Plan]:
    """Yield plans of the same cost, down to a shortest.

    Bisection applies, since steps may be added: at the end for the initial state, and else at the start.
    """
    too_short = -1
    while too_short + 1 < plan.horizon:
        middle = (too_short + plan.horizon) // 2
        if shorter := refinement.within(middle, constant=constant):
            plan = shorter
            yield plan
        else:
            too_short = middle


def remove_switches(plan: Plan, refinement: Refinement, levels: Levels) -> Iterator[Plan]:
    """Yield the plan with fewer and fewer switches. Most that a solver proposes are needless."""
    steps = range(len(plan.inputs))
    for bits in levels.spans:
        values = sorted({row[bits.start : bits.stop] for row in plan.inputs})
        if len(values) == 1:
            continue
        held = (_with_input_set(plan, bits, value, steps) for value in values)
        if steadier := next(filter(refinement.is_valid, held), None):
            plan = steadier
            yield plan
        for step in steps[1:]:
            before, now = (row[bits.start : bits.stop] for row in plan.inputs[step - 1 : step + 1])
            if before != now and refinement.is_valid(
                unswitched := _with_input_set(plan, bits, before, [step])
            ):
                plan = unswitched
                yield plan


def _with_input_set(plan: Plan, bits: range, value: tuple[int, ...], steps: Container[int]) -> Plan:
    """Give one input this value at these steps."""
    rows = (
        row[: bits.start] + value + row[bits.stop :] if step in steps else row
        for step, row in enumerate(plan.inputs)
    )
    return plan._replace(inputs=tuple(rows))


class _WithoutALimit(NamedTuple):
    """Cheaper sensors that suffice under every stimulus, if any were found, and the steps that they need.

    `is_settled` says that no others are cheaper still.
    """

    is_settled: bool
    cheaper: Nodes | None = None
    steps: int = STEPS_FOR_A_STIMULUS


def design_past_the_default_limit(compiled: CompiledProblem, run: Callable[[JointDesign], Design]) -> Design:
    """Run the joint design, and run it again with more steps if those are proven to give a cheaper one."""
    design = run(JointDesign(compiled))
    found = _without_a_limit(compiled, design)
    if found.cheaper is None or found.steps > MAX_STIMULUS_STEPS:
        return replace(design, warnings=_warnings(found))
    longer = JointDesign(compiled.asking(max_steps=found.steps))
    longer.start_with(found.cheaper)
    if found.steps == STEPS_FOR_A_STIMULUS:
        return replace(run(longer), warnings=_warnings(found))
    note = f"{_DEFAULT} gave a worse answer, so it is raised to {found.steps:,}"
    if not found.is_settled:
        note += ", and still more steps may do better"
    return replace(run(longer), warnings=(Note(f"{note}; ", Option("max_steps"), " sets the limit"),))


def default_limit_warnings(compiled: CompiledProblem, design: Design) -> tuple[str, ...]:
    """Say so if more steps than the default give a cheaper design than this one, or may."""
    return _warnings(_without_a_limit(compiled, design))


def _without_a_limit(compiled: CompiledProblem, design: Design) -> _WithoutALimit:
    problem, budget = compiled.problem, compiled.budget
    if problem.question.max_steps is not None or design.cost == 0:
        return _WithoutALimit(is_settled=True)
    goal = compiled.changed_to(replace(problem, model=replace(problem.model, input_mode="varying"))).goal
    prices = Prices(compiled.circuit, compiled.question)
    search = Search(goal, prices.weights)
    cost = math.inf if design.cost is None else design.cost

    def settle() -> bool:
        if search.start() is None:
            search.close(enough=lambda: prices.cost(search.lower_bound) >= cost)
        return True

    is_settled = bool(budget.attempt_optional(OPTIONAL_WORK, settle))
    if search.best is None or prices.cost(search.weight(search.best)) >= cost:
        return _WithoutALimit(is_settled)
    horizon = goal.least_horizon(search.best, search.proof, OPTIONAL_WORK).horizon
    return _WithoutALimit(is_settled, search.best, max(horizon, STEPS_FOR_A_STIMULUS))


def _warnings(found: _WithoutALimit) -> tuple[str, ...]:
    if found.steps > STEPS_FOR_A_STIMULUS:
        return (
            Message(
                f"{_DEFAULT} makes this answer worse: fewer sensors suffice with ",
                Option("max_steps", found.steps),
            ),
        )
    if not found.is_settled:
        return (
            Note(
                f"this answer is for {_DEFAULT}, and a larger ", Option("max_steps"), " may give a better one"
            ),
        )
    return ()
