"""Cells from an AnnData, or from its file `.h5ad`, whose matrix is read in blocks and never whole."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import IO, Any, NamedTuple

import numpy as np

from bnsense.errors import Error, Warn, listed, located, unknown
from bnsense.formats.cells import refusals
from bnsense.formats.cells.block import MOST_NAMES_IN_ROWS
from bnsense.formats.cells.frames import groups_in, labels_in, numbers_in, titles_of
from bnsense.formats.cells.matching import Matcher, grouping_columns
from bnsense.formats.cells.table import CellTable
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.left_out import Column, name_left_out
from bnsense.messages import Message, Option
from bnsense.network.measurements import Rows

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
# The mark may come after a block of the writer's own, as in a MuData file.
_PLACES_OF_THE_MARK = (0, 512, 1024, 2048)
# Where scanpy.pp.neighbors puts its weights.
_GRAPH = "connectivities"


class Annotated(NamedTuple):
    """The parts of an AnnData. Each layer gives a matrix with its genes, and None is the main one."""

    obs: Any
    layers: Mapping[str | None, Callable[[], tuple[Any, Any]]]
    graph: Callable[[], Any]


def is_hdf5(start: bytes) -> bool:
    """Say whether these are the first bytes of an HDF5 file."""
    return any(start.startswith(_HDF5_MARK, place) for place in _PLACES_OF_THE_MARK)


def is_annotated(table: object) -> bool:
    """Say whether an object has the attributes of an AnnData."""
    return hasattr(table, "obs") and hasattr(table, "var") and hasattr(table, "layers")


def parts_of(data: Any) -> Annotated:
    """Return the parts of an AnnData that is in memory."""

    def layer(name: str) -> Callable[[], tuple[Any, Any]]:
        return lambda: (data.layers[name], _in_memory(data.var))

    layers: dict[str | None, Callable[[], tuple[Any, Any]]] = {}
    if data.X is not None:
        layers[None] = lambda: (data.X, _in_memory(data.var))
    if data.raw is not None:
        layers["raw"] = lambda: (data.raw.X, _in_memory(data.raw.var))
    layers |= {name: layer(name) for name in data.layers if name is not None}
    return Annotated(_in_memory(data.obs), layers, lambda: _computed(data.obsp.get(_GRAPH)))


@contextmanager
def opened(source: str | IO[bytes], path: str) -> Iterator[Annotated]:
    """Open an `.h5ad` for the length of the block, without reading its matrices."""
    try:
        import anndata
        import h5py
    except ImportError:
        raise refusals.without_anndata(path) from None
    with suppress(ImportError):
        import hdf5plugin  # noqa: F401  (importing it teaches h5py further kinds of compression)
    try:
        with warnings.catch_warnings(), h5py.File(source, "r") as file:
            warnings.simplefilter("ignore")  # About repeated names and old versions of the format.
            if "obs" not in file or "var" not in file or "mod" in file:
                raise refusals.other_hdf5(file, path)
            is_old = not isinstance(file["obs"], h5py.Group)
            yield parts_of(anndata.read_h5ad(source)) if is_old else _parts_on_disk(file)
    except (OSError, KeyError, ValueError, RuntimeError) as fault:
        if re.search(r"plugin|required filter|can't open directory", str(fault)):
            cause = "this .h5ad is compressed in a way that needs the package hdf5plugin"
            raise Error(cause, path, hint="install it with `pip install hdf5plugin`") from None
        raise Error(f"this .h5ad file is damaged or cut short: {fault}", path) from None


def _parts_on_disk(file: Any) -> Annotated:
    """Open the parts without reading them. anndata's backed mode would read every layer into memory."""
    from anndata.io import read_elem, sparse_dataset

    def layer(matrix: str, genes: str) -> Callable[[], tuple[Any, Any]]:
        is_dense = hasattr(file[matrix], "shape")
        return lambda: (file[matrix] if is_dense else sparse_dataset(file[matrix]), _frame_in(file[genes]))

    places = {None: ("X", "var"), "raw": ("raw/X", "raw/var")}
    places |= {name: (f"layers/{name}", "var") for name in file.get("layers", ())}
    is_group = hasattr(file.get("raw"), "keys")
    layers = {
        name: layer(*place)
        for name, place in places.items()
        if (is_group or not place[0].startswith("raw/")) and place[0] in file
    }
    graph = f"obsp/{_GRAPH}"
    return Annotated(
        _frame_in(file["obs"]), layers, lambda: read_elem(file[graph]) if graph in file else None
    )


def _frame_in(group: Any) -> Any:
    """Read `obs` or `var`. SeuratDisk leaves out the marks of a data frame, and then anndata gives a dict."""
    import pandas
    from anndata.io import read_elem

    columns = read_elem(group)
    if not isinstance(columns, dict):
        return columns
    index = columns.pop(np.ravel(group.attrs.get("_index", "_index"))[0])
    columns.pop("__categories", None)
    return pandas.DataFrame(columns, index)


def _in_memory(frame: Any) -> Any:
    """Load the `obs` or `var` of an AnnData that was read lazily."""
    return frame.to_memory() if hasattr(frame, "to_memory") else frame


def _computed(matrix: Any) -> Any:
    return matrix.compute() if hasattr(matrix, "compute") else matrix


def _turned(matrix: Any) -> Any:
    """Turn a matrix round. One that is on disk is read for that."""
    if hasattr(matrix, "to_memory"):
        return matrix.to_memory().T
    return matrix.T if hasattr(matrix, "T") else matrix[:].T


def annotated_table(
    data: Annotated,
    path: str,
    matcher: Matcher,
    inputs: tuple[str, ...],
    layer: str | None,
    groupings: Mapping[Option, str],
    warn: Warn,
) -> CellTable:
    """Match the genes with nodes, and the columns of `obs` with the known `inputs`."""
    matrix, var = data.layers[_layer_named(layer, data, path)]()
    obs, graph, titles = data.obs, data.graph, _symbols(var, matcher, path, warn)
    if not any(map(matcher.is_title, titles)) and any(
        map(matcher.is_title, titles_of(obs.index[:MOST_NAMES_IN_ROWS]))
    ):
        warn(located("its genes are in obs and its cells in var, so it is transposed", path))
        matrix, obs, graph, titles = _turned(matrix), var, lambda: None, titles_of(obs.index)
    if not (ids := titles_of(obs.index)):
        raise Error("there are no cells in it", path)
    columns = matcher.columns(Sheet(path, 0, titles, ()))
    in_obs = titles_of(obs.columns)
    known = matcher.columns_by_name(Sheet(path, 0, in_obs, ()), inputs)
    matcher.require_readings([*columns, *known], path)
    if layer is None and "raw" in data.layers:
        more = sum(map(matcher.is_title, _symbols(data.layers["raw"]()[1], matcher, path, lambda _: None)))
        if more > sum(map(matcher.is_title, titles)):
            warn(
                located(
                    Message(
                        "its raw matrix has the genes of more nodes; to use it, add ", Option("layer", "raw")
                    ),
                    path,
                )
            )
    groups = grouping_columns(groupings, in_obs, path)
    _name_numbers_in_obs(obs, {*known.values(), *groups.values()}, matcher, path, warn)
    return CellTable(
        path,
        Rows(ids, labels_in(obs, matcher), obs.index),
        titles,
        matrix,
        {name: places for name, places in columns.items() if name not in known},
        range(len(titles)),
        lambda row, column: (f'cell "{ids[row]}", gene "{titles[column]}"', None),
        {option: (in_obs[column], groups_in(obs.iloc[:, column])) for option, column in groups.items()},
        {name: numbers_in(obs.iloc[:, column], ids, path) for name, column in known.items()},
        graph,
        noun="gene",
    )


def _name_numbers_in_obs(obs: Any, used: Container[int], matcher: Matcher, path: str, warn: Warn) -> None:
    """Name the columns of numbers that are left out. Those of words are the cells' labels."""

    def reason(column: Column) -> str | None:
        if matcher.is_title(column.title):
            return "although {it} names a node; amounts are read from the matrix only"
        return None

    columns = [
        Column(place, title)
        for place, (title, kind) in enumerate(zip(titles_of(obs.columns), obs.dtypes))
        if kind.kind in "fiu" and place not in used and not matcher.is_for_names(title)
    ]
    name_left_out(columns, reason, path, warn, "obs column")


def _layer_named(layer: str | None, data: Annotated, path: str) -> str | None:
    if layer == "X" and layer not in data.layers:
        layer = None
    if layer in data.layers:
        return layer
    names = [name or "X" for name in data.layers]
    cause = "it has no main matrix"
    if layer is not None:
        cause = unknown(layer, names, Option("layer"), "layer").cause
    raise Error(cause, path, hint=Message(Option("layer"), f" can be {listed(names)}") if names else None)


def _symbols(var: Any, matcher: Matcher, path: str, warn: Warn) -> list[str]:
    """Return the genes' names. If they match nothing, as Ensembl's ids do not, a column of `var` may."""
    titles = titles_of(var.index)
    if any(map(matcher.is_title, titles)):
        return titles
    others = labels_in(var, matcher)
    matches = {title: sum(map(matcher.is_title, set(names))) for title, names in others.items()}
    if not any(matches.values()):
        return titles
    best = max(matches, key=matches.__getitem__)
    warn(located(f'no gene\'s own name matches a node, so genes are named by their column "{best}"', path))
    return others[best]
