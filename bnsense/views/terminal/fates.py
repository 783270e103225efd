"""Fates at the terminal: a design's key, the list of `bnsense fates`, and the counts of cells."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len

from bnsense.network.measurements import Groups
from bnsense.network.problem import Problem
from bnsense.network.results import (
    FREE,
    Classification,
    Setting,
    Design,
    Fate,
    Fates,
    Findings,
    Guide,
    ScoredCell,
    is_estimate,
)
from bnsense.views import cell_words, fate_words, label_words, variant_words
from bnsense.views.advice import target_flags
from bnsense.views.command_line import CommandLine
from bnsense.views.csv_rows import names_by_identity
from bnsense.views.fate_words import legend
from bnsense.views.terminal.screen import GUTTER, Screen
from bnsense.views.words import CONFUSION, counted, number

# JSON and CSV have the rest.
_SETTINGS_SHOWN, _NODES_SHOWN = 6, 30
# More columns than this leave no room for the names of the fates.
_MOST_COLUMNS = 20
_SAME = "  the same"
_ROWS_SHOWN, _AGREEMENTS_SHOWN = 40, 60


def show_guide(problem: Problem, design: Design, guide: Guide, screen: Screen) -> None:
    """Print a design's key, or as much of its fates as the guide has."""
    if guide.fates:
        owner = variant_words.owner_of_the_first_key(design.variants) if design.variants else ""
        screen.heading(fate_words.heading(problem, guide) + owner)
        signs = _show_key(fate_words.key_columns(problem, design, guide), guide.fates, screen)
        signs += fate_words.key_legend(guide.fates)
        if signs:
            screen.say(" ".join(signs))
    if reason := fate_words.what_is_left_out(guide):
        screen.gap()
        screen.say(reason)
    if warning := fate_words.no_fixed_point_sentence(guide):
        screen.gap()
        screen.say(warning, "yellow")
    if guide.confuses_attractors:
        screen.gap()
        screen.say(CONFUSION, "yellow")


def _show_key(columns: Sequence[str], fates: Sequence[Fate], screen: Screen) -> list[str]:
    """Give a row for each setting, with its fate beside it. Return what needs explaining."""
    if not columns or len(columns) > _MOST_COLUMNS:
        for fate in fates:
            screen.flow(fate_words.words_in(fate.name), " ", "  ", "      ", style="cyan")
            for place, row in enumerate(fate.readings or () if columns else ()):
                screen.flow(fate_words.terms(row), lead="    or " if place else "    if ")
        return []
    rows = [
        [*(str(row.get(name, fate_words.ANY)) for name in columns), _SAME if place else fate.name]
        for fate in fates
        for place, row in enumerate(fate.readings or ())
    ]
    widths = [max(map(cell_len, column)) for column in zip([*columns, "Fate"], *rows)]
    if sum(widths) + len(GUTTER) * len(columns) <= screen.width:
        screen.listing([*columns, "Fate"], rows)
    else:
        _show_under_stairs(columns, rows, screen)
    if fate_words.has_any_value(columns, fates):
        return [f"{fate_words.ANY} is any value."]
    return []


def _show_under_stairs(columns: Sequence[str], rows: Sequence[Sequence[str]], screen: Screen) -> None:
    """Give each title a line of its own, so that a column is only as wide as its values."""
    widths = [max(map(len, column)) + 1 for column in zip(*(row[:-1] for row in rows))]
    screen.gap()
    for place, title in enumerate(columns):
        screen.flow([title], lead="".join("│".ljust(width) for width in widths[:place]))
    for *values, name in rows:
        lead = "".join(map(str.ljust, values, widths)) + "  "
        screen.flow(fate_words.words_in(name), " ", lead, " " * (len(lead) + 2))


def show_fates(problem: Problem, result: Fates, screen: Screen, line: CommandLine) -> None:
    """Print each fate with its inputs, and with its readings if the model has sensors."""
    screen.answer(fate_words.fates_sentence(problem, result), "green" if result.complete else "yellow")
    columns = list(result.fates[0].values) if result.fates else []
    varying = [name for name in columns if len({fate.values[name] for fate in result.fates}) != 1]
    leaves_out = result.complete and 0 < len(varying) < len(columns) and not problem.question.asked
    for fate in result.fates:
        screen.gap()
        screen.flow(fate_words.words_in(fate.name), " ", "", "    ", style="bold")
        _show_values(problem, fate, varying if leaves_out else columns, screen)
        if problem.question.variants and fate.variants:
            _show_variants(fate, problem.question.variants.names, screen)
        if problem.model.inputs:
            _show_some(fate.inputs, fate.inputs_complete, "  occurs if ", "under any inputs", screen)
        if problem.sensors and fate.readings:
            _show_some(fate.readings, True, "  reads as  ", "anything", screen)
    values = (fate.values[name] for fate in result.fates for name in (varying if leaves_out else columns))
    names = (fate.name for fate in result.fates)
    signs = list(fate_words.legend(names, values, fate_words.all_settings(result.fates)))
    if problem.question.variants and problem.model.inputs:
        signs.append("A fate occurs under its inputs in at least one of its variants.")
    if variant_words.has_keys_apart(result):
        signs.append(f"--format json gives the {counted(len(result.keys or ()), 'key')} of these variants.")
    if leaves_out:
        signs.append("Nodes that are the same in all these fates are left out.")
    if signs:
        screen.gap()
        screen.say(" ".join(signs))
    if not result.complete and not result.stopped:
        advice = [("To list more:", line.asking("fates", "--limit", str(10 * len(result.fates))))]
        if not problem.question.asked and (
            sinks := [name for name in problem.model.sinks if name in varying]
        ):
            advice.append(
                ("To list the fates of a few sinks only:", line.asking("fates", *target_flags(sinks[:3])))
            )
        screen.advise(advice)


def _show_variants(fate: Fate, everyone: Sequence[str], screen: Screen) -> None:
    where = variant_words.occurrence(fate.variants or (), everyone, variant_words.NAMES_ON_A_SCREEN)
    screen.flow(where.split(", "), lead="  occurs in ")
    if variant_words.is_new(fate, everyone):
        screen.say(f"  is new:   {variant_words.the_model(everyone)} lacks it", "yellow")


def _show_values(problem: Problem, fate: Fate, names: Sequence[str], screen: Screen) -> None:
    """List the nodes that are on, unless the name has just those."""
    on = []
    for name in names:
        value = fate.values[name]
        if value == FREE:
            on.append(f"{name}{FREE}")
        elif value != 0:
            on.append(f"{name}={value}" if name in problem.model.levels else name)
    if on and " + ".join(on) != fate.name:
        screen.flow(_cut(on), lead="  has on    ")


def _cut(items: Sequence[str]) -> list[str]:
    rest = len(items) - _NODES_SHOWN
    if rest <= 0:
        return list(items)
    return [*items[:_NODES_SHOWN], f"and {rest:,} more, which --format csv lists"]


def _show_some(
    settings: Sequence[Setting], are_all: bool, lead: str, always: str, screen: Screen
) -> None:
    if settings == ({},):
        screen.say(f"{lead.replace(' if', '   ')}{always}")
        return
    later = "or ".rjust(len(lead))
    for place, setting in enumerate(settings[: _SETTINGS_SHOWN if are_all else 1]):
        screen.flow(_cut(fate_words.terms(setting)), lead=later if place else lead)
    if settings and not are_all:
        screen.say(f"{later}under more settings than can be listed")
    elif len(settings) > _SETTINGS_SHOWN:
        screen.say(
            f"{later}{counted(len(settings) - _SETTINGS_SHOWN, 'more way')}, which --format csv lists"
        )


def show_classification(problem: Problem, findings: Findings, screen: Screen) -> None:
    """Show the counts, and how far to believe them. The findings must have their tallies."""
    result, table = findings.result, findings.table
    for sentence in cell_words.doubt_sentences(result):
        screen.say(sentence, "yellow")
    if result.doubts:
        screen.gap()
    is_clear = {tally.status for tally in findings.tallies} == {"unique"}
    screen.answer(cell_words.findings_sentence(findings), "green" if is_clear else "yellow")
    if is_estimate(result):
        screen.say(cell_words.ESTIMATE)
    if table.groups:
        _show_groups(findings, table.groups, screen)
    else:
        _show_tallies(findings, screen)
    screen.gap()
    if signs := list(legend(tally.name for tally in findings.tallies[:_ROWS_SHOWN])):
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
    screen.say(
        "Add -o fates.csv for each row's fate, -o fates.html for a page, or -o fates.pdf for a figure."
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
    tallies, total = findings.tallies, len(findings.result.rows)
    rows = [
        [number(tally.size), f"{tally.size / total:.0%}", tally.status, tally.name]
        for tally in tallies[:_ROWS_SHOWN]
    ]
    screen.listing(["Rows", "Share", "Status", "Fate"], rows, right=(0, 1))
    if len(tallies) > _ROWS_SHOWN:
        screen.say(f"… and {counted(len(tallies) - _ROWS_SHOWN, 'more line')}. --target narrows the fates.")


def _show_labels(result: Classification, column: str, screen: Screen) -> None:
    counts = list((result.labels or {}).items())
    screen.heading("Your labels against the fates")
    rows = [
        [label, number(sum(fates.values())), label_words.counts_text(fates)]
        for label, fates in counts[:_ROWS_SHOWN]
    ]
    screen.listing([column, "Cells", "Fates"], rows, right=(1,))
    if len(counts) > _ROWS_SHOWN:
        screen.say(f"… and {counted(len(counts) - _ROWS_SHOWN, 'more label')}, which --format json lists.")
    screen.gap()
    screen.say(label_words.comparison_sentence(result))


def _show_groups(findings: Findings, groups: Groups, screen: Screen) -> None:
    rows, names = [], names_by_identity(findings)
    for cell, size in zip(findings.result.rows[:_ROWS_SHOWN], groups.sizes):
        name = names[id(cell.values)]
        margin = cell.margin if isinstance(cell, ScoredCell) else None
        rows.append(
            [cell.id, number(size), cell.status, "" if margin is None else f"{margin:.2f}", name or ""]
        )
    screen.listing([groups.column, "Cells", "Status", "Margin", "Fate"], rows, right=(1, 3))
    if len(groups.sizes) > _ROWS_SHOWN:
        screen.say(f"… and {counted(len(groups.sizes) - _ROWS_SHOWN, 'more group')}.")
