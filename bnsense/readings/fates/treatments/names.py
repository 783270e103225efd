"""An outcome in words: "stays as it is", "ends in Apoptosis", or "can end in Apoptosis or Proliferation".

"Can end in" says what is possible under some timing of the updates. It is never a probability.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from bnsense.network.fates import Fate, FateValues, Outcome, agreed_values
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.treatments.projection import Prediction, ResponseProjection
from bnsense.readings.fates.names import FateNames, either

# More names than these would fill several lines. The values of an outcome still have all its fates.
_MOST_FATES_NAMED, _EXAMPLES = 5, 2
_STAYS = "stays as it is"


def outcome_of(fates: Iterable[FateValues], names: FateNames, before: FateValues | None = None) -> Outcome:
    """Name the outcome that has these fates, for cells that may be known to have had one `before`."""
    in_order = names.in_order(fates)
    named = tuple(map(names.fate, in_order))
    agreed = (values[0] if len(set(values)) == 1 else None for values in zip(*in_order))
    stays = in_order == [before]
    name = f"{_STAYS}: {named[0].name}" if stays else _where_it_ends(named)
    return Outcome(name, dict(zip(names.targets, agreed)), fates=named, stays=stays)


def one_of_the_outcomes(possible: Sequence[Outcome]) -> Outcome:
    """Return the entry of a key whose readings leave all these outcomes possible."""
    fates = {fate.name: fate for outcome in possible for fate in outcome.fates}
    name = either([outcome.name for outcome in possible], "; or ").replace('"', "")
    return Outcome(name, agreed_values(possible), fates=tuple(fates.values()), possible=tuple(possible))


def _where_it_ends(fates: Sequence[Fate]) -> str:
    names = [fate.name for fate in fates]
    if len(names) == 1:
        return f"ends {_preposition(names[0])} {names[0]}"
    if len(names) > _MOST_FATES_NAMED:
        tag = zlib.crc32("\n".join(names).encode())
        return f"can end in {len(names):,} fates, such as {_alternatives(names[:_EXAMPLES])} #{tag:08x}"
    return f"can end {_preposition(names[0])} {_alternatives(names)}"


def _preposition(name: str) -> str:
    """A cell ends in Apoptosis, but with no target on."""
    return "with" if name.startswith("no ") else "in"


def _alternatives(names: Sequence[str]) -> str:
    """Join names with "or". A name that has commas of its own is put in quotes."""
    *others, last = (f'"{name}"' if "," in name else name for name in names)
    if _preposition(last) != _preposition(others[0]):
        last = f"{_preposition(last)} {last}"
    return f"{', '.join(others)} or {last}"


def name_of_prediction(prediction: Prediction, names: FateNames) -> str:
    """Name an outcome, or say what is known of the targets if the outcome is not."""
    if prediction.fates is None:
        return names.of(prediction.values)
    return outcome_of(prediction.fates, names).name


class Naming(NamedTuple):
    """Whether cells get a "fate" or an "outcome", and what gives the name of each."""

    noun: str
    of: Callable[[FateValues], str]


def naming(projection: Projection, names: FateNames) -> Naming:
    """Return how to name the fates of a projection, or the outcomes that it has in their place."""
    if not isinstance(projection, ResponseProjection):
        return Naming("fate", names.of)

    def name_of(numbers: FateValues) -> str:
        outcomes = [name_of_prediction(each, names) for each in projection.predictions(numbers)]
        return name_of_all(dict(zip(projection.treatments, outcomes)))

    return Naming("outcome", name_of)


def name_of_all(by_treatment: Mapping[str, str]) -> str:
    """Join the names of the outcomes of all treatments. One alone needs no word on which it is."""
    if len(by_treatment) == 1:
        return next(iter(by_treatment.values()))
    return "; ".join(f"{name} after {treatment}" for treatment, name in by_treatment.items())
