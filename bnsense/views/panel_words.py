"""The sentences about what a panel of markers tells, and what it does not, for all views alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bnsense.network.fates import Fate, Lookalikes, Recognition, are_disjoint, fate_value
from bnsense.network.problem import Problem, phenotypes_of, sinks_of_named_fates
from bnsense.network.results import Check, Design, Remedy, Witness
from bnsense.views.words import any_one_of, counted, joined_by, with_genes

_PLACES_NAMED, _NODES_NAMED = 4, 3
# If the names of the fates are longer than this on average, a list of them is no longer read.
_CHARACTERS_FOR_A_FATE = 40
# A witness shows no more nodes than these. JSON has them all.
_NODES_OF_A_WITNESS = 10


def quoted(fate: Fate) -> str:
    """Return the name of a fate or an outcome in quotes, since it may be a whole phrase."""
    return f'"{fate.name}"'


def recognised_sentence(problem: Problem, recognition: Recognition, most: int) -> str:
    """Name up to so many of the fates that a panel never takes for another."""
    noun = "outcome" if problem.question.treatments else "fate"
    proviso = ", as long as no marker fails" if problem.question.spare else ""
    if recognition.recognised is None:
        return f"The {noun}s are too many, or took too long, to find out which of them this panel recognises."
    if not recognition.recognised:
        return f"This panel recognises no {noun} in every case: each can look like some other."
    if recognition.lookalikes and all(pair.markers_apart for pair in recognition.lookalikes):
        return f"This panel recognises every {noun}{proviso}."
    every_name = list(map(quoted, recognition.recognised))
    names = joined_by("and", every_name, most)
    if len(names) > _CHARACTERS_FOR_A_FATE * most:
        names = f"{counted(len(every_name), noun)}, such as {min(every_name, key=len)}"
    return f"This panel always recognises {names}{proviso}."


def lookalike_sentences(problem: Problem, recognition: Recognition, most: int) -> Iterator[str]:
    """Describe up to so many pairs of fates that a panel may confuse, and say if there are more."""
    for pair in recognition.lookalikes[:most]:
        yield " ".join(filter(None, [_confusion(problem, pair), _separation(problem, pair)]))
    rest = len(recognition.lookalikes) - most
    if rest > 0:
        at_least = "" if recognition.lookalikes_complete else "at least "
        noun = "outcome" if problem.question.treatments else "fate"
        pairs = counted(rest, "more pair" if most else "pair")
        yield f"This panel may confuse {at_least}{pairs} of {noun}s."
    elif not recognition.lookalikes_complete:
        yield "There may be more such pairs."


def _confusion(problem: Problem, pair: Lookalikes) -> str:
    first, second = map(quoted, pair.fates)
    how = "can look the same"
    if pair.markers_apart:
        how = f"can differ on only {counted(pair.markers_apart, 'marker')}"
    question, where = problem.question, []
    if pair.treatment and len(question.treatments) > 1:
        where.append(f" for {pair.treatment}")
    if pair.variants and question.variants:
        is_in_all = len(pair.variants) == len(question.variants)
        where.append(" in every variant" if is_in_all else f" in {any_one_of(pair.variants, _PLACES_NAMED)}")
    if pair.conditions and len(question.conditions) > 1:
        where.append(f" under {_conditions(pair.conditions, len(question.conditions))}")
    return f"{first} and {second} {how}{','.join(where)}."


def _conditions(names: Sequence[str], total: int) -> str:
    if len(names) == total:
        return "every condition"
    return f"the condition{'s' if names[1:] else ''} {joined_by('and', names, _PLACES_NAMED)}"


def _separation(problem: Problem, pair: Lookalikes) -> str | None:
    """Name no phenotype if another node will do."""
    if pair.separated_by is None:
        return None
    if not pair.separated_by:
        return "No single further node always separates them."
    phenotypes = phenotypes_of(problem.question, problem.model)
    nodes = [node for node in pair.separated_by if node not in phenotypes] or pair.separated_by
    return (
        f"{joined_by('or', [with_genes(problem, node) for node in nodes], _NODES_NAMED)} would separate them."
    )


def oscillation_sentence(problem: Problem, recognition: Recognition) -> str | None:
    """Say so if a panel misses nothing but whether a target oscillates."""

    def are_opposite(first: Fate, second: Fate) -> bool:
        return any(map(are_disjoint, first.values.values(), second.values.values()))

    pairs = [pair.fates for pair in recognition.lookalikes if not pair.markers_apart]
    if problem.question.treatments or not pairs or not recognition.lookalikes_complete:
        return None
    if any(are_opposite(*fates) for fates in pairs):
        return None
    return "The fates that look the same differ only in whether something oscillates."


def witness_sentence(problem: Problem, witness: Witness) -> str:
    """Say which two fates the markers do not tell apart."""
    kind = "attractors" if witness.kind == "traps" else "steady states"
    subject, when = f"These two {kind}", " before the treatment"
    if witness.fates:
        subject, when = "The fates {} and {}".format(*map(quoted, witness.fates)), ""
    if not witness.told_by:
        return f"{subject} can look the same{when}."
    markers = joined_by("and", witness.told_by)
    fails = "that marker fails" if len(witness.told_by) == 1 else "those markers fail"
    return f"{subject} can differ only on {markers}{when}, and so look the same if {fails}."


def nodes_that_matter(problem: Problem, answer: Design | Check) -> list[str]:
    """Return the nodes of a witness that make its fates differ, and those that could tell them apart."""
    witness, question, model = answer.witness, problem.question, problem.model
    assert witness
    differing = [node for node in witness.first if witness.first[node] != witness.second[node]]
    opposite = [
        node
        for node in differing
        if are_disjoint(fate_value(witness.first[node]), fate_value(witness.second[node]))
    ]
    helpful = [node for node in (answer.remedy or Remedy()).nodes if node in opposite] or opposite
    in_rules = model.components(name for rule in question.fates.values() for name in rule.names)
    asked = {*question.targets, *in_rules} if question.asked else set(model.sinks)
    of_the_fates = [node for node in differing if node in asked][: _NODES_OF_A_WITNESS // 2]
    telling = [node for node in witness.told_by if node in opposite]
    return list(dict.fromkeys([*of_the_fates, *telling, *helpful]))[:_NODES_OF_A_WITNESS] or differing[:1]


def spare_sentence(problem: Problem, is_complete: bool) -> str | None:
    """Say how to read a key if markers fail."""
    if not (spare := problem.question.spare):
        return None
    noun = "outcome" if problem.question.treatments else "fate"
    readings = "one reading" if spare == 1 else f"up to {spare} readings"
    proviso = "" if is_complete else "Except for the pairs that are named, "
    safe = f"with {readings} of a cell missing or wrong, the key never gives a wrong {noun}."
    return (
        f"{proviso}{safe if proviso else safe.capitalize()} "
        "Let a missing reading match either value. If no row matches, a reading is wrong."
    )


def own_sinks(problem: Problem, design: Design) -> list[str]:
    """Return the markers that only restate a named fate."""
    sinks = sinks_of_named_fates(problem.question, problem.model)
    return [sensor.name for sensor in design.sensors or () if sensor.name in sinks]


def own_sink_sentence(problem: Problem, design: Design) -> str | None:
    """Say so if a named fate is told by the very sink that defines it."""
    if not (sinks := own_sinks(problem, design)):
        return None
    if len(sinks) == 1:
        return (
            f"The marker {sinks[0]} is a sink that defines a named fate, so you may not be able to stain it."
        )
    names = joined_by("and", sinks)
    return f"The markers {names} are sinks that define named fates, so you may not be able to stain them."
