"""The table of model formats: how each is recognised, read and written."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from bnsense.errors import Error, errors_naming, located
from bnsense.formats.files import source
from bnsense.formats.models import refusals
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.native import bnet, spec
from bnsense.formats.models.native.settings import SAVED_FIELDS
from bnsense.formats.models.rules.statements import no_rules
from bnsense.messages import Message, Option, joined
from bnsense.network.coverage import FIELDS_OF_FORMAT_4, refuse_uncovered_fields
from bnsense.network.levels import bit_name_warnings
from bnsense.network.problem import Problem

MAX_CHAINED_SPECS = 10
IDLE_CONFIGS = Message(Option("cfg"), " has no effect on this model, which is not in MaBoSS format")
_MOST_COMPANIONS = 2
_EXCERPT_LENGTH = 200
# TabularQual keeps its rules in this sheet, wherever it stands.
_SHEET_OF_RULES = "Transitions"


class ModelFormat(NamedTuple):
    """One line of the table.

    `extensions` are those that count in a folder. A file is written with the first, or else as `.txt`.
    `companions` names the other files that one needs. `covers` has the fields of the model and the question
    that `write` knows about, and a problem with any other is refused.
    """

    name: str
    recognises: Callable[[ModelFile], bool]
    read: Callable[[ModelFile], Problem]
    extensions: tuple[str, ...] = ()
    write: Callable[[Problem], str] | None = None
    companions: Callable[[ModelFile], list[str]] = lambda file: []
    covers: frozenset[str] = FIELDS_OF_FORMAT_4


def _imported_lazily(dotted_name: str) -> Callable[[Any], Any]:
    """Stand for a function whose module is imported at the first call, since most runs meet one format."""
    module, _, function = dotted_name.rpartition(".")
    return lambda argument: getattr(import_module(f"{__package__}.{module}"), function)(argument)


def _markup(pattern: str) -> Callable[[ModelFile], bool]:
    return lambda file: file.is_markup and bool(re.search(pattern, file.start))


def _in_a_line(pattern: str) -> Callable[[ModelFile], bool]:
    return lambda file: any(re.search(pattern, line) for line in file.first_lines)


def _is_maboss(file: ModelFile) -> bool:
    return file.extension == ".bnd" or bool(re.search(r"(?im)^[ \t]*node\s+\w+\s*\{", file.start))


def _is_assa_pbn(file: ModelFile) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(?:nodeNames|endNode)[ \t]*(?://.*)?$", file.start))


def _is_tabular(file: ModelFile) -> bool:
    return bool(
        re.search(r"(?i)\btarget\b", file.start)
        and _imported_lazily("other_tools.tabularqual.recognises")(file)
    )


_is_ginsim, _is_sbml = _markup(r"<(?:!DOCTYPE\s+)?gxl\b"), _markup(r"<(?:\w+:)?sbml\b|<!ENTITY")

# The first that recognises a file reads it. The content decides, helped by the extension.
FORMATS = (
    ModelFormat("other tools", refusals.is_other_tools, refusals.refuse_other_tools),
    ModelFormat("ginsim", _is_ginsim, _imported_lazily("other_tools.ginsim.read"), (".ginml", ".zginml")),
    ModelFormat(
        "sbml",
        _is_sbml,
        _imported_lazily("sbml.reader.read"),
        (".sbml", ".xml"),
        _imported_lazily("sbml.writer.write"),
        covers=SAVED_FIELDS - {"choices", "delays"},
    ),
    ModelFormat("other markup", lambda file: file.is_markup, refusals.refuse_markup),
    ModelFormat("assa-pbn", _is_assa_pbn, _imported_lazily("other_tools.assa_pbn.read"), (".pbn",)),
    ModelFormat(
        "maboss",
        _is_maboss,
        _imported_lazily("other_tools.maboss.read"),
        (".bnd",),
        companions=_imported_lazily("other_tools.maboss.companions"),
    ),
    ModelFormat(
        "yaml", spec.recognises, spec.read, (".yaml", ".yml"), spec.write, spec.companions, SAVED_FIELDS
    ),
    ModelFormat(
        "tabularqual",
        _is_tabular,
        _imported_lazily("other_tools.tabularqual.read"),
        companions=_imported_lazily("other_tools.tabularqual.companions"),
    ),
    ModelFormat("bnet", bnet.has_header, bnet.read, (".bnet", ".bn"), bnet.write, covers=SAVED_FIELDS),
    ModelFormat("cnet", _in_a_line(r"^\.v\s+\d+$"), _imported_lazily("other_tools.cnet.read"), (".cnet",)),
    ModelFormat(
        "matrix",
        _imported_lazily("textbook.matrices.recognises"),
        _imported_lazily("textbook.matrices.read"),
        (),
        _imported_lazily("textbook.matrices.write"),
        covers=FIELDS_OF_FORMAT_4 | {"choices"},
    ),
    ModelFormat("results", refusals.is_results_table, refusals.refuse_results_table),
    ModelFormat(
        "aeon",
        _imported_lazily("other_tools.aeon.recognises"),
        _imported_lazily("other_tools.aeon.read"),
        (".aeon",),
    ),
    ModelFormat(
        "equations",
        _imported_lazily("textbook.equations.recognises"),
        _imported_lazily("textbook.equations.read"),
        (".booleannet", ".rules", ".txt"),
    ),
    ModelFormat("wiring", refusals.is_wiring, refusals.refuse_wiring),
    ModelFormat("bnet without a header", lambda file: True, bnet.read),
)
MODEL_EXTENSIONS = tuple(extension for form in FORMATS for extension in form.extensions)


def written_formats() -> dict[str, str]:
    """Map each format that can be written to its extension, with the default and the usual ones first.

    JSON is the spec as a record of results, and so a view writes it.
    """
    usual = {name: f".{name}" for name in ("bnet", "yaml", "json")}
    return usual | {form.name: next(iter(form.extensions), ".txt") for form in FORMATS if form.write}


def read_model(
    path: str, fetch: source.Fetch = source.fetch, within: tuple[str, ...] = (), configs: Sequence[str] = ()
) -> Problem:
    """Read a model in any format.

    `fetch` gives the bytes of this file and of any that it names. `within` are the specs so far.
    """
    if len(within) > MAX_CHAINED_SPECS or os.path.normpath(path) in map(os.path.normpath, within):
        raise Error("specs name each other as their model, without end", path)
    file, warnings = _opened(path, fetch, within, configs)
    try:
        with errors_naming(path):
            form = _format_of(file)
            problem = form.read(file)
            if not problem.model.rules:
                raise no_rules(path)
            if configs and not within and not (form.name in ("maboss", "yaml") and form.companions(file)):
                warnings.append(located(IDLE_CONFIGS, path))
    except Error as error:
        if error.path == path and error.line and not error.excerpt:
            line = next(islice(re.finditer(".*\n?", file.text), error.line - 1, None), None)
            error.excerpt = line and line[0][:_EXCERPT_LENGTH].strip()
        if file.workbook and warnings:
            # The wrong sheet, or a formula without a value, is then the likely cause.
            messages = (warning.removeprefix(located("", path)) for warning in warnings)
            error.cause = joined("; ", [error.cause, *messages])
        raise
    on_bits = () if within else bit_name_warnings(problem.model)
    return replace(problem, warnings=(*warnings, *problem.warnings, *on_bits), configs=tuple(configs))


def _opened(
    path: str, fetch: source.Fetch, within: tuple[str, ...], configs: Sequence[str]
) -> tuple[ModelFile, list[str]]:
    data = fetch(path)
    text, warnings = source.decode(data, path, _SHEET_OF_RULES)
    load = partial(read_model, fetch=fetch, within=(*within, path), configs=configs)
    return ModelFile(path, text, load, fetch, configs, source.zipped(data, path)), warnings


def write_model(problem: Problem, name: str) -> str:
    """Write a problem in the format of this name."""
    form = next(form for form in FORMATS if form.name == name)
    assert form.write
    refuse_uncovered_fields(problem, form.covers, f"the format {name}", hint="write .bnet or YAML")
    return form.write(problem)


def gather(path: str, configs: Sequence[str] = ()) -> dict[str, bytes | Error]:
    """Fetch all that `read_model` would, for a worker that cannot see these files."""
    files: dict[str, bytes | Error] = {}
    names = [path]
    for name in names:
        if name in files or len(files) > MAX_CHAINED_SPECS + _MOST_COMPANIONS + len(configs):
            continue
        try:
            files[name] = data = source.fetch(name)
            file, _ = _opened(name, {name: data}.__getitem__, (), configs)
            names += _format_of(file).companions(file)
        except Error as error:
            files.setdefault(name, error)
    return files


def _format_of(file: ModelFile) -> ModelFormat:
    return next(form for form in FORMATS if form.recognises(file))
