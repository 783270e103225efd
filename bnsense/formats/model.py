"""Read or write a model in any format. On reading, the content decides which, helped by the extension."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from itertools import islice

from bnsense.errors import Error, concerning
from bnsense.formats import aeon, bnet, boolnet, equations, source
from bnsense.formats.lines import content_lines
from bnsense.network.network import Network

MAX_CHAINED_SPECS = 10
_SPEC_KEY = re.compile(r"""^ *["']?(?:rules|model)["']?[ \t]*:""", re.MULTILINE)
_OUR_TABLE = re.compile(
    r"^ *[─━┏┌╭]{3}|^sensor,expression,|^model,(?:nodes|goal),|^(?:Add|No) .*sensor", re.MULTILINE
)
_SIF_LINE = re.compile(
    r"\S+\s+(?:(?:activat|inhibit|repress|regulat|stimulat|interact|promot)\w*|pp|pd|[-+]1?|-+[>|]|→|⊣)\s+\S+",
    re.IGNORECASE,
)
_EDGE_HEADER = re.compile(r"\W*(?:source|from|regulator)\W+(?:\w+\W+)?(?:target|to)\b.*", re.IGNORECASE)


def read_model(path: str, fetch: source.Fetch = source.fetch, within: tuple[str, ...] = ()) -> Network:
    """`fetch` gives the bytes of this file and of any that it names. `within` are the specs so far."""
    if len(within) > MAX_CHAINED_SPECS or os.path.normpath(path) in map(os.path.normpath, within):
        raise Error("specs name each other as their model, without end", path)
    text, warnings = source.decode(fetch(path), path)
    try:
        with concerning(path):
            kind = format_of(text, path)
            if kind == "spec":
                from bnsense.formats import spec  # PyYAML is slow to import.

                network = spec.read(text, path, lambda model: read_model(model, fetch, (*within, path)))
            elif kind == "sbml":
                from bnsense.formats import sbml

                network = sbml.read(text, path)
            else:
                network = {"aeon": aeon, "bnet": bnet, "equations": equations}[kind].read(text, path)
    except Error as error:
        if error.path == path and error.line and not error.excerpt:
            line = next(islice(re.finditer(".*\n?", text), error.line - 1, None), None)
            error.excerpt = line and line[0][:200].strip()
        raise
    return replace(network, warnings=(*warnings, *network.warnings))


def gather(path: str) -> dict[str, bytes | Error]:
    """Fetch all that `read_model` would, for a worker that cannot see these files."""
    files: dict[str, bytes | Error] = {}
    name: str | None = path
    while name is not None and name not in files and len(files) <= MAX_CHAINED_SPECS:
        try:
            files[name] = data = source.fetch(name)
            text = source.decode(data, name)[0]
            if format_of(text, name) != "spec":
                break
            from bnsense.formats import spec

            name = spec.model_named_by(text, name)
        except Error as error:
            files.setdefault(name or path, error)
    return files


def write_model(network: Network, form: str) -> str:
    if form == "yaml":
        from bnsense.formats import spec

        return spec.write(network)
    if form == "sbml":
        from bnsense.formats import sbml_writer

        return sbml_writer.write(network)
    return bnet.write(network)


def format_of(text: str, path: str) -> str:
    start = text[:20_000].lstrip()
    extension = os.path.splitext(path.lower().removesuffix(".gz"))[1]
    if re.match(r"<(?:[?!]|[\w:]+(?:\s+[\w:]+=|>\s*(?:<|$)|/>))", start, re.MULTILINE):
        return _markup(start, path)
    if start.startswith("{") or extension in (".yaml", ".yml", ".json") or _SPEC_KEY.search(text):
        return "spec"
    if boolnet.find_header(text, path):
        return "bnet"
    if _OUR_TABLE.search(start):
        raise Error("this is a table of results, not a model", path, 1, "write the design with --format bnet")
    lines = [line[:1000].strip() for _, line in islice(content_lines(text, path), 20)]
    if extension == ".aeon" or any(line.startswith("$") or aeon.REGULATION.fullmatch(line) for line in lines):
        return "aeon"
    if any(re.match(r"[^,;=]+=(?!>)", line) for line in lines):
        return "equations"
    if extension == ".sif" or (
        lines and (_EDGE_HEADER.fullmatch(lines[0]) or all(map(_SIF_LINE.fullmatch, lines)))
    ):
        raise Error("this is a wiring with no rules", path, hint="give each node a rule, such as `A, B & !C`")
    return "bnet"


def _markup(start: str, path: str) -> str:
    if re.search(r"<(?:\w+:)?sbml\b", start) or "<!ENTITY" in start:
        return "sbml"
    if re.search(r"<!doctype html|<(?:html|head|body)\b", start, re.IGNORECASE):
        raise Error(
            "this is an HTML page, not a model", path, hint="download the raw file that the page links to"
        )
    raise Error("this XML is not SBML", path, hint="export the model as SBML-qual")
