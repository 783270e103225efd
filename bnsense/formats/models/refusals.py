"""Files that people give in place of a model, refused by name."""

from __future__ import annotations

import re
from typing import NamedTuple, NoReturn

from bnsense.errors import Error
from bnsense.formats.models.model_file import ModelFile

_OTHER_TOOLS = {
    "a BioModelAnalyzer model": r'(?i)"RangeFrom"\s*:|<AnalysisInput\b|BioCheckVersion|<RangeFrom>',
    "a Petri net in PNML": r"<pnml\b",
    "a GraphML wiring with no rules": r"<graphml\b",
    "a KEGG pathway with no rules": r"<!DOCTYPE pathway\b",
    "a CellML model": r"cellml\.org/cellml/",
}
_CONVERT = "export it as SBML-qual, or convert it with bioLQM or AEON"


class _Text(NamedTuple):
    """Another tool's text, which is known by its extension or by a pattern."""

    name: str
    extension: str
    pattern: str
    hint: str = _CONVERT


_BOOLSIM = _Text(
    "a BoolSim or GenYsis network",
    ".boolsim",
    r"(?m)^[ \t]*(?=\^|\w+[ \t]*[&^])[\w^][\w \t&^]*-[>|][ \t]*\w+[ \t]*$",
)
_OTHER_TEXTS = (
    _Text(
        "a PopMaBoSS model of a population",
        ".pbnd",
        r"(?im)^[ \t]*(?:division|death)\s*\{\s*(?:rate\b|\w+\.daughter)",
        "for the network of one cell, save it as .bnd without its Division and Death blocks",
    ),
    _Text(
        "a MaBoSS configuration with no rules",
        ".cfg",
        r"(?m)^[ \t]*(?:\$\w+[ \t]*=(?!=)[^$\n]*;[ \t]*(?://.*)?$|(?:time_tick|\S+\.istate)[ \t]*=)",
        "give the .bnd as the model, and this with --cfg",
    ),
    _Text(
        "a RE:IN model with its rules left open",
        ".rein",
        r"(?m)^directive +\w+ +\w+;|^[ \t]*\w+[ \t]+\w+[ \t]+(?:positive|negative)(?:[ \t]+optional)?[ \t]*;",
        "choose one of its networks, and write its rules, such as `A, B & !C`",
    ),
    _BOOLSIM,
)
# PopMaBoSS puts its own blocks after those of the nodes.
_END_CHARACTERS = 20_000
_ARROW = r"\w+\s*-[>|]\s*\w+"
_OUR_TABLE = r"(?m)^ *[─━┏┌╭]{3}|^sensor,expression,|^model,(?:nodes|goal),|^(?:Add|No) .*sensor"
_VERB = r"(?:activat|inhibit|repress|regulat|stimulat|interact|promot)\w*"
_SIF_LINE = rf"(?i)\S+\s+(?:{_VERB}|pp|pd|[-+]1?|-+[>|]|→|⊣)\s+\S+"
_EDGE_HEADER = r"(?i)\W*(?:source|from|regulator)\W+(?:\w+\W+)?(?:target|to)\b.*"


def entities_refused(path: str, line: int) -> Error:
    cause = "XML entities are refused: they can expand past any limit, or name other files"
    return Error(cause, path, line, "delete the DOCTYPE, which the model does not need")


def is_other_tools(file: ModelFile) -> bool:
    return _other_tool(file) is not None


def refuse_other_tools(file: ModelFile) -> NoReturn:
    name, hint = _other_tool(file) or ("", "")
    raise Error(f"this is {name}, which bnsense does not read", file.path, hint=hint)


def _other_tool(file: ModelFile) -> tuple[str, str] | None:
    """Return what the file is, and what to do."""
    if file.is_markup or file.start.startswith("{"):
        names = (name for name, pattern in _OTHER_TOOLS.items() if re.search(pattern, file.start))
        return next(((name, _CONVERT) for name in names), None)
    # `.net` is BoolNet's too, so there the content must agree.
    if file.extension == ".net" and all(re.fullmatch(_ARROW, line) for line in file.first_lines):
        return _BOOLSIM.name, _BOOLSIM.hint
    if file.extension in (".bnet", ".yaml"):
        return None
    text = f"{file.start}\n{file.text[-_END_CHARACTERS:]}"
    found = (
        each for each in _OTHER_TEXTS if file.extension == each.extension or re.search(each.pattern, text)
    )
    return next(((each.name, each.hint) for each in found), None)


def refuse_markup(file: ModelFile) -> NoReturn:
    if re.search(r"<!doctype html|<(?:html|head|body)\b", file.start, re.IGNORECASE):
        hint = "download the raw file that the page links to"
        raise Error("this is an HTML page, not a model", file.path, hint=hint)
    raise Error("this XML is neither SBML nor GINsim's", file.path, hint="export the model as SBML-qual")


def is_results_table(file: ModelFile) -> bool:
    return bool(re.search(_OUR_TABLE, file.start))


def refuse_results_table(file: ModelFile) -> NoReturn:
    raise Error(
        "this is a table of results, not a model", file.path, 1, "write the design with --format bnet"
    )


def is_wiring(file: ModelFile) -> bool:
    lines = file.first_lines
    if file.extension == ".sif" or (lines and re.fullmatch(_EDGE_HEADER, lines[0])):
        return True
    return bool(lines) and all(re.fullmatch(_SIF_LINE, line) for line in lines)


def refuse_wiring(file: ModelFile) -> NoReturn:
    raise Error(
        "this is a wiring with no rules", file.path, hint="give each node a rule, such as `A, B & !C`"
    )
