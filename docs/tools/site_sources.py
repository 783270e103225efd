"""Gather what the site is built from, in the layout of the repository, so that each link works in both.

`make docs` runs this before Zensical, which takes one folder and has no hooks.
"""

from __future__ import annotations

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "build" / "manual"
NOTEBOOK = Path("samples", "cell-fate.ipynb")
# The pages, and each file that one of them links to.
_PUBLISHED = (
    "docs/**/*.md",
    "docs/pictures/*",
    "docs/tools/site.css",
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "CITATION.cff",
    "LICENSE",
    "bnsense/certificates/checker.py",
    "bnsense/schema.json",
    "samples/*.ipynb",
    "tests/reference/README.md",
)
# So many characters fit a block of code, beside the backslash that continues the line.
_COLUMNS = 76
_WORD_OF_A_SHELL = re.compile(r"""(?:'[^']*'|"[^"]*"|\S)+""")


def continued(command: str) -> str:
    """Break a long command before its options, as a shell allows. A browser would break it after `--`."""
    first, *words = _WORD_OF_A_SHELL.findall(command)
    pieces = [first]
    for word in words:
        if word.startswith(("-", "|", ">")):
            pieces.append(word)
        else:
            pieces[-1] += f" {word}"
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if len(f"{lines[-1]} {piece}") > _COLUMNS:
            lines.append(f"    {piece}")
        else:
            lines[-1] += f" {piece}"
    return " \\\n".join(lines)


def for_the_site(page: str) -> str:
    """Break the long commands, and link to the notebook's page in place of its file."""
    page = re.sub(r"(?m)^\$ .*", lambda command: continued(command[0]), page)
    page = page.replace(f"{NOTEBOOK.name})", f"{NOTEBOOK.stem}.md)")
    # In a table, GitHub needs a backslash before a bar, even in code. The site would show that backslash.
    return re.sub(r"(?m)^\|.*", lambda row: row[0].replace("\\|", "|"), page)


def write_the_notebook() -> None:
    """Write the notebook as a page, with the outputs that are saved in it."""
    from nbconvert import MarkdownExporter  # Only the site needs it, and the tests import this module.

    text, resources = MarkdownExporter().from_filename(str(ROOT / NOTEBOOK))
    page = SOURCES / NOTEBOOK.with_suffix(".md")
    page.write_text(f"{text}\n[Download this notebook]({NOTEBOOK.name})\n", encoding="utf-8")
    for name, picture in resources["outputs"].items():
        page.with_name(name).write_bytes(picture)


def gather() -> None:
    """Make the folder anew."""
    shutil.rmtree(SOURCES, ignore_errors=True)
    for path in (path for pattern in _PUBLISHED for path in ROOT.glob(pattern)):
        copy = SOURCES / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".md":
            copy.write_text(for_the_site(path.read_text(encoding="utf-8")), encoding="utf-8")
        else:
            shutil.copyfile(path, copy)
    write_the_notebook()


if __name__ == "__main__":
    gather()
