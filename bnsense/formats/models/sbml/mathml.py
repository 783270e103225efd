"""A function term's MathML as text, in which `"id:k"` says that a species is at level k or above."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise, product
from typing import Any

# Comparisons are spelled out up to here. The reader refuses a species that goes higher.
_HIGHEST_LEVEL = 9
_COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}
_CONNECTIVES = {"and": (" & ", "1"), "or": (" | ", "0"), "xor": (" ^ ", "0"), "implies": (" => ", "1")}
_ARITHMETIC = ("plus", "minus", "times", "divide")
# As for the arguments of `sumgt`, in which a sum ends.
_MOST_SUMMANDS = 500

_Sum = dict[frozenset[str], Fraction]
"""A weight for each of some conjunctions, which count as 1 where they hold. The empty one always does."""


class RefusalError(Exception):
    """The SBML holds something that is not read, and the message says what."""

    def __init__(self, cause: str, line: int = 0) -> None:
        self.record = {"error": cause, "line": line or None}


class Condition:
    """Reads one term. `inputs` has the species and the threshold, or None, behind the id of each input."""

    def __init__(
        self, term: Any, species: dict[str, Any], inputs: Mapping[str, tuple[str, int | None]]
    ) -> None:
        self._term, self._species, self._inputs = term, species, inputs

    def text(self) -> str:
        """Return the text of a MathML condition."""
        parts: list[str] = []
        pending = [self._term.getMath()]
        while pending:
            node = pending.pop()
            if isinstance(node, str):
                parts.append(node)
                continue
            if node is None:
                raise self._refusal("a function term has no valid MathML")
            word, children = _word(node), _children(node)
            if word in _COMPARISONS and len(children) > 1 and node.isRelational():
                sides = list(map(self._value, children))
                parts.append(f"({' & '.join(self._comparison(word, *pair) for pair in pairwise(sides))})")
            elif word == "not" and len(children) == 1 and node.isLogical():
                pending += [children[0], "!"]
            elif word in _CONNECTIVES and node.isLogical():
                joiner, neutral = _CONNECTIVES[word]
                joined = [part for child in reversed(children) for part in (child, joiner)][:-1]
                pending += [")", *(joined or [neutral]), "("]
            else:
                parts.append(self._truth(node))
        return "".join(parts)

    def _truth(self, node: Any) -> str:
        """Read a value as true or false. As in bioLQM, an input's id says that it reaches its threshold."""
        if node.isName() and (name := node.getName()) in self._inputs and name not in self._species:
            source, threshold = self._inputs[name]
            if source not in self._species:
                raise self._refusal(f'unknown species "{source}" in a rule')
            return self._comparison("geq", source, 1 if threshold is None else threshold)
        value = self._value(node)
        return self._comparison("neq" if isinstance(value, dict) else "gt", value, 0)

    def _value(self, node: Any) -> str | float | _Sum:
        """Return a species' id, a number, or a sum of levels."""
        name = node.getName()
        if node.isName() and name in self._species:
            return str(name)
        if node.isName() and name in self._inputs and (threshold := self._inputs[name][1]) is not None:
            return threshold
        if node.isNumber() or (node.isBoolean() and node.isConstant()):
            if not math.isfinite(value := float(node.getValue())):
                raise self._refusal("a function term is empty, or holds no finite number")
            return value
        if node.isOperator() and _word(node) in _ARITHMETIC and node.getNumChildren():
            return self._calculated(
                _word(node), [self._as_sum(self._value(each)) for each in _children(node)]
            )
        raise self._refusal(f'unknown {"species" if node.isName() else "function"} "{_word(node)}" in a rule')

    def _as_sum(self, value: str | float | _Sum) -> _Sum:
        if isinstance(value, dict):
            return value
        if not isinstance(value, str):
            return {frozenset(): Fraction(str(value))}
        species = self._species[value]
        most = min(species["max"] or species["reached"] or _HIGHEST_LEVEL, _HIGHEST_LEVEL)
        return {frozenset([f'"{value}:{level}"']): Fraction(1) for level in range(1, most + 1)}

    def _calculated(self, word: str, sums: list[_Sum]) -> _Sum:
        if word == "divide":
            if sums[-1].keys() != {frozenset()} or not sums[-1][frozenset()]:
                raise self._refusal("a rule divides by a level, which may be 0")
            sums[-1] = {frozenset(): 1 / sums[-1][frozenset()]}
        if word == "minus":
            sums[-1] = {bits: -weight for bits, weight in sums[-1].items()}
        return reduce(self._product if word in ("times", "divide") else _added, sums)

    def _product(self, first: _Sum, second: _Sum) -> _Sum:
        self._check_size(len(first) * len(second))
        pairs = product(first.items(), second.items())
        return reduce(_added, ({one | other: left * right} for (one, left), (other, right) in pairs), {})

    def _comparison(self, word: str, left: str | float | _Sum, right: str | float | _Sum) -> str:
        if isinstance(left, dict) or isinstance(right, dict):
            return self._against_zero(
                word, self._calculated("minus", [self._as_sum(left), self._as_sum(right)])
            )
        for name, number in ((left, right), (right, left)):
            if isinstance(name, str) and not isinstance(number, str):
                self._species[name]["tested"] = max(self._species[name]["tested"], int(number))
        return _comparison_text(word, left, right)

    def _against_zero(self, word: str, total: _Sum) -> str:
        """Compare a sum with 0, as a count of conditions that hold. A weight below 0 counts the negation."""
        weights = {bits: weight for bits, weight in total.items() if bits and weight}
        if not weights:
            return str(int(_COMPARISONS[word](total.get(frozenset(), 0), 0)))
        scale = math.lcm(*(weight.denominator for weight in weights.values()))
        unit = Fraction(math.gcd(*(int(weight * scale) for weight in weights.values())), scale)
        self._check_size(sum(map(abs, weights.values())) / unit)
        counted = ", ".join(
            f"{'!' * (weight < 0)}({' & '.join(sorted(bits))})"
            for bits, weight in weights.items()
            for _ in range(int(abs(weight) / unit))
        )
        level = -(total.get(frozenset(), 0) + sum(weight for weight in weights.values() if weight < 0)) / unit
        above, reaches = (
            f"sumgt({counted}, {min(count, _MOST_SUMMANDS)})" if count >= 0 else "1"
            for count in (math.floor(level), math.ceil(level) - 1)
        )
        texts = {"gt": above, "geq": reaches, "lt": f"!{reaches}", "leq": f"!{above}"}
        return texts.get(word) or f"{'!' * (word == 'neq')}({reaches} & !{above})"

    def _check_size(self, summands: int | float | Fraction) -> None:
        if summands > _MOST_SUMMANDS:
            raise self._refusal(f"a sum of levels has more than {_MOST_SUMMANDS} parts, which is the limit")

    def _refusal(self, cause: str) -> RefusalError:
        return RefusalError(cause, self._term.getLine())


def _word(node: Any) -> str:
    return str(node.getName() or node.getOperatorName())


def _children(node: Any) -> list[Any]:
    return list(map(node.getChild, range(node.getNumChildren())))


def _added(first: _Sum, second: _Sum) -> _Sum:
    return {bits: first.get(bits, 0) + second.get(bits, Fraction(0)) for bits in {**first, **second}}


@lru_cache(maxsize=4096)
def _comparison_text(word: str, left: str | float, right: str | float) -> str:
    holds = _COMPARISONS[word]
    levels = range(_HIGHEST_LEVEL + 1)
    if isinstance(left, str) and isinstance(right, str):
        cases = []
        for level in levels:
            fitting = [other for other in levels if holds(level, other)]
            cases.append(f"{_at_levels(left, [level])} & {_at_levels(right, fitting)}")
        return f"({' | '.join(cases)})"
    for name, number, is_left in ((left, right, True), (right, left, False)):
        if isinstance(name, str) and not isinstance(number, str):
            return _at_levels(
                name, [k for k in levels if (holds(k, number) if is_left else holds(number, k))]
            )
    return str(int(holds(left, right)))


def _at_levels(name: str, levels: list[int]) -> str:
    """Write each run of levels as "at least its first, and not above its last"."""
    firsts = [level for level in levels if level - 1 not in levels]
    lasts = [level for level in levels if level + 1 not in levels]
    runs = []
    for first, last in zip(firsts, lasts):
        bounds = {f'"{name}:{first}"': first > 0, f'!"{name}:{last + 1}"': last < _HIGHEST_LEVEL}
        runs.append(" & ".join(bound for bound, is_needed in bounds.items() if is_needed) or "1")
    return f"({' | '.join(runs) or '0'})"
