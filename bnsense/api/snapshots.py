"""The public functions for one snapshot."""

from __future__ import annotations

from dataclasses import replace

from typing_extensions import Unpack

from bnsense.api.answers import Classification, Fates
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
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT
from bnsense.network.classified import is_estimate
from bnsense.network.compiler import Compiler
from bnsense.network.fates import DEFAULT_FATE_LIMIT
from bnsense.network.goals import GoalName
from bnsense.network.measurements import ValueKind
from bnsense.network.names import Names
from bnsense.network.options import Expressions
from bnsense.network.variants import VariantMode
from bnsense.operations import explaining
from bnsense.operations.preparing import time_limit_of


@with_shared_descriptions
def fates(
    subject: Subject,
    *,
    limit: int = DEFAULT_FATE_LIMIT,
    goal: GoalName | None = None,
    target: Names = (),
    fate: Expressions = (),
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Fates:
    """List a model's distinct fates, with the inputs under which each occurs.

    A fate is a value for each `target` and each named `fate`. Without those, it is a whole attractor.

    Parameters
    ----------
    {subject}
    limit : int, default 100
        List no more than this many.
    {snapshot_goal}
    {target}
    {fate}
    {experiment}
    {variants}
    {timeout}
    {model_options}

    Returns
    -------
    Fates
        The `fates`, and whether the list is `complete`. For a design, each has the `readings` that mean it.

    Examples
    --------
    >>> import bnsense
    >>> switch = bnsense.load({"A": "!B", "B": "!A", "Death": "A & Drug"})
    >>> [(fate.name, fate.inputs) for fate in bnsense.fates(switch, target="Death").fates]
    [('Death', ({'Drug': 1},)), ('no Death', ({},))]
    """
    with calling(subject, options.get("cfg")) as call:
        call.ask(
            options,
            is_about_fates=True,
            goal=goal,
            target=target,
            fate=fate,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
        )
        return call.answer(Fates, explaining.fates(call.problem, limit, time_limit_of(timeout), call.warn))


@with_shared_descriptions
def classify(
    subject: Subject,
    snapshots: Cells,
    *,
    values: ValueKind | None = None,
    genes: Genes | None = None,
    layer: str | None = None,
    nearest: bool = False,
    margin: float = 0,
    by: str | None = None,
    labels: str | None = None,
    neighbours: bool = True,
    max_errors: int = 0,
    goal: GoalName | None = None,
    target: Names = (),
    fate: Expressions = (),
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Classification:
    """Give the fate of each cell from one reading of it.

    Levels are matched exactly: a row gets what all attractors share that fit it. Amounts and groups get the
    nearest fate, which is an estimate.

    Parameters
    ----------
    {subject}
    snapshots : DataFrame, AnnData, list of dict, Simulation or path
        A row for each cell. Every column that stands for an input, a node or a sensor is used.
    {cell_table}
    nearest : bool, default False
        Estimate the nearest fate for levels too.
    margin : float, default 0
        For an estimate: a lead over the next fate that is less than this is "ambiguous".
    by : str, optional
        Give one row for each cluster or sample in this column.
    labels : str, optional
        Compare the fates with your own labels or samples in this column. It changes no fate.
    neighbours : bool, default True
        For amounts: let each cell borrow evidence from those most like it in all genes.
    max_errors : int, default 0
        For levels that are matched exactly: allow this many wrong readings in a row.
    {snapshot_goal}
    {target}
    {fate}
    {experiment}
    {variants}
    {timeout}
    {model_options}

    Returns
    -------
    Classification
        The `rows`, each with a `status` and its `values`. `to_pandas()` joins with the cells.

    Examples
    --------
    >>> import bnsense
    >>> switch = bnsense.load({"A": "!B", "B": "!A", "Death": "A & Drug"})
    >>> bnsense.classify(switch, [{"id": "c1", "Drug": 1, "B": 0}], target="Death").rows
    (Cell(id='c1', status='unique', values={'Death': 1}),)
    """
    from bnsense.operations import classifying  # NumPy is slow to import.

    with calling(subject, options.get("cfg")) as call:
        call.ask(
            options,
            is_about_fates=True,
            goal=goal,
            target=target,
            fate=fate,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
        )
        call.protect(snapshots, genes)
        reading = ReadingOptions(values, genes, layer, by, neighbours, labels)
        matching = classifying.Matching(nearest, margin, max_errors)
        atlas = classifying.Atlas(call.problem, time_limit_of(timeout), Compiler())
        findings = classifying.classify(atlas, snapshots, reading, matching, call.warn)
        if is_estimate(findings.result):
            call.warn_of_unmatched(findings.table)
        return replace(
            call.answer(Classification, findings.result), stopped=findings.stopped, _findings=findings
        )
