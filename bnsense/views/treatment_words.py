"""The sentences about treatments, their keys and their outcomes, for the terminal and the pages alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bnsense.errors import listed
from bnsense.network.conditions import open_inputs
from bnsense.network.fates import Fate, Fates, Guide, Outcome, SharedKey
from bnsense.network.problem import Problem
from bnsense.network.results import Design, Witness
from bnsense.views.words import NAMES_IN_A_SENTENCE, any_one_of, counted

CAN_END_IN = '"Can end in" says what the timing of the updates allows, and nothing of how likely it is.'
NOT_COMPARED = "No such prediction has been compared with real treated cells."
TOO_LONG = "This key is too long to show, or took too long to find."
_NAMES_IN_A_CLAUSE = 4


def assumption_sentence(problem: Problem) -> str | None:
    """Say when the cells are read and how a treatment acts, if there are treatments."""
    if not (treatments := problem.question.treatments):
        return None
    subject = "the treatment, which" if len(treatments) == 1 else "any treatment. Each"
    return (
        f"The cells have settled, and are read before {subject} is taken to act at once, wholly and for good."
    )


def treated_already_sentence(problem: Problem) -> str | None:
    """Name the inputs that a treatment sets, if the experiment leaves them open before it."""
    question = problem.question
    held = {change.node for each in question.treatments for change in each.changes if not change.regulator}
    names = [name for name in open_inputs(question.conditions, problem.model.stated_inputs) if name in held]
    if not names:
        return None
    inputs = listed(names, NAMES_IN_A_SENTENCE)
    return f"Before that, {inputs} may have any value, so cells that are treated already count too."


class KeyBlock(NamedTuple):
    """Some treatments that have the same key in the same variants. It has no `outcomes` if it is too long."""

    treatments: Sequence[str]
    variants: Sequence[str]
    outcomes: Sequence[Outcome] | None

    @property
    def common_outcome(self) -> Outcome | None:
        """The outcome that every cell has, if they all respond alike."""
        outcomes = self.outcomes or ()
        if not outcomes or any(each.possible or each.fates != outcomes[0].fates for each in outcomes):
            return None
        return outcomes[0]

    @property
    def changes_nothing(self) -> bool:
        """Whether every cell is known to keep its fate."""
        return bool(self.outcomes) and all(each.stays for each in self.outcomes or ())

    def after(self, most: int) -> str:
        """Name up to so many of the treatments, in words that can follow a verb."""
        return f"after {any_one_of(self.treatments, most)}"


def key_blocks(keys: Sequence[SharedKey]) -> list[KeyBlock]:
    """Put together the treatments whose keys are the same."""
    blocks: dict[object, KeyBlock] = {}
    for key in keys:
        outcomes = key.outcomes
        rows = None if outcomes is None else tuple(map(rows_of, outcomes))
        block = blocks.get((key.variants, rows), KeyBlock((), key.variants, outcomes))
        blocks[key.variants, rows] = block._replace(treatments=(*block.treatments, str(key.treatment)))
    return list(blocks.values())


def rows_of(entry: Fate) -> object:
    """Return one entry of a key in a form that can be compared and hashed."""
    return entry.name, frozenset(frozenset(row.items()) for row in entry.readings or ())


def sentence_in_place_of(block: KeyBlock, problem: Problem) -> str | None:
    """Say what stands in the place of a key that has nothing to tell apart, or cannot be shown."""
    if block.outcomes is None:
        return TOO_LONG
    if not block.outcomes:
        return f"There is no steady state{problem.question.snapshot.within_the_experiment}."
    if outcome := block.common_outcome:
        return f"Every cell {outcome.name}."
    return None


def outcome_legend(outcomes: Sequence[Fate]) -> Iterator[str]:
    """Explain the words that occur in the names of these outcomes."""
    single = (each for outcome in outcomes for each in outcome.possible or [outcome])
    if any(isinstance(each, Outcome) and len(each.fates) > 1 for each in single):
        yield CAN_END_IN


def all_respond_alike(problem: Problem, guide: Guide | None) -> bool:
    """Say whether the guide shows that each treatment has one outcome for all cells."""
    question = problem.question
    if guide is None or len(guide.keys) != len(question.treatments):
        return False
    variants = question.variants.names if question.variants else ()
    return all(
        block.common_outcome and len(block.variants) == len(variants) for block in key_blocks(guide.keys)
    )


def why_no_markers(problem: Problem, design: Design, guide: Guide | None) -> str:
    """Say why a design for treatments has no marker, although nothing is measured already."""
    if guide and guide.keys and all(key.fates == () for key in guide.keys) and not design.variants:
        scope = problem.question.snapshot.within_the_experiment
        return f"This model has no steady state{scope}, so there is nothing to tell apart."
    known = {
        "the variant": design.variants and design.variants.mode == "known",
        "the condition": problem.knows_the_condition and len(problem.question.conditions) > 1,
        "the inputs": guide.inputs if guide else problem.inputs_to_record,
    }
    parts = [part for part, may_matter in known.items() if may_matter]
    if not parts or all_respond_alike(problem, guide):
        return "Every cell responds alike, so no marker is needed."
    return f"Once you know {' and '.join(parts)}, you know the response, so no marker is needed."


def witness_sentences(witness: Witness) -> Iterator[str]:
    """Say what a treatment does to the two attractors of a witness."""
    if witness.outcomes is None:
        yield "They respond differently, but their outcomes took too long to list."
        return
    yield f"They respond differently to {witness.treatment}."
    for side, outcome in zip(("first", "second"), witness.outcomes):
        yield f"The {side} {outcome.name}."


def change_sentence(problem: Problem, result: Fates) -> str:
    """Say how many of the listed fates the treatments change."""
    treatments, total = problem.question.treatments, len(result.fates)
    changed = sum(bool(fate.changed_by) for fate in result.fates)
    if not all(len(fate.outcomes or ()) == len(treatments) for fate in result.fates):
        share = f"at least {changed:,} of them" if changed else ""
    elif total == 1:
        share = "it" if changed else "nothing"
    else:
        share = {0: "none of them", total: "all of them"}.get(changed, f"{changed:,} of them")
    if not share or not total:
        return ""
    if len(treatments) == 1:
        return f"The treatment {treatments[0].name} can change {share}."
    return f"The {counted(len(treatments), 'treatment')} can change {share}."


def brief_name(outcome: Outcome) -> str:
    """Name an outcome beside the fate that its cells had, which need not be said again."""
    return outcome.name.partition(":")[0] if outcome.stays else outcome.name


def circumstances(outcome: Outcome, fate: Fate) -> str:
    """Say which cells of a fate have this outcome, as far as inputs, conditions and variants tell."""
    clauses = []
    if outcome.only_if:
        settings = [f"{name}={level}" for name, level in outcome.only_if.items()]
        clauses.append(f"if it had {listed(settings, _NAMES_IN_A_CLAUSE)}")
    if outcome.conditions and outcome.conditions != fate.conditions:
        clauses.append(f"under {listed(outcome.conditions, _NAMES_IN_A_CLAUSE)}")
    if outcome.variants and outcome.variants != fate.variants:
        clauses.append(f"in {listed(outcome.variants, _NAMES_IN_A_CLAUSE)}")
    return f"only {' and '.join(clauses)}" if clauses else ""


def outcomes_in_words(fate: Fate, treatment: str) -> list[str]:
    """Say all that one treatment can do to the cells of a fate."""
    outcomes = (fate.outcomes or {}).get(treatment, ())
    return [", ".join(filter(None, [brief_name(each), circumstances(each, fate)])) for each in outcomes]


def treatments_by_effect(fate: Fate) -> dict[tuple[str, ...], list[str]]:
    """Put together the treatments that do the same to a fate. Those that change it come first."""
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for treatment in dict.fromkeys([*fate.changed_by, *(fate.outcomes or ())]):
        alike[tuple(outcomes_in_words(fate, treatment))].append(treatment)
    return alike


def listing_legend(problem: Problem, fates: Sequence[Fate]) -> Iterator[str]:
    """Explain a list of fates with their outcomes, and say what it lacks."""
    by_treatment = [outcomes for fate in fates for outcomes in (fate.outcomes or {}).values()]
    if any(len(outcomes) > 1 for outcomes in by_treatment):
        yield "Where a fate has several outcomes, its cells differ before the treatment."
    yield from outcome_legend([each for outcomes in by_treatment for each in outcomes])
    if len(by_treatment) < len(fates) * len(problem.question.treatments):
        yield "There was no time to find all outcomes."
    elif not all(fate.outcomes_complete for fate in fates):
        yield "Some fates have more outcomes than the limit."
