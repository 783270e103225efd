"""Run the sample notebook, and save its outputs in it. `make pictures` does this."""

from __future__ import annotations

import re
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

SAMPLES = Path(__file__).parents[2] / "samples"
# Python prints a warning after the path of the cell's temporary file, and then repeats the cell's line.
_WARNING = re.compile(r"(?m)^\S+:\d+: (\w*Warning: .*\n)(  .*\n)?")


def run_and_save(path: Path) -> None:
    """Keep nothing of the machine: no path, no time and no version."""
    notebook = nbformat.read(path, as_version=4)
    metadata = dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
        NotebookClient(notebook, record_timing=False, resources={"metadata": {"path": folder}}).execute()
    notebook.metadata = metadata
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "stream":
                output.text = _WARNING.sub(r"\1", output.text)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    run_and_save(SAMPLES / "cell-fate.ipynb")
