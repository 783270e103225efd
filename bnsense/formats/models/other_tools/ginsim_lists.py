"""What the lists in a GINsim project have in common: their XML, and names that need not be distinct."""

from __future__ import annotations

from itertools import chain, count
from typing import Any

from bnsense.errors import Error, safe
from bnsense.formats.models.refusals import entities_refused


def tree_of(data: bytes, path: str, member: str, content: str) -> Any:
    """Read the XML without its namespaces, which GINsim uses here and does not declare."""
    from xml.etree.ElementTree import TreeBuilder
    from xml.parsers import expat

    def refuse_entity(*_: object) -> None:
        raise entities_refused(f"{path}/GINsim-data/{member}", parser.CurrentLineNumber)

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as fault:
        raise Error(f"its list of {content} is not valid XML: {fault}", path) from None
    return builder.close()


def distinct_name(element: Any, taken: set[str]) -> str:
    """Return an element's name, with a number if that is `taken` in any letter case, and take it."""
    given = safe(element.get("name", "").strip()) or "unnamed"
    spellings = chain([given], (f"{given} ({number})" for number in count(2)))
    name = next(spelling for spelling in spellings if spelling.casefold() not in taken)
    taken.add(name.casefold())
    return name
