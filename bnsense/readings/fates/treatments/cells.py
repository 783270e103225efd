"""Put the responses of classified cells in the words of the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from bnsense.network.classified import (
    WITH_A_FATE,
    AnyCell,
    CellStatus,
    Classification,
    Response,
    ScoredCell,
    ScoredTreatedCell,
    TreatedCell,
    is_estimate,
)
from bnsense.network.fates import FateValue, FateValues
from bnsense.proofs.trap_spaces.treatments.projection import Prediction, ResponseProjection
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.treatments.names import outcome_of

_Verdict = tuple[Mapping[str, FateValue], Mapping[str, Response]]
"""The values and the responses of a row."""


def with_responses(
    result: Classification, projection: ResponseProjection, names: FateNames
) -> Classification:
    """Replace the numbers that each row has got. Rows that shared those still share their values."""
    treatments = projection.treatments
    settled: CellStatus = "nearest" if is_estimate(result) else "unique"
    known: dict[tuple[CellStatus, int], _Verdict] = {}

    @cache
    def response_to(numbers: FateValues, status: CellStatus) -> Response:
        return _response(projection.numbers.prediction(numbers), status, settled, names)

    def verdict_on(cell: AnyCell) -> _Verdict:
        numbers = tuple(cell.values.values())
        by_treatment = (numbers[span.start : span.stop] for span in projection.by_treatment.spans)
        responses = {name: response_to(each, cell.status) for name, each in zip(treatments, by_treatment)}
        if len(treatments) == 1:
            return responses[treatments[0]].values, responses
        return {name: each.name if each.fates else None for name, each in responses.items()}, responses

    def treated(cell: AnyCell) -> AnyCell:
        key = cell.status, id(cell.values)
        if key not in known:
            known[key] = verdict_on(cell)
        values, responses = known[key]
        if isinstance(cell, ScoredCell):
            return ScoredTreatedCell(cell.id, cell.status, values, cell.margin, responses)
        return TreatedCell(cell.id, cell.status, values, responses)

    return replace(result, rows=tuple(map(treated, result.rows)))


def _response(
    prediction: Prediction, of_the_row: CellStatus, settled: CellStatus, names: FateNames
) -> Response:
    """A row that is ambiguous for some treatment may still be `settled` for this one."""
    values = dict(zip(names.targets, prediction.values))
    if prediction.fates is None:
        name = names.of(prediction.values) if of_the_row == "ambiguous" else ""
        return Response(of_the_row, name, None, values)
    outcome = outcome_of(prediction.fates, names)
    return Response(of_the_row if of_the_row in WITH_A_FATE else settled, outcome.name, outcome.fates, values)
