"""The manual's examples run, and print what it says. In its output, `…` stands for any lines."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

import bnsense
import reference_pages
import site_sources
from published import t_helper_project
from support import ROOT, SAMPLES, from_text, needs_posix

PAGES = [
    *(ROOT / f"{name}.md" for name in ("README", "CONTRIBUTING", "CHANGELOG")),
    *sorted((ROOT / "docs").rglob("*.md")),
]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def output_of(command, folder):
    """Run a command as a user with bnsense on the PATH would. It must succeed, and warn of nothing."""
    outside_make = {
        name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))
    }
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=outside_make | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@needs_posix
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_commands(page, tmp_path):
    examples = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")))
    if page.name == "t-helper.md":
        shutil.copyfile(t_helper_project(), tmp_path / "157.zginml")
    elif examples[0][0] != "bnsense samples":
        shutil.copytree(SAMPLES, tmp_path / "samples")
    for command, shown in examples:
        printed = output_of(command, tmp_path)
        assert re.fullmatch("(?s:.*)".join(map(re.escape, re.split("…\n?", shown))), printed), printed


@needs_posix
@pytest.mark.slow
def test_the_examples_for_pipelines(tmp_path):
    page = ROOT / "docs" / "guides" / "pipelines.md"
    shutil.copytree(SAMPLES, tmp_path / "samples")
    (tmp_path / "records.py").write_text(blocks(page, "python")[0])
    assert "tcell.bnet 17\n" in output_of("python records.py", tmp_path)
    (tmp_path / "Makefile").write_text(blocks(page, "make")[0])
    assert output_of("make", tmp_path).count("bnsense ") == 6 and "bnsense " not in output_of(
        "make", tmp_path
    )
    assert (tmp_path / "panels" / "cell-fate.verified.txt").read_text().startswith("Proven.")


@pytest.mark.parametrize("name", reference_pages.PAGES)
def test_a_generated_page_is_up_to_date(name):
    written = (reference_pages.REFERENCE / name).read_text(encoding="utf-8")
    assert written == reference_pages.PAGES[name](), "run `make docs`"


def test_the_api_reference_has_every_public_name():
    page = (reference_pages.REFERENCE / "api.md").read_text(encoding="utf-8")
    assert {*re.findall(r"(?m)^::: bnsense\.(\w+)$", page), "__version__"} == set(bnsense.__all__)


def test_make_run_is_the_readmes_example():
    command = re.search(r"run:.*\n\t\$\(BIN\)/(.*)", (ROOT / "Makefile").read_text())[1]
    assert blocks(PAGES[0], "console")[0].startswith(f"$ {command}\n")


def rows_of(page):
    """The cells of each row of a page's tables."""
    rows = re.findall(r"(?m)^\| (.*) \|$", page.read_text(encoding="utf-8").replace("**", ""))
    return [[cell.strip() for cell in row.split("|")] for row in rows]


def test_the_readmes_figures_are_those_of_the_benchmarks():
    benchmarks = reference_pages.REFERENCE / "benchmarks.md"
    measured, text = rows_of(benchmarks), " ".join(benchmarks.read_text(encoding="utf-8").split())
    section = re.search(r"(?s)## How well it does(.*?)\n## ", PAGES[0].read_text(encoding="utf-8"))[1]

    def row_starting(*cells):
        return next(row for row in measured if row[: len(cells)] == list(cells))

    setting = r"set of (\d+) Boolean models", r"Each search has (\d+) s", r"with (\d+) cores"
    expected = [re.search(pattern, text)[1] for pattern in setting]
    for goal in re.findall(r"(?m)^\| .*\((`\w+`)\)", section):
        expected += row_starting(f"`exact`, {goal}")[2:4]
    _, _, classify, _, _, trained = row_starting("Mean", "")
    expected += [f"{share}%" for share in (*classify.split(" / "), trained.split(" / ")[0])]
    assert re.findall(r"\d+%?", section) == expected


def test_on_the_site_each_command_keeps_its_words_and_fits_its_block():
    commands = [each for page in PAGES for each in re.findall(r"(?m)^\$ .*", page.read_text("utf-8"))]
    for command in commands:
        broken = site_sources.for_the_site(command)
        assert shlex.split(broken.replace("\\\n", "")) == shlex.split(command)
        assert all(len(line) <= 80 or " --" not in line[4:] for line in broken.splitlines())
    assert max(map(len, commands)) > 160


def test_every_picture_is_shown_on_some_page():
    shown = {name for page in PAGES for name in re.findall(r"pictures/([\w.-]+)\)", page.read_text("utf-8"))}
    assert shown == {path.name for path in (ROOT / "docs" / "pictures").iterdir()}


def test_the_notebook_is_saved_with_its_outputs_and_no_path():
    text = (SAMPLES / "cell-fate.ipynb").read_text(encoding="utf-8")
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1)), (
        "run `make pictures`"
    )
    assert "image/png" in text and "text/html" in text and not re.search(r"\.py:\d|ipykernel_", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    without_code = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for match in re.finditer(r'\]\(([^)#]+)|src="(.*?)"', without_code):
        assert (page.parent / (match[1] or match[2])).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_modules_that_a_page_names_exist(page):
    names = re.findall(r"`((?:\w+/)+(?:\w+\.py)?)`", page.read_text(encoding="utf-8"))
    assert [
        name for name in names if not any((top / name).exists() for top in (ROOT, ROOT / "bnsense"))
    ] == []


def test_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile("docs/guides/python.md", module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


# The examples of the public functions in api/ run in tests/api/test_docstrings.py.
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "bnsense").rglob("*.py"))
    if ">>>" in path.read_text(encoding="utf-8") and path.parent.name != "api"
]


@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_the_examples_in_a_module(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testmod(import_module(name))
    assert result.attempted and not result.failed


def test_the_example_spec_and_readings_are_read(tmp_path):
    models, tables = (reference_pages.REFERENCE / name for name in ("models.md", "tables.md"))
    assert from_text(blocks(models, "yaml")[0], "spec.yaml").nodes == ("A", "B", "C")
    (tmp_path / "readings.csv").write_text(blocks(tables, "csv")[0])
    network = bnsense.load(SAMPLES / "tcell.bnet", observe="PAGCsk,ZAP70")
    assert len(bnsense.reconstruct(network, tmp_path / "readings.csv").run) == 4
