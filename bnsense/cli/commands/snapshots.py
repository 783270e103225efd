"""The commands for one snapshot."""

from __future__ import annotations

import sys

from bnsense.api.finishing import finished_findings
from bnsense.cli.flags import CELL_TABLE_FLAGS, Flags, snapshot_flags
from bnsense.cli.jobs import RESULT_FORMATS, Outcome, Run
from bnsense.cli.parsing import command
from bnsense.cli.streams import Exit, is_terminal, rows_done
from bnsense.errors import located, warn_of_each
from bnsense.messages import Doubt, Note
from bnsense.network.classified import Findings, is_estimate
from bnsense.operations import explaining
from bnsense.views import cell_words, label_words
from bnsense.views.fate_words import fates_sentence
from bnsense.views.picture import FIGURE_FORMATS
from bnsense.views.variant_words import has_keys_apart


@command(
    Flags.model, Flags.limit, *snapshot_flags(), formats=RESULT_FORMATS | FIGURE_FORMATS, is_about_fates=True
)
def fates(run: Run) -> Outcome:
    """List a model's fates, and the inputs or conditions that give each.

    A fate is a pattern that the network can settle in. If MODEL is a designed file, the list also says which
    readings of its markers mean each fate.

    \b
    Examples:
      bnsense fates model.bnet --target Apoptosis,Proliferation
      bnsense fates model.bnet --fate 'Erythroid=GATA1 & EKLF' --format csv
      bnsense fates model.bnet --target Apoptosis --treat drugs.csv -o responses.svg
      bnsense fates model.zginml --conditions listed --start Th0 -o fates.svg
    """
    drawn = None
    if run.job.format in FIGURE_FORMATS:
        result, drawn = explaining.fates_to_draw(run.problem, run.flags.limit, run.time_limit, run.warn)
    else:
        result = explaining.fates(run.problem, run.flags.limit, run.time_limit, run.warn)
    if run.job.format in ("csv", *FIGURE_FORMATS) and (result.stopped or not result.complete):
        run.warn(located(fates_sentence(run.problem, result), run.problem.model.path))
    if run.job.format == "csv" and has_keys_apart(result):
        question = run.problem.question
        owners = "treatments" if question.treatments else "variants" if question.variants else "markers"
        run.warn(f"CSV does not hold the keys of these {owners}; use --format json to get them")
    return run.outcome(result, Exit.UNKNOWN if result.stopped else Exit.DONE, drawn_fates=drawn)


@command(
    Flags.model,
    Flags.snapshots,
    *CELL_TABLE_FLAGS,
    Flags.nearest,
    Flags.margin,
    Flags.by,
    Flags.labels,
    Flags.neighbours,
    Flags.max_errors,
    *snapshot_flags(),
    formats=RESULT_FORMATS | {"html": ".html"} | FIGURE_FORMATS,
    is_about_fates=True,
    is_grouped=True,
)
def classify(run: Run) -> Outcome:
    """Tell each cell's fate from one reading of it.

    SNAPSHOTS is a table of cells or an .h5ad. Readings that are on or off are matched exactly. For counts,
    expression and Ct values, each cell gets the nearest fate, which is an estimate. With conditions, a
    column `condition` says which one each cell had. With --treat, the cells are untreated, and each gets its
    predicted response.

    \b
    Examples:
      bnsense classify markers.bnet cells.csv -o fates.csv
      bnsense classify model.bnet cells.h5ad --target A,B --by leiden -o page.html
      bnsense classify model.bnet cells.h5ad --target A,B --labels cell_type -o fates.pdf
    """
    from bnsense.operations import classifying  # NumPy is slow to import.

    flags = run.flags
    matching = classifying.Matching(flags.nearest, flags.margin, flags.max_errors)
    # On a screen the table starts with the doubts, which need not stand there twice.
    is_on_screen = run.job.format == "table" and not run.job.output and is_terminal(sys.stdout)

    def warn(message: str) -> None:
        if not (is_on_screen and isinstance(message, Doubt)):
            run.warn(message)

    atlas = classifying.Atlas(run.problem, run.time_limit, run.compiler)
    with rows_done(run.job.shows_progress) as progress:
        findings = classifying.classify(atlas, flags.snapshots, flags.reading(), matching, warn, progress)
    if run.job.format in ("json", "csv", *FIGURE_FORMATS):
        _note_what_rows_do_not_show(run, findings)
    findings = finished_findings(atlas, findings, run.job.format)
    return run.outcome(findings, Exit.UNKNOWN if findings.result.stopped else Exit.DONE)


def _note_what_rows_do_not_show(run: Run, findings: Findings) -> None:
    """Keep quiet only for a table of levels that has all that is needed, under the model's own names."""
    table, result = findings.table, findings.result
    is_respelt = any(titles != (name,) for name, titles in table.matched.items())
    if is_estimate(result) or is_respelt or (table.unmatched and not run.problem.is_design):
        warn_of_each(map(Note, cell_words.column_sentences(table, findings.has_neighbours)), run.warn)
    if table.labels and run.job.format == "csv":
        run.warn("CSV does not hold the comparison with --labels; use --format json, or the table, to get it")
    if result.against_labels:
        run.warn(Note(label_words.comparison_sentence(result)))
    if result.stopped and run.job.format != "json":
        run.warn(cell_words.findings_sentence(findings))
    elif is_estimate(result):
        run.warn(Note(cell_words.findings_sentence(findings)))
