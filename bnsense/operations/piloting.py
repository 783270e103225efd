"""Use a table of cells as a pilot: to narrow the candidates of a design, and to try its markers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from bnsense.errors import Warn, listed, located, warn_of_each
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.formats.cells.reader import blaming_the_table, read_cells
from bnsense.logic.solvers.budget import OutOfTimeError, Stopped, TimeLimit
from bnsense.messages import Option
from bnsense.network.classified import Pilot
from bnsense.network.compiler import Compiler
from bnsense.network.problem import Problem
from bnsense.network.results import Design, Rehearsal
from bnsense.operations.preparing import require_a_snapshot
from bnsense.readings.cells.doubts import doubts_about, doubts_about_fates
from bnsense.readings.cells.estimate import estimate_of
from bnsense.readings.cells.evidence import varies
from bnsense.readings.cells.panel import rehearsal_of
from bnsense.readings.cells.patterns import patterns_of
from bnsense.readings.cells.trust import trust_in
from bnsense.readings.cells.unshown_fates import unshown_fates
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.treatments.names import Naming, naming
from bnsense.search.compiled import CompiledProblem


class PilotStudy:
    """A pilot's cells, as all their nodes classify them."""

    def __init__(
        self,
        problem: Problem,
        cells: Cells,
        reading: ReadingOptions,
        time_limit: TimeLimit,
        warn: Warn,
        compiler: Compiler,
    ) -> None:
        require_a_snapshot(problem, Option("pilot"))
        with time_limit.paused():
            table = read_cells(cells, problem, reading._replace(neighbours=True), warn)
        self._budget = budget = time_limit.budget()
        self._warn = warn
        self._noun = "outcome" if problem.question.treatments else "fate"
        self._compiled = CompiledProblem(problem, budget, compiler)
        projection = budget.run(lambda: self._compiled.listed_projection(table.inputs, table.names))
        patterns = self._patterns = budget.run(lambda: patterns_of(projection))
        with blaming_the_table(table.path):
            estimate = self._estimate = budget.run(lambda: estimate_of(table, patterns))
        trust = trust_in(table, estimate.unpooled, estimate.examples)
        warn_of_each(doubts_about(table, trust, problem.question.asked), warn)
        self._unshown = unshown_fates(table, trust, patterns) if problem.question.asked else []
        if self._unshown:
            warn_of_each(doubts_about_fates(self._unshown, trust, self._names, table.path), warn)
        self.pilot = Pilot(replace(table, profiles=None, graph=None), trust)

    @cached_property
    def _names(self) -> Naming:
        return naming(self._patterns.projection, self._budget.run(lambda: FateNames(self._compiled)))

    @property
    def stopped(self) -> Stopped | None:
        """Why some work on the pilot was cut short, if any was."""
        return self._budget.stopped_since()

    def narrowed(self, problem: Problem) -> Problem:
        """Make the candidates those nodes that the pilot measures and that vary in it, targets included."""
        table, in_model, given = self.pilot.table, problem.model.node_set, problem.question.candidates
        varying = {
            name: varies(column) for name, column in zip(table.names, table.amounts.T) if name in in_model
        }
        if constant := [node for node in varying if not varying[node]]:
            message = f"these nodes do not vary in the pilot, so they cannot be markers: {listed(constant)}"
            self._warn(located(message, table.path))
        if absent := [node for node in given or () if node not in varying and node in in_model]:
            message = f"these candidates are not in the pilot, and are left out: {listed(absent)}"
            self._warn(located(message, table.path))
        candidates = tuple(node for node in varying if varying[node] and (given is None or node in given))
        return replace(problem, question=replace(problem.question, candidates=candidates))

    def tried(self, problem: Problem, design: Design) -> Design:
        """Add each marker's agreement, and how well the markers do alone. `problem` is the narrowed one."""
        markers = [sensor.name for sensor in design.sensors or ()]
        design = replace(design, agreement={name: self.pilot.trust.agreement[name] for name in markers})
        if design.sensors is None:
            return design
        rehearsal, why_not = self._rehearsal(problem, markers)
        messages = [f"the markers were not tried on the pilot: {why_not}"]
        if rehearsal:
            messages = list(_warnings(rehearsal, self._noun))
        warnings = [located(message, self.pilot.table.path) for message in messages]
        warn_of_each(warnings, self._warn)
        return replace(design, rehearsal=rehearsal, warnings=(*design.warnings, *warnings))

    def _rehearsal(self, problem: Problem, markers: list[str]) -> tuple[Rehearsal | None, str]:
        """Return the rehearsal, or else why there is none."""
        table, question = self.pilot.table, problem.question
        if not self._patterns.is_complete:
            return None, "the attractors are too many to list; fewer targets may help"
        read = [*markers, *(sensor.name for sensor in problem.sensors if sensor.name in table.names)]
        # Such a node would only help to repeat calls that are not to be believed.
        useless = {name for unshown in self._unshown for name in unshown.markers}
        others = {
            name: float(question.costs.get(name, 1))
            for name in question.candidates or ()
            if name not in read and name not in question.exclude and name not in useless
        }
        rehearse = partial(rehearsal_of, table, self._patterns, self._estimate.rows, read, others)
        try:
            rehearsal = self._budget.run(
                lambda: rehearse(Naming(self._noun, lambda fate: self._names.of(fate)))
            )
        except OutOfTimeError:
            return None, "time ran out"
        return rehearsal, "no cell gets a fate even from all the nodes that it measures"


def _warnings(rehearsal: Rehearsal, noun: str) -> Iterator[str]:
    if not rehearsal.is_poor:
        return
    if further := " and ".join(rehearsal.further_markers):
        advice = f"Measure {further} as well, which raises that to {rehearsal.reproduced_with_further:.0%}"
    else:
        advice = "No further marker helps much, so measure all nodes that the pilot has"
    share = (
        f"alone, the markers reproduce only {rehearsal.reproduced:.0%} of the {noun}s that all the "
        "pilot's nodes give."
    )
    yield " ".join([share, *rehearsal.faults, advice])
