"""Nodes that have several rules, of which they take one at each step.

Such a node still has one function, which also reads a few coins. Those spell in binary the number of the rule
that is taken, among the rules whose probability is above 0. So whatever asks which names a rule reads, or
whether it surely copies one, gets the answer for all of its rules together.

>>> from bnsense.logic.parser import parse
>>> rules = (Alternative(parse("B"), 0.5), Alternative(parse("C"), 0.0), Alternative(parse("!B"), 0.5))
>>> choice = Choice("A", rules)
>>> len(choice.coins), choice.rule_number([1]), choice.coins_for(3)
(1, 3, [1])
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, product
from typing import NamedTuple

from bnsense.logic.function import Function
from bnsense.logic.gates import Builder, variable
from bnsense.logic.solvers.bitsets import as_bits

# The work on a node grows with the square of its rules. With so many, it takes about a second.
MAX_ALTERNATIVES = 256
# No name of a user's holds a control character.
_COIN = "\0coin "


class Alternative(NamedTuple):
    """One of the rules of a node."""

    rule: Function
    probability: float


class Choice(NamedTuple):
    """The rules of a node, in the order of its file. Users count them from 1.

    Its coins belong to the `owner`, which is the node, or "" if all nodes take the rule of the same number.
    """

    owner: str
    alternatives: tuple[Alternative, ...]

    @property
    def possible(self) -> list[int]:
        """The numbers of the rules that are ever taken."""
        return [number for number, each in enumerate(self.alternatives, 1) if each.probability]

    @property
    def coins(self) -> tuple[str, ...]:
        """The names of the coins, the lowest bit first."""
        count = (len(self.possible) - 1).bit_length()
        return tuple(f"{_COIN}{place} {self.owner}" for place in range(count))

    def rule_number(self, coins: Sequence[int]) -> int:
        """Return the rule that these values of the coins stand for. Any surplus value means the last."""
        possible = self.possible
        spelt = as_bits(place for place, value in enumerate(coins) if value)
        return possible[min(spelt, len(possible) - 1)]

    def coins_for(self, rule_number: int) -> list[int]:
        """Return values of the coins that stand for this rule."""
        spelt = self.possible.index(rule_number)
        return [(spelt >> place) & 1 for place in range(len(self.coins))]

    def coins_with_probabilities(self) -> tuple[list[list[int]], list[float]]:
        """Return values of the coins for each rule that is ever taken, and the probability of each."""
        possible = self.possible
        probabilities = [self.alternatives[number - 1].probability for number in possible]
        return list(map(self.coins_for, possible)), probabilities

    def as_one_function(self) -> Function:
        """Return the function that gives the value of whichever rule the coins stand for."""
        rules, coins = [self.alternatives[number - 1].rule for number in self.possible], self.coins
        names = tuple(dict.fromkeys(chain(*(rule.names for rule in rules), coins)))
        literals = {name: variable(place) for place, name in enumerate(names)}
        gates = Builder(len(names))
        values = [gates.embed(rule.shape, map(literals.__getitem__, rule.names)) for rule in rules]
        values += values[-1:] * (2 ** len(coins) - len(values))
        for coin in map(literals.__getitem__, coins):
            pairs = zip(values[::2], values[1::2])
            values = [_either_by(coin, if_off, if_on, gates) for if_off, if_on in pairs]
        return Function(gates.finish(values[0]), names)


def _either_by(coin: int, if_off: int, if_on: int, gates: Builder) -> int:
    if if_off == if_on:
        return if_off
    return gates.either(gates.both(coin ^ 1, if_off), gates.both(coin, if_on))


def is_coin(name: str) -> bool:
    """Say whether a name is that of a coin, and not of a user's node or input."""
    return name.startswith(_COIN)


def moving_if_any_rule_does(node: str, rule: Function) -> Function:
    """Return a rule without coins, which changes the node just where some value of the coins would.

    Whether a state is steady, or a space is a trap, depends only on where each node can change. So this rule
    has the same steady states, trap spaces and hulls as all of the node's rules together.

    >>> from bnsense.logic.parser import parse
    >>> choice = Choice("A", (Alternative(parse("B"), 0.5), Alternative(parse("C"), 0.5)))
    >>> print(moving_if_any_rule_does("A", choice.as_one_function()))
    (B & C) | (!A & (B | C))
    """
    coins = list(filter(is_coin, rule.names))
    if not coins:
        return rule
    names = tuple(dict.fromkeys([*(name for name in rule.names if not is_coin(name)), node]))
    literals = {name: variable(place) for place, name in enumerate(names)}
    gates = Builder(len(names))
    values: dict[int, None] = {}
    for tossed in product((0, 1), repeat=len(coins)):
        literals.update(zip(coins, tossed))
        values[gates.embed(rule.shape, map(literals.__getitem__, rule.names))] = None
    all_are_on, is_off = gates.all(values), literals[node] ^ 1
    if len(values) == 1:
        return Function(gates.finish(all_are_on), names)
    return Function(gates.finish(gates.either(all_are_on, gates.both(is_off, gates.any(values)))), names)
