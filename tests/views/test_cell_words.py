import pytest

from bnsense.network.classified import Cell, Classification, Findings, ScoredCell
from bnsense.network.measurements import nothing_measured
from bnsense.views.cell_words import findings_sentence


@pytest.mark.parametrize(
    ("statuses", "sentence"),
    [
        ("unique unique", "The readings determine the fate of all 2 rows."),
        (
            "unique ambiguous inconsistent inconsistent",
            "The readings determine the fate of 1 of 4 rows. For 1 row, the fate is left open. "
            "No attractor fits 2 rows.",
        ),
        ("nearest", "1 of 1 row resembles a fate of the model. That is an estimate."),
        (
            "nearest nearest blank",
            "2 of 3 rows resemble a fate of the model. That is an estimate. "
            "For 1 row, the best match has no measured node on.",
        ),
        ("unknown unknown", "There is no answer for 2 rows, because the search ran out of time."),
    ],
)
def test_the_first_sentence_accounts_for_every_row(statuses, sentence):
    rows = tuple(
        Cell("c", status, {}) if "unique" in statuses else ScoredCell("c", status, {}, None)
        for status in statuses.split()
    )
    result = Classification("attractor", rows, "timeout" if "unknown" in statuses else None)
    assert findings_sentence(Findings(result, nothing_measured([row.id for row in rows]))) == sentence
