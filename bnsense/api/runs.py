"""The public functions for a run over time."""

from __future__ import annotations

from typing_extensions import Unpack

from bnsense.api.answers import Reconstruction, Simulation
from bnsense.api.arguments import (
    ConditionsGiven,
    ModelKeywords,
    StartGiven,
    Subject,
    TreatGiven,
    VariantsGiven,
    calling,
    plain,
)
from bnsense.api.parameters import with_shared_descriptions
from bnsense.errors import whole_number
from bnsense.formats.tables.sources import Table
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT
from bnsense.messages import Message, Option
from bnsense.network.goals import GoalName
from bnsense.network.names import Bits, Names
from bnsense.network.variants import VariantMode
from bnsense.operations import estimating
from bnsense.operations.preparing import time_limit_of


@with_shared_descriptions
def simulate(
    subject: Subject,
    steps: int | None = None,
    *,
    cells: int | None = None,
    initial: Bits = (),
    inputs: Table | None = None,
    stimulus: Table | None = None,
    seed: int = 0,
    states: bool = False,
    goal: GoalName | None = None,
    target: Names = (),
    conditions: ConditionsGiven | None = None,
    start: StartGiven | None = None,
    treat: TreatGiven | None = None,
    variants: VariantsGiven | None = None,
    variant_mode: VariantMode | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Simulation:
    """Run a network and record what its sensors read, or make up settled cells.

    Parameters
    ----------
    {subject}
    steps : int, optional
        Run from step 0 to this one. Give this or `cells`, unless a stimulus says how long.
    cells : int, optional
        For a snapshot: make up this many cells, each in some attractor or, for "steady", some fixed point.
    initial : dict or str, optional
        Values at step 0, as {"A": 1}, "A=1,B=0", or a digit for each node.
    inputs : DataFrame, list of dict, Simulation or path, optional
        The inputs at each step.
    {stimulus}
    seed : int, default 0
        Whatever `initial` and `inputs` leave open is drawn from this.
    states : bool, default False
        Add a column for every node.
    goal : "initial", "current", "steady" or "attractor", optional
        With "steady" the run rests in a fixed point, and with "attractor" each row is a cell of its own.
    target : list of str, optional
        Kept with the result, which it does not change.
    {experiment}
    {variants}
    {timeout}
    {model_options}

    Returns
    -------
    Simulation
        A row for each step or cell. `reconstruct` and `classify` take it as it is.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.simulate(network, 3, initial="100", observe="C").rows
    ((0,), (1,), (0,), (1,))
    """
    with calling(subject, options.get("cfg")) as call:
        call.ask(
            options,
            goal=goal,
            target=target,
            stimulus=stimulus,
            conditions=conditions,
            start=start,
            treat=treat,
            variants=variants,
            variant_mode=variant_mode,
            needs_a_snapshot=cells is not None,
        )
        if treat is not None:
            call.warn(Message(Option("treat"), f" has no effect: {estimating.CELLS_ARE_UNTREATED}"))
        if not isinstance(seed, int | float | str | bytes | None):
            seed = whole_number(seed, "the seed")
        given = () if initial is None else plain("initial", initial)
        wanted = steps, cells, given, inputs, seed, states
        return call.answer(
            Simulation, estimating.simulate(call.problem, *wanted, time_limit_of(timeout), call.warn)
        )


@with_shared_descriptions
def reconstruct(
    subject: Subject,
    readings: Table,
    *,
    max_errors: int = 0,
    stimulus: Table | None = None,
    goal: GoalName | None = None,
    target: Names = (),
    timeout: float = DEFAULT_TIMEOUT,
    **options: Unpack[ModelKeywords],
) -> Reconstruction:
    """Recover the state from readings: the values that all runs share which fit them.

    Parameters
    ----------
    {subject}
    readings : DataFrame, list of dict, Simulation or path
        A row for each step, and a column for each input and sensor. A column or index `t` numbers the steps,
        and None is a missing reading.
    max_errors : int, default 0
        Admit runs that contradict up to this many readings.
    {stimulus}
    goal : "initial", "current" or "steady", optional
        The state that must be known for the status "unique". By default the goal of the design.
    {target}
    {timeout}
    {model_options}

    Returns
    -------
    Reconstruction
        The `status`, and each node's value at each step, or None where the readings leave it open.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> result = bnsense.reconstruct(network, [{"C": 0}, {"C": 1}, {"C": 0}], observe="C")
    >>> result.status, result.initial
    ('unique', {'A': 1, 'B': 0, 'C': 0})
    """
    with calling(subject, options.get("cfg")) as call:
        call.ask(options, goal=goal, target=target, stimulus=stimulus)
        result, _ = estimating.reconstruct(
            call.problem, readings, max_errors, time_limit_of(timeout), call.warn
        )
        return call.answer(Reconstruction, result)
