"""Classified cells as a page, or as part of a notebook."""

from __future__ import annotations

import os

from markupsafe import Markup

from bnsense.network.classified import Findings
from bnsense.network.problem import Problem
from bnsense.version import __version__
from bnsense.views import cell_words, experiment_words, label_words
from bnsense.views.charts.cell_map import cell_map, nodes_shown
from bnsense.views.charts.cell_responses import cells_by_treatment
from bnsense.views.fate_words import legend
from bnsense.views.markup import filled

# A square with a number in it is wide: this many fit across a sheet of paper.
_COLUMNS = 14
_MOST_TALLIES, _MOST_GROUPS = 40, 200
# A full bar stands for at least this margin, so that small margins look small even if all of them are.
_LEAST_FULL_MARGIN = 3.0


def cells_page(problem: Problem, findings: Findings) -> str:
    """Write the whole page. The findings must have their overview."""
    names = [os.path.basename(path) for path in (findings.table.path, problem.model.path)]
    table, model = ("standard input" if name == "-" else name for name in names)
    page = filled(
        "cells.html",
        table=table,
        model=model,
        noun=cell_words.noun_for_rows(findings.result),
        sentence=cell_words.findings_sentence(findings),
        body=cells_body(problem, findings),
        version=__version__,
    )
    return str(page)


def cells_body(problem: Problem, findings: Findings) -> Markup:
    """Write the part that a page and a notebook share. The findings must have their overview."""
    agreement = nodes_shown(findings)
    treatments = problem.question.treatments
    heat_map = cell_map(problem, findings, agreement) if len(treatments) < 2 else None
    by_treatment = cell_words.tallies_by_treatment(findings)
    shown = [tally for tallies in by_treatment.values() for tally in tallies[:_MOST_TALLIES]]
    calls = cell_words.calls_of_groups(findings)
    margins = [call.margin for call in calls if call.margin is not None]
    return filled(
        "cells_body.html",
        calls=calls,
        most_groups=_MOST_GROUPS,
        full_margin=max(_LEAST_FULL_MARGIN, *margins) if margins else None,
        findings=findings,
        experiment=list(experiment_words.sentences(problem)),
        noun=cell_words.noun_for_rows(findings.result),
        by_treatment=by_treatment,
        most_tallies=_MOST_TALLIES,
        responses=cells_by_treatment(findings).tables(_COLUMNS) if len(treatments) > 1 else None,
        signs=list(legend(tally.name for tally in shown)),
        words=cell_words,
        label_words=label_words,
        label_table=label_words.label_table(findings.result),
        ranked=list(agreement.items()),
        heat_map=heat_map and heat_map.tables(_COLUMNS),
    )
