"""The public functions that choose and check sensors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from typing_extensions import Unpack

from bnsense.api.answers import Check, Design, Tradeoff
from bnsense.api.arguments import (
    ConditionsGiven,
    ModelKeywords,
    StartGiven,
    Subject,
    TreatGiven,
    VariantsGiven,
    calling,
)
from bnsense.api.parameters import with_shared_descriptions
from bnsense.formats.cells.options import Cells, Genes, ReadingOptions
from bnsense.formats.tables.sources import FilePath, Table
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT
from bnsense.network.compiler import Compiler
from bnsense.network.goals import GoalName
from bnsense.network.measurements import ValueKind
from bnsense.network.names import Names
from bnsense.network.options import Cost, Expressions
from bnsense.network.results import CheckMethod, MethodName, SensorKind
from bnsense.network.variants import VariantMode
from bnsense.operations import checking, designing
from bnsense.operations.preparing import time_limit_of, with_gene_names


@with_shared_descriptions
def design(
    network: Subject,
    *,
    method: MethodName | None = None,
    coupling: SensorKind = "direct",
    goal: GoalName | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    stimulus: Table | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    best_effort: bool = False,
    spare: int | None = None,
    pilot: Cells | None = None,
    values: ValueKind | None = None,
    genes: Genes | None = None,
    layer: str | None = None,
    alternatives: int = 0,
    explain: bool = False,
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    certificate: FilePath | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Design:
    """Choose the sensors or markers to add to a network.

    With no goal and no constraint this is the pinning method of Zhu et al., doi:10.1109/TAC.2021.3110165,
    whose sensors suffice but are not proven the fewest. Anything else gets the exact method.

    Parameters
    ----------
    {network}
    method : "pinning", "greedy" or "exact", optional
        The best path cover, the paper's Algorithm 1, or the proven cheapest.
    coupling : "direct" or "xor", default "direct"
        For pinning: plain nodes as sensors, or the paper's logic gates.
    {goal}
    {target}
    {fate}
    {max_steps}
    {stimulus}
    {constraints}
    best_effort : bool, default False
        For a snapshot: if the candidates cannot tell all fates apart, give the cheapest panel that tells as
        much as all of them together.
    {spare}
    pilot : DataFrame, AnnData or path, optional
        For a snapshot: cells, read as `classify` reads them. The markers are then among the nodes that vary
        there, and agree best with the model.
    {cell_table}
    alternatives : int, default 0
        List up to this many other designs of the same cost.
    explain : bool, default False
        For pinning: add each pinned node's structure matrices.
    {experiment}
    {variants}
    {certificate}
    {timeout}
    {model_options}

    Returns
    -------
    Design
        The `sensors` and their `horizon`. `optimal` is true only if that is proven. If no design is possible,
        `sensors` is None, and `witness` and `remedy` say why and what would help.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> design = bnsense.design(network, goal="current", exclude="A,B")
    >>> [sensor.name for sensor in design.sensors], design.horizon, design.optimal
    (['C'], 2, True)
    """
    with calling(network, options.get("cfg")) as call:
        question: dict[str, Any] = {"goal": goal, "target": target, "fate": fate, "max_steps": max_steps}
        call.ask(
            options,
            **question,
            stimulus=stimulus,
            exclude=exclude,
            candidates=candidates,
            costs=costs,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
            best_effort=best_effort,
            spare=spare,
            needs_a_snapshot=pilot is not None,
        )
        call.protect(genes)
        call.problem = with_gene_names(call.problem, genes, call.warn)
        reading, table = ReadingOptions(values, None if genes is None else call.problem.genes, layer), None
        if pilot is not None:
            table = designing.PilotTable(pilot, reading, call.warn_of_unmatched)
            call.protect(pilot)
        for name in ("values", "layer"):
            if pilot is None and getattr(reading, name) is not None:
                call.warn(f"{name} has no effect: it describes the table of a pilot, and none was given")
        chosen = designing.Method(method, coupling, alternatives, explain)
        with call.certifying(certificate) as certifier:
            problem, result, _ = designing.design(
                call.problem,
                chosen,
                time_limit_of(timeout),
                call.warn,
                Compiler(),
                table,
                certifier=certifier,
            )
        return call.answer(Design, result, problem)


@with_shared_descriptions
def tradeoff(
    network: Subject,
    *,
    goal: GoalName | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    stimulus: Table | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | FilePath | None = None,
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Tradeoff:
    """Find the cheapest sensors for each number of steps.

    Parameters
    ----------
    {network}
    {goal}
    {target}
    {fate}
    max_steps : int, optional
        List every horizon up to this one. By default the list ends when no more is saved.
    {stimulus}
    {constraints}
    {experiment}
    {variants}
    {timeout}
    {model_options}

    Returns
    -------
    Tradeoff
        `designs[k]` is the best design found within k steps.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> [design.cost for design in bnsense.tradeoff(network).designs]
    [3, 2, 1]
    """
    with calling(network, options.get("cfg")) as call:
        question: dict[str, Any] = {"goal": goal, "target": target, "fate": fate, "max_steps": max_steps}
        call.ask(
            options,
            **question,
            stimulus=stimulus,
            exclude=exclude,
            candidates=candidates,
            costs=costs,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
        )
        problem = call.problem
        result = designing.tradeoff(problem, time_limit_of(timeout), call.warn)

    def within(steps: int | None, found: object) -> Design:
        return call.answer(
            Design, found, replace(problem, question=replace(problem.question, max_steps=steps))
        )

    longest = problem.question.max_steps if problem.model.input_mode == "chosen" else None
    designs = tuple(within(steps, found) for steps, found in enumerate(result.designs))
    return call.answer(
        Tradeoff, replace(result, designs=designs, unlimited=within(longest, result.unlimited))
    )


@with_shared_descriptions
def check_observable(
    subject: Subject,
    *,
    method: CheckMethod = "exact",
    goal: GoalName | None = None,
    target: Names = (),
    fate: Expressions = (),
    max_steps: int | None = None,
    stimulus: Table | None = None,
    notions: bool = False,
    spare: int | None = None,
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    certificate: FilePath | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Check:
    """Prove that a network's sensors meet the goal, or show two runs that they miss.

    Parameters
    ----------
    {subject}
    method : "exact" or "structural", default "exact"
        Prove or refute, or only test the wiring, which never says "unobservable".
    {goal}
    {target}
    {fate}
    {max_steps}
    {stimulus}
    notions : bool, default False
        For up to 12 nodes: decide all six notions of observability too.
    {spare}
    {experiment}
    {variants}
    {certificate}
    {timeout}
    {model_options}

    Returns
    -------
    Check
        The `verdict`, with a `horizon` if it is "observable" and a `witness` if it is "unobservable".

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.check_observable(network, observe="A").horizon
    2
    >>> bnsense.check_observable(network, observe="A", max_steps=1).verdict
    'unobservable'
    """
    with calling(subject, options.get("cfg")) as call:
        call.ask(
            options,
            goal=goal,
            target=target,
            fate=fate,
            max_steps=max_steps,
            stimulus=stimulus,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
            spare=spare,
        )
        with call.certifying(certificate) as certifier:
            result = checking.check(
                call.problem, method, time_limit_of(timeout), call.warn, Compiler(), notions, certifier
            )
        return call.answer(Check, result)
