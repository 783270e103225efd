"""Single-cell files that are not read, each with a command that turns it into an `.h5ad`."""

from __future__ import annotations

import json
import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bnsense.errors import Error

_WRITE = '.write_h5ad("cells.h5ad")'
_MATRIX = re.compile(r"(.*)matrix\.mtx(?:\.gz)?")
_GZIP = 16 + zlib.MAX_WBITS
_LONGEST_MARK = 20
_IN_A_ZARR_ARCHIVE = re.compile(rb"PK\x03\x04.*?(?:\.zgroup|\.zattrs|\.zarray|zarr\.json)", re.DOTALL)


def _quoted(text: str) -> str:
    """Write a text as both Python and R read it."""
    return json.dumps(text, ensure_ascii=False)


def _refusal(kind: str, path: str, hint: str) -> Error:
    return Error(f"this is {kind}, which must be converted to .h5ad first", path, hint=hint)


def _r_object(path: str) -> Error:
    is_workspace = _extension(path) in (".rdata", ".rda", ".robj")
    reader = "qs::qread" if _extension(path) == ".qs" else "readRDS"
    read = f"get(load({_quoted(path)}))" if is_workspace else f"{reader}({_quoted(path)})"
    hint = (
        f"in R, read it with x <- {read}. For a SingleCellExperiment, run "
        'zellkonverter::writeH5AD(x, "cells.h5ad"). For a Seurat object, first run '
        "x <- Seurat::as.SingleCellExperiment(x). For a matrix or a data frame, run "
        'write.csv(as.matrix(x), "cells.csv")'
    )
    return Error(
        "this is an object saved by R, which must be converted to .h5ad or CSV first", path, hint=hint
    )


def _h5_seurat(path: str) -> Error:
    return _refusal("a Seurat file", path, f'in R: SeuratDisk::Convert({_quoted(path)}, dest = "h5ad")')


def _matrix_market(path: str) -> Error:
    if os.path.isdir(path):
        folder, name = path, _matrices_in(path)[0]
    else:
        folder, name = os.path.split(path)
    if named := _MATRIX.fullmatch(name):
        prefix = f", prefix={_quoted(named[1])}" if named[1] else ""
        is_unpacked = not name.endswith(".gz") and os.path.exists(
            os.path.join(folder, f"{named[1]}features.tsv")
        )
        first = "gzip its three files. Then, " if is_unpacked else ""
        hint = (
            f"{first}in Python: import scanpy; scanpy.read_10x_mtx({_quoted(folder or '.')}{prefix}){_WRITE}"
        )
    else:
        hint = (
            "name it matrix.mtx, beside a genes.tsv with each gene's id and symbol and a barcodes.tsv. Then, "
            f"in Python: import scanpy; scanpy.read_10x_mtx({_quoted(folder or '.')}){_WRITE}"
        )
    return _refusal("a 10x Genomics or Matrix Market matrix", path, hint)


def _matrices_in(folder: str) -> list[str]:
    with suppress(OSError):
        return sorted(filter(_MATRIX.fullmatch, os.listdir(folder)))
    return []


def _10x_hdf5(path: str) -> Error:
    hint = f"in Python: import scanpy; scanpy.read_10x_h5({_quoted(path)}){_WRITE}"
    return _refusal("a 10x Genomics HDF5 file", path, hint)


def _fcs(path: str) -> Error:
    hint = f"in Python: import readfcs; readfcs.read({_quoted(path)}){_WRITE}"
    return _refusal("an FCS file of flow cytometry", path, hint)


def _zarr(path: str) -> Error:
    if os.path.isdir(path):
        store = _quoted(path)
    else:
        store = f'zarr.storage.ZipStore({_quoted(path)}, mode="r")'
    return _refusal(
        "a Zarr store", path, f"in Python: import anndata, zarr; anndata.read_zarr({store}){_WRITE}"
    )


def _loom_refused(path: str, genes: str = "Gene", cells: str = "CellID") -> Error:
    """anndata drops its reader for loom in version 0.14, so the command does without it."""
    obs, var = (_quoted(name) for name in (f"col_attrs/{cells}", f"row_attrs/{genes}"))
    hint = (
        f"in Python: import anndata, h5py; f = h5py.File({_quoted(path)}); "
        f'anndata.AnnData(f["matrix"][:].T, dict(obs_names=f[{obs}].asstr()[:]), '
        f"dict(var_names=f[{var}].asstr()[:])){_WRITE}"
    )
    return _refusal("a loom file", path, hint)


def _mu_data(path: str, modality: str = "rna") -> Error:
    hint = (
        "in Python: import anndata, h5py; "
        f"anndata.io.read_elem(h5py.File({_quoted(path)})[{_quoted(f'mod/{modality}')}]){_WRITE}"
    )
    return _refusal("a MuData file, with a matrix for each modality", path, hint)


_BY_CONTENT: dict[tuple[bytes, ...], Callable[[str], Error]] = {
    (b"FCS2.", b"FCS3."): _fcs,
    (b"%%MatrixMarket",): _matrix_market,
    (b"X\n\0", b"RDX2", b"RDX3"): _r_object,
}
_BY_EXTENSION: dict[str, Callable[[str], Error]] = {
    **dict.fromkeys([".rds", ".rdata", ".rda", ".robj", ".qs"], _r_object),
    ".h5seurat": _h5_seurat,
    ".mtx": _matrix_market,
    ".fcs": _fcs,
    ".zarr": _zarr,
}
_HDF5_BY_EXTENSION: dict[str, Callable[[str], Error]] = {
    ".h5": _10x_hdf5,
    ".loom": _loom_refused,
    ".h5mu": _mu_data,
}


def refuse_by_name(path: str) -> None:
    """Refuse a file or folder whose name shows that it has a format which must be converted first."""
    if _matrices_in(path):
        raise _matrix_market(path)
    refusal = _BY_EXTENSION.get(_extension(path))
    if refusal and (os.path.isfile(path) or (refusal is _zarr and os.path.isdir(path))):
        raise refusal(path)


def refuse_by_content(start: bytes, path: str) -> None:
    """Refuse a file whose first bytes show that it has a format which must be converted first."""
    if _IN_A_ZARR_ARCHIVE.match(start):
        raise _zarr(path)
    with suppress(zlib.error):
        start = zlib.decompressobj(_GZIP).decompress(start, _LONGEST_MARK)
    for marks, refusal in _BY_CONTENT.items():
        if start.startswith(marks):
            raise refusal(path)


def other_hdf5(file: Any, path: str) -> Error:
    """Return the error for an open HDF5 file that holds no AnnData."""
    if "mod" in file:
        return _mu_data(path, _likeliest(list(file["mod"]), "rna", "gex"))
    if "assays" in file:
        return _h5_seurat(path)
    if "row_attrs" in file and "col_attrs" in file:
        genes = _likeliest(list(file["row_attrs"]), "gene", "var_names", "symbol", "name")
        return _loom_refused(
            path, genes, _likeliest(list(file["col_attrs"]), "cellid", "obs_names", "barcode", "cell")
        )
    if "matrix" in file or _extension(path) == ".h5":
        return _10x_hdf5(path)
    return Error("this HDF5 file holds no AnnData", path, hint="save the cells as .h5ad or as CSV")


def _likeliest(names: list[str], *words: str) -> str:
    """Return the shortest name that has the earliest of these words in it, or else the first name."""
    found = (name for word in words for name in sorted(names, key=len) if word in name.lower())
    return next(found, names[0] if names else words[0])


def without_anndata(path: str) -> Error:
    """Return the error for an HDF5 file on a machine that lacks anndata."""
    if refusal := _HDF5_BY_EXTENSION.get(_extension(path)):
        return refusal(path)
    cause = "reading .h5ad needs anndata, which comes with the extra bnsense[anndata]"
    return Error(cause, path, hint="install it with `pip install anndata`")


def _extension(path: str) -> str:
    return os.path.splitext(path.lower().rstrip("/").removesuffix(".gz").removesuffix(".zip"))[1]
