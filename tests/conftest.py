import os
import re
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import integrations

pytest.register_assert_rewrite("listing", "schema", "sequences", "support")
# A quick run draws fewer cases for each property than a whole one.
FEW_EXAMPLES, ALL_EXAMPLES = 40, 200


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Run the slow tests too, and draw more cases.")


def pytest_configure(config):
    is_whole = config.getoption("--all")
    integrations.are_required = is_whole
    settings.register_profile(
        "seeded",
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=int(os.environ.get("EXAMPLES", ALL_EXAMPLES if is_whole else FEW_EXAMPLES)),
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--all"):
        pytest.skip("it is slow; `make test ALL=1` runs this too")


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture(autouse=True)
def stopped_clock(monkeypatch):
    """No search runs out of time on a slow machine. A timeout of 0 has still passed at once."""
    monkeypatch.setattr("bnsense.logic.solvers.budget.time", SimpleNamespace(monotonic=lambda: 0))


@pytest.fixture(scope="session", autouse=True)
def sbml_only_with_expat():
    """libsbml needs the system's expat. Without it, a test is skipped when it comes to read SBML."""
    with pytest.MonkeyPatch.context() as patch:
        try:
            import_module("libsbml")
        except ImportError as fault:
            if "expat" in str(fault):
                reader = "bnsense.formats.models.sbml.process.extract"
                patch.setattr(reader, lambda xml: pytest.skip("libsbml needs the system's expat"))
        yield


@pytest.fixture(scope="session", autouse=True)
def keywords_in_python():
    """No error or warning of a public function spells an option as a flag, but in what a user gave."""
    from bnsense.api import arguments

    def checking(message, unchecked=arguments.in_python):
        text = unchecked(message)
        assert not re.search(r"(?<![\w/-])--[a-z]|`bnsense ", re.sub(r'".*?"', "", text)), text
        return text

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arguments, "in_python", checking)
        yield


@pytest.fixture(scope="session", autouse=True)
def valid_json():
    """Validate each record that `to_dict` returns, and each that is written as text or as a file.

    What another process prints is validated by the test that reads it.
    """
    from bnsense.api import answers, certificates, models
    from bnsense.cli import jobs
    from bnsense.cli.batch import many
    from bnsense.cli.commands import certificates as verifying
    from schema import records_in, validated

    def validating(to_dict):
        return wraps(to_dict)(lambda answer: validated(to_dict(answer)))

    @contextmanager
    def writing(output, unchecked=jobs.writing):
        with unchecked(output) as write:

            def write_and_validate(content):
                pieces = [content] if isinstance(content, str | bytes) else list(content)
                write(pieces[0] if len(pieces) == 1 else pieces)
                records_in(content if isinstance(content, bytes) else "".join(pieces))

            yield write_and_validate

    @contextmanager
    def replacing(path, unchecked=models.replacing):
        with unchecked(path) as stream:
            yield stream
        if path.endswith(".json"):
            records_in(Path(path).read_bytes())

    with pytest.MonkeyPatch.context() as patch:
        for kind in (answers.Answer, certificates.Verification):
            patch.setattr(kind, "to_dict", validating(kind.to_dict))
        for module in (jobs, many, verifying):
            patch.setattr(module, "writing", writing)
        patch.setattr(models, "replacing", replacing)
        yield


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time at which they were packed, and every worker must collect the same ids."""
    return argname if isinstance(val, bytes) else None
