"""The command line: one thin module for each command."""

from bnsense.cli.main import main

__all__ = ["main"]
