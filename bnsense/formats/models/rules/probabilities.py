"""The probabilities that a file gives to its rules, whatever its format."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from bnsense.errors import Error, listed
from bnsense.logic.function import Function
from bnsense.network.chance import MAX_ALTERNATIVES, Alternative, Choice

NUMBER = r"(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,3})?"
_PROBABILITY = re.compile(rf"([-+]?{NUMBER})(?:\s*/\s*([1-9][0-9]{{0,8}})|\s*(%))?")
# Three rules of 0.333 each pass, since a file rounds. Three of 0.33 do not.
_TOLERANCE = 0.0015


class RuleByChance(str):
    """The text of a rule that a node may take. Its `probability` is as written, or "" if it has none."""

    __slots__ = ("probability",)
    probability: str


class StatedRule(NamedTuple):
    """A rule that has been read, with its line, and its probability as written."""

    line: int | None
    rule: Function
    probability: str


def by_chance(text: str, probability: str) -> RuleByChance:
    """Return the text of a rule as a string that remembers its probability."""
    rule = RuleByChance(text)
    rule.probability = probability.strip()
    return rule


def is_a_number(text: str) -> bool:
    """Say whether a text has the form of a probability. A spreadsheet may write one with a comma, or in %."""
    return bool(_PROBABILITY.fullmatch(text.replace(",", ".")))


def choice_among(stated: Sequence[StatedRule], node: str, path: str) -> Choice | None:
    """Check a node's probabilities. Return None if it has just one rule, even if that is repeated."""
    given = [(each.line, each.probability) for each in stated]
    is_certain = all(not text or _probability_in(text, path, line) == 1 for line, text in given)
    if is_certain and len({each.rule for each in stated}) == 1:
        return None
    probabilities = checked_probabilities(given, f'rules of "{node}"', path)
    return Choice(node, tuple(map(Alternative, (each.rule for each in stated), probabilities)))


def checked_probabilities(given: Sequence[tuple[int | None, str]], what: str, path: str) -> list[float]:
    """Read the texts on these lines, which must add up to 1. If all are empty, all are equally likely."""
    if len(given) > MAX_ALTERNATIVES:
        cause = f"there are more than {MAX_ALTERNATIVES} {what}, which is the limit"
        raise Error(cause, path, given[MAX_ALTERNATIVES][0])
    if not any(text for _, text in given):
        return [1 / len(given)] * len(given)
    for line, text in given:
        if not text:
            cause = f"one of the {what} has no probability, although another has one"
            raise Error(cause, path, line, "give each of them its probability")
    probabilities = [_probability_in(text, path, line) for line, text in given]
    if abs(sum(probabilities) - 1) > _TOLERANCE:
        raise _not_adding_up(given, sum(probabilities), what, path)
    return probabilities


def _probability_in(text: str, path: str, line: int | None) -> float:
    found = _PROBABILITY.fullmatch(text.replace(",", "."))
    if found:
        number, denominator, per_cent = found.groups()
        probability = float(number) / (100 if per_cent else int(denominator or 1))
        if 0 <= probability <= 1:
            return abs(probability)
    raise Error(f'the probability "{text}" is no number from 0 to 1', path, line)


def _not_adding_up(given: Sequence[tuple[int | None, str]], total: float, what: str, path: str) -> Error:
    lines = list(dict.fromkeys(str(line) for line, _ in given if line))
    where = f", on lines {listed(lines)}," if len(lines) > 1 else ""
    cause = f"the probabilities of the {what}{where} add up to {total:.6g}, and not to 1"
    if len(given) == 1:
        hint = "add the other rules, or give this one the probability 1"
    else:
        hint = "correct them; if they are only weights, divide each by their sum"
    return Error(cause, path, given[-1][0], hint)
