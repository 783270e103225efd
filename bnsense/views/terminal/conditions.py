"""Conditions at the terminal: a key that has a column for them, and the fates that each gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len

from bnsense.network.fates import Fate
from bnsense.network.problem import Problem
from bnsense.views import experiment_words
from bnsense.views.chance_words import assumption_sentences
from bnsense.views.condition_groups import Block, fate_blocks, key_blocks, variant_groups
from bnsense.views.fate_words import ANY, noun_for, terms, words_in
from bnsense.views.terminal.screen import GUTTER, Screen
from bnsense.views.variant_words import NAMES_ON_A_SCREEN, the_model
from bnsense.views.words import any_one_of, counted

# The names of conditions that are alike share a line up to this width.
_WIDTH_OF_NAMES = 24
# With less room than this for the names of the fates, each row is written out in words.
_ROOM_FOR_A_FATE = 20
# JSON, the figure and the report have the rest.
_GROUPS_SHOWN = 20


def show_experiment(problem: Problem, screen: Screen) -> None:
    """Print what is fixed, which inputs the conditions leave open, and where the cells start."""
    for sentence in experiment_words.sentences(problem):
        screen.say(sentence)


def show_what_it_assumes(problem: Problem, screen: Screen, *, is_met: bool = True) -> None:
    """Print what holds of chance and delays. For a snapshot, go on with the conditions and the experiment."""
    for assumption in assumption_sentences(problem.model, problem.question.goal, is_met=is_met):
        screen.say(assumption)
    if not problem.question.definition.is_snapshot:
        return
    if sentence := experiment_words.mode_sentence(problem):
        screen.say(sentence)
    show_experiment(problem, screen)


def show_key_by_condition(
    problem: Problem, columns: Sequence[str], fates: Sequence[Fate], screen: Screen
) -> bool:
    """Print the rows of each condition. Say whether they are in a table."""
    blocks = key_blocks(problem, fates)
    titles = ["Condition", *columns]
    rows = [
        row
        for block in blocks
        for row in _beside_names(
            block, [[*(str(read.get(name, ANY)) for name in columns), fate] for read, fate in block.rows]
        )
    ]
    widths = [max(map(cell_len, column)) + len(GUTTER) for _, column in zip(titles, zip(titles, *rows))]
    if not columns or sum(widths) + _ROOM_FOR_A_FATE <= screen.width:
        screen.listing([*titles, noun_for(fates).capitalize()], rows)
        return True
    for block in blocks:
        screen.flow([*block.conditions[:-1], f"{block.conditions[-1]}:"], lead="  Under ")
        for readings, fate in block.rows:
            clause = f"if {', '.join(terms(readings))}" if readings else "always"
            screen.flow([*words_in(fate), *clause.split(" ")], " ", "    ", "        ")
    return False


def _beside_names(block: Block, rows: Sequence[Sequence[str]]) -> Iterator[list[str]]:
    """Put the names of a block's conditions in a first column. Its rows start beside the last of them."""
    lines = [block.conditions[0]]
    for name in block.conditions[1:]:
        lines[-1] += ","
        if cell_len(f"{lines[-1]} {name}") < _WIDTH_OF_NAMES:
            lines[-1] += f" {name}"
        else:
            lines.append(name)
    for line in lines[:-1]:
        yield [line, *[""] * len(rows[0])]
    for place, row in enumerate(rows):
        yield ["" if place else lines[-1], *row]


def show_fates_by_condition(problem: Problem, fates: Sequence[Fate], screen: Screen) -> None:
    """Print the fates of each condition, and then the conditions in which some variants have others."""
    first, *others = variant_groups(problem, fates)
    if problem.question.variants:
        screen.heading(f"In {_named([the_model(first.variants), *first.variants[1:]])}")
    _show_list(first.fates_by_condition, screen)
    for group in others[:_GROUPS_SHOWN]:
        screen.heading(f"In {_named(group.variants)}")
        _show_list(group.departing_from(first), screen)
    if others:
        screen.gap()
        screen.say(
            f"A condition that is not listed for a variant gives the fates of {the_model(first.variants)}."
        )
    if len(others) > _GROUPS_SHOWN:
        rest = counted(sum(len(group.variants) for group in others[_GROUPS_SHOWN:]), "more variant")
        screen.say(f"--format json gives the fates of {rest}, and -o fates.svg draws them.")


def _named(variants: Sequence[str]) -> str:
    return any_one_of(variants, NAMES_ON_A_SCREEN)


def _show_list(fates_by_condition: Mapping[str, Sequence[str]], screen: Screen) -> None:
    rows = [
        row
        for block in fate_blocks(fates_by_condition)
        for row in _beside_names(block, [["; ".join(fate for _, fate in block.rows) or "none of these"]])
    ]
    screen.listing(["Condition", "Fates"], rows)
