"""A problem made ready for the solvers: one object holds its circuit, goal, pairs and projections.

Each part is built when it is first asked for, and only once. A solver is bound to its budget, so a part of an
answer with another budget or question gets another object. The two still share their circuits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.compiler import Compiler
from bnsense.network.merging import code_of, is_selector, with_selectors
from bnsense.network.model import Model
from bnsense.network.plain_rules import with_plain_rules
from bnsense.network.problem import Problem, Question, with_fate_nodes
from bnsense.network.sensors import Sensors
from bnsense.network.unknown_inputs import with_input_nodes
from bnsense.network.variants import Variants
from bnsense.search.goals import adapted, goal_of

if TYPE_CHECKING:  # The solvers are slow to import, and many answers need only some of them.
    from bnsense.proofs.trap_spaces.minimal import TrapSpaces
    from bnsense.proofs.trap_spaces.projection import Projection
    from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection
    from bnsense.search.goals.goal import Goal
    from bnsense.search.goals.variants.goal import AcrossVariants
    from bnsense.search.goals.variants.pairs import VariantVerdicts

_Columns = tuple[tuple[str, ...], tuple[str, ...]]


class CompiledProblem:
    """The `problem` is as the user gave it.

    If it `has_small_rules`, its circuit has large rules reordered even if its goal does not repay that.
    """

    def __init__(
        self, problem: Problem, budget: Budget, compiler: Compiler, *, has_small_rules: bool = False
    ) -> None:
        self.problem, self.budget = problem, budget
        self._compiler, self._has_small_rules = compiler, has_small_rules
        self._projections: dict[_Columns, Projection] = {}
        self._listed_projections: dict[_Columns, Projection] = {}

    def changed_to(self, problem: Problem) -> CompiledProblem:
        """Return a related problem under the same budget."""
        return CompiledProblem(problem, self.budget, self._compiler, has_small_rules=self._has_small_rules)

    def asking(self, **changes: Any) -> CompiledProblem:
        """Return the problem with these fields of its question replaced."""
        return self.changed_to(replace(self.problem, question=replace(self.problem.question, **changes)))

    def without_sensors(self) -> CompiledProblem:
        """Return the problem as it would be if nothing were measured."""
        return self.changed_to(replace(self.problem, sensors=()))

    @cached_property
    def untreated(self) -> CompiledProblem:
        """The problem that asks for the fates which cells have, and not for their responses."""
        return self.asking(treatments=()) if self.question.treatments else self

    @cached_property
    def by_treatment(self) -> list[CompiledProblem]:
        """A problem for each treatment alone."""
        if len(self.question.treatments) == 1:
            return [self]
        return [self.asking(treatments=(each,)) for each in self.question.treatments]

    def by_group(self, groups: Iterable[Sequence[str]]) -> Iterator[CompiledProblem]:
        """Yield a problem for each group of variants. Without variants, yield this one alone."""
        variants = self.question.variants
        if not variants:
            yield self
            return
        places = {name: place for place, name in enumerate(variants.names)}
        for group in groups:
            yield self.asking(variants=variants.only(places[name] for name in group))

    def with_small_rules(self) -> CompiledProblem:
        """Return the problem with a circuit that suits every goal."""
        return CompiledProblem(self.problem, self.budget, self._compiler, has_small_rules=True)

    @cached_property
    def with_fates(self) -> Problem:
        """The problem with a node for each named fate, and with no other helpers."""
        return with_fate_nodes(self.problem)

    @cached_property
    def searched(self) -> Problem:
        """The problem as the searches take it: with plain rules, and a node for each unknown input."""
        return with_input_nodes(self._plain)

    @cached_property
    def _plain(self) -> Problem:
        return with_plain_rules(self.with_fates)

    @property
    def question(self) -> Question:
        """The question as the searches take it."""
        return self.searched.question

    @cached_property
    def circuit(self) -> Circuit:
        """The circuit that is searched. With variants, it is that of the model itself."""
        return self._for_the_goal(self.searched)

    @cached_property
    def stated_circuit(self) -> Circuit:
        """The circuit in which unknown inputs are still inputs. Its bits are numbered as the checker's."""
        return self._for_the_goal(self._plain)

    def _for_the_goal(self, problem: Problem) -> Circuit:
        reorders = self._has_small_rules or problem.question.definition.needs_small_rules
        return self._compiler.circuit(problem.model, problem.sensors, self.budget, reorders=reorders)

    @cached_property
    def goal(self) -> Goal:
        """The ways to meet the question, adapted to any treatments, variants, stimulus and levels."""
        if len(self.question.treatments) > 1:
            from bnsense.search.goals.every_treatment import EveryTreatment

            return EveryTreatment(lambda each: self.asking(treatments=(each,)).goal, self.question)
        if self.question.variants:
            return adapted(self._across_variants)
        return adapted(goal_of(self.circuit, self.question, self.budget))

    @property
    def variant_pairs(self) -> VariantVerdicts:
        """The blind pairs among the variants, which the question must have.

        The goal uses the same, unless there are several treatments.
        """
        if len(self.question.treatments) > 1:
            from bnsense.search.goals.every_treatment import VerdictsOnEveryTreatment

            return VerdictsOnEveryTreatment([each.variant_pairs for each in self.by_treatment])
        return self._across_variants.pairs

    @cached_property
    def _across_variants(self) -> AcrossVariants:
        from bnsense.search.goals.variants.goal import AcrossVariants

        return AcrossVariants(self.circuit, self.question, self.budget, self._compiler)

    def attractors_showing(self, bits: Iterable[str]) -> TrapSpaces:
        """Return attractors that do on the inputs and these bits all that those of any variant do."""
        enough = self._enough_variants(bits, self.untreated.question)
        return self._attractors_of(self._merged(enough), ())

    def projection(self, inputs: Sequence[str] = (), names: Sequence[str] = ()) -> Projection:
        """Return the attractors of all variants, as these columns and the fate show them.

        The selectors of the variants may be among the `inputs`. If there are treatments, their outcomes take
        the place of the fate.
        """
        columns = tuple(inputs), tuple(names)
        if columns not in self._projections:
            network, variants = self._network_for(inputs, names)
            self._projections[columns] = self._with_responses(
                self._projected(network, inputs, names), variants
            )
        return self._projections[columns]

    def responses(self, inputs: Sequence[str] = (), names: Sequence[str] = ()) -> ResponseProjection:
        """Return the `projection` of a question that has treatments."""
        return cast("ResponseProjection", self.projection(inputs, names))

    def _with_responses(self, before: Projection, merged: Variants | None) -> Projection:
        if not self.question.treatments:
            return before
        from bnsense.proofs.trap_spaces.treatments.outcomes import responses_in
        from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection

        question = replace(self.question, variants=merged)
        find = partial(responses_in, before.spaces.circuit, self.searched.model, question, self.budget)
        return ResponseProjection(before, find)

    def listed_projection(self, inputs: Sequence[str] = (), names: Sequence[str] = ()) -> Projection:
        """Like `projection`, but with the variants' attractors listed, if a list can answer for them."""
        columns = tuple(inputs), tuple(names)
        if columns not in self._listed_projections:
            self._listed_projections[columns] = self._listed(inputs, names) or self.projection(inputs, names)
        return self._listed_projections[columns]

    def _network_for(self, inputs: Sequence[str], names: Sequence[str]) -> tuple[Model, Variants | None]:
        """Return one network, and the variants in it. If time runs out, it only has the right names."""
        model, variants = self.searched.model, self.question.variants
        if not variants:
            return model, None
        if any(map(is_selector, inputs)):
            with _ending_the_search(self.budget):
                return self._merged(variants), variants
            return with_selectors(model, variants), None
        sensed = [name for sensor in self.problem.sensors for name in model.components(sensor.function.names)]
        shown = model.bits([*sensed, *names, *(self.question.targets or model.nodes)])
        with _ending_the_search(self.budget):
            enough = self._enough_variants(shown, self.question)
            return self._merged(enough), enough
        return model, None

    def _enough_variants(self, shown: Iterable[str], question: Question) -> Variants | None:
        from bnsense.proofs.trap_spaces.ensembles import variants_that_show_all

        if not question.variants:
            return None
        return variants_that_show_all(self.circuit, question, shown, self.budget)

    def _merged(self, variants: Variants | None) -> Model:
        if variants is None:
            return self.searched.model
        return self._compiler.merged(self.searched.model, variants, self.budget)

    def _listed(self, inputs: Sequence[str], names: Sequence[str]) -> Projection | None:
        from bnsense.proofs.trap_spaces.ensembles import Listing, listing_of, may_be_listed

        model, variants = self.searched.model, self.question.variants
        if not variants or not may_be_listed(variants):
            return None
        projection = self._projected(with_selectors(model, variants), inputs, names)
        if projection.shared_nodes and not self.question.snapshot.at_rest:
            return None  # A list would judge each column alone.
        listing: Listing | None = ()
        with _ending_the_search(self.budget):
            listing = listing_of(model, self.question, self.budget)
        if listing is None:
            return None
        size = len(model.rules)
        projection.listed = [
            (*space[:size], *code_of(number, variants), *space[size:])
            for number, spaces in enumerate(listing)
            for space in spaces
        ]
        if not self.question.treatments:
            return projection
        from bnsense.proofs.trap_spaces.treatments.listed import ListedOutcomes, outcomes_of
        from bnsense.proofs.trap_spaces.treatments.projection import ListedResponses

        outcomes: ListedOutcomes = ()
        with _ending_the_search(self.budget):
            outcomes = outcomes_of(listing, self.circuit, self.question, self.budget)
        return ListedResponses(projection, dict(zip(projection.listed, chain.from_iterable(outcomes))))

    def _projected(self, model: Model, inputs: Sequence[str], names: Sequence[str]) -> Projection:
        from bnsense.proofs.trap_spaces.projection import Projection

        spaces = self._attractors_of(model, self.problem.sensors)
        return Projection(spaces, self.question.goal, spaces.rules.targets, inputs, names)

    def _attractors_of(self, model: Model, sensors: Sensors) -> TrapSpaces:
        from bnsense.proofs.trap_spaces.minimal import TrapSpaces

        return TrapSpaces(self._compiler.circuit(model, sensors, self.budget), self.question, self.budget)


@contextmanager
def _ending_the_search(budget: Budget) -> Iterator[None]:
    """Go on if time runs out in this block. Every later question to the budget then raises."""
    try:
        yield
    except OutOfTimeError:
        with suppress(OutOfTimeError):
            budget.give_up()
