"""What `info` says about a network, at the terminal."""

from __future__ import annotations

from bnsense.errors import listed
from bnsense.network.problem import ListedStates, Problem
from bnsense.network.results import ModelInfo
from bnsense.views.chance_words import info_sentences
from bnsense.views.terminal.screen import Screen, bar
from bnsense.views.words import counted

# More than any published model of the usual size has. JSON lists all.
_NAMES_LISTED = 500


def show_info(problem: Problem, info: ModelInfo, screen: Screen) -> None:
    """Print a model's nodes, inputs and sinks, and a chart of its in-degrees."""
    model = problem.model
    nodes, inputs = counted(len(model.nodes), "node"), counted(len(model.inputs), "input")
    screen.answer(f"{nodes}, {inputs} and {counted(info.edges, 'edge')}.")
    screen.say(f"Nodes: {listed(model.nodes, _NAMES_LISTED)}.")
    sinks = listed(model.sinks, _NAMES_LISTED) or "none"
    screen.say(f"Sinks, on which no rule depends, and so often the phenotypes: {sinks}.")
    if model.inputs:
        screen.say(f"Inputs: {listed(model.inputs, 100)}.")
    if model.levels:
        screen.say(
            f"Levels: {listed([f'{name} 0 to {level}' for name, level in model.levels.items()], 100)}."
        )
    for sentence in info_sentences(model, _NAMES_LISTED):
        screen.say(sentence)
    if problem.sensors:
        noun = problem.question.definition.sensor_noun
        screen.say(f"{noun.capitalize()}s: {listed([output.name for output in problem.sensors], 100)}.")
    _show_listed_states(problem.listed_states, screen)
    most = max(info.in_degrees.values())
    rows = ((str(degree), f"{count:,}", bar(count, most)) for degree, count in info.in_degrees.items())
    screen.table(["In-degree", "Nodes", ""], rows, right=(0, 1))
    if info.nonfunctional:
        screen.heading("Names that have no effect in a rule")
        screen.say(listed([f"{name} in {node}" for node, name in info.nonfunctional], 100))
    if info.self_sustaining:
        screen.heading("Nodes that only keep their own value")
        screen.say(listed(info.self_sustaining, 100))
        screen.say("If you set these in the experiment, name them with --input, or give --held-as-inputs.")


def _show_listed_states(states: ListedStates, screen: Screen) -> None:
    if states.conditions:
        screen.say(f"Conditions, for --conditions listed: {listed(list(states.conditions), _NAMES_LISTED)}.")
    if states.states:
        screen.say(f"States, for --start NAME: {listed(list(states.states), _NAMES_LISTED)}.")
    if states.fault:
        screen.say(f"No conditions or states can be named, since {states.fault}.", "yellow")
