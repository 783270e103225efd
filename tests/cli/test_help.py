import os

import pytest

import bnsense
from bnsense.cli.main import commands
from support import run, spawn


@pytest.mark.parametrize("command", commands.commands)
def test_each_help_has_an_example(command):
    assert f"bnsense {command}" in run(command, "--help").stdout.partition("Example")[2]


def test_version():
    assert run("--version").stdout == f"bnsense {bnsense.__version__}\n"


def test_shell_completion():
    asked = {"_BNSENSE_COMPLETE": "bash_complete", "COMP_WORDS": "bnsense design --goal c", "COMP_CWORD": "3"}
    with spawn(env=os.environ | asked) as process:
        assert process.communicate()[0].strip() == b"plain,current"
