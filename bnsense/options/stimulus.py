"""A stimulus that a user or a file gives: a level for each input, at each step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from bnsense.errors import error_at, located
from bnsense.network.model import INPUT_MODES, Model
from bnsense.network.name_lists import levels_in
from bnsense.network.problem import Problem
from bnsense.network.question import MAX_STIMULUS_STEPS, Stimulus
from bnsense.phrases import listed
from bnsense.validation import one_of


def mode_for_a_stimulus(mode: str | None) -> str:
    if mode is not None and one_of(mode, INPUT_MODES, "the input mode") != "chosen":
        cause = f"a stimulus is for the input mode chosen, and not for {mode}"
        raise error_at(mode, cause, "leave out one of the two")
    return "chosen"


def checked_stimulus(rows: Sequence[Mapping[str, str]], model: Model, key: str) -> Stimulus:
    """Read the steps of a spec's stimulus. `key` knows its place in the file."""
    if len(rows) > MAX_STIMULUS_STEPS + 1:
        raise error_at(key, f"the stimulus is longer than {MAX_STIMULUS_STEPS:,} steps, which is the limit")
    inputs, stimulus = dict.fromkeys(model.inputs), []
    for step, row in enumerate(rows):
        levels = levels_in(row, model, inputs, "the stimulus", "input")
        if missing := [name for name in inputs if name not in levels]:
            cause = f"the stimulus has no value for {listed(missing)} at step {step}"
            raise error_at(next(iter(row), key), cause, "give every input at every step")
        stimulus.append({name: levels[name] for name in inputs})
    return tuple(stimulus)


def kept_stimulus(stimulus: Stimulus, model: Model) -> Stimulus:
    """Return what is left of a stimulus for a changed model. It is dropped if it no longer says it all."""
    if stimulus and model.input_mode == "chosen" and model.inputs and stimulus[0].keys() >= set(model.inputs):
        return tuple({name: row[name] for name in model.inputs} for row in stimulus)
    return ()


def doubts_on_a_stimulus(earlier: Problem, problem: Problem) -> Iterator[str]:
    """Say what the options have taken from a file's stimulus."""
    stimulus, model = earlier.question.stimulus, problem.model
    if not stimulus:
        return
    if model.input_mode != "chosen":
        yield located(f"this file's stimulus is ignored, as the input mode is {model.input_mode}", model.path)
    elif new := [name for name in model.inputs if name not in stimulus[0]]:
        yield located(f"this file's stimulus is ignored, as it has no values for {listed(new)}", model.path)
    elif fixed := [name for name in stimulus[0] if name not in model.inputs]:
        yield located(f"--fix takes the place of this file's stimulus for {listed(fixed)}", model.path)
