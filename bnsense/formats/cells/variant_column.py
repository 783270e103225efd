"""The column of a table of cells that says which variant each cell is."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import replace

import numpy as np

from bnsense.errors import Error, Warn, listed, located, unknown
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.tables.layout import VALUES
from bnsense.messages import Message, Note, Option
from bnsense.network.measurements import Measurements
from bnsense.network.merging import code_of, selectors
from bnsense.network.variants import VARIANT_COLUMN, WILD_TYPE, Variants

_FOR_THE_WILD_TYPE = ("wt", "wildtype", "wild-type", "wild_type", "wild.type")


def with_variants(table: Measurements, variants: Variants, matcher: Matcher, warn: Warn) -> Measurements:
    """Add each row's variant as further known inputs: the selectors of the merged network.

    A row without a variant, and any row if the variant is hidden, may be of any.
    """
    labels = table.rows.labels
    texts = next((labels[title] for title in labels if matcher.is_for_names(title)), None)
    if variants.mode == "hidden":
        if texts is not None:
            message: str = Message(
                f'the column "{VARIANT_COLUMN}" is not used: with ',
                Option("variant_mode", "hidden"),
                ", a row may be of any",
            )
            warn(located(Note(message), table.path))
        return table
    if texts is None:
        message = f'there is no column "{VARIANT_COLUMN}", so each row may be of any variant'
        warn(located(message, table.path))
        return table
    numbers = _numbers(variants)
    codes: dict[str, list[float]] = {}
    for row, text in enumerate(texts):
        if text not in codes:
            codes[text] = _code(text, numbers, variants, table, row)
    known = np.array([codes[text] for text in texts], np.float32)
    if gaps := int(np.isnan(known[:, 0]).sum()):
        warn(located(f"{gaps:,} of the rows name no variant, and so may be of any", table.path))
    return replace(
        table, inputs=(*table.inputs, *selectors(variants)), levels=np.hstack([table.levels, known])
    )


def _numbers(variants: Variants) -> dict[str, int | None]:
    """Map each name, and each name in lower case, to its variant. None is a spelling that fits several."""
    numbers: dict[str, int | None] = dict.fromkeys(
        _FOR_THE_WILD_TYPE if WILD_TYPE in variants.names else (), 0
    )
    folded = Counter(name.casefold() for name in variants.names)
    for number, name in enumerate(variants.names):
        numbers[name.casefold()] = number if folded[name.casefold()] == 1 else None
    return numbers | {name: number for number, name in enumerate(variants.names)}


def _code(
    text: str, numbers: dict[str, int | None], variants: Variants, table: Measurements, row: int
) -> list[float]:
    spellings = [text, text.strip().casefold()]
    spellings += [os.path.splitext(text)[0]] if variants.is_ensemble else []
    number = next((numbers[each] for each in spellings if each in numbers), None)
    if number is not None:
        return list(code_of(number, variants))
    if VALUES.get(text.lower(), 0) is None:
        return [np.nan] * len(selectors(variants))
    place = f'the column "{VARIANT_COLUMN}" of "{table.rows.ids[row]}"'
    hint = f"the variants are {listed(variants.names, 6)}"
    raise Error(unknown(text, variants.names, place, "variant").cause, table.path, hint=hint)
