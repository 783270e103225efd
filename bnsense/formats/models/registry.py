"""The table of model formats: how each is recognised, read and written."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from bnsense.errors import Error, concerning, located
from bnsense.formats.files import source
from bnsense.formats.models import bnet, refusals, spec
from bnsense.formats.models.model_file import ModelFile
from bnsense.network.problem import Problem

MAX_CHAINED_SPECS = 10
_EXCERPT_LENGTH = 200


class ModelFormat(NamedTuple):
    """`extensions` are those that count in a folder. `companions` names the other files that one needs."""

    name: str
    recognises: Callable[[ModelFile], bool]
    read: Callable[[ModelFile], Problem]
    extensions: tuple[str, ...] = ()
    write: Callable[[Problem], str] | None = None
    companions: Callable[[ModelFile], list[str]] = lambda file: []


def _late(module: str, function: str) -> Callable[[Any], Any]:
    """Most runs meet one format, so the others' modules are not imported."""
    return lambda argument: getattr(import_module(f"{__package__}.{module}"), function)(argument)


def _markup(pattern: str) -> Callable[[ModelFile], bool]:
    return lambda file: file.is_markup and bool(re.search(pattern, file.start))


def _in_a_line(pattern: str) -> Callable[[ModelFile], bool]:
    return lambda file: any(re.search(pattern, line) for line in file.first_lines)


def _is_maboss(file: ModelFile) -> bool:
    return file.extension == ".bnd" or bool(re.search(r"(?im)^[ \t]*node\s+\w+\s*\{", file.start))


# The first that recognises a file reads it. The content decides, helped by the extension.
FORMATS = (
    ModelFormat("other tools", refusals.is_other_tools, refusals.refuse_other_tools),
    ModelFormat("ginsim", _markup(r"<(?:!DOCTYPE\s+)?gxl\b"), _late("ginsim", "read"), (".ginml", ".zginml")),
    ModelFormat(
        "sbml",
        _markup(r"<(?:\w+:)?sbml\b|<!ENTITY"),
        _late("sbml", "read"),
        (".sbml", ".xml"),
        _late("sbml_writer", "write"),
    ),
    ModelFormat("other markup", lambda file: file.is_markup, refusals.refuse_markup),
    ModelFormat(
        "maboss", _is_maboss, _late("maboss", "read"), (".bnd",), companions=_late("maboss", "companions")
    ),
    ModelFormat("yaml", spec.recognises, spec.read, (".yaml", ".yml"), spec.write, spec.companions),
    ModelFormat("bnet", bnet.has_header, bnet.read, (".bnet", ".bn"), bnet.write),
    ModelFormat("cnet", _in_a_line(r"^\.v\s+\d+$"), _late("cnet", "read"), (".cnet",)),
    ModelFormat(
        "matrix", _late("matrices", "recognises"), _late("matrices", "read"), write=_late("matrices", "write")
    ),
    ModelFormat("results", refusals.is_results_table, refusals.refuse_results_table),
    ModelFormat("aeon", _late("aeon", "recognises"), _late("aeon", "read"), (".aeon",)),
    ModelFormat(
        "equations",
        _late("equations", "recognises"),
        _late("equations", "read"),
        (".booleannet", ".rules", ".txt"),
    ),
    ModelFormat("wiring", refusals.is_wiring, refusals.refuse_wiring),
    ModelFormat("bnet without a header", lambda file: True, bnet.read),
)
MODEL_EXTENSIONS = tuple(extension for form in FORMATS for extension in form.extensions)
WRITTEN_FORMATS = {"bnet": ".bnet", "yaml": ".yaml", "json": ".json", "sbml": ".sbml", "matrix": ".txt"}
"""JSON is the spec as a record of results, and so a view writes it."""
WRITERS = {form.name: form.write for form in FORMATS if form.write}


def read_model(
    path: str, fetch: source.Fetch = source.fetch, within: tuple[str, ...] = (), config: str | None = None
) -> Problem:
    """`fetch` gives the bytes of this file and of any that it names. `within` are the specs so far."""
    if len(within) > MAX_CHAINED_SPECS or os.path.normpath(path) in map(os.path.normpath, within):
        raise Error("specs name each other as their model, without end", path)
    text, warnings = source.decode(fetch(path), path)
    file = ModelFile(
        path, text, lambda other: read_model(other, fetch, (*within, path), config), fetch, config
    )
    try:
        with concerning(path):
            form = _format_of(file)
            problem = form.read(file)
            if config and not within and not form.companions(file):
                warnings.append(located("--cfg has no effect: this is no MaBoSS model", path))
    except Error as error:
        if error.path == path and error.line and not error.excerpt:
            line = next(islice(re.finditer(".*\n?", text), error.line - 1, None), None)
            error.excerpt = line and line[0][:_EXCERPT_LENGTH].strip()
        raise
    return replace(problem, warnings=(*warnings, *problem.warnings))


def write_model(problem: Problem, form: str) -> str:
    return WRITERS[form](problem)


def gather(path: str, config: str | None = None) -> dict[str, bytes | Error]:
    """Fetch all that `read_model` would, for a worker that cannot see these files."""
    files: dict[str, bytes | Error] = {}
    names = [path]
    for name in names:
        if name in files or len(files) > MAX_CHAINED_SPECS:
            continue
        try:
            files[name] = data = source.fetch(name)
            file = ModelFile(name, source.decode(data, name)[0], read_model, source.fetch, config)
            names += _format_of(file).companions(file)
        except Error as error:
            files.setdefault(name, error)
    return files


def _format_of(file: ModelFile) -> ModelFormat:
    return next(form for form in FORMATS if form.recognises(file))
