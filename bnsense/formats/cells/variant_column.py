"""The column of a table of cells that says which variant each cell is."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from bnsense.errors import Warn, located
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.name_columns import NO_NAME, levels_by_row, note_as_unused, numbers_of, texts_in
from bnsense.network.measurements import Measurements
from bnsense.network.merging import code_of, selectors
from bnsense.network.variants import VARIANT_COLUMN, WILD_TYPE, Variants

_FOR_THE_WILD_TYPE = ("wt", "wildtype", "wild-type", "wild_type", "wild.type")


def with_variants(table: Measurements, variants: Variants, matcher: Matcher, warn: Warn) -> Measurements:
    """Add each row's variant as further known inputs: the selectors of the merged network.

    A row without a variant, and any row if the variant is hidden, may be of any.
    """
    texts = texts_in(table, VARIANT_COLUMN, matcher)
    if variants.mode == "hidden":
        if texts is not None:
            note_as_unused(table, VARIANT_COLUMN, "variant_mode", warn)
        return table
    if texts is None:
        message = f'there is no column "{VARIANT_COLUMN}", so each row may be of any variant'
        warn(located(message, table.path))
        return table

    def aliases(text: str) -> list[str]:
        if text.strip().casefold() in _FOR_THE_WILD_TYPE:
            return [WILD_TYPE]
        return [os.path.splitext(text)[0]] if variants.is_ensemble else []

    numbers = numbers_of(texts, variants.names, table, VARIANT_COLUMN, aliases)
    if gaps := int((numbers == NO_NAME).sum()):
        warn(located(f"{gaps:,} of the rows name no variant, and so may be of any", table.path))
    known = levels_by_row(numbers, [code_of(number, variants) for number in range(len(variants))])
    return replace(
        table, inputs=(*table.inputs, *selectors(variants)), levels=np.hstack([table.levels, known])
    )
