"""The rows of a key for a best effort, or for a panel with spare markers.

An ordinary row keeps only the readings that it needs, so one wrong reading may lead to another row. It also
has just one fate. Here a row has all the fates that are possible with its readings, and no others. It keeps
enough markers to stay as far from the other rows as the spare markers allow.

That cannot be asked of a solver at once. So the readings of each fate are listed as cubes, and cut into
pieces that each have the same possible fates throughout. A row is a piece that has been widened.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import islice
from operator import and_, or_
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import in_more_than
from bnsense.network.conditions import Condition
from bnsense.network.fates import FateValues
from bnsense.proofs.trap_spaces.minimal import other_than
from bnsense.proofs.trap_spaces.projection import ProjectedSpace, Projection
from bnsense.readings.fates.cubes import Cube, irredundant, widest
from bnsense.readings.fates.inputs_behind import InputsBehind

Possible = frozenset[FateValues]
"""The fates that some readings leave possible."""
# Past this many cubes, the rows would hardly ever fit a page.
_MOST_CUBES = 2000
# Reading one name of an attractor from the solver takes about this long, and the solver does not count it.
_WORK_FOR_A_NAME = 2


class _Piece(NamedTuple):
    """Readings that all occur. They have no fates if they are inputs that every row must avoid."""

    cube: Cube
    fates: Possible


def panel_rows(
    projection: Projection, space: ProjectedSpace, condition: Condition | None, avoided: Sequence[Cube]
) -> dict[Possible, list[Cube]] | None:
    """Return the rows for the attractors of one condition, or else for all. None says there are too many."""
    found = list(islice(_readings_of_each_fate(projection, space, condition), _MOST_CUBES + 1))
    if len(found) > _MOST_CUBES:
        return None
    pieces = list(islice(_cut(found, projection), _MOST_CUBES + 1))
    if len(pieces) > _MOST_CUBES:
        return None
    index = _Index([*pieces, *(_Piece(cube, frozenset()) for cube in avoided)], projection)
    by_fates: dict[Possible, list[Cube]] = defaultdict(list)
    for cube, fates in pieces:
        by_fates[fates].append(cube)
    return {fates: index.rows_for(fates, cubes) for fates, cubes in by_fates.items()}


def _readings_of_each_fate(
    projection: Projection, space: ProjectedSpace, condition: Condition | None
) -> Iterator[_Piece]:
    """Yield the readings and the fate of every attractor. An input without effect on those is left open."""
    circuit, formula = projection.spaces.circuit, space.formula
    inputs = [bit - circuit.size for _, (bit,) in projection.terms[projection.input_bits]]
    markers = range(projection.name_bits.start, projection.name_bits.stop)
    causes, is_new = InputsBehind(projection.spaces, deciding_bits(projection)), formula.fresh()
    in_the_condition = space.variables.under(condition) if condition else []
    while (values := space.find([is_new, *in_the_condition])) is not None:
        formula.budget.spend(_WORK_FOR_A_NAME * len(circuit.names))
        needed = causes.of(space.variables.space(), condition)
        places = [*(place for place, each in enumerate(inputs) if each in needed), *markers]
        reads_otherwise = [each for place in places for each in other_than(space.rails[place], values[place])]
        formula.add([-is_new, *reads_otherwise, *space.another_fate(values[projection.target_bits])])
        cube = {place: value for place in places if (value := values[place]) is not None}
        yield _Piece(cube, frozenset([projection.fate_of(values)]))


def deciding_bits(projection: Projection) -> set[int]:
    """Return the bits whose values in an attractor decide its readings, and its fate or its outcomes."""
    spaces = projection.spaces
    read = {bit for _, bits in projection.terms[projection.name_bits] for bit in bits}
    if spaces.rules.snapshot.treatments:
        return read | spaces.circuit.upstream(spaces.rules.fate_bits)
    return read.union(spaces.circuit.numbers(projection.targets))


def _cut(pieces: Sequence[_Piece], projection: Projection) -> Iterator[_Piece]:
    """Halve the readings until, in each part, every fate that occurs there is possible all over it."""
    parts = [list(pieces)] if pieces else []
    while parts:
        part = parts.pop()
        projection.spaces.budget.spend(sum(len(piece.cube) + 1 for piece in part))
        fates = frozenset().union(*(piece.fates for piece in part))
        common = dict(set.intersection(*(set(piece.cube.items()) for piece in part)))
        if len(fates) == 1:
            yield from part
        elif fates == frozenset().union(*(piece.fates for piece in part if piece.cube == common)):
            yield _Piece(dict(sorted(common.items())), fates)
        else:
            place = _commonest_place(part, common)
            parts += filter(None, (_narrowed(part, place, value, projection) for value in (0, 1)))


def _commonest_place(pieces: Iterable[_Piece], settled: Cube) -> int:
    """Return the bit at which halving cuts the fewest pieces in two."""
    counts = Counter(place for piece in pieces for place in piece.cube if place not in settled)
    return max(sorted(counts), key=counts.__getitem__)


def _narrowed(pieces: Iterable[_Piece], place: int, value: int, projection: Projection) -> list[_Piece]:
    """Give a bit this value in each piece that allows it, and the other bits of its level what follows."""
    span = next(span for span in projection.levels.spans if place in span)
    implied = dict.fromkeys(range(span.start, place + 1) if value else range(place, span.stop), value)
    return [
        piece._replace(cube=dict(sorted({**piece.cube, **implied}.items())))
        for piece in pieces
        if piece.cube.get(place, value) == value
    ]


class _Index:
    """The pieces as the bits of integers, so that a row is compared with all of them at once."""

    def __init__(self, pieces: Sequence[_Piece], projection: Projection) -> None:
        self._projection, self._budget = projection, projection.spaces.budget
        self._spare = projection.spaces.rules.snapshot.spare
        self._everything = (1 << len(pieces)) - 1
        self._with_fates: dict[Possible, int] = defaultdict(int)
        self._with_value: dict[tuple[int, int], int] = defaultdict(int)
        for number, (cube, fates) in enumerate(pieces):
            self._with_fates[fates] |= 1 << number
            for item in cube.items():
                self._with_value[item] |= 1 << number

    def rows_for(self, fates: Possible, cubes: Sequence[Cube]) -> list[Cube]:
        """Cover these pieces with few rows. None comes nearer to a piece of other fates than it must."""
        others, rows = self._everything & ~self._with_fates[fates], list[Cube]()

        def keeps_its_distance(near: list[int], wider: Cube) -> bool:
            return self._near(wider, others) == near

        def is_covered(row: Cube, other_rows: list[Cube]) -> bool:
            self._budget.spend(len(other_rows))
            return not self._inside(row) & ~others & ~reduce(or_, map(self._inside, other_rows))

        for cube in sorted(cubes, key=len):
            if not any(row.items() <= cube.items() for row in rows):
                rows.append(widest(cube, partial(keeps_its_distance, self._near(cube, others))))
        return irredundant(rows, is_covered)

    def _inside(self, row: Cube) -> int:
        return reduce(and_, (self._with_value[item] for item in row.items()), self._everything)

    def _near(self, row: Cube, among: int) -> list[int]:
        """For each number of markers that may fail, return the pieces that could then match this row."""
        spans, inputs = self._projection.levels.spans, len(self._projection.inputs)
        self._budget.spend(len(row) * (2 + self._spare))
        opposed = [
            reduce(or_, (self._with_value[bit, 1 - row[bit]] for bit in span if bit in row), 0)
            for span in spans[: len(self._projection.columns)]
        ]
        same_inputs = among & ~reduce(or_, opposed[:inputs], 0)
        return [same_inputs & ~far for far in in_more_than(opposed[inputs:], self._spare)]
