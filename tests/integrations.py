"""The large packages of the extra `integrations`, which a quick run of the tests does without."""

from importlib import import_module

import pytest

are_required = False


def integration(name):
    """Import a module, or else skip the test or the module of tests. With `--all`, nothing is skipped."""
    __tracebackhide__ = True
    if are_required:
        return import_module(name)
    return pytest.importorskip(name, reason=f"{name} is not installed; `make test ALL=1` runs this too")
