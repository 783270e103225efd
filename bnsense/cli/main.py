"""The `bnsense` command, and how it ends. All else is imported late, so that `--version` needs none of it."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from bnsense.cli.streams import Exit, print_error, tune_collector
from bnsense.errors import Error, did_you_mean, safe
from bnsense.version import __version__

# In the order of use, each with its module in `commands/`.
COMMANDS = {
    "samples": "samples",
    "design": "designing",
    "check-observable": "designing",
    "verify": "certificates",
    "fates": "snapshots",
    "tradeoff": "designing",
    "simulate": "runs",
    "reconstruct": "runs",
    "classify": "snapshots",
    "info": "models",
    "convert": "models",
    "draw": "designing",
    "report": "designing",
}


def _imported(name: str) -> click.Command:
    """Import one command. Importing all would be most of the time that a small model takes."""
    from bnsense.cli.parsing import DECLARED

    import_module(f"bnsense.cli.commands.{COMMANDS[name]}")
    return DECLARED[name]()


class _Commands(click.Group):
    """The commands, with our own exit codes.

    Click would exit with 1 on Ctrl-C or a closed pipe, and here 1 means a proven no.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _imported(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands with whole sentences, which click would cut off."""
        with formatter.section("Commands"):
            formatter.write_dl([(name, _imported(name).get_short_help_str(sys.maxsize)) for name in COMMANDS])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        from bnsense.cli.parsing import check_lists

        word = args[0]
        if not ctx.resilient_parsing:
            if word not in COMMANDS and not word.startswith("-"):
                meant = next((name for name in COMMANDS if name.startswith(word.lower())), word)
                guess = did_you_mean(meant, COMMANDS)
                if os.path.exists(word):
                    guess = f"did you mean `bnsense design {word}`?"
                ctx.fail(f'No such command "{safe(word)}"' + (f"; {safe(guess)}" if guess else "."))
            check_lists(args)
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            status = super().invoke(ctx)
        except Error as error:
            print_error(error)
            status = Exit.BAD_INPUT
        except KeyboardInterrupt:
            status = Exit.INTERRUPTED
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = Exit.CLOSED_PIPE
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as fault:
            from bnsense.cli.jobs import internal_error, print_messages

            print_messages(internal_error(fault), quiet=False)
            status = Exit.BAD_INPUT
        ctx.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bnsense", message="%(prog)s %(version)s")
def commands() -> None:
    """What must I measure to know the state of a Boolean network?

    Choose the markers that tell cell fates apart in one snapshot, or the sensors that give the whole state
    from a time series. Then find each cell's fate, or the run, from what you measured.

    \b
    Examples:
      bnsense samples
      bnsense design model.bnet --goal attractor -o markers.bnet
      bnsense classify markers.bnet cells.csv
      bnsense design model.bnet --goal current

    The exit code is 0 for an answer, 1 for a proven no, 2 for bad input, and 3 if nothing could be proven.
    """


def main() -> None:
    """Run the command line, and exit with its code."""
    tune_collector()
    atexit.register(gc.freeze)  # The last collection would look at every module, to no end.
    words = sys.argv[1:]
    if sys.platform == "win32":
        from bnsense.cli.parsing import with_paths_expanded

        words = with_paths_expanded(words)
    commands(words, prog_name="bnsense")
