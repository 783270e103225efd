"""The answers, as frozen values in the model's own names.

In order, these are designs, checks, runs, and what `info` and `verify` say. Fates are in `fates.py`, and
classified cells in `classified.py`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from bnsense.errors import Error
from bnsense.logic.solvers.budget import Stopped
from bnsense.network.fates import Fate, Fates, FateValue, Guide, Outcome, Recognition, fates_as_dicts
from bnsense.network.goals import GOALS, GoalName
from bnsense.network.model import Level, Model
from bnsense.network.problem import Path, Problem, Stimulus, as_lists
from bnsense.network.sensors import Sensor
from bnsense.network.variants import VariantMode

MethodName = Literal["pinning", "greedy", "exact"]
SensorKind = Literal["direct", "xor"]
"""What pinning measures: plain nodes, or the paper's logic gates."""
Verdict = Literal["observable", "unobservable", "unknown"]
CheckMethod = Literal["exact", "structural"]
WitnessKind = Literal["merge", "loop", "late", "lasso", "traps"]
RunStatus = Literal["unique", "ambiguous", "inconsistent", "unknown"]


@dataclass(frozen=True, slots=True)
class Matrices:
    """A pinned node's structure matrices, as the columns of δ2[…]. None is one too wide to show."""

    f_names: tuple[str, ...]
    f: tuple[int, ...] | None
    g_names: tuple[str, ...]
    g: tuple[int, ...] | None
    coupling: tuple[int, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the matrices as JSON has them, under the paper's symbols."""
        return {
            "f_names": list(self.f_names),
            "L_f": self.f and list(self.f),
            "g_names": list(self.g_names),
            "L_g": self.g and list(self.g),
            "M": list(self.coupling),
        }


@dataclass(frozen=True, slots=True)
class Pin:
    """A pinned node: `sensor`, coupled with the node's rule, gives its predecessor, negated or not."""

    node: str
    type: str
    predecessor: str
    coupling: str
    negated: bool
    sensor: str
    matrices: Matrices | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the pinned node as JSON has it."""
        result = {
            "node": self.node,
            "type": self.type,
            "predecessor": self.predecessor,
            "coupling": self.coupling,
            "negated": self.negated,
            "sensor": self.sensor,
        }
        return result | {"matrices": self.matrices.to_dict()} if self.matrices else result


@dataclass(frozen=True)
class Remedy:
    """What would make an impossible design possible: either will do, if it is there."""

    nodes: tuple[str, ...] = ()
    steps: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the remedy as JSON has it."""
        return {"nodes": list(self.nodes), "steps": self.steps}


@dataclass(frozen=True)
class ShorterDesign:
    """Other nodes that suffice within this horizon. Cheaper ones may do so too."""

    sensors: tuple[str, ...]
    cost: int | float
    horizon: int

    def to_dict(self) -> dict[str, Any]:
        """Return the design as JSON has it."""
        return {"sensors": list(self.sensors), "cost": self.cost, "horizon": self.horizon}


@dataclass(frozen=True)
class Rehearsal:
    """The share of a pilot's own calls that the markers have `reproduced` alone, and any `faults`.

    The `further_markers` help most, and `reproduced_with_further` is the share with them.
    """

    reproduced: float
    is_poor: bool
    faults: tuple[str, ...]
    further_markers: tuple[str, ...]
    reproduced_with_further: float

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as JSON has them."""
        return {
            "reproduced": self.reproduced,
            "is_poor": self.is_poor,
            "further_markers": list(self.further_markers),
            "reproduced_with_further": self.reproduced_with_further,
        }


@dataclass(frozen=True)
class VariantSummary:
    """What an answer means for each variant. A part is None if it does not apply, or took too long.

    `own_markers` are the cheapest for the first variant alone. They do not suffice for those that
    `need_more`, and their key is wrong for those in `wrong_key`. The variants of each of the `groups` share
    a key. If sensors fail, they do so for the `blind` variants, and for the `blind_alone` even if one knows
    which variant a cell is.
    """

    names: tuple[str, ...]
    mode: VariantMode
    own_markers: tuple[str, ...] | None = None
    need_more: tuple[str, ...] | None = None
    wrong_key: tuple[str, ...] | None = None
    groups: tuple[tuple[str, ...], ...] | None = None
    blind: tuple[str, ...] | None = None
    blind_alone: tuple[str, ...] | None = None
    without_steady_state: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the parts that are known, as JSON has them."""
        parts = {key: value for key, value in vars(self).items() if key not in ("names", "mode", "groups")}
        known: dict[str, Any] = {key: list(value) for key, value in parts.items() if value is not None}
        if self.groups is None:
            return known
        return known | {"groups": list(map(list, self.groups))}


@dataclass(frozen=True)
class Design:
    """Sensors to add to a network. `sensors` is None if no design exists, or none was found in time.

    `essential` is None unless `alternatives` is known to list every other optimum. `least` says that no
    smaller horizon does for these sensors. `agreement` is each marker's in a pilot, if there was one.
    Two runs are known that stay blind for all steps before `horizon_at_least`.
    If inputs are chosen, `stimulus` has them at each step, and `resets` says that they alone settle the goal.
    A best effort has a `recognition`, and if that is not complete, the `remedy` that would make it so.
    """

    goal: GoalName
    method: MethodName | Literal["file"]
    sensors: tuple[Sensor, ...] | None
    horizon: int | None = None
    cost: int | float | None = None
    optimal: bool = False
    lower_bound: int | float = 0
    paths: tuple[Path, ...] = ()
    pinned: tuple[Pin, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()
    essential: tuple[str, ...] | None = None
    witness: Witness | None = None
    remedy: Remedy | None = None
    stopped: Stopped | None = None
    warnings: tuple[str, ...] = ()
    least: bool = False
    agreement: Mapping[str, float | None] | None = field(default=None, hash=False)
    stimulus: Stimulus | None = field(default=None, hash=False)
    resets: bool = False
    horizon_at_least: int = 0
    rehearsal: Rehearsal | None = None
    variants: VariantSummary | None = None
    shorter: ShorterDesign | None = None
    recognition: Recognition | None = None

    @property
    def complete(self) -> bool | None:
        """Whether the sensors are proven to meet the whole goal. None says that this is not known."""
        if self.sensors is None:
            return False if self.witness else None
        return self.recognition.complete if self.recognition else True


def with_design_added(problem: Problem, design: Design) -> Problem:
    """Return the problem with the design's sensors among its own."""
    if design.sensors is None:
        noun = GOALS[design.goal].sensor_noun
        cause = f"this design has no {noun}s, because none were found that meet the goal"
        raise Error(cause, problem.model.path)
    added = (problem.added or frozenset()).union(sensor.name for sensor in design.sensors)
    couplings = {pin.node: pin.coupling for pin in design.pinned if pin.node in problem.question.couplings}
    stimulus = (design.stimulus or ()) if problem.model.known_inputs else ()
    question = replace(problem.question, paths=design.paths, couplings=couplings, stimulus=stimulus)
    return replace(problem, sensors=problem.sensors + design.sensors, added=added, question=question)


@dataclass(frozen=True)
class Tradeoff:
    """The best designs found: `designs[k]` within k steps, and `unlimited` at any horizon."""

    designs: tuple[Design, ...]
    unlimited: Design
    stopped: Stopped | None = None
    is_whole: bool = True
    """False if time ran out before the last row."""

    @property
    def outcome(self) -> Design:
        """The design that stands for the whole list."""
        possible = [design for design in self.designs if design.sensors is not None]
        if possible:
            return possible[-1]
        if self.is_whole:
            return (self.unlimited, *self.designs)[-1]
        return Design(self.unlimited.goal, self.unlimited.method, None, stopped=self.stopped)

    def points(self) -> list[dict[str, Any]]:
        """Return the design for each number of steps as JSON has it."""
        return [
            {
                "steps": steps,
                "cost": design.cost,
                "sensors": None if design.sensors is None else [sensor.name for sensor in design.sensors],
                "optimal": design.optimal,
                "lower_bound": design.lower_bound,
                **({"stimulus": as_lists(design.stimulus)} if design.stimulus else {}),
            }
            for steps, design in enumerate(self.designs)
        ]


class Report(NamedTuple):
    """A design, with what it is compared to.

    `goals` has an exact design for each goal that is compared. A snapshot has no `tradeoff`.

    `patterns` has the nodes' values for each fate of the guide, with None where its attractors differ.
    """

    design: Design
    goals: tuple[Design, ...] = ()
    tradeoff: Tradeoff | None = None
    guide: Guide | None = None
    patterns: Sequence[Mapping[str, FateValue]] = ()
    occurrences: Fates | None = None
    """With variants or conditions: the fates of each."""


@dataclass(frozen=True)
class Witness:
    """Two different states whose runs read the same under these inputs, one map for each step.

    After the last step they are one state (`merge`) or the first two states again (`loop`).
    Or the steps that were allowed are over, and the state that the goal asks for still differs (`late`).
    In a `lasso`, the pair after `loop[1]` steps is the pair after `loop[0]` steps. For `traps`, the two are
    minimal trap spaces, with None for a free node.

    If inputs are unknown, the second run has its `second_inputs`, and the two may start in one state.
    Where nodes have several rules, `rules` and `second_rules` have the number of the one that each run takes
    at each step, from 1. With delays, `earlier` and `second_earlier` have the values at t = -1, -2, …
    With `variants` or `conditions`, those name the variant or a condition of the first and of the second.
    With treatments, the two have different `outcomes` under this `treatment`, if there was time to list
    those. Without any, the two attractors of a snapshot have different `fates`. If spare markers are asked
    for, the two may be `told_by` a few markers, which are too few.
    """

    kind: WitnessKind
    first: Mapping[str, Level]
    second: Mapping[str, Level]
    inputs: tuple[Mapping[str, int], ...]
    loop: tuple[int, int] | None = None
    second_inputs: tuple[Mapping[str, int], ...] | None = None
    variants: tuple[str, str] | None = None
    conditions: tuple[str, str] | None = None
    treatment: str | None = None
    outcomes: tuple[Outcome, Outcome] | None = None
    fates: tuple[Fate, Fate] | None = None
    told_by: tuple[str, ...] = ()
    rules: tuple[Mapping[str, int], ...] | None = None
    second_rules: tuple[Mapping[str, int], ...] | None = None
    earlier: Mapping[str, tuple[int, ...]] | None = None
    second_earlier: Mapping[str, tuple[int, ...]] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as JSON has it."""
        first, second = (
            {name: list(value) if isinstance(value, tuple) else value for name, value in state.items()}
            for state in (self.first, self.second)
        )
        inputs = as_lists(self.inputs)
        record: dict[str, Any] = {"kind": self.kind, "first": first, "second": second, "inputs": inputs}
        if self.second_inputs is not None:
            record["second_inputs"] = as_lists(self.second_inputs)
        for key, steps in (("rules", self.rules), ("second_rules", self.second_rules)):
            if steps:
                record[key] = as_lists(steps)
        for key, values in (("earlier", self.earlier), ("second_earlier", self.second_earlier)):
            if values:
                record[key] = {name: list(past) for name, past in values.items()}
        if self.variants:
            record["variants"] = list(self.variants)
        if self.conditions:
            record["conditions"] = list(self.conditions)
        if self.outcomes:
            record |= {"treatment": self.treatment, "outcomes": [each.to_dict() for each in self.outcomes]}
        if self.fates:
            record["fates"] = fates_as_dicts(self.fates)
        if self.told_by:
            record["told_by"] = list(self.told_by)
        return record | {"loop": list(self.loop)} if self.loop else record


@dataclass(frozen=True)
class Violations:
    """The nodes that break Property P1, and cycles that break Property P2."""

    nodes: tuple[str, ...] = ()
    cycles: tuple[tuple[str, ...], ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the violations as JSON has them, under the names of the two properties."""
        return {"P1": list(self.nodes), "P2": [list(cycle) for cycle in self.cycles]}


NOTIONS = (
    *("every_sequence", "one_sequence", "each_state", "each_pair"),
    *("current_every_sequence", "current_one_sequence"),
)
"""The notions of observability, each implying the next of the same goal."""


class InputSequence(NamedTuple):
    """An input sequence that serves all states. `shortest` says that no shorter one does."""

    stimulus: Stimulus
    shortest: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the sequence as JSON has it."""
        return {"stimulus": as_lists(self.stimulus), "shortest": self.shortest}


@dataclass(frozen=True)
class Check:
    """Whether sensors suffice.

    `verdict` is "observable", "unobservable" or "unknown". `least` says that no smaller horizon does.
    `stimulus`, `resets` and `horizon_at_least` are as in a design. A notion that is None is open.
    If markers fail for a snapshot, `recognition` says what they do tell, and `remedy` what they lack.
    """

    goal: GoalName
    method: CheckMethod
    verdict: Verdict
    horizon: int | None = None
    least: bool = False
    witness: Witness | None = None
    violations: Violations | None = None
    stopped: Stopped | None = None
    stimulus: Stimulus | None = field(default=None, hash=False)
    resets: bool = False
    notions: Mapping[str, bool | None] | None = field(default=None, hash=False)
    sequences: Mapping[str, InputSequence] | None = field(default=None, hash=False)
    horizon_at_least: int = 0
    variants: VariantSummary | None = None
    recognition: Recognition | None = None
    remedy: Remedy | None = None


@dataclass(frozen=True)
class Simulation:
    """A run. `rows[t]` has a value for each of the `columns`: inputs, outputs and, if asked for, nodes.

    With variants, the first column has the name of each row's variant.
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...] = field(repr=False)
    initial: dict[str, int] = field(repr=False)
    current: dict[str, int] = field(repr=False)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Correction:
    """A reading that must be wrong: that of this sensor at step `t`."""

    t: int
    sensor: str


@dataclass(frozen=True)
class Conflict:
    """No run explains the readings up to step `t`, and these sensors' readings suffice to show it."""

    t: int
    sensors: tuple[str, ...]


@dataclass(frozen=True)
class Outlook:
    """Whether more complete and correct rows would settle an ambiguous answer.

    `settles` is "yes" for `steps` rows or more, "exactly" if that is proven for just so many, "no",
    "not always" or "unknown".
    """

    settles: Literal["yes", "exactly", "no", "not always", "unknown"]
    steps: int | None = None


@dataclass(frozen=True)
class Reconstruction:
    """What readings say of a run.

    `run[t]` gives each node, in the network's order, 0, 1 or None if the readings leave it open.

    `status` is "unique", "ambiguous" or "inconsistent" for the goal, or "unknown" if time ran out.
    """

    goal: GoalName
    method: Literal["observer", "estimator"]
    status: RunStatus
    run: tuple[tuple[int | None, ...], ...] = field(repr=False)
    corrections: tuple[Correction, ...] = ()
    conflict: Conflict | None = None
    outlook: Outlook | None = None
    stopped: Stopped | None = None


class ModelInfo(NamedTuple):
    """The shape of a network.

    `in_degrees` counts the nodes of each in-degree. `self_sustaining` nodes only keep their own value.
    """

    in_degrees: dict[int, int]
    nonfunctional: tuple[tuple[str, str], ...]
    self_sustaining: tuple[str, ...]

    @property
    def edges(self) -> int:
        """The number of edges in the wiring."""
        return sum(degree * count for degree, count in self.in_degrees.items())


def info_of(model: Model) -> ModelInfo:
    """Count a model's in-degrees, and find its held nodes and the names that have no effect in a rule."""
    degrees: Counter[int] = Counter()
    idle = []
    for node in model.nodes:
        rules = model.rules_of(node)
        regulators = model.regulators(rules)
        degrees[len(regulators)] += 1
        mentioned = model.components_behind(name for rule in rules for name in rule.names)
        if len(regulators) < len(mentioned):
            functional = set(regulators)
            idle += [(node, name) for name in mentioned if name not in functional]
    return ModelInfo(dict(sorted(degrees.items())), tuple(idle), model.held_by_rule)


@dataclass(frozen=True)
class Verification:
    """Whether a certificate proves its `claim` about a model, and else the `reason` why not.

    If the model was `converted` for the checker, then bnsense's reader has been trusted.
    """

    model: str
    certificate: str
    proven: bool
    claim: tuple[str, ...]
    reason: str | None
    converted: bool
