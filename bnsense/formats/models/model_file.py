"""A model file, as the reader of each format gets it."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bnsense.formats.models.rules.statements import content_lines
from bnsense.network.problem import Problem

# What stands this far into a file is enough to know its format.
_START_CHARACTERS, _START_LINES, _START_OF_A_LINE = 20_000, 20, 1000


@dataclass(frozen=True)
class ModelFile:
    """A file's text, and the way to the files that it names.

    `load` reads another model that this one names, and `fetch` any other file. `configs` are those of --cfg.
    If the text is one sheet, `workbook` has them all. For a GINsim project, it is the whole archive.
    """

    path: str
    text: str
    load: Callable[[str], Problem]
    fetch: Callable[[str], bytes]
    configs: Sequence[str] = ()
    workbook: bytes | None = None

    @cached_property
    def extension(self) -> str:
        """The extension in lower case, without any `.gz` after it."""
        return os.path.splitext(self.path.lower().removesuffix(".gz"))[1]

    @cached_property
    def start(self) -> str:
        """As much of the text as is needed to recognise its format."""
        return self.text[:_START_CHARACTERS].lstrip()

    @cached_property
    def first_lines(self) -> list[str]:
        """The starts of the first lines that say something."""
        lines = islice(content_lines(self.text, self.path), _START_LINES)
        return [line[:_START_OF_A_LINE].strip() for _, line in lines]

    @cached_property
    def is_markup(self) -> bool:
        """Whether the text starts like XML or HTML."""
        return bool(re.match(r"<(?:[?!]|[\w:]+(?:\s+[\w:]+=|>\s*(?:<|$)|/>))", self.start, re.MULTILINE))
