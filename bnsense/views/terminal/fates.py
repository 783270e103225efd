"""Fates at the terminal: a design's key, and the list of `bnsense fates`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bnsense.network.fates import FREE, Fate, Fates, Guide, Setting
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.views import experiment_words, fate_words, variant_words
from bnsense.views.advice import target_flags
from bnsense.views.chance_words import assumption_sentences
from bnsense.views.command_line import CommandLine
from bnsense.views.fate_words import legend
from bnsense.views.panel_words import spare_sentence
from bnsense.views.terminal.conditions import show_experiment, show_fates_by_condition
from bnsense.views.terminal.key import show_key
from bnsense.views.terminal.screen import Screen
from bnsense.views.terminal.treatments import show_keys, show_outcomes
from bnsense.views.words import CONFUSION, counted

# JSON and CSV have the rest.
_SETTINGS_SHOWN, _NODES_SHOWN = 6, 30


def show_guide(problem: Problem, design: Design, guide: Guide, screen: Screen) -> None:
    """Print a design's key, or as much of its fates as the guide has."""
    owner = variant_words.owner_of_the_first_key(design.variants) if design.variants else ""
    if problem.question.treatments:
        show_keys(problem, guide.keys, [*problem.sensors, *(design.sensors or ())], screen, owner)
    if guide.fates:
        screen.heading(fate_words.heading(problem, guide) + owner)
        signs = show_key(problem, fate_words.key_columns(problem, design, guide), guide.fates, screen)
        signs += fate_words.key_legend(guide.fates)
        if signs:
            screen.say(" ".join(signs))
    has_a_key = guide.has_key or any(key.fates for key in guide.keys)
    if has_a_key and design.sensors and (sentence := spare_sentence(problem, bool(design.complete))):
        screen.say(sentence)
    if reason := fate_words.what_is_left_out(guide):
        screen.gap()
        screen.say(reason)
    if warning := fate_words.no_fixed_point_sentence(problem, guide):
        screen.gap()
        screen.say(warning, "yellow")
    if guide.confuses_attractors:
        screen.gap()
        screen.say(CONFUSION, "yellow")


def show_fates(problem: Problem, result: Fates, screen: Screen, line: CommandLine) -> None:
    """Print each fate with its inputs, and with its readings if the model has sensors."""
    screen.answer(fate_words.fates_sentence(problem, result), "green" if result.complete else "yellow")
    columns = list(result.fates[0].values) if result.fates else []
    varying = [name for name in columns if len({fate.values[name] for fate in result.fates}) != 1]
    leaves_out = result.complete and 0 < len(varying) < len(columns) and not problem.question.asked
    shown = varying if leaves_out else columns
    for assumption in assumption_sentences(problem.model, result.goal, is_met=True):
        screen.say(assumption)
    show_experiment(problem, screen)
    if problem.question.treatments:
        signs = show_outcomes(problem, result, screen)
    elif problem.question.conditions:
        signs = _show_by_condition(problem, result, shown, screen)
    else:
        signs = _show_one_by_one(problem, result, shown, screen)
    keys = result.keys or ()
    shows_keys = 0 < len(keys) == len(problem.question.treatments)
    is_one_key = not problem.question.variants and not problem.question.treatments
    if variant_words.has_keys_apart(result) and not shows_keys and not is_one_key:
        owners = "treatments" if problem.question.treatments else "variants"
        signs.append(f"--format json gives the {counted(len(keys), 'key')} of these {owners}.")
    if leaves_out and not problem.question.treatments:
        signs.append("Nodes that are the same in all these fates are left out.")
    if signs:
        screen.gap()
        screen.say(" ".join(signs))
    if shows_keys:
        show_keys(problem, keys, problem.sensors, screen)
    elif variant_words.has_keys_apart(result) and is_one_key:
        _show_whole_key(problem, keys[0].fates, screen)
    if not result.complete and not result.stopped:
        advice = [("To list more:", line.asking("fates", "--limit", str(10 * len(result.fates))))]
        if not problem.question.asked and (
            sinks := [name for name in problem.model.sinks if name in varying]
        ):
            advice.append(
                ("To list the fates of a few sinks only:", line.asking("fates", *target_flags(sinks[:3])))
            )
        screen.advise(advice)


def _show_whole_key(problem: Problem, fates: Sequence[Fate] | None, screen: Screen) -> None:
    """Print a key whose rows cannot stand beside the fates, since some have several."""
    if fates is None:
        screen.gap()
        screen.say("The key is too long to show, or took too long to find.")
    elif fates:
        screen.heading("Which readings mean which fate")
        columns = fate_words.columns_in_use(problem.model.inputs, problem.sensors, fates)
        screen.say(" ".join([*show_key(problem, columns, fates, screen), *fate_words.key_legend(fates)]))


def _show_one_by_one(problem: Problem, result: Fates, nodes: Sequence[str], screen: Screen) -> list[str]:
    """Print each fate with these of its nodes. Return what needs explaining."""
    for fate in result.fates:
        _show_name_and_values(problem, fate, nodes, screen)
        if problem.question.variants and fate.variants:
            _show_variants(fate, problem.question.variants.names, screen)
        if problem.model.inputs:
            _show_some(fate.inputs, fate.inputs_complete, "  occurs if ", "under any inputs", screen)
        if problem.sensors and fate.readings:
            _show_some(fate.readings, True, "  reads as  ", "anything", screen)
    signs = _legend_of(result.fates, nodes, fate_words.all_settings(result.fates))
    if problem.question.variants and problem.model.inputs:
        signs.append("A fate occurs under its inputs in at least one of its variants.")
    return signs


def _show_by_condition(problem: Problem, result: Fates, nodes: Sequence[str], screen: Screen) -> list[str]:
    """Print the fates of each condition, what their names do not say, and any key."""
    if result.fates and all(fate.conditions is not None for fate in result.fates):
        show_fates_by_condition(problem, result.fates, screen)
    for fate in result.fates:
        if fate.conditions is None or _nodes_on(problem, fate, nodes):
            _show_name_and_values(problem, fate, nodes, screen)
    signs = []
    in_the_key = [replace(fate, inputs=()) for fate in result.fates if fate.readings and problem.sensors]
    if in_the_key:
        screen.heading("Which readings mean which fate")
        columns = fate_words.columns_in_use(problem.model.inputs, problem.sensors, in_the_key)
        signs += show_key(problem, columns, in_the_key, screen)
    if 0 < len(in_the_key) < len(result.fates):
        signs.append("Some fates have too many rows to be in this key.")
    if experiment_words.inputs_left_open(problem):
        signs.append("A condition may give a fate for only some values of its open inputs.")
    return signs + _legend_of(result.fates, nodes, fate_words.all_settings(in_the_key))


def _legend_of(fates: Sequence[Fate], nodes: Sequence[str], settings: Sequence[Setting]) -> list[str]:
    values = (fate.values[name] for fate in fates for name in nodes)
    return list(legend((fate.name for fate in fates), values, settings))


def _show_variants(fate: Fate, everyone: Sequence[str], screen: Screen) -> None:
    where = variant_words.occurrence(fate.variants or (), everyone, variant_words.NAMES_ON_A_SCREEN)
    screen.flow(where.split(", "), lead="  occurs in ")
    if variant_words.is_new(fate, everyone):
        screen.say(f"  is new:   {variant_words.the_model(everyone)} lacks it", "yellow")


def _show_name_and_values(problem: Problem, fate: Fate, nodes: Sequence[str], screen: Screen) -> None:
    screen.gap()
    screen.flow(fate_words.words_in(fate.name), " ", "", "    ", style="bold")
    if on := _nodes_on(problem, fate, nodes):
        screen.flow(_cut(on), lead="  has on    ")


def _nodes_on(problem: Problem, fate: Fate, nodes: Sequence[str]) -> list[str]:
    """Return the nodes that are on, unless the fate's name has just those."""
    on = []
    for name in nodes:
        value = fate.values[name]
        if value == FREE:
            on.append(f"{name}{FREE}")
        elif value != 0:
            on.append(f"{name}={value}" if name in problem.model.levels else name)
    return [] if " + ".join(on) == fate.name else on


def _cut(items: Sequence[str]) -> list[str]:
    rest = len(items) - _NODES_SHOWN
    if rest <= 0:
        return list(items)
    return [*items[:_NODES_SHOWN], f"and {rest:,} more, which --format csv lists"]


def _show_some(settings: Sequence[Setting], are_all: bool, lead: str, always: str, screen: Screen) -> None:
    if settings == ({},):
        screen.say(f"{lead.replace(' if', '   ')}{always}")
        return
    later = "or ".rjust(len(lead))
    for place, setting in enumerate(settings[: _SETTINGS_SHOWN if are_all else 1]):
        screen.flow(_cut(fate_words.terms(setting)), lead=later if place else lead)
    if settings and not are_all:
        screen.say(f"{later}under more settings than can be listed")
    elif len(settings) > _SETTINGS_SHOWN:
        screen.say(f"{later}{counted(len(settings) - _SETTINGS_SHOWN, 'more way')}, which --format csv lists")
