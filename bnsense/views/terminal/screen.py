"""Lay out text and tables with rich. Nothing passes through its markup, so users' text stays text."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bnsense.views.words import safe

# With its columns of numbers, the longest bar still fits 80 columns.
_BAR = 37
# After this many lines the answer has scrolled out of an ordinary terminal, and is said again.
_LONG = 32
_GUTTER = "   "


def bar(value: float, most: float) -> Text:
    return Text("█" * max(round(_BAR * value / most), value > 0), "cyan")


class Screen:
    def __init__(self, width: int = 80, colour: bool = False) -> None:
        self.width = width
        self._answer: tuple[str, str] | None = None
        self._text = io.StringIO()
        self._console = Console(
            file=self._text,
            width=width,
            height=25,
            color_system="standard" if colour else None,
            force_terminal=colour,
            force_jupyter=False,
            legacy_windows=False,
        )

    def say(self, text: str, style: str = "") -> None:
        self._console.print(Text(safe(text), style), overflow="fold")

    def answer(self, sentence: str, style: str = "") -> None:
        self._answer = sentence, f"bold {style}".strip()
        self.say(*self._answer)

    def row(self, text: Text) -> None:
        self._console.print(text, no_wrap=True)

    def heading(self, text: str) -> None:
        self.gap()
        self.say(text, "bold")

    def gap(self) -> None:
        self._text.write("\n")

    def flow(
        self, items: Iterable[str], joiner: str = ", ", lead: str = "  ", indent: str | None = None
    ) -> None:
        """Print a list, breaking lines between its items where they fit on one."""
        line, indent = lead, indent or " " * len(lead)
        for index, item in enumerate(map(safe, items)):
            line += joiner if index else ""
            if index and cell_len(line) + cell_len(item) + len(joiner) > self.width:
                self._line(line)
                line = indent
            line += item
        self._line(line)

    def _line(self, line: str) -> None:
        if cell_len(line) <= self.width:
            self._text.write(line + "\n")
        else:
            self.say(line)

    def listing(
        self, titles: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int] = ()
    ) -> None:
        """Print a table whose last column wraps between words, so that no name is broken."""
        lines = [list(map(safe, row)) for row in (titles, *rows)]
        widths = [max(map(cell_len, column)) for column in zip(*lines)]
        self.gap()
        for number, (*cells, last) in enumerate(lines):
            pads = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths))
            lead = "".join(
                (pad + cell if column in right else cell + pad) + _GUTTER
                for column, (cell, pad) in enumerate(zip(cells, pads))
            )
            if number:
                self.flow(last.split(" "), " ", lead, " " * min(cell_len(lead) + 2, self.width // 2))
            else:
                self.say(lead + last, "bold")
                self._line("─" * min(self.width, cell_len(lead) + widths[-1]))

    def table(
        self, titles: Sequence[str], rows: Iterable[Sequence[str | Text]], right: Sequence[int] = ()
    ) -> None:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for column, title in enumerate(titles):
            table.add_column(
                Text(safe(title)), overflow="fold", justify="right" if column in right else "left"
            )
        for row in rows:
            table.add_row(*(Text(safe(cell)) if isinstance(cell, str) else cell for cell in row))
        self.gap()
        self._console.print(table)

    def text(self) -> str:
        if self._answer and self._text.getvalue().count("\n") > _LONG:
            self.gap()
            self.say(*self._answer)
        return "".join(line.rstrip(" ") + "\n" for line in self._text.getvalue().split("\n")[:-1])
