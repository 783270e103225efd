"""The public answers: each plain result, with the network that it is about."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, cast

from bnsense.api.finishing import (
    design_for_a_notebook,
    finished_and_rendered,
    finished_findings,
    svg_for_a_notebook,
)
from bnsense.api.network import Network, problem_of
from bnsense.api.parameters import with_shared_descriptions
from bnsense.api.rendering import Rendered, Result, View
from bnsense.errors import Error, listed, safe
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT, TimeLimit
from bnsense.network import classified, fates, results
from bnsense.network.compiler import Compiler
from bnsense.network.measurements import nothing_measured
from bnsense.network.problem import Problem
from bnsense.network.results import with_design_added
from bnsense.views import cell_words, csv_rows, json_records, words
from bnsense.views.fate_words import fates_sentence
from bnsense.views.words import counted

_Rows = Iterator[Sequence[object]]
# A notebook shows the corner of a large table, as pandas does.
_SHOWN_ROWS, _SHOWN_COLUMNS = 20, 24


@dataclass(frozen=True, repr=False)
class Answer(ABC):
    """A result together with the network that it is about."""

    network: Network
    _warnings: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __init_subclass__(cls) -> None:
        """Let an answer show its sentence, in place of the fields that the plain result shows."""
        cls.__repr__ = Answer.__repr__  # type: ignore[method-assign]

    def to_dict(self) -> dict[str, Any]:
        """Return the command's JSON."""
        return self._record() | {"warnings": list(map(str, self._warnings))}

    def _record(self) -> dict[str, Any]:
        return json_records.record_of(self._problem, self)

    @abstractmethod
    def _sentence(self) -> str: ...

    @property
    def _problem(self) -> Problem:
        return problem_of(self.network)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {safe(self._sentence())}>"


class Tabular(Answer):
    """An answer that is also a table."""

    def _rows(self) -> _Rows:
        """Yield the titles, and then the rows of the command's CSV."""
        return csv_rows.rows_of_result(self._problem, self)

    def to_pandas(self) -> Any:
        """Return the command's CSV as a data frame, with its first column as the index."""
        try:
            import pandas
        except ImportError:
            raise Error("to_pandas() needs pandas", hint="install it with `pip install pandas`") from None
        titles, *rows = self._rows()
        index = pandas.Index([row[0] for row in rows], name=titles[0])
        return pandas.DataFrame([row[1:] for row in rows], index, titles[1:], dtype=object).convert_dtypes()

    def _repr_html_(self) -> str | None:
        from bnsense.views.markup import filled  # Slow to import.

        titles, *rows = islice(self._rows(), _SHOWN_ROWS + 2)
        corner = {"most_rows": _SHOWN_ROWS, "most_columns": _SHOWN_COLUMNS}
        return str(filled("notebook.html", sentence=self._sentence(), titles=titles, rows=rows, **corner))


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Design(results.Design, Tabular):
    """Sensors to add to a network, as `design` returns them.

    Attributes
    ----------
    {about}
    goal, method : str
        What is to be known, and how the sensors were chosen.
    sensors : tuple or None
        Each has a `name` and an `expression`. None if no design exists, or none was found in time.
    {protocol}
    cost, lower_bound, optimal : number, number and bool
        No design costs less than the bound. `optimal` says that it meets the cost.
    paths, pinned : tuple
        For pinning: the observed paths, and each pinned node with its sensor.
    alternatives, essential : tuple, and tuple or None
        Other designs of the same cost. If they are all, `essential` has the nodes in every one.
    witness, remedy : objects or None
        If no design is possible: a blind pair, and the `nodes` or `steps` that would suffice. An
        incomplete best effort has a remedy too.
    complete : bool or None
        The sensors are proven to meet the whole goal. None says that this is not known.
    {recognition}
    shorter : object or None
        If the horizon is over 30 steps: other `sensors` that the search met, with their `cost` and `horizon`.
    agreement : dict or None
        With a pilot: how well each marker agrees with the model.
    rehearsal : object or None
        With a pilot: the share of its own calls that the markers have `reproduced` alone, and whether that
        `is_poor`. If so, the `further_markers` help most, and give the share `reproduced_with_further`.
    {summary}
    {stopped}
    warnings : tuple of str
        What the search has to add.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.design(network, method="exact", exclude="A,B").sensors[0].expression
    'C'
    """

    def _sentence(self) -> str:
        sentence = words.design_sentence(self._problem, self)
        labels = [words.with_genes(self._problem, sensor.name) for sensor in self.sensors or ()]
        names = listed(labels, words.NAMES_IN_A_SENTENCE)
        if names:
            return f"{sentence} {'Optimal' if self.optimal else 'Valid'}: {names}"
        return sentence

    def to_pandas(self) -> Any:
        """Return a data frame with a row for each sensor, and no column that is empty."""
        frame = super().to_pandas()
        return frame.dropna(axis="columns", how="all") if len(frame) else frame[["expression"]]

    def _repr_html_(self) -> str:
        return design_for_a_notebook(self._problem, self)

    def _repr_svg_(self) -> str:
        from bnsense.views.picture.scene import as_drawn  # Slow to import.

        return svg_for_a_notebook(as_drawn(self._problem, self))


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Check(results.Check, Answer):
    """Whether a network's sensors meet the goal, as `check_observable` returns it.

    Attributes
    ----------
    {about}
    goal, method : str
        What is to be known, and how it was checked.
    verdict : str
        "observable", "unobservable" or "unknown".
    {protocol}
    witness : object or None
        A blind pair: its `kind`, two states `first` and `second`, and the `inputs` at each step.
        If inputs are unknown, the second run has `second_inputs`.
        Where nodes have several rules, `rules` and `second_rules` have those that each run takes, from 1.
        With delays, `earlier` and `second_earlier` have the values at t = -1, -2, and so on.
        With variants or conditions, its `variants` or `conditions` are those of the two states.
        With treatments, it has a `treatment` and the two `outcomes` of that.
        For any other snapshot, it has the two `fates`. With `spare`, it may be `told_by` too few markers.
    {recognition}
    remedy : object or None
        If markers fail for a snapshot: the further `nodes` that would suffice.
    {summary}
    violations : object or None
        For the structural method: the `nodes` that break Property P1, and `cycles` that break P2.
    notions, sequences : dict or None
        If asked for: each notion as True, False or None. Where one sequence serves, it has a `stimulus`,
        which may be proven the `shortest`.
    {stopped}

    Examples
    --------
    >>> import bnsense
    >>> bnsense.check_observable(bnsense.load({"A": "A"})).witness.kind
    'loop'
    """

    def _sentence(self) -> str:
        return words.check_sentence(self._problem, self)


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Tradeoff(results.Tradeoff, Tabular):
    """The cheapest sensors for each number of steps, as `tradeoff` returns them.

    Attributes
    ----------
    {about}
    designs : tuple of Design
        `designs[k]` is the best one found within k steps.
    unlimited : Design
        The best one found at any horizon.
    is_whole : bool
        False if time ran out before the last row.
    {stopped}

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.tradeoff(network).unlimited.cost
    1
    """

    def _sentence(self) -> str:
        costs = ["none" if each.cost is None else words.number(each.cost) for each in self.designs]
        if not costs:
            return words.design_sentence(self._problem, self.outcome)
        return f"Within 0, 1, 2, … steps: {listed(costs)}"


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Simulation(results.Simulation, Tabular):
    """A run and what its sensors read, as `simulate` returns it.

    Attributes
    ----------
    {about}
    columns : tuple of str
        The inputs, the sensors and, if they were asked for, the nodes. With variants, "variant" comes first.
        With conditions, "condition" takes the place of the inputs that every condition sets.
    rows : tuple
        `rows[t]` has a value for each column.
    initial, current : dict
        The true state at the first step, and at the last.
    warnings : tuple of str
        What the simulation has to add.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.simulate(network, 1, initial="100", states=True).current
    {'A': 0, 'B': 1, 'C': 1}
    """

    def _sentence(self) -> str:
        return f"{counted(len(self.rows), 'row')} of {listed(self.columns, words.NAMES_IN_A_SENTENCE)}"


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Reconstruction(results.Reconstruction, Tabular):
    """What readings say of a run, as `reconstruct` returns it.

    Attributes
    ----------
    {about}
    goal, method : str
        What is to be known, and whether the paper's "observer" or the "estimator" answered.
    status : str
        "unique", "ambiguous" or "inconsistent" for the goal, or "unknown" if time ran out.
    run : tuple
        `run[t]` has each node's value at step t, in the order of `network.nodes`, or None if it is open.
    initial, current : dict
        The first and the last of those, by name.
    corrections : tuple
        A smallest set of readings to flip, each with a `t` and a `sensor`.
    conflict : object or None
        If inconsistent: the first step `t` that no run reaches, and the `sensors` involved.
    outlook : object or None
        If ambiguous: whether more rows would settle it, as `settles` and `steps`.
    {stopped}

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> result = bnsense.reconstruct(network, [{"C": 0}], observe="C")
    >>> result.status, result.run, result.outlook.steps
    ('ambiguous', ((None, None, 0),), 2)
    """

    @property
    def initial(self) -> dict[str, int | None]:
        """Each node's value at the first step, or None where the readings leave it open."""
        return dict(zip(self.network.nodes, self.run[0]))

    @property
    def current(self) -> dict[str, int | None]:
        """Each node's value at the last step, or None where the readings leave it open."""
        return dict(zip(self.network.nodes, self.run[-1]))

    def _sentence(self) -> str:
        return words.run_sentence(self._problem, self)


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Classification(classified.Classification, Tabular):
    """The fate of each cell, as `classify` returns it.

    Attributes
    ----------
    {about}
    goal : str
        What was to be known.
    rows : tuple
        Each has an `id`, a `status` and the targets' `values`, and an estimate has a `margin`.
        With treatments, `responses` maps each to a `status`, a `name`, the `fates` in which the cell can end,
        and the targets' `values` afterwards. The row's own `values` are those too if there is one treatment,
        and with several they are the names of the outcomes.
    matched, unmatched : dict and tuple
        The columns of each name that has any, and the other names.
    agreement, fit : dict and float, or None
        For an estimate: each node's agreement with the model, and the share of shuffled names that the true
        ones beat.
    doubts : list of str
        The reasons not to believe the fates, as far as any were found. The fates can be wrong without one.
    labels : dict or None
        With `labels`: for each label, the number of its cells that have each fate, and "without a fate".
    labels_as_fates, agreement_with_labels, against_labels : tuple, dict or None, and tuple
        If several labels name fates: those labels, each node's correlation with what the model expects for
        them, and the nodes that go against it.
    {stopped}

    Examples
    --------
    >>> import bnsense
    >>> switch = bnsense.load({"A": "!B", "B": "!A", "Death": "A & Drug"})
    >>> bnsense.classify(switch, [{"Drug": 1, "A": 1}]).matched
    {'Drug': ('Drug',), 'A': ('A',)}
    """

    _findings: classified.Findings | None = field(default=None, compare=False)

    def _record(self) -> dict[str, Any]:
        record = json_records.classification_record(self._problem, _findings_of(self))
        return record | {"rows": [row | {"values": dict(row["values"])} for row in record["rows"]]}

    def to_pandas(self) -> Any:
        """Return a data frame with the index of the cells that were given, so that it joins with them.

        With `by`, the index holds the groups. Then join on their column: `obs.join(frame, on="leiden")`.
        """
        frame, table = super().to_pandas(), _findings_of(self).table
        treatments = classified.treatments_in(self)
        names = frame.columns.intersection(treatments if treatments[1:] else ["fate_name", "outcome"])
        if classified.is_estimate(self):
            # anndata cannot write pandas' own types for text and floats with gaps.
            texts = dict.fromkeys(frame.select_dtypes("string").columns.union(names), object)
            frame = frame.astype({**texts, "margin": "Float64"})
            frame = frame.astype({"margin": float})
        # A column that has only gaps has no type of its own, and anndata cannot write it without one.
        empty = frame.columns[frame.isna().all() & (frame.dtypes == "object")]
        frame = frame.astype({title: "category" if title in names else "Int64" for title in empty})
        index = (table.groups or table).rows.index
        if index is not None and len(index) == len(frame):
            frame = frame.set_axis(index)
        return frame.rename_axis("id") if frame.index.nlevels == 1 else frame

    def _sentence(self) -> str:
        return cell_words.findings_sentence(_findings_of(self))

    def _rows(self) -> _Rows:
        return csv_rows.cell_rows(self._finished_for("csv"))

    def _finished_for(self, form: str) -> classified.Findings:
        from bnsense.operations.classifying import Atlas  # NumPy is slow to import.

        atlas = Atlas(self._problem, TimeLimit(DEFAULT_TIMEOUT), Compiler())
        return finished_findings(atlas, _findings_of(self), form)

    def _repr_html_(self) -> str:
        from bnsense.views.markup import filled  # Slow to import.
        from bnsense.views.report.cells_page import cells_body

        body = cells_body(self._problem, self._finished_for("html"))
        return f"{super()._repr_html_()}{filled('notebook_part.html', body=body)}"


@with_shared_descriptions
@dataclass(frozen=True, repr=False)
class Fates(fates.Fates, Tabular):
    """A model's distinct fates, as `fates` returns them.

    Attributes
    ----------
    {about}
    goal : str
        What was to be known.
    fates : tuple
        Each has a `name`, its `values`, the `inputs` under which it occurs, and the `readings` that mean it.
        With variants, it also has the `variants` in which it occurs, and with conditions its `conditions`.
        With both, `conditions_by_variant` maps each of those variants to its conditions.
        With treatments, it is `changed_by` some, and `outcomes` maps each to its outcomes, which may not be
        `outcomes_complete`. An outcome has a `name`, its `fates` and their common `values`. It says whether
        the cell `stays` as it is. It occurs `only_if` some inputs had these levels, and in its `variants`
        and `conditions`.
    complete : bool
        The model has no other fate.
    keys : tuple or None
        With variants and sensors: each has some `variants`, and the `fates` of their key with its readings.
        With treatments and sensors: each has a `treatment` too, and its `outcomes` with their readings.
        A best effort has keys too. There, an entry may stand for several fates that are `possible`.
    {stopped}

    Examples
    --------
    >>> import bnsense
    >>> switch = bnsense.load({"A": "!B", "B": "!A", "Death": "A & Drug"})
    >>> bnsense.fates(switch, limit=2).complete
    False
    """

    def _sentence(self) -> str:
        return fates_sentence(self._problem, self)


def _findings_of(answer: Classification) -> classified.Findings:
    findings = answer._findings  # noqa: SLF001  (private to users, and not to this package)
    if findings is None:
        return classified.Findings(answer, nothing_measured([cell.id for cell in answer.rows]))
    return replace(findings, result=answer)


def rendered_answer(answer: Answer, view: View) -> Rendered:
    """Write an answer as its command would."""
    result = cast(Result, answer)
    if isinstance(answer, Classification):
        result = _findings_of(answer)
    text = finished_and_rendered(problem_of(answer.network), result, view, Compiler())
    if view.format != "json" or isinstance(text, bytes):
        return text
    return json_records.with_field(text, "warnings", answer._warnings)  # noqa: SLF001


def problem_in(subject: Network | Design) -> Problem:
    """Return a network's problem. A design stands for its network, with the added sensors."""
    if isinstance(subject, Network):
        return problem_of(subject)
    return with_design_added(problem_of(subject.network), subject)
