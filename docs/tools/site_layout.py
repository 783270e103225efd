"""An MkDocs hook that gives the site the layout of the repository, so that each link works in both."""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
# The pages, and each file that one of them links to.
_PUBLISHED = (
    "docs/**/*.md",
    "docs/pictures/*",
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


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Keep the theme's files, and put every other file at its path in the repository."""
    of_the_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = sorted(path for pattern in _PUBLISHED for path in ROOT.glob(pattern))
    own = [
        File(path.relative_to(ROOT).as_posix(), str(ROOT), config.site_dir, config.use_directory_urls)
        for path in paths
    ]
    return Files([*of_the_theme, *own])


def on_page_content(html: str, **_: object) -> str:
    """In a table, GitHub needs a backslash before a bar, even in code. MkDocs would show that backslash."""
    return re.sub(r"(?s)<table>.*?</table>", lambda table: table[0].replace("\\|", "|"), html)
