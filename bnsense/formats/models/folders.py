"""Which files in a folder or an archive are models."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator
from contextlib import suppress

from bnsense.errors import Error
from bnsense.formats.files import source
from bnsense.formats.models.native import bnet, spec
from bnsense.formats.models.registry import MODEL_EXTENSIONS

_SOMETIMES_MODELS = (".csv", ".tsv", ".json")


def files_below(folder: str, skipped: Collection[str] = ()) -> Iterator[str]:
    """Yield the files below a folder in order of name, but for hidden ones and these real paths."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise Error(f"cannot be read: {error.strerror}", folder) from None
    for entry in entries:
        if entry.name.startswith(".") or (skipped and os.path.realpath(entry.path) in skipped):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from files_below(entry.path, skipped)
        else:
            yield entry.path


def is_model(path: str, fetch: source.Fetch = source.fetch) -> bool:
    """Say whether a file in a folder is a model. Tables and JSON count only if they hold rules."""
    name = path.lower().removesuffix(".gz")
    if name.endswith(_SOMETIMES_MODELS):
        with suppress(Error):
            text = source.decode(fetch(path), path)[0]
            if name.endswith(".json"):
                return spec.is_a_model_in_json(text)
            return bnet.find_header(text, path) is not None
    return name.endswith(MODEL_EXTENSIONS) and not is_documentation(path)


def is_a_model_and_no_table(path: str, data: bytes) -> bool:
    """Say whether a file that was given as a table is a model. A `.txt` file may be either, so it is not."""
    return is_model(path, lambda _: data) and not path.lower().removesuffix(".gz").endswith(".txt")


def is_documentation(path: str) -> bool:
    """Say whether a file's name shows that it only describes the others."""
    return os.path.basename(path).lower().startswith(("readme", "license"))


def no_models(path: str, kind: str = "folder") -> Error:
    """Return the error for a folder or an archive without any model."""
    return Error(f"this {kind} holds no model files", path, hint=f"they end in {', '.join(MODEL_EXTENSIONS)}")
