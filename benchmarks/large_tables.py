"""The time and memory of `classify` on made-up tables of an atlas's size."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable
from functools import partial
from pathlib import Path
from shlex import quote
from typing import Any

from benchmarks.bench import BNSENSE, PYTHON, Bench, say, side_by_side

_CELLS, _GENES, _COUNTS_IN_A_CELL = 200_000, 20_000, 1000
_WIDE_CELLS, _WIDE_GENES = 3000, 15_000
_ROWS, _ROUNDS = 1_000_000, 3
# Five toggle switches, each of which drives two more nodes: 20 nodes and 32 attractors.
_RULES = [("A{0}", "!B{0}"), ("B{0}", "!A{0}"), ("C{0}", "A{0}"), ("D{0}", "B{0}")]
_MODEL = {node.format(i): rule.format(i) for i in range(5) for node, rule in _RULES}


def _counts(cells: int) -> Any:
    import numpy

    generator = numpy.random.default_rng(0)
    switches = generator.integers(0, 2, (cells, 5))
    is_on = numpy.stack([switches, 1 - switches] * 2, axis=2).reshape(cells, -1)
    return generator.poisson(0.3 + 4 * is_on), generator


def _write_h5ad(path: Path) -> None:
    import anndata
    import numpy
    import pandas
    from scipy import sparse

    counts, generator = _counts(_CELLS)
    # One gene from each of as many equal stretches, so that they are distinct and in order.
    others, size = _GENES - len(_MODEL), (_CELLS, _COUNTS_IN_A_CELL)
    stretch = others // _COUNTS_IN_A_CELL
    genes = (
        generator.integers(0, stretch, size, numpy.int32) + numpy.arange(size[1], dtype=numpy.int32) * stretch
    )
    amounts = generator.integers(1, 4, size, numpy.int8).astype(numpy.float32)
    starts = numpy.arange(_CELLS + 1, dtype=numpy.int32) * _COUNTS_IN_A_CELL
    rest = sparse.csr_matrix((amounts.ravel(), genes.ravel(), starts), (_CELLS, others))
    matrix = sparse.hstack([sparse.csr_matrix(counts.astype(numpy.float32)), rest], "csr")
    names = [*_MODEL, *(f"gene{number}" for number in range(others))]
    anndata.AnnData(matrix, var=pandas.DataFrame(index=names)).write_h5ad(path)


def _write_csv(path: Path) -> None:
    import numpy
    import pandas

    counts, generator = _counts(_ROWS)
    amounts = numpy.log1p(counts * generator.uniform(0.5, 2, counts.shape)).round(3)
    pandas.DataFrame(amounts, columns=list(_MODEL)).rename(index="c{}".format).to_csv(path)


def _write_wide(path: Path, genes_in_rows: bool) -> None:
    import numpy
    import pandas

    counts, generator = _counts(_WIDE_CELLS)
    others = generator.poisson(0.3, (_WIDE_CELLS, _WIDE_GENES - len(_MODEL)))
    names = [*_MODEL, *(f"gene{number}" for number in range(others.shape[1]))]
    frame = pandas.DataFrame(numpy.hstack([counts, others]), columns=names).rename(index="c{}".format)
    (frame.T if genes_in_rows else frame).to_csv(path)


def _in_a_process(write: Callable[[Path], None], path: Path) -> str:
    """A child's peak memory starts at its parent's, so the table is made elsewhere."""
    process = multiprocessing.get_context("fork").Process(target=write, args=(path,))
    process.start()
    process.join()
    return quote(str(path))


def at_scale(bench: Bench) -> None:
    model = bench.scratch / "switches.bnet"
    model.write_text("".join(f"{node}, {rule}\n" for node, rule in _MODEL.items()))
    classify = f"{BNSENSE} classify {quote(str(model))} --format csv"
    atlas = _in_a_process(_write_h5ad, bench.scratch / "atlas.h5ad")
    reading = f"{PYTHON} -c 'import anndata, sys; anndata.read_h5ad(sys.argv[1])' {atlas}"
    ours, theirs = side_by_side([f"{classify} {atlas}", reading], _ROUNDS)
    say(f"{_CELLS:,} cells of {_GENES:,} genes", f"{ours}, against read_h5ad's {theirs}")
    say("ratio", f"{ours.seconds / theirs.seconds:.2f}")
    (bench.scratch / "atlas.h5ad").unlink()
    table = _in_a_process(_write_csv, bench.scratch / "amounts.csv")
    say(f"{_ROWS:,} cells of {len(_MODEL)} nodes", side_by_side([f"{classify} {table}"], _ROUNDS)[0])
    wide = [
        _in_a_process(partial(_write_wide, genes_in_rows=turned), bench.scratch / f"wide-{turned}.csv")
        for turned in (True, False)
    ]
    in_rows, in_columns = side_by_side([f"{classify} {table}" for table in wide], _ROUNDS)
    say(
        f"{_WIDE_CELLS:,} cells, {_WIDE_GENES:,} genes in rows", f"{in_rows}, against {in_columns} in columns"
    )
    say("ratio", f"{in_rows.seconds / in_columns.seconds:.2f}")
