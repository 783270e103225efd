"""Classified cells at the terminal: their counts, and how far to believe them."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.network.classified import Classification, Findings
from bnsense.network.measurements import Groups
from bnsense.network.problem import Problem
from bnsense.views import cell_words, label_words
from bnsense.views.fate_words import legend
from bnsense.views.terminal.conditions import show_experiment
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted, number

_ROWS_SHOWN, _AGREEMENTS_SHOWN = 40, 60
_FEWEST_ROWS_FOR_A_TREATMENT = 6


def show_classification(problem: Problem, findings: Findings, screen: Screen) -> None:
    """Show the counts, and how far to believe them. The findings must have their tallies."""
    result, table = findings.result, findings.table
    for sentence in cell_words.doubt_sentences(result.doubts):
        screen.say(sentence, "yellow")
    if result.doubts:
        screen.gap()
    is_clear = {tally.status for tally in findings.tallies} == {"unique"}
    screen.answer(cell_words.findings_sentence(findings), "green" if is_clear else "yellow")
    for sentence in cell_words.caveats(result):
        screen.say(sentence)
    show_experiment(problem, screen)
    if table.groups and len(problem.question.treatments) < 2:
        _show_groups(findings, table.groups, screen)
    else:
        _show_tallies(findings, screen)
    screen.gap()
    if signs := list(
        legend(
            tally.name for tally in findings.tallies[: _ROWS_SHOWN * max(1, len(problem.question.treatments))]
        )
    ):
        screen.say(" ".join(signs))
    for meaning in cell_words.meanings_of_statuses(findings):
        screen.say(meaning)
    for sentence in cell_words.column_sentences(table, findings.has_neighbours):
        screen.say(sentence)
    if table.labels:
        _show_labels(result, table.labels.column, screen)
    if findings.trust:
        screen.heading("Agreement with the model")
        show_agreement(cell_words.by_agreement(findings.trust), screen)
        screen.say(cell_words.fit_sentence(findings.trust))
    screen.gap()
    noun = "response" if problem.question.treatments else "fate"
    screen.say(
        f"Add -o {noun}s.csv for each row's {noun}, -o {noun}s.html for a page, "
        f"or -o {noun}s.pdf for a figure."
    )


def show_agreement(nodes: Sequence[tuple[str, float | None]], screen: Screen) -> None:
    """Print each node's agreement with the model, and what that figure means."""
    items = [
        f"{node} {cell_words.agreement_text(agreement)}" for node, agreement in nodes[:_AGREEMENTS_SHOWN]
    ]
    screen.flow([*items, "…"] if len(nodes) > _AGREEMENTS_SHOWN else items)
    screen.say(cell_words.AGREEMENT)
    if any(agreement is None for _, agreement in nodes[:_AGREEMENTS_SHOWN]):
        screen.say(cell_words.NO_AGREEMENT)


def _show_tallies(findings: Findings, screen: Screen) -> None:
    """Print the counts of the fates, or else those of each treatment's outcomes."""
    by_treatment, total = cell_words.tallies_by_treatment(findings), len(findings.result.rows)
    room = max(_FEWEST_ROWS_FOR_A_TREATMENT, _ROWS_SHOWN // len(by_treatment))
    for treatment, tallies in by_treatment.items():
        if len(by_treatment) > 1:
            screen.heading(f"After {treatment}")
        rows = [
            [number(tally.size), f"{tally.size / total:.0%}", tally.status, tally.name]
            for tally in tallies[:room]
        ]
        titles = [
            "Groups" if findings.table.groups else "Rows",
            "Share",
            "Status",
            "Outcome" if treatment else "Fate",
        ]
        screen.listing(titles, rows, right=(0, 1))
        if len(tallies) > room:
            screen.say(f"… and {counted(len(tallies) - room, 'more line')}. --target narrows the fates.")


def _show_labels(result: Classification, column: str, screen: Screen) -> None:
    counts = list((result.labels or {}).items())
    noun = cell_words.noun_for_rows(result)
    screen.heading(f"Your labels against the {noun}s")
    rows = [
        [label, number(sum(fates.values())), label_words.counts_text(fates)]
        for label, fates in counts[:_ROWS_SHOWN]
    ]
    screen.listing([column, "Cells", f"{noun}s".capitalize()], rows, right=(1,))
    if len(counts) > _ROWS_SHOWN:
        screen.say(f"… and {counted(len(counts) - _ROWS_SHOWN, 'more label')}, which --format json lists.")
    screen.gap()
    screen.say(label_words.comparison_sentence(result))


def _show_groups(findings: Findings, groups: Groups, screen: Screen) -> None:
    rows = []
    for group, size, status, margin, fate in cell_words.calls_of_groups(findings)[:_ROWS_SHOWN]:
        rows.append([group, number(size), status, "" if margin is None else f"{margin:.2f}", fate])
    noun = cell_words.noun_for_rows(findings.result)
    screen.listing([groups.column, "Cells", "Status", "Margin", noun.capitalize()], rows, right=(1, 3))
    if len(groups.sizes) > _ROWS_SHOWN:
        screen.say(f"… and {counted(len(groups.sizes) - _ROWS_SHOWN, 'more group')}.")
