"""The models in a folder, and the file that each gets in an output folder."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from bnsense.errors import Error
from bnsense.formats.files import source
from bnsense.formats.models.bnet import boolnet
from bnsense.formats.models.registry import MODEL_EXTENSIONS

_SOMETIMES_MODELS = (".csv", ".tsv", ".json")


def models_in(paths: Iterable[str], output_dir: str | None, others: Sequence[str]) -> list[str]:
    """Replace each folder by the model files below it, in order of name, but for our own `others`."""
    models = []
    skipped = {os.path.realpath(path) for path in (output_dir, *others) if path}
    for path in paths:
        found = list(_below(path, skipped)) if os.path.isdir(path) else [path]
        if not found:
            raise Error(
                "this folder holds no model files", path, hint=f"they end in {', '.join(MODEL_EXTENSIONS)}"
            )
        models += found
    return models


def _below(folder: str, skipped: set[str]) -> Iterator[str]:
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise Error(f"cannot be read: {error.strerror}", folder) from None
    for entry in entries:
        if entry.name.startswith(".") or (skipped and os.path.realpath(entry.path) in skipped):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _below(entry.path, skipped)
        elif _is_model(entry.path):
            yield entry.path


def _is_model(path: str) -> bool:
    """Say whether a file in a folder is a model. Tables and JSON count only if they hold rules."""
    name = path.lower().removesuffix(".gz")
    if name.endswith(_SOMETIMES_MODELS):
        with suppress(Error):
            text = source.decode(source.fetch(path), path)[0]
            if name.endswith(".json"):
                return '"schema"' in text[:100] and '"rules"' in text
            return boolnet.find_header(text, path) is not None
    return name.endswith(MODEL_EXTENSIONS) and not os.path.basename(name).startswith(("readme", "license"))


def output_files(models: Sequence[str], folder: str, extension: str) -> list[str]:
    """Name each result after its model. Where that would clash, add a short digest of the model's path."""
    stems = [
        "stdin" if model == "-" else os.path.splitext(os.path.basename(model).removesuffix(".gz"))[0]
        for model in models
    ]
    paths = list(map(os.path.normpath, models))
    counts = Counter(stem.casefold() for stem, _ in set(zip(stems, paths)))
    names = (
        stem if counts[stem.casefold()] == 1 else f"{stem}-{_digest(path)}"
        for stem, path in zip(stems, paths)
    )
    return [os.path.join(folder, name + extension) for name in names]


def _digest(path: str) -> str:
    import hashlib

    return hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
