"""What is asked of a model, and the problem: a model, its sensors and that question together.

A named fate is a rule over nodes, which the algorithms see as one more sink and target. In a minimal trap
space, a sink has just the value of its rule there: 0, 1, or free if the rule may be either.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from bnsense.logic.function import Function
from bnsense.network.conditions import Conditions, open_inputs
from bnsense.network.goals import GOALS, GoalDefinition, GoalName
from bnsense.network.model import InputMode, Model
from bnsense.network.sensors import Sensors
from bnsense.network.snapshot import Snapshot
from bnsense.network.start import Start
from bnsense.network.treatments import Treatments
from bnsense.network.variants import UNAPPLIED_MUTANTS, Variants

COUPLINGS = ("and", "or", "xor", "replace")
Path = tuple[str, ...]
Stimulus = tuple[Mapping[str, int], ...]
"""The level of each input, at each step from 0."""
# A stimulus is sought within a limit. Few labs can follow one run for longer than this.
STEPS_FOR_A_STIMULUS = 10
# A search unrolls all of these steps for every blind pair.
MAX_STIMULUS_STEPS = 1000
# Each spare marker adds a counter over all nodes to every formula, and no lab affords more than these.
MAX_SPARE = 10


@dataclass(frozen=True)
class Question:
    """The goal, a lab's constraints, and a spec's choices for pinning.

    The constraints may name inputs. That has no effect unless a later option hides them.
    """

    goal: GoalName = "initial"
    max_steps: int | None = None
    exclude: tuple[str, ...] = ()
    candidates: tuple[str, ...] | None = None
    costs: Mapping[str, Fraction] = field(default_factory=dict)
    paths: tuple[Path, ...] = ()
    couplings: Mapping[str, str] = field(default_factory=dict)
    targets: tuple[str, ...] = ()
    """The nodes to know. If there are none, all are."""
    fates: Mapping[str, Function] = field(default_factory=dict)
    """Named rules over the nodes, to be known as targets are."""
    stimulus: Stimulus = ()
    """The inputs that are applied, if they have been chosen already."""
    variants: Variants | None = None
    """The mutants or candidate models for which one design must hold. It is false if there are none."""
    conditions: Conditions = ()
    """The only settings of the inputs that a snapshot is about. If there are none, it is about all."""
    start: Start | None = None
    """The state from which cells must be able to reach an attractor, if it is to count."""
    treatments: Treatments = ()
    """If there are any, a snapshot must tell where a cell will end after each, and not its present fate."""
    best_effort: bool = False
    """A design need tell apart only what all the candidates together do."""
    spare: int = 0
    """A snapshot must still tell the fates apart if any so many of its markers fail."""

    @property
    def definition(self) -> GoalDefinition:
        """What the goal means."""
        return GOALS[self.goal]

    @property
    def snapshot(self) -> Snapshot:
        """What one reading must tell apart. The goal must take a snapshot."""
        snapshot = self.definition.snapshot
        assert snapshot is not None, f"the goal {self.goal} follows a run"
        return snapshot._replace(
            conditions=self.conditions,
            start=self.start,
            treatments=self.treatments,
            best_effort=self.best_effort,
            spare=self.spare,
        )

    @property
    def may_lapse(self) -> bool:
        """Whether what is known at one step may be open at the next.

        That is so for the current state of targets under one stimulus. The answer is then about the last
        step alone, and its horizon is always that step.
        """
        return bool(self.stimulus and self.targets) and self.definition.asked_step != 0

    @property
    def stimulus_steps(self) -> int:
        """The last step that may be read if the inputs are chosen."""
        if self.stimulus:
            last = len(self.stimulus) - 1
            return last if self.max_steps is None else min(last, self.max_steps)
        return STEPS_FOR_A_STIMULUS if self.max_steps is None else self.max_steps

    @property
    def asked(self) -> tuple[str, ...]:
        """The named fates and the targets."""
        return tuple(dict.fromkeys([*self.fates, *self.targets]))

    def measurable(self, model: Model) -> tuple[str, ...]:
        """Return the nodes that a design may take. A target is one only if the candidates name it."""
        barred = {*self.exclude, *model.helpers}
        if self.candidates is None:
            barred.update(self.targets)
        else:
            barred.update(set(model.nodes).difference(self.candidates))
        return tuple(node for node in model.nodes if node not in barred)

    def constraints(self, nodes: Container[str]) -> list[str]:
        """Name the options whose constraints are in force on these nodes."""
        given = {
            "max_steps": self.max_steps is not None,
            "exclude": any(name in nodes for name in self.exclude),
            "candidates": self.candidates is not None,
            "target": bool(self.targets),
            "fate": bool(self.fates),
            "costs": any(name in nodes for name in self.costs),
            "variants": bool(self.variants),
            "conditions": bool(self.conditions),
            "start": self.start is not None,
            "treat": bool(self.treatments),
            "best_effort": self.best_effort,
            "spare": bool(self.spare),
        }
        return [name for name, is_given in given.items() if is_given]


def sinks_of_named_fates(question: Question, model: Model) -> tuple[str, ...]:
    """Return the nodes that the rule of a named fate reads, and on which no node of the model depends."""
    if not question.fates:
        return ()
    own_rules = {bit: rule for bit, rule in model.rules.items() if bit not in question.fates}
    read = set(model.components(name for rule in question.fates.values() for name in rule.names))
    return tuple(node for node in replace(model, rules=own_rules, helpers=()).sinks if node in read)


def phenotypes_of(question: Question, model: Model) -> tuple[str, ...]:
    """Return the nodes that only restate what a snapshot is asked for. A lab can seldom measure those."""
    if not question.definition.is_snapshot:
        return ()
    return (*question.targets, *sinks_of_named_fates(question, model))


def about_the_nodes_of(model: Model, question: Question) -> Question:
    """Spell out the targets and the candidates, so that they stay the same when helper nodes are added."""
    candidates = question.candidates
    if candidates is None:
        targets = set(question.targets)
        candidates = tuple(node for node in model.nodes if node not in targets)
    return replace(question, targets=question.targets or model.nodes, candidates=candidates)


def step_limit(question: Question, input_mode: InputMode) -> int | None:
    """Return the last step that may be read, or None if a run may be of any length."""
    return question.stimulus_steps if input_mode == "chosen" else question.max_steps


def as_number(cost: Fraction) -> int | float:
    """Return an exact cost as an integer if it is whole, and else as a float."""
    return cost.numerator if cost.denominator == 1 else float(cost)


def as_lists(stimulus: Stimulus) -> list[dict[str, int]]:
    """Return a stimulus in the plain types that JSON and YAML take."""
    return [dict(step) for step in stimulus]


NamedLevels = Mapping[str, Sequence[tuple[str, str]]]
"""For each name, some nodes or inputs with the texts of their levels. None is checked against the model."""


@dataclass(frozen=True)
class ListedStates:
    """What a GINsim project names. If its list cannot be read, `fault` says why."""

    conditions: NamedLevels = field(default_factory=dict)
    states: NamedLevels = field(default_factory=dict)
    fault: str | None = None


@dataclass(frozen=True)
class Problem:
    """A model, its sensors and a question.

    `added` names the sensors that a design added, and is None if this is not a design.
    """

    model: Model
    sensors: Sensors = ()
    question: Question = field(default_factory=Question)
    added: frozenset[str] | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    files: tuple[str, ...] = field(default=(), compare=False)
    """Those that a script has read it from, which it must not overwrite."""
    is_asynchronous: bool = field(default=False, compare=False)
    """Its format says that nodes update one at a time."""
    listed_mutants: bytes | None = field(default=None, compare=False, repr=False)
    """The list of mutants in its GINsim project, which is read only if it is asked for."""
    listed_states: ListedStates = field(default_factory=ListedStates, compare=False, repr=False)
    """The conditions and the states that its GINsim project names."""
    has_a_goal: bool = field(default=False, compare=False, repr=False)
    """Its file or an option has named the goal, which is otherwise only the default."""
    configs: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The files of `--cfg`, which the members of an ensemble get too."""
    maboss_texts: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    """The path and text of its `.bnd`, and then of each `.cfg`. A mutant's `.cfg` is read after them."""
    stand_ins: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """The true name of each name in its rules that a comment in its file has replaced."""
    reporters: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The rules that a comment in its file has made sensors of."""
    genes: Mapping[str, Sequence[str]] = field(default_factory=dict, compare=False, repr=False)
    """The genes of some nodes, which the views name beside the markers."""

    @property
    def is_design(self) -> bool:
        """Whether some of the sensors, or none, were added by a design."""
        return self.added is not None

    @property
    def seeks_a_stimulus(self) -> bool:
        """Whether the inputs are to be chosen, and have not been yet."""
        return self.model.input_mode == "chosen" and not self.question.stimulus

    @property
    def may_lapse(self) -> bool:
        """Like the question's own, which holds for all nodes too if they do not give the next state."""
        question = self.question
        if not question.targets and not self.model.is_determined:
            question = replace(question, targets=self.model.nodes)
        return question.may_lapse

    @property
    def knows_the_condition(self) -> bool:
        """Whether there are conditions, and one knows which of them each cell had."""
        return bool(self.question.conditions) and self.model.input_mode != "hidden"

    @property
    def inputs_to_record(self) -> tuple[str, ...]:
        """The known inputs, less those whose level follows from the name of the condition."""
        return open_inputs(self.question.conditions, self.model.known_inputs)

    @property
    def unrecorded_inputs(self) -> tuple[str, ...]:
        """The unknown inputs, less those that a sensor reads alone."""
        literals = (sensor.function.literal() for sensor in self.sensors if self.model.unknown_inputs)
        read = {literal[0] for literal in literals if literal}
        return tuple(name for name in self.model.unknown_inputs if name not in read)

    @property
    def is_priced(self) -> bool:
        """Whether any node has a cost of its own."""
        return "costs" in self.question.constraints(self.model.node_set)

    def with_warnings(self, warnings: Iterable[str]) -> Problem:
        """Return the problem with these warnings after its own."""
        return replace(self, warnings=(*self.warnings, *warnings))


def sensor_that_bars_a_best_effort(problem: Problem) -> str | None:
    """Name a logic sensor with which no best effort can be proven, if the problem asks for one.

    Where nodes oscillate, such a sensor may tell two attractors apart only together with a further marker.
    """
    if not (problem.question.best_effort and problem.question.definition.may_oscillate):
        return None
    return next((sensor.name for sensor in problem.sensors if len(sensor.function.regulators()) > 1), None)


def with_mutants_applied(problem: Problem) -> Problem:
    """Drop the warning that a file's mutants are not applied, once the problem has variants."""
    return replace(
        problem, warnings=tuple(each for each in problem.warnings if not each.endswith(UNAPPLIED_MUTANTS))
    )


def with_fate_nodes(problem: Problem) -> Problem:
    """Return the problem with a node for each named fate, if it has none yet."""
    model, question = problem.model, problem.question
    if all(name in model.rules for name in question.fates):
        return problem
    return replace(
        problem,
        model=replace(model, rules={**model.rules, **question.fates}, helpers=tuple(question.fates)),
        question=replace(question, targets=question.asked),
    )
