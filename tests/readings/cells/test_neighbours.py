"""The nearest cells, against a sorting of all distances."""

from dataclasses import replace

import numpy
import pytest

from bnsense.network.measurements import nothing_measured
from bnsense.readings.cells import neighbours


@pytest.mark.parametrize("cells_at_once", [7, 1000])
def test_the_neighbours_of_a_cell_are_the_nearest_other_cells(cells_at_once, monkeypatch):
    size = 60
    monkeypatch.setattr(neighbours, "_DISTANCES_AT_ONCE", cells_at_once * size)
    profiles = numpy.random.default_rng(0).uniform(size=(size, 3)).astype(numpy.float32)
    table = replace(nothing_measured(list(map(str, range(size)))), profiles=profiles)
    # Each cell has a column of its own, so the mean around a cell shows who its neighbours are.
    is_a_neighbour = neighbours.neighbours_in(table)(numpy.identity(size)) > 0
    points = (profiles - profiles.mean(axis=0)) / profiles.std(axis=0)
    for cell, point in enumerate(points):
        by_distance = numpy.argsort(((points - point) ** 2).sum(axis=1))
        assert set(numpy.flatnonzero(is_a_neighbour[cell])) == set(by_distance[1 : neighbours.NEIGHBOURS + 1])
