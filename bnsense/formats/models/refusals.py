"""Files that people give in place of a model, refused by name."""

from __future__ import annotations

import re
from typing import NamedTuple, NoReturn

from bnsense.errors import Error
from bnsense.formats.models.model_file import ModelFile
from bnsense.messages import Message, Option, Wording


class _OtherFormat(NamedTuple):
    """Another tool's file. A pattern gives it away, or for plain text its extension."""

    name: str
    pattern: str
    extension: str | None = None
    hint: str = "export it as SBML-qual, or convert it with bioLQM or AEON"


_OTHER_XML_OR_JSON = (
    _OtherFormat(
        "a BioModelAnalyzer model", r'(?i)"RangeFrom"\s*:|<AnalysisInput\b|BioCheckVersion|<RangeFrom>'
    ),
    _OtherFormat("a Petri net in PNML", r"<pnml\b"),
    _OtherFormat("a GraphML wiring with no rules", r"<graphml\b"),
    _OtherFormat("a KEGG pathway with no rules", r"<!DOCTYPE pathway\b"),
    _OtherFormat("a CellML model", r"cellml\.org/cellml/"),
)
_BOOLSIM = _OtherFormat(
    "a BoolSim or GenYsis network",
    r"(?m)^[ \t]*(?=\^|\w+[ \t]*[&^])[\w^][\w \t&^]*-[>|][ \t]*\w+[ \t]*$",
    ".boolsim",
)
_OTHER_TEXTS = (
    _OtherFormat(
        "a PopMaBoSS model of a population",
        r"(?im)^[ \t]*(?:division|death)\s*\{\s*(?:rate\b|\w+\.daughter)",
        ".pbnd",
        "for the network of one cell, save it as .bnd without its Division and Death blocks",
    ),
    _OtherFormat(
        "a MaBoSS configuration with no rules",
        r"(?m)^[ \t]*(?:\$\w+[ \t]*=(?!=)[^$\n]*;[ \t]*(?://.*)?$|(?:time_tick|\S+\.istate)[ \t]*=)",
        ".cfg",
        Message("give the .bnd as the model, and this with ", Option("cfg")),
    ),
    _OtherFormat(
        "a RE:IN model with its rules left open",
        r"(?m)^directive +\w+ +\w+;|^[ \t]*\w+[ \t]+\w+[ \t]+(?:positive|negative)(?:[ \t]+optional)?[ \t]*;",
        ".rein",
        "choose one of its networks, and write its rules, such as `A, B & !C`",
    ),
    _BOOLSIM,
)
# PopMaBoSS puts its own blocks after those of the nodes.
_END_CHARACTERS = 20_000
_ARROW = r"\w+\s*-[>|]\s*\w+"
_OUR_TABLE = (
    r"(?m)^ *[─━┏┌╭]{3}|^sensor,expression,|^model,(?:nodes|goal),"
    r"|^(?:Add|Measure|No) (?!\s*,).*(?:sensor|marker|candidate)"
)
_VERB = r"(?:activat|inhibit|repress|regulat|stimulat|interact|promot)\w*"
_SIF_LINE = rf"(?i)\S*[^\s,]\s+(?:{_VERB}|pp|pd|[-+]1?|-+[>|]|→|⊣)\s+\S+"
_EDGE_HEADER = r"(?i)\W*(?:source|from|regulator)\W+(?:\w+\W+)?(?:target|to)\b.*"


def entities_refused(path: str, line: int) -> Error:
    """Return the error for an XML file that declares entities."""
    cause = "XML entities are refused: they can expand past any limit, or name other files"
    return Error(cause, path, line, "delete the DOCTYPE, which the model does not need")


def is_other_tools(file: ModelFile) -> bool:
    """Say whether a file has the format of a tool whose files are not read."""
    return _other_tool(file) is not None


def refuse_other_tools(file: ModelFile) -> NoReturn:
    """Refuse a file of another tool, and name that tool."""
    other = _other_tool(file)
    assert other, "the registry calls this only for a file that is_other_tools"
    raise Error(f"this is {other.name}, which bnsense does not read", file.path, hint=other.hint)


def _other_tool(file: ModelFile) -> _OtherFormat | None:
    if file.is_markup or file.start.startswith("{"):
        return next((each for each in _OTHER_XML_OR_JSON if re.search(each.pattern, file.start)), None)
    # `.net` is BoolNet's too, so there the content must agree.
    if file.extension == ".net" and all(re.fullmatch(_ARROW, line) for line in file.first_lines):
        return _BOOLSIM
    if file.extension in (".bnet", ".yaml"):
        return None
    text = f"{file.start}\n{file.text[-_END_CHARACTERS:]}"
    for each in _OTHER_TEXTS:
        if file.extension == each.extension or re.search(each.pattern, text):
            return each
    return None


def refuse_markup(file: ModelFile) -> NoReturn:
    """Refuse a web page, or XML that is no model."""
    if re.search(r"<!doctype html|<(?:html|head|body)\b", file.start, re.IGNORECASE):
        hint = "download the raw file that the page links to"
        raise Error("this is an HTML page, not a model", file.path, hint=hint)
    raise Error("this XML is neither SBML nor GINsim's", file.path, hint="export the model as SBML-qual")


def is_results_table(file: ModelFile) -> bool:
    """Say whether a file is a table that one of our own commands has printed."""
    return bool(re.search(_OUR_TABLE, file.start))


def refuse_results_table(file: ModelFile) -> NoReturn:
    """Refuse a table of results that was given in place of a model."""
    raise Error(
        "this is a table of results, not a model",
        file.path,
        1,
        Message("write the design with ", Wording("--format bnet", "save(), as .bnet")),
    )


def is_wiring(file: ModelFile) -> bool:
    """Say whether a file lists edges, and has no rules."""
    lines = file.first_lines
    if file.extension == ".sif" or (lines and re.fullmatch(_EDGE_HEADER, lines[0])):
        return True
    return bool(lines) and all(re.fullmatch(_SIF_LINE, line) for line in lines)


def refuse_wiring(file: ModelFile) -> NoReturn:
    """Refuse a list of edges that was given in place of a model."""
    raise Error(
        "this is a wiring with no rules", file.path, hint="give each node a rule, such as `A, B & !C`"
    )
