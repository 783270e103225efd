"""The command that verifies a certificate. Its question comes from that file, and not from flags."""

from __future__ import annotations

from typing import Any

import click

from bnsense.cli.flags import FlagGroup, Flags, output_flags
from bnsense.cli.jobs import Outcome, check_one_stdin, error_line, failure, print_messages, writing
from bnsense.cli.parsing import plain_command
from bnsense.cli.streams import Exit, width
from bnsense.errors import Error, errors_naming
from bnsense.formats.files import source
from bnsense.formats.files.output import check_not_input, format_named_by
from bnsense.network.problem import Problem
from bnsense.operations import certifying
from bnsense.views.json_records import json_line, verification_record
from bnsense.views.verification import verification_text

_FORMATS = {"table": ".txt", "json": ".json"}
_OPTIONS: FlagGroup = Flags.cfg, *output_flags(_FORMATS)


def _parameters() -> list[click.Parameter]:
    certificate = click.Argument(["certificate"], type=click.Path(allow_dash=True, readable=False))
    return [Flags.model.parameter(), certificate, *(flag.parameter() for flag in _OPTIONS)]


@plain_command(_parameters)
def verify(certificate: str, **parsed: Any) -> Exit:
    """Check a certificate against a model, and say what it proves.

    The certificate comes from --certificate of design or check-observable. It holds the whole question, so no
    flag has to be repeated. The exit code is 0 if its claim is proven, and 1 if it is not.

    \b
    Example:
      bnsense design tcell.bnet --goal current --certificate proof.json
      bnsense verify tcell.bnet proof.json
    """
    flags = Flags(parsed, [])
    output = None if flags.output == "-" else flags.output
    files = [flags.model, certificate]
    warnings: list[str] = []
    is_json = (flags.format or format_named_by(output, _FORMATS)) == "json"

    def read(path: str, data: bytes) -> Problem:
        from bnsense.formats.models.registry import read_model

        fetch = source.Fetcher({path: data})
        problem = read_model(path, fetch, configs=flags.cfg)
        files.extend(fetch.paths)
        return problem

    check_one_stdin(files)
    try:
        with errors_naming(flags.model):
            result = certifying.verify(flags.model, certificate, read, warnings.append, bool(flags.cfg))
    except Error as error:
        if is_json and not output:
            with writing(None) as write:
                write(error_line(flags.model, failure(error)))
        raise
    print_messages(Outcome(warnings=tuple(warnings)), flags.quiet)
    check_not_input([output] if output else [], files)
    with writing(output) as write:
        record = verification_record(result) | {"warnings": warnings}
        write(json_line(record) if is_json else verification_text(result, width()))
    return Exit.DONE if result.proven else Exit.NO
