"""Find out whether more steps would settle an ambiguous reconstruction.

Two runs are followed that go on reading the same: the true one, and a rival that may be mistaken for it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.backbone import backbone
from bnsense.logic.solvers.budget import OPTIONAL_WORK
from bnsense.logic.solvers.formula import YES
from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Row
from bnsense.network.results import Outlook
from bnsense.readings.runs.estimator import Stretch
from bnsense.readings.runs.unrolled_run import Experiment

# The outlook is optional work, and counting more errors than this would use up its work.
_MOST_ERRORS = 1000
# Longer than the horizon of a design that a lab would run.
_LONGEST_INDUCTION = 32


def outlook(
    experiment: Experiment,
    stretches: Sequence[Stretch],
    max_errors: int,
    asked_step: int,
    targets: Sequence[int],
) -> Outlook:
    """Say whether more full and correct rows would settle the targets at the asked step, and how many."""
    if asked_step == 0 and _have_merged(experiment.circuit, stretches, max_errors):
        return Outlook("no")
    # All runs pass through the state at which the last stretch starts, so for the current state it is enough.
    skipped = [] if asked_step == 0 else stretches[:-1]
    allowed = max_errors - sum(len(stretch.corrections) for stretch in skipped)
    if allowed > _MOST_ERRORS:
        return Outlook("unknown")
    start, budget = stretches[len(skipped)], experiment.budget
    rows = range(start.first, len(experiment.readings.values))
    both = cache(lambda: _Rivals(experiment, start.start, allowed, rows))
    settling = partial(_first_settling, planned=len(experiment.to_come))
    found = budget.attempt_optional(OPTIONAL_WORK, lambda: settling(both(), asked_step, targets)) or Outlook(
        "unknown"
    )
    # The start stays known, and so does the whole state if the inputs are. A part of the state may not.
    is_all = len(targets) == experiment.circuit.size and experiment.circuit.model.knows_its_inputs
    may_lapse = asked_step != 0 and not is_all and not experiment.at_rest
    if found.settles == "yes" and may_lapse:
        lasts = budget.attempt_optional(
            OPTIONAL_WORK, lambda: _stays_settled(both(), experiment, allowed, targets)
        )
        return found if lasts else Outlook("exactly", found.steps)
    return found


def _have_merged(circuit: Circuit, stretches: Sequence[Stretch], max_errors: int) -> bool:
    """Say whether no future row can tell the runs that fit apart at their start.

    A constant input is part of the state here. And if errors are allowed, any doubt that remains at the end
    matters, because settling it can use up errors that some start needs.
    """
    end = stretches[-1].end
    if None not in end:
        return True
    is_ever_known = any(None not in state for stretch in stretches for state in stretch.states)
    return is_ever_known and max_errors == 0 and None not in end[circuit.size :]


def _first_settling(pair: _Rivals, asked_step: int, targets: Sequence[int], planned: int) -> Outlook:
    """Add rows until no rival is left, or until there is sure to be one after any number of rows.

    The first rows are `planned` by a stimulus, so no loop can be repeated there.
    """
    rows, solve = len(pair) + planned, pair.formula.solve
    while True:
        pair.advance()
        steps, apart = len(pair) - rows, pair.apart(asked_step, targets)
        if not solve([apart]):
            return Outlook("yes", planned + steps)
        if steps < 1:
            continue
        last_half = rows + (steps - 1) // 2, len(pair)
        if asked_step == 0:
            is_endless = solve([apart, pair.formula.some([pair.merged(), pair.looped(*last_half)])])
        else:
            # A target may also differ only on the way out of a loop.
            middle_third = rows + steps // 3, rows + 2 * steps // 3
            is_endless = any(_recurs(pair, *loop, targets) for loop in (last_half, middle_third))
        if is_endless:
            return Outlook("not always")


def _recurs(pair: _Rivals, first: int, stop: int, targets: Sequence[int]) -> bool:
    """Say whether repeating a loop keeps a target open at every later step, whatever its phase."""
    if first == stop:
        return False
    looped, period = pair.looped(first, stop), stop - first
    return all(pair.formula.solve([looped, pair.apart(-back, targets)]) for back in range(1, period + 1))


def _stays_settled(pair: _Rivals, experiment: Experiment, allowed: int, targets: Sequence[int]) -> bool:
    """Prove that the runs agree on the targets for good, by induction over ever more steps.

    The facts that have held at every step since they first agreed are pruned to those that imply themselves
    one step later, in any pair of runs. This is Houdini (Flanagan and Leino, 2001).
    """
    nodes, anywhere = experiment.circuit.nodes, _Rivals(experiment, experiment.unknown_start(), allowed)

    def facts(runs: _Rivals, row: int) -> list[int]:
        """For each node: the runs agree on it; then for each: it is truly 1; and then: it is truly 0."""
        true = runs.truth.states[row]
        return [*(-apart for apart in runs.differences(row, nodes)), *true, *(-literal for literal in true)]

    held = set(range(3 * len(nodes)))
    anywhere.advance()
    for _ in range(_LONGEST_INDUCTION):
        now = facts(pair, -1)
        pair.formula.solve()
        settled = backbone(pair.formula, now)
        held = {fact for fact in held if settled.get(now[fact]) == YES}
        if not held.issuperset(targets):
            return False
        anywhere.advance()
        *before, after = (facts(anywhere, row) for row in range(len(anywhere)))
        kept, formula = set(held), anywhere.formula
        while kept.issuperset(targets):
            premises = [row[fact] for row in before for fact in sorted(kept)]
            if not formula.solve([*premises, formula.some(-after[fact] for fact in sorted(kept))]):
                return True
            kept = {fact for fact in kept if formula.holds(after[fact])}
        pair.advance()
    return False


class _Rivals:
    """Each run may contradict so many readings. The truth gives the rival its future ones."""

    def __init__(self, experiment: Experiment, start: Row, allowed: int, rows: range = range(0)) -> None:
        """Let both fit these rows of the experiment."""
        self.formula, self._circuit = Encoding(experiment.budget), experiment.circuit
        self._to_come = iter(experiment.to_come if rows else ())
        self.runs = self.truth, self.rival = [
            experiment.unrolled(self.formula, start, allowed) for _ in range(2)
        ]
        for step in rows:
            for run in self.runs:
                run.follow(experiment.readings.inputs[step], experiment.readings.values[step])
        size = self._circuit.size
        for held, other in zip(self.truth.state[size:], self.rival.state[size:]):
            self.formula.equate(held, other)

    def __len__(self) -> int:
        return len(self.truth.states)

    def advance(self) -> None:
        """Add a full and correct row, under the next inputs of the stimulus, or else under any."""
        planned = next(self._to_come, ())
        row = [*planned, *[None] * (len(self._circuit.inputs) - len(planned))]
        inputs = self.truth.input_literals(row)
        self.rival.step(self._inputs_of_the_rival(inputs, row), self.truth.step(inputs))
        for run in self.runs:
            self.formula.add([-run.errors[-1]])

    def _inputs_of_the_rival(self, true_inputs: Sequence[int], row: Row) -> Sequence[int]:
        """The rival shares the known inputs of the truth, and may have met any unknown ones."""
        circuit = self._circuit
        if circuit.model.knows_its_inputs:
            return true_inputs
        shared = len(circuit.known_inputs) - len(circuit.constant_inputs)
        return [*true_inputs[:shared], *self.rival.input_literals(row)[shared:]]

    def differences(self, row: int, nodes: Sequence[int]) -> list[int]:
        return [
            self.formula.differ(self.truth.states[row][node], self.rival.states[row][node]) for node in nodes
        ]

    def apart(self, row: int, nodes: Sequence[int]) -> int:
        """Return an assumption which says that the runs differ on one of these nodes."""
        return self.formula.some(self.differences(row, nodes))

    def merged(self) -> int:
        """Return an assumption which says that they are in one state after the last row."""
        switch = self.formula.fresh()
        for one, other in zip(self.truth.state, self.rival.state):
            self.formula.equate(one, other, switch)
        return switch

    def looped(self, first: int, stop: int) -> int:
        """Return an assumption which says that these rows can repeat at will, at the cost of no error."""
        switch = self.formula.fresh()
        for run in self.runs:
            for one, other in zip(run.states[first], run.states[stop] if stop < len(self) else run.state):
                self.formula.equate(one, other, switch)
        for step, _, wrong in self.rival.mismatches:
            if first <= step < stop:
                self.formula.add([-switch, -wrong])
        return switch
