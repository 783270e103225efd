"""Find the block of numbers in a table of text, with the cells' ids and the genes' names around it.

A real table has parts that are no measurements. The model's names show where the measurements are: they stand
either side by side in a header, or below one another in a column. A column in which they repeat belongs to a
table with a row for each well.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Literal, NamedTuple

from bnsense.errors import Warn, located
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.table import Numbers
from bnsense.formats.tables.sheets import Line, TextRows, unguarded

# GEO writes about a hundred lines above its header. The cap on cells spares the look-ups in a wide table.
_ROWS_SAMPLED, _CELLS_SEARCHED, _COLUMNS_SAMPLED = 400, 10_000, 200
MOST_NAMES_IN_ROWS = 200_000
"""More than any genome has genes."""
# A gene's own row may name it by an id, a symbol and an alias.
_NAMES_OF_A_GENE = 3
# A row of readings has one within so many columns, whatever gaps it has.
_COLUMNS_BESIDE_A_NAME = 8
_OVER_GENES = re.compile(
    r"\W*(?:(?:hugo|hgnc|ensembl)\W?_?)?(?:gene|symbol|probe|feature|marker|protein|id.ref).*", re.IGNORECASE
)
_OVER_CELLS = re.compile(r"(?:cell|sample|barcode|obs).*", re.IGNORECASE)
ROW_NAMES = re.compile(r"|X|index|Unnamed: 0|\.\.\.1|row\.?names?", re.IGNORECASE)
"""What pandas and R put above the names of the rows."""
_MARKS = ("!", "#")


class Block(NamedTuple):
    """Where a table's measurements are. They begin below the `line` of the `header`.

    If the names of the genes run down a column, that is `names_in`, and the `samples` are some of the rows.
    """

    layout: Literal["genes in columns", "genes in rows", "a row for each well"]
    line: int
    header: list[str]
    names_in: int = 0
    samples: Sequence[Sequence[str]] = ()


def find_block(rows: Iterable[Line], path: str, matcher: Matcher, warn: Warn) -> Block | None:
    """Return None if no name of the model stands anywhere. `rows` are read more than once."""
    start = _start(rows)
    for line, header in start if matcher.needs_only_the_condition else ():
        if any(map(matcher.is_for_names, header)):
            return Block("genes in columns", line, header)
    line, header, across = _best_header(start, matcher)
    if across and matcher.is_for_names(header[0]):  # Variants are often named after their genes.
        return Block("genes in columns", line, header)
    if across:
        down = _names_below(rows, line, header[0], across, matcher)
        # A lone name below the first row may be a label, and then the title beside it says nothing.
        is_turned = runs_down(across, down, header[0] if across > 1 or line == start[0][0] else "")
        if (min(across, down) > 1 or across == down) and not is_over_cells(header[0]):
            where = "rows" if is_turned else "columns"
            message = f"both the rows and the columns have names of nodes; the {where} are read as the genes"
            warn(located(f'{message}. To say otherwise, title the first column "cell" or "gene"', path, line))
        if not is_turned:
            return Block("genes in columns", line, header)
    columns = [0] if across else _text_columns(start)
    known = _known_in(rows, columns, matcher)
    names_in = max(columns, key=lambda column: (len(set(known[column].values())), _is_titled(start, column)))
    if not known[names_in]:
        return None
    return _around_names(rows, start, names_in, known[names_in])


def _is_titled(start: Sequence[Line], column: int) -> bool:
    """Say whether some row has a title for genes, or for the targets of a qPCR, in this column."""
    cells = (cells[column] for _, cells in start if column < len(cells))
    return any(is_over_genes(cell) or cell.lower().startswith("target") for cell in cells)


def runs_down(across: int, down: int, corner: str) -> bool:
    """Say whether the genes are in rows, from the number of known names each way and the title between.

    Samples may be named after the genes that were knocked down in them, and a title may have been turned
    round with its table. So several names in a header give way only if that title allows it.
    """
    if across < 2:
        return down > across or (down == 1 and not is_over_cells(corner))
    if is_over_genes(corner):
        return down >= across
    return down > across and bool(ROW_NAMES.fullmatch(corner))


def is_over_genes(title: str) -> bool:
    """Say whether a title announces the names of genes."""
    return bool(_OVER_GENES.fullmatch(title))


def is_over_cells(title: str) -> bool:
    """Say whether a title announces the ids of cells."""
    return bool(_OVER_CELLS.fullmatch(title))


def _start(rows: Iterable[Line]) -> list[Line]:
    """Return the first rows that hold anything. Of a wide table, fewer will do once the numbers begin."""
    start, numbers, cells_of_numbers = [], Numbers(), 0
    for line, cells in islice((row for row in rows if any(row[1])), _ROWS_SAMPLED):
        start.append((line, cells))
        if not cells[0].startswith(_MARKS) and numbers.is_reading(cells[-1]):
            cells_of_numbers += len(cells)
        if cells_of_numbers > _CELLS_SEARCHED and len(start) > _NAMES_OF_A_GENE:
            break
    return start


def _best_header(start: Sequence[Line], matcher: Matcher) -> tuple[int, list[str], int]:
    """Return the row that has most known names side by side, and their number."""
    is_known, numbers = cache(matcher.is_title), Numbers()
    best: tuple[int, list[str], int] = 0, [], 0
    searched = 0
    for line, cells in start:
        if searched > _CELLS_SEARCHED:
            break
        searched += len(cells)
        titles = list(map(unguarded, cells))
        places = [place for place, title in enumerate(titles) if is_known(title)]
        distinct = len({titles[place] for place in places})
        if distinct <= best[2] or cells[0].startswith("!"):
            continue
        readings = [
            place
            for place, cell in enumerate(cells)
            if cell and not numbers.is_word(cell) and not is_known(cell)
        ]
        is_a_gene = readings and (
            distinct == 1 or (distinct <= _NAMES_OF_A_GENE and places[-1] < readings[0])
        )
        # A row of labels, such as each sample's knock-down, repeats its names.
        if not is_a_gene and len(places) <= 2 * distinct:
            best = line, titles, distinct
    return best


def _heads(rows: Iterable[Line], width: int) -> Iterator[Line]:
    heads = rows.heads(width) if isinstance(rows, TextRows) else rows
    return islice(heads, MOST_NAMES_IN_ROWS)


def _names_below(rows: Iterable[Line], line: int, corner: str, across: int, matcher: Matcher) -> int:
    """Count the known names that stand once in the first column, and not alone in their rows."""
    if not runs_down(across, MOST_NAMES_IN_ROWS, corner):
        return 0
    is_known = matcher.is_plain_title if across > 1 else matcher.is_title
    counts = Counter(
        cells[0]
        for number, cells in _heads(rows, _COLUMNS_BESIDE_A_NAME)
        if number != line and any(cells[1:])
    )
    return sum(count == 1 and is_known(name) for name, count in counts.items())


def _text_columns(start: Sequence[Line]) -> list[int]:
    """Return the first column, and all that have words in most of the last rows of the sample."""
    numbers, body = Numbers(), [cells for _, cells in start[len(start) // 2 :]]
    words = Counter(
        place for cells in body for place in _sampled(len(cells)) if numbers.is_word(cells[place])
    )
    return sorted({0, *(place for place, count in words.items() if 2 * count >= len(body))})


def _sampled(width: int) -> list[int]:
    """Return the columns at both ends, where descriptions stand."""
    return sorted({*range(min(width, _COLUMNS_SAMPLED)), *range(max(0, width - _COLUMNS_SAMPLED), width)})


def _known_in(rows: Iterable[Line], columns: Sequence[int], matcher: Matcher) -> dict[int, dict[int, str]]:
    """For each of these columns, map the lines that have a known name there to that name."""
    is_known = cache(matcher.is_title)
    known: dict[int, dict[int, str]] = {column: {} for column in columns}
    for line, cells in _heads(rows, columns[-1] + 1):
        for column in columns:
            if column < len(cells) and is_known(unguarded(cells[column])):
                known[column][line] = cells[column]
    return known


def _around_names(
    rows: Iterable[Line], start: Sequence[Line], names_in: int, known: Mapping[int, str]
) -> Block:
    """Find the header above a column of names, and say whether a gene has one row or one for each well."""
    numbers, first_gene = Numbers(), min(known)
    width = max(Counter(len(cells) for _, cells in start[len(start) // 2 :]).most_common(), key=_by_count)[0]
    filled = max(sum(map(bool, cells)) for _, cells in start[len(start) // 2 :])
    full = [
        row for row in start if len(row[1]) >= width - 1 and 2 * (1 + sum(map(bool, row[1][1:]))) > filled
    ]
    above = [row for row in full if row[0] < first_gene]
    unmarked = [row for row in above if not row[1][0].startswith(_MARKS)]
    in_words = []
    for row in unmarked:
        if any(map(numbers.is_reading, row[1][1:][-_COLUMNS_SAMPLED:])):
            break
        in_words.append(row)
    counts = Counter(known.values())
    is_long = 2 * sum(count > 1 for count in counts.values()) > len(counts)
    line, header = _header_among(in_words, names_in, is_long) or _fallback(above, unmarked) or (0, [])
    if len(header) == width - 1:
        header = ["", *header]
    samples = [cells for number, cells in start if number > line and len(cells) > names_in]
    samples = [
        cells for cells in samples if any(map(numbers.is_reading, cells[-_COLUMNS_SAMPLED:]))
    ] or samples
    if not line:
        width = max(len(cells) - _empty_at_the_end(cells) for _, cells in start)
    header = list(map(unguarded, header)) + [""] * (width - len(header))
    is_long = is_long and _has_samples_in_a_column(header, samples, names_in)
    return Block("a row for each well" if is_long else "genes in rows", line, header, names_in, samples)


def _empty_at_the_end(cells: Sequence[str]) -> int:
    return next((count for count, cell in enumerate(reversed(cells)) if cell), len(cells))


def _by_count(pair: tuple[int, int]) -> tuple[int, int]:
    return pair[1], pair[0]


def _header_among(in_words: Sequence[Line], names_in: int, is_long: bool) -> Line | None:
    """Choose among the rows of words above the numbers. The others are labels, or notes."""
    if is_long and len(in_words) > 1:
        # Some instruments spread their titles over two rows.
        (_, upper), (line, lower) = in_words[-2:]
        return line, [f"{first} {second}".strip() for first, second in zip(upper, lower)]
    titled = (row for row in in_words if len(row[1]) > names_in and _is_a_header(row[1], names_in))
    return next(titled, in_words[0] if in_words else None)


def _is_a_header(cells: Sequence[str], names_in: int) -> bool:
    """Say whether a row has a title for the genes, or else has none and then an id for each cell."""
    return is_over_genes(cells[names_in]) or (not cells[names_in] and len(set(cells)) == len(cells))


def _fallback(above: Sequence[Line], unmarked: Sequence[Line]) -> Line | None:
    """Take a header that starts with "#", or else the first row, whose ids must then be numbers."""
    before_all = [row for row in above if not unmarked or row[0] < unmarked[0][0]]
    if before_all and before_all[-1][1][0].startswith("#"):
        return before_all[-1]
    return unmarked[0] if unmarked else None


def _has_samples_in_a_column(header: Sequence[str], samples: Sequence[Sequence[str]], names_in: int) -> bool:
    """Tell a row for each well from an array with several probes for each gene."""
    numbers = Numbers()
    readings = sum(
        any(numbers.is_reading(row[place]) for row in samples if place < len(row))
        for place in _sampled(len(header))
    )
    titled = [
        place for place, title in enumerate(header) if place != names_in and SAMPLE_TITLE.fullmatch(title)
    ]
    return bool(titled) or (readings == 1 and len(header) > 2)


SAMPLE_TITLE = re.compile(r"(?:sample|cell|barcode|specimen)s?(?:[ _.]?(?:name|id))?", re.IGNORECASE)
"""The title of the column that says which cell a well holds."""
