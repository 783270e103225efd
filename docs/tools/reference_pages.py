"""Write the pages that are generated: the options from their declarations, and the JSON from its schema.

`make docs` runs this. The pages are committed, so that they can be read without building the site.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import click

from bnsense.cli.flags import Flags
from bnsense.cli.main import COMMANDS, commands

REFERENCE = Path(__file__).parents[1] / "reference"
_NOTICE = "<!-- `make docs` writes this page from {}. Make any change there. -->"
_OPTIONS = """# Options

This page has the same texts as `bnsense COMMAND --help`. [Commands](commands.md) describes what each
command does.

A choice may be written in any letter case. An option that takes a list, such as `--observe A,B`, may be
repeated. Wherever you name a node, you may leave out the `v_` that the Biodivine collection puts before
its names."""
_JSON = """# JSON

With `--format json`, bnsense writes one record on each line. [schema.json](../../bnsense/schema.json) is
the JSON Schema of these records, in draft 2020-12, and is installed with the package. The [guide to
pipelines](../guides/pipelines.md#read-and-validate-json) shows how to use it.

A later release may add fields, but it keeps those that are here. A field in italics is not in every
record."""


def options_page() -> str:
    """Return the usage of each command, and each option once, under the headings of the help."""
    context = click.Context(commands, info_name="bnsense")
    usages = ["| Usage | What it does |", "|---|---|"]
    takers: dict[str | None, dict[tuple[str, str], list[str]]] = {}
    for name in COMMANDS:
        command = commands.get_command(context, name)
        assert command
        own = click.Context(command, context, name)
        arguments = " ".join(command.collect_usage_pieces(own)[1:])
        usages.append(f"| `bnsense {name} {arguments}` | {command.get_short_help_str(limit=1000)} |")
        for option in command.params:
            if isinstance(option, click.Option) and (record := option.get_help_record(own)):
                takers.setdefault(option.name, {}).setdefault((record[0], option.help or ""), []).append(name)
    sections: dict[str, list[str]] = {}
    for flag in Flags.declared():
        for (spelling, sentences), names in takers.get(flag.name, {}).items():
            entry = f"- **`{spelling}`**<br>{_with_flags_as_code(sentences)}<br>{_taken_by(names)}"
            sections.setdefault(flag.heading or "Other options", []).append(entry)
    parts = [f"## {heading}\n\n" + "\n".join(entries) for heading, entries in sections.items()]
    return "\n\n".join([_NOTICE.format("bnsense/cli/flags.py"), _OPTIONS, "\n".join(usages), *parts]) + "\n"


def _with_flags_as_code(sentences: str) -> str:
    return re.sub(r"(?<![\w`-])--?[a-z][a-z-]*", r"`\g<0>`", sentences)


def _taken_by(names: list[str]) -> str:
    others = [name for name in COMMANDS if name not in names]
    if len(others) > 2:
        return f"*For {', '.join(names)}.*"
    return f"*For every command{' but ' if others else ''}{' and '.join(others)}.*"


def json_page() -> str:
    """Return a table of fields for each record, and for each part of one."""
    definitions = json.loads(files("bnsense").joinpath("schema.json").read_bytes())["$defs"]
    parts = [part for definition in definitions.values() for part in _section(definition, definitions)]
    return "\n\n".join([_NOTICE.format("bnsense/schema.json"), _JSON, *parts]) + "\n"


def _section(definition: Mapping[str, Any], definitions: Mapping[str, Any]) -> Iterator[str]:
    def links(part: object) -> list[str]:
        titles = (definitions[name]["title"] for name in re.findall(r"#/\$defs/(\w+)", json.dumps(part)))
        return [f"[{title}](#{title.lower().replace(' ', '-')})" for title in titles]

    yield f"## {definition['title']}"
    shared = " and ".join(", ".join(links(definition.get("allOf"))).rsplit(", ", 1))
    yield definition["description"] + (f" It also has the fields of {shared}." if shared else "")
    rows = ["| Field | Meaning |", "|---|---|"]
    for name, field in definition.get("properties", {}).items():
        title = f"`{name}`" if name in definition.get("required", ()) else f"*`{name}`*"
        choices = ", ".join(f"`{choice}`" for choice in field.get("enum", ()))
        more = [
            *([f"It is one of {choices}."] if choices else []),
            *(f"See {link}." for link in links(field)),
        ]
        rows.append(f"| {title} | {' '.join([field['description'], *more])} |")
    if "properties" in definition:
        yield "\n".join(rows)


PAGES = {"options.md": options_page, "json.md": json_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        (REFERENCE / file_name).write_text(page(), encoding="utf-8", newline="\n")
