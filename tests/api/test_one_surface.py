"""The command line and Python take the same things, and each speaks of them in its own words."""

import inspect
import re
from dataclasses import is_dataclass
from typing import Literal, get_args, get_origin, get_type_hints

import click
import pytest

import bnsense
from bnsense.cli.flags import BATCH_FLAGS
from bnsense.cli.main import COMMANDS as ALL_COMMANDS
from bnsense.cli.main import commands
from support import CELL_FATE, COUNTS, GENES, PHENOTYPES, TCELL

# The function that does each command's work. Its answer is then drawn or written by `save`.
COMMANDS = [name for name in ALL_COMMANDS if name != "samples"]
FUNCTIONS = {name: name.replace("-", "_") for name in COMMANDS} | {
    "info": "load",
    "convert": "load",
    "draw": "design",
    "report": "design",
}
# Python chooses a format by the name that `save` gets, and a loop takes the place of a batch.
# Its `warnings` module filters the notes.
# The width and the caption of a figure are keywords of `save`.
NO_KEYWORD = {"format", "output", "quiet", "width", "caption", *(flag.name for flag in BATCH_FLAGS)}
NO_KEYWORD_IN = {
    # These choose what is written or drawn.
    "design": {"controlled"},
    "draw": {"around", "radius", "as_is", "whole"},
    "report": {"around", "whole"},
    # `load` does not search, and a stimulus is given to the function that uses it.
    "info": {"timeout"},
    "convert": {"timeout", "stimulus"},
}


def keywords_of(function):
    names = set(inspect.signature(function).parameters)
    if "options" not in names:
        return names
    return (names - {"options"}) | get_args(get_type_hints(function)["options"])[0].__optional_keys__


def parameters_of(name):
    return commands.get_command(click.Context(commands), name).params


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_has_a_keyword_and_every_keyword_a_flag(command):
    function = getattr(bnsense, FUNCTIONS[command])
    flags = {each.name for each in parameters_of(command)} - {"model", "models"} - NO_KEYWORD
    keywords = keywords_of(function) - {next(iter(inspect.signature(function).parameters))}
    no_flag = {"certificate"} if command in ("draw", "report") else set()
    assert (flags - keywords, keywords - flags) == (NO_KEYWORD_IN.get(command, set()), no_flag)


def literals_in(hint):
    if get_origin(hint) is Literal:
        return set(get_args(hint))
    return {value for part in get_args(hint) for value in literals_in(part)}


@pytest.mark.parametrize("command", [name for name in COMMANDS if name.replace("-", "_") == FUNCTIONS[name]])
def test_a_keyword_has_the_choices_and_the_default_of_its_flag(command):
    function = getattr(bnsense, FUNCTIONS[command])
    hints = get_type_hints(function)
    hints |= get_type_hints(get_args(hints["options"])[0]) if "options" in hints else {}
    defaults = {name: each.default for name, each in inspect.signature(function).parameters.items()}
    for flag in (each for each in parameters_of(command) if each.name not in NO_KEYWORD):
        if isinstance(flag.type, click.Choice):
            assert literals_in(hints[flag.name]) >= set(flag.type.choices), flag.name
        if isinstance(flag.default, int | float | str) and flag.name in defaults:
            assert defaults[flag.name] == flag.default, flag.name


def test_verdicts_statuses_goals_and_modes_are_literal_types():
    named = {"verdict", "status", "goal", "method", "input_mode", "stopped"}
    kinds = [kind for name in bnsense.__all__ if is_dataclass(kind := getattr(bnsense, name))]
    hints = [
        (kind.__name__, *each) for kind in kinds for each in get_type_hints(kind).items() if each[0] in named
    ]
    assert {name for _, name, _ in hints} == named
    assert [(kind, name) for kind, name, hint in hints if not literals_in(hint)] == []


READINGS = [{"AP1": 0}, {"AP1": 1}]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("function", "path", "arguments", "keywords"),
    [
        (bnsense.design, TCELL, (), {}),
        (bnsense.tradeoff, TCELL, (), {"max_steps": 1}),
        (bnsense.check_observable, TCELL, (), {"observe": "AP1"}),
        (bnsense.simulate, TCELL, (2,), {"observe": "AP1"}),
        (bnsense.reconstruct, TCELL, (READINGS,), {"observe": "AP1"}),
        (bnsense.fates, CELL_FATE, (), {"target": PHENOTYPES}),
        (bnsense.classify, CELL_FATE, (COUNTS,), {"target": PHENOTYPES, "genes": GENES}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_path_stands_for_its_network(function, path, arguments, keywords):
    subjects = bnsense.load(path), path, str(path)
    first, *others = (function(subject, *arguments, **keywords).to_dict() for subject in subjects)
    assert others == [first, first]


def test_save_takes_a_path_and_never_overwrites_it(tmp_path):
    bnsense.save(TCELL, tmp_path / "copy.yaml")
    assert bnsense.load(tmp_path / "copy.yaml").rules == bnsense.load(TCELL).rules
    with pytest.raises(bnsense.Error, match="never overwritten"):
        bnsense.save(tmp_path / "copy.yaml", tmp_path / "copy.yaml")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("function", "keywords", "named"),
    [
        (bnsense.design, {"max_steps": -1}, "max_steps"),
        (bnsense.design, {"method": "pinning", "goal": "current"}, 'method="exact"'),
        (bnsense.design, {"goal": "steady", "input_mode": "chosen"}, 'input_mode="hidden"'),
        (bnsense.design, {"fate": {"On": "AP1"}, "goal": "current"}, 'goal="attractor"'),
        (bnsense.check_observable, {"notions": True}, "notions"),
        (bnsense.simulate, {}, "steps="),
        (bnsense.reconstruct, {"readings": READINGS, "observe": "AP1", "max_errors": -1}, "max_errors"),
    ],
)
def test_an_error_names_keywords_and_no_flag(function, keywords, named):
    with pytest.raises(bnsense.Error) as caught:
        function(TCELL, **keywords)
    said = f"{caught.value} {caught.value.hint}"
    assert named in said and not re.search(r"--\w|max-", said)


def test_an_error_quotes_the_users_own_text_unchanged():
    with pytest.raises(bnsense.Error, match='"a --goal max-steps"'):
        bnsense.design(TCELL, observe=["a --goal max-steps"])
