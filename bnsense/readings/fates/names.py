"""A short name for each fate. It depends on the model and the question alone, so every view has the same.

"Apoptosis + CycB*" has just these of the telling nodes on or oscillating. The telling nodes are the targets,
or else the sinks that vary. Brackets hold what sets a fate apart from others with that name.
"""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from bnsense.errors import listed
from bnsense.network.fates import FREE, Fate, FateValue, FateValues, agreed_values
from bnsense.proofs.trap_spaces.treatments.variables import fates_after
from bnsense.readings.fates.catalogue import distinct_fates, downstream_first, those_that_vary
from bnsense.search.compiled import CompiledProblem

# Among more fates than this, it takes over eight nodes to set one apart, and a tag is shorter.
MOST_FATES_TOLD_APART = 256
_MOST_LEADING = 3
# A user asks about the targets, so a name has room for more of them than of sinks.
_MOST_TARGETS_NAMED = 6
# Names are optional work, and get about two seconds.
_WORK = 2_000_000
# "X" says more than "no X", so it wins unless that sets a fate apart from far more others.
_PREFERENCE_FOR_ON = 2
_ONLY_FATE = "the only fate"
# More names than these would fill several lines of a key. JSON has them all.
_MOST_POSSIBLE_NAMED = 6


class FateNames:
    """Names the fates of one question. `fates` are all that the model has, or None if they are too many.

    The fates of a `part` of the nodes are named as if that were all that is asked. With treatments, a name
    also sets its fate apart from those that occur only after one.
    """

    def __init__(self, compiled: CompiledProblem, part: Sequence[str] = ()) -> None:
        model, budget = compiled.with_fates.model, compiled.budget
        targets = tuple(part) or compiled.question.targets
        named = [name for name in compiled.question.fates if name in targets]
        self._model, self._has_targets = model, bool(targets)
        self._are_all_named = len(named) == len(targets) > 1
        self.targets = targets or model.nodes
        self.fates: list[FateValues] | None = None
        self._told_apart: list[FateValues] | None = None
        # The order in which targets were given makes no difference to a name.
        asked = set(targets or model.sinks)
        in_order = dict.fromkeys([*named, *model.nodes])
        telling = [name for name in in_order if name in asked]
        projection = compiled.untreated.without_sensors().listed_projection()
        if part:
            projection = projection.through((), (), part)

        def explore() -> None:
            if not self._has_targets:
                telling[:] = those_that_vary(projection, telling)
            found = list(islice(distinct_fates(projection), MOST_FATES_TOLD_APART + 1))
            if len(found) <= MOST_FATES_TOLD_APART:
                self.fates = sorted(found, key=str)
            every_fate = found
            if compiled.question.treatments and (not targets or len(targets) > _MOST_TARGETS_NAMED):
                every_fate = _with_fates_after(found, compiled)
                changed = (name for name, *values in zip(self.targets, *every_fate) if len(set(values)) > 1)
                varying = {*telling, *changed}
                telling[:] = [name for name in in_order if name in asked and name in varying]
            if len(every_fate) <= MOST_FATES_TOLD_APART:
                self._told_apart = sorted(every_fate, key=str)

        budget.attempt_optional(_WORK, explore)
        places = {name: place for place, name in enumerate(self.targets)}
        self._telling = [places[name] for name in telling]
        self._in_model_order = [places[name] for name in in_order if name in places]
        self._rank = {place: rank for rank, place in enumerate(self._in_model_order)}
        # Of sinks that say the same, the one furthest downstream is most likely the phenotype.
        ranked = downstream_first(projection.spaces, telling if self._told_apart else ())
        self._downstream_first = [places[name] for name in ranked]
        # For each target and value, the fates that have it, as the bits of an integer.
        self._fates_with: list[Counter[FateValue]] = [Counter() for _ in self.targets]
        known: Sequence[FateValues] = self._told_apart or ()
        for number, fate in enumerate(known):
            for fates_with, value in zip(self._fates_with, fate):
                fates_with[value] |= 1 << number

    def of(self, fate: FateValues) -> str:
        """Name a fate, or say what is known of one whose values are partly open."""
        on = [place for place in self._telling if fate[place] not in (0, None)]
        if None in fate:
            return self._partly_known(fate, on)
        if self._has_targets and len(on) <= _MOST_TARGETS_NAMED:
            return " + ".join(self._terms(fate, on)) or self._none_on()
        lead = " + ".join(self._terms(fate, on[:_MOST_LEADING]) + _more_on(len(on) - _MOST_LEADING))
        if self._told_apart is None:
            values = tuple(fate[place] for place in self._in_model_order)
            return f"{lead or self._none_on() or 'fate'} #{zlib.crc32(repr(values).encode()):08x}"
        rivals = ((1 << len(self._told_apart)) - 1) & ~self._alike(fate, range(len(fate)))
        if len(on) > _MOST_LEADING:
            deciding = self._deciding(fate, rivals)
            terms = self._terms(fate, deciding) + _more_on(len(set(on).difference(deciding)))
            if not deciding:
                return _ONLY_FATE
            return ", ".join(terms)
        apart = ", ".join(self._terms(fate, self._deciding(fate, rivals & self._alike(fate, self._telling))))
        lead = lead or self._none_on()
        if lead and apart:
            return f"{lead} ({apart})"
        return lead or apart or _ONLY_FATE

    def in_order(self, fates: Iterable[FateValues]) -> list[FateValues]:
        """Sort fates as the telling nodes stand, with those that have none on last."""

        def rank(fate: FateValues) -> tuple[object, ...]:
            on = [self._rank[place] for place in self._telling if fate[place] != 0]
            return not on, on, self.of(fate)

        return sorted(fates, key=rank)

    def fate(self, values: FateValues) -> Fate:
        """Return the fate that has these values, with its name."""
        return Fate(self.of(values), dict(zip(self.targets, values)))

    def one_of(self, fates: Iterable[FateValues]) -> Fate:
        """Return the only one of these fates, or else an entry for which all of them are possible."""
        possible = tuple(map(self.fate, self.in_order(fates)))
        if len(possible) == 1:
            return possible[0]
        return Fate(either([fate.name for fate in possible]), agreed_values(possible), possible=possible)

    def _none_on(self) -> str:
        if len(self._telling) == 1:
            return f"no {self.targets[self._telling[0]]}"
        if self._are_all_named:
            return "no named fate"
        if self._has_targets:
            return "no target on"
        if self._telling:
            return "no sink on"
        return ""

    def _partly_known(self, fate: FateValues, on: Sequence[int]) -> str:
        unsure = [self.targets[place] for place in self._telling if fate[place] is None]
        unsure = unsure or [name for name, value in zip(self.targets, fate) if value is None]
        known = listed(self._terms(fate, on), _MOST_LEADING)
        still_open = f"open: {listed(unsure, _MOST_LEADING)}"
        return "; ".join(filter(None, [known, still_open]))

    def _alike(self, fate: FateValues, places: Iterable[int]) -> int:
        alike = -1
        for place in places:
            alike &= self._fates_with[place][fate[place]]
        return alike

    def _deciding(self, fate: FateValues, rivals: int) -> list[int]:
        """Choose few nodes on which each rival differs from the fate: telling ones, as far as they go."""

        def merit(place: int) -> int:
            ruled_out = (rivals & ~self._alike(fate, [place])).bit_count()
            return ruled_out * (_PREFERENCE_FOR_ON if fate[place] else 1)

        everyone, chosen = rivals, []
        for places in (self._downstream_first, self._in_model_order):
            while rivals and places and merit(best := max(places, key=merit)):
                chosen.append(best)
                rivals &= self._alike(fate, [best])
        for place in chosen[::-1]:
            if not everyone & self._alike(fate, (other for other in chosen if other != place)):
                chosen.remove(place)
        return sorted(
            chosen, key=lambda place: (not fate[place], place not in self._telling, self._rank[place])
        )

    def _terms(self, fate: FateValues, places: Iterable[int]) -> list[str]:
        return [self._term(self.targets[place], fate[place]) for place in places]

    def _term(self, name: str, value: FateValue) -> str:
        if value == FREE:
            return f"{name}{FREE}"
        if value == 0:
            return f"no {name}"
        if name in self._model.levels:
            return f"{name}={value}"
        return name


def either(names: Sequence[str], joiner: str = " or ") -> str:
    """Name several fates or outcomes, of which a cell has one. A name with commas is put in quotes."""
    shown = [f'"{name}"' if "," in name else name for name in names]
    if len(shown) > _MOST_POSSIBLE_NAMED:
        shown[_MOST_POSSIBLE_NAMED - 1 :] = [f"{len(names) - _MOST_POSSIBLE_NAMED + 1:,} others"]
    return f"either {joiner.join(shown)}"


def _with_fates_after(before: Sequence[FateValues], compiled: CompiledProblem) -> list[FateValues]:
    """Add the fates that the treatments lead to, until there are too many to tell apart."""
    projection = compiled.without_sensors().responses()
    fates = dict.fromkeys(before)
    for bits in chain.from_iterable(fates_after(projection.spaces, each) for each in projection.responses):
        fates[projection.numbers.fate(bits)] = None
        if len(fates) > MOST_FATES_TOLD_APART:
            break
    return list(fates)


def _more_on(count: int) -> list[str]:
    """Count the telling nodes that are on but unnamed, so that nobody takes them to be off."""
    return [f"{count:,} more on"] if count > 0 else []
