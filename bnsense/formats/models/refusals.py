"""Files that people give in place of a model, refused by name."""

from __future__ import annotations

import re
from typing import NoReturn

from bnsense.errors import Error
from bnsense.formats.models.model_file import ModelFile

_OTHER_TOOLS = {
    "a BioModelAnalyzer model": r'(?i)"RangeFrom"\s*:|<AnalysisInput\b|BioCheckVersion|<RangeFrom>',
    "a Petri net in PNML": r"<pnml\b",
    "a GraphML wiring with no rules": r"<graphml\b",
    "a KEGG pathway with no rules": r"<!DOCTYPE pathway\b",
    "a CellML model": r"cellml\.org/cellml/",
}
_BOOLSIM = "a BoolSim or GenYsis network"
_OTHER_TEXTS = {
    "a PopMaBoSS model of a population": (
        ".pbnd",
        r"(?im)^[ \t]*(?:division|death)\s*\{\s*(?:rate\b|\w+\.daughter)",
    ),
    "a RE:IN model, whose rules are left open": (
        ".rein",
        r"(?m)^directive +\w+ +\w+;|^[ \t]*\w+[ \t]+\w+[ \t]+(?:positive|negative)(?:[ \t]+optional)?[ \t]*;",
    ),
    _BOOLSIM: (".boolsim", r"(?m)^[ \t]*(?=\w*[ \t]*[&^])[\w^][\w \t&^]*-[>|][ \t]*\w+[ \t]*$"),
}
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
    hint = "export it as SBML-qual, or convert it with bioLQM or AEON"
    if "PopMaBoSS" in str(_other_tool(file)):
        hint = "for the network of one cell, save it as .bnd without its Division and Death blocks"
    raise Error(f"this is {_other_tool(file)}, which bnsense does not read", file.path, hint=hint)


def _other_tool(file: ModelFile) -> str | None:
    if file.is_markup or file.start.startswith("{"):
        return next((name for name, pattern in _OTHER_TOOLS.items() if re.search(pattern, file.start)), None)
    text = f"{file.start}\n{file.text[-_END_CHARACTERS:]}"
    for name, (extension, pattern) in _OTHER_TEXTS.items():
        if file.extension == extension or re.search(pattern, text):
            return name
    # `.net` is BoolNet's too, so there the content must agree.
    is_boolsim = file.extension == ".net" and all(re.fullmatch(_ARROW, line) for line in file.first_lines)
    return _BOOLSIM if is_boolsim else None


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
