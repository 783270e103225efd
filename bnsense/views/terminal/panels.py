"""Markers that fall short, at the terminal: two fates that look the same, and what the markers do tell."""

from __future__ import annotations

from collections.abc import Iterator

from bnsense.network.fates import Recognition, fate_value
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Design, Witness
from bnsense.views import panel_words
from bnsense.views.experiment_words import written
from bnsense.views.fate_words import legend
from bnsense.views.remedy_words import remedy_sentences
from bnsense.views.terminal.screen import Screen
from bnsense.views.treatment_words import witness_sentences
from bnsense.views.words import NAMES_IN_A_SENTENCE, counted, with_genes

# JSON and the report have the rest.
_FATES_NAMED, _PAIRS_SHOWN, _LINES_FOR_PAIRS, _INPUTS_NAMED = 8, 5, 12, 12
# The name of a fate is the title of its column up to this length.
_LONGEST_TITLE = 26


def show_two_attractors(problem: Problem, answer: Design | Check, screen: Screen) -> None:
    """Print the witness of a snapshot, with just the nodes that matter."""
    witness = answer.witness
    assert witness
    first, second = witness.first, witness.second
    nodes = panel_words.nodes_that_matter(problem, answer)
    rows = [
        [with_genes(problem, node), *(str(fate_value(side[node])) for side in (first, second))]
        for node in nodes
    ]
    screen.gap()
    screen.say(" ".join([panel_words.witness_sentence(problem, witness), *_circumstances(problem, witness)]))
    if rows:
        screen.table(["Node", *_titles(witness)], rows)
        screen.gap()
    else:
        screen.say("They are the same on every node.")
    names = (fate.name for fate in witness.fates or witness.outcomes or ())
    signs = list(legend(names, (value for _, *values in rows for value in values)))
    if others := sum(first[node] != second[node] for node in first) - len(nodes):
        signs.append(f"They differ on {counted(others, 'more node')}, which --format json gives.")
    if problem.question.treatments:
        screen.say(" ".join(witness_sentences(witness)))
    if signs:
        screen.say(" ".join(signs))


def _titles(witness: Witness) -> list[str]:
    if witness.fates and all(len(fate.name) <= _LONGEST_TITLE for fate in witness.fates):
        return [fate.name for fate in witness.fates]
    return ["First", "Second"]


def _circumstances(problem: Problem, witness: Witness) -> Iterator[str]:
    """Say in which variants, and under which conditions or inputs, the two attractors occur."""
    for preposition, names in (("in", witness.variants), ("under the condition", witness.conditions)):
        if names and names[0] == names[1]:
            yield f"Both occur {preposition} {names[0]}."
        elif names:
            yield f"The first occurs {preposition} {names[0]}, and the second {preposition} {names[1]}."
    levels = {name: witness.inputs[0][name] for name in problem.inputs_to_record}
    on = {name: level for name, level in levels.items() if level}
    if len(levels) > NAMES_IN_A_SENTENCE and len(on) < len(levels):
        yield f"The inputs are at 0{f', except for {written(on, _INPUTS_NAMED)}' if on else ''}."
    elif levels:
        yield f"The inputs are {written(levels, _INPUTS_NAMED)}."


def show_recognition(problem: Problem, recognition: Recognition, screen: Screen) -> None:
    """Print which fates an incomplete panel recognises, and which it may confuse."""
    screen.heading("What this panel tells")
    screen.say(panel_words.recognised_sentence(problem, recognition, _FATES_NAMED))
    for pairs in range(_PAIRS_SHOWN, 0, -1):
        sentences = [each.split(" ") for each in panel_words.lookalike_sentences(problem, recognition, pairs)]
        if sum(len(screen.flowed(words, " ", "  ", "    ")) for words in sentences) <= _LINES_FOR_PAIRS:
            break
    for words in sentences:
        screen.flow(words, " ", "  ", "    ")
    if remark := panel_words.oscillation_sentence(problem, recognition):
        screen.say(remark)


def show_remedy(problem: Problem, answer: Design | Check, screen: Screen) -> None:
    """Print what would help, if anything is known to."""
    if ways := remedy_sentences(problem, answer):
        screen.heading("What would help")
        for way in ways:
            screen.say(way)
