"""What the lab's sheet says: what to measure, under which conditions, and how to read the result.

A page and a PDF both show these parts. `fitting.py` chooses how much of them one sheet of paper holds.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from bnsense.errors import listed
from bnsense.network.coverage import FIELDS_OF_FORMAT_8, refuse_uncovered_fields
from bnsense.network.fates import Guide
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.results import Design
from bnsense.network.sensors import Sensors, is_plain
from bnsense.network.variants import Variants, changes_by_variant
from bnsense.views import (
    chance_words,
    experiment_words,
    fate_words,
    panel_words,
    treatment_words,
    variant_words,
    words,
)
from bnsense.views.key_table import KeyTable
from bnsense.views.picture.lettering import shortened
from bnsense.views.remedy_words import remedy_sentences

# A rule is cut after this many characters for each name that a list may have.
_CHARACTERS_FOR_A_NAME = 10
# The markers are what the sheet is for, so this many are named however short the other lists are.
_FEWEST_MARKERS_NAMED = 60


class Paragraph(NamedTuple):
    """Some sentences. Small ones explain signs, and "names" are a list in the model's own words."""

    text: str
    style: Literal["plain", "warning", "small", "names"] = "plain"


class Markers(NamedTuple):
    """What to measure, as the name and the label of each. They are added by the design, or exist already."""

    labels: Sequence[tuple[str, str]]
    role: Literal["sensor", "output"]


class Definitions(NamedTuple):
    """Terms with their meanings, such as conditions with their inputs."""

    pairs: Sequence[tuple[str, str]]


Item = Paragraph | Markers | Definitions | KeyTable


class SheetPart(NamedTuple):
    """A heading, and all that stands below it."""

    heading: str
    items: Sequence[Item]


class Sheet(NamedTuple):
    """The whole sheet, with the `size` of its letters in points."""

    source: str
    title: str
    parts: Sequence[SheetPart]
    size: float = 10


def model_name(problem: Problem) -> str:
    """Return the name of the model's file."""
    return "standard input" if problem.model.path == "-" else os.path.basename(problem.model.path)


def sheet_of(
    problem: Problem, design: Design, guide: Guide | None, key: Sequence[Item], most: int, pairs: int
) -> Sheet:
    """Write the sheet around these items of its key.

    A list has up to `most` names, and so many `pairs` of fates that look the same are described.
    """
    refuse_uncovered_fields(problem, FIELDS_OF_FORMAT_8, "the report")
    model, is_snapshot = problem.model, problem.question.definition.is_snapshot
    sizes = f"{words.counted(len(model.nodes), 'node')} · {words.counted(len(model.inputs), 'input')}"
    parts = {
        "What to stain" if is_snapshot else "What to measure": _what_to_measure(problem, design, most),
        "Under which conditions": _conditions(problem, design, guide, most),
        "How to read the result": iter(key),
        "What this panel cannot tell": _shortfall(problem, design, most, pairs),
        "What is proven": _proven(problem, design, guide, most),
    }
    filled_parts = [SheetPart(heading, list(items)) for heading, items in parts.items()]
    return Sheet(
        f"{model_name(problem)} · {sizes}",
        words.design_sentence(problem, design),
        [part for part in filled_parts if part.items],
    )


def _paragraph(*sentences: str | None) -> Iterator[Paragraph]:
    if text := " ".join(filter(None, sentences)):
        yield Paragraph(text)


def _warnings(*sentences: str | None) -> Iterator[Paragraph]:
    return (Paragraph(sentence, "warning") for sentence in sentences if sentence)


def _what_to_measure(problem: Problem, design: Design, most: int) -> Iterator[Item]:
    question = problem.question
    if design.sensors is None:
        yield from _paragraph(
            "There is no plan within these constraints.", *_why_impossible(problem, design, most)
        )
        return
    yield from _markers(problem, design.sensors, "sensor", most)
    if problem.sensors:
        yield Paragraph("These are measured already, and are still needed:")
        yield from _markers(problem, problem.sensors, "output", most)
    if design.sensors or (problem.sensors and not design.resets):
        when = words.schedule(design.horizon or 0)
        if question.definition.is_snapshot:
            before = ", before it is treated" if question.treatments else ""
            when = f"Read each marker once, in a cell that has settled{before}."
        has_levels = any(each.name in problem.model.levels for each in (*design.sensors, *problem.sensors))
        levels = ", or by its level if it has more" if has_levels else ""
        yield Paragraph(f"{when} Record each as on (1) or off (0){levels}.")
    sink = panel_words.own_sink_sentence(problem, design)
    yield from _warnings(sink, words.held_markers_sentence(problem, design))


def _markers(
    problem: Problem, sensors: Sensors, role: Literal["sensor", "output"], most: int
) -> Iterator[Markers | Paragraph]:
    """List the plain nodes by name, and then the logic sensors with their rules."""
    longest, most = _CHARACTERS_FOR_A_NAME * most, max(most, _FEWEST_MARKERS_NAMED)
    plain = sorted(filter(is_plain, sensors[:most]), key=lambda sensor: sensor.name.lower())
    labels = []
    for sensor in (*plain, *(each for each in sensors[:most] if not is_plain(each))):
        label = words.with_genes(problem, sensor.name)
        if sensor.name in problem.model.levels:
            label += f" (0 to {problem.model.levels[sensor.name]})"
        if not is_plain(sensor):
            label += f" = {shortened(sensor.expression, longest)}"
        labels.append((sensor.name, label))
    if labels:
        yield Markers(labels, role)
    if len(sensors) > most:
        yield Paragraph(f"There is no room here for {len(sensors) - most:,} more.", "warning")


def _why_impossible(problem: Problem, design: Design, most: int) -> Iterator[str]:
    if design.witness and problem.question.definition.is_snapshot:
        yield panel_words.witness_sentence(problem, design.witness)
    if design.witness and problem.question.treatments:
        yield from treatment_words.witness_sentences(design.witness)
    if design.witness and design.variants:
        yield from variant_words.failure_sentences(design.variants, most)
    yield from remedy_sentences(problem, design)


def _conditions(problem: Problem, design: Design, guide: Guide | None, most: int) -> Iterator[Item]:
    """Say which inputs to set or to record, and all else that the cells must have had."""
    question = problem.question
    if question.conditions:
        defined, rest = experiment_words.definitions(problem, most)
        yield from _paragraph(experiment_words.mode_sentence(problem), rest)
        yield from _defined(defined, "condition", most)
    if design.sensors is not None:
        yield from _inputs(problem, design, guide, most)
    yield from _paragraph(
        experiment_words.fixed_sentence(problem, most),
        experiment_words.start_sentence(problem, most),
        experiment_words.start_levels_sentence(problem, most),
    )
    if variants := question.variants:
        yield from _variants(problem, variants, most)
    if question.treatments:
        yield from _paragraph(
            treatment_words.assumption_sentence(problem), treatment_words.treated_already_sentence(problem)
        )
        held = [
            (each.name, experiment_words.written(each.levels, most) or "nothing")
            for each in question.treatments
        ]
        # A treatment that was given as `A=0` has that for its name.
        yield from _defined([pair for pair in held if pair[0] != pair[1]], "treatment", most)
    if question.fates:
        yield Paragraph("The named fates are defined by these rules:")
        longest = _CHARACTERS_FOR_A_NAME * most
        rules = [(name, shortened(rule.text(), longest)) for name, rule in question.fates.items()]
        yield from _defined(rules, "named fate", most)


def _defined(pairs: Sequence[tuple[str, str]], noun: str, most: int) -> Iterator[Item]:
    if pairs:
        yield Definitions(pairs[:most])
    if len(pairs) > most:
        yield Paragraph(
            f"There is no room here for {words.counted(len(pairs) - most, f'more {noun}')}.", "small"
        )


def _variants(problem: Problem, variants: Variants, most: int) -> Iterator[Item]:
    mode = variant_words.mode_sentence(variants)
    if variants.is_ensemble:
        names = listed(variants.names, min(most, experiment_words.NAMES_IN_A_LIST))
        yield Paragraph(f"{mode} Each variant is a model with rules of its own: {names}.")
        return
    yield Paragraph(f"{mode} Each variant holds these levels:")
    changes = changes_by_variant(variants, problem.model).items()
    held = [(name, experiment_words.written(levels, most) or "nothing further") for name, levels in changes]
    yield from _defined(held, "variant", most)


def _inputs(problem: Problem, design: Design, guide: Guide | None, most: int) -> Iterator[Paragraph]:
    model, needed = problem.model, guide.inputs if guide else problem.inputs_to_record
    unrecorded = []
    if problem.unrecorded_inputs:
        unrecorded.append(f"You need not record these inputs: {listed(problem.unrecorded_inputs, most)}.")
    if model.input_mode == "chosen":
        if design.stimulus and needed:
            yield from _stimulus(problem, design, design.stimulus, most)
        yield from _paragraph(*unrecorded)
        return
    sentences = []
    if needed:
        when = " at every step" if model.input_mode == "varying" else ", and hold them constant"
        when = "" if problem.question.definition.is_snapshot else when
        sentences.append(f"Record these inputs{when}: {listed(needed, most)}.")
    if len(needed) < len(problem.inputs_to_record):
        sentences.append(fate_words.unneeded_inputs_sentence(problem.inputs_to_record, needed))
    yield from _paragraph(*sentences, *unrecorded)


def _stimulus(problem: Problem, design: Design, stimulus: Stimulus, most: int) -> Iterator[Paragraph]:
    steps = words.instructions(stimulus)
    yield Paragraph("Apply this stimulus.")
    for when, settings in steps[:most]:
        yield Paragraph(f"{when} {listed(settings, most)}.", "names")
    if len(steps) > most:
        yield Paragraph(
            f"There is no room here for {words.counted(len(steps) - most, 'more step')}.", "warning"
        )
    sought = None if design.method == "file" else words.step_limit_sentence(problem, design.horizon)
    yield from _paragraph(words.how_to_follow(stimulus), sought)


def _shortfall(problem: Problem, design: Design, most: int, pairs: int) -> Iterator[Paragraph]:
    if not design.recognition or design.complete is not False:
        return
    yield from map(Paragraph, panel_words.lookalike_sentences(problem, design.recognition, pairs))
    yield from _paragraph(
        panel_words.oscillation_sentence(problem, design.recognition),
        panel_words.recognised_sentence(problem, design.recognition, most),
        *remedy_sentences(problem, design),
    )


def _proven(problem: Problem, design: Design, guide: Guide | None, most: int) -> Iterator[Paragraph]:
    if design.sensors is not None:
        yield from _paragraph(
            words.optimality_sentence(problem, design) if design.sensors else None,
            words.least_horizon_sentence(design),
            chance_words.method_sentence(problem, design),
            *chance_words.assumption_sentences(problem.model, design.goal, is_met=True),
            fate_words.why_no_sensors(problem, design, guide),
            "The proofs are about the model's rules, and not about real cells.",
            treatment_words.NOT_COMPARED if problem.question.treatments else None,
        )
    if guide:
        confusion = words.CONFUSION if guide.confuses_attractors else None
        yield from _warnings(fate_words.no_fixed_point_sentence(problem, guide), confusion)
    yield from _warnings(*(f"Warning: {warning}." for warning in design.warnings[:most]))
