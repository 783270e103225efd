"""Stamps, by which `--resume` knows whether a file in the output folder is really done.

A stamp is a digest of the command, the flags that shape the answer, and the bytes of every file that is read.
If the answer has a certificate, it covers that too. It stands at the end of the result itself, so that it is
written with it, and is copied with it.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from bnsense.cli.flags import BATCH_FLAGS, Flags
from bnsense.cli.jobs import Job, Outcome
from bnsense.errors import Error
from bnsense.formats.files.source import fetch, is_stream
from bnsense.formats.models.folders import files_below, is_model
from bnsense.formats.models.registry import gather
from bnsense.views.json_records import with_field

UNFINISHED = "bnsense-unfinished"
"""The stamp of a result that ran out of time, or whose model came from a pipe. It is never skipped."""
Standing = Literal["unstamped", "stale", "done"]
# A table with no rows has a stamp only in name, as its last title.
_STAMP = re.compile(r"(bnsense-(?:[0-9a-f]{16}|unfinished)|^sensor,.*,stamp)\W*\Z")
_LAST_BYTES, _DIGITS, _BYTES_AT_ONCE = 200, 16, 2**20
# A finished answer does not depend on these, and a table counts by its bytes and not by its path.
_TABLES = Flags.costs, Flags.stimulus, Flags.pilot, Flags.genes
_NOT_THE_QUESTION = *BATCH_FLAGS, *_TABLES, Flags.models, Flags.timeout, Flags.format, Flags.cfg, Flags.quiet


@dataclass(frozen=True)
class StampingJob(Job):
    """A job whose outcome has a stamp, from the very bytes that it has worked on."""

    question: bytes = b""

    def run(self, path: str, gathered: Mapping[str, bytes | Error] | None = None) -> Outcome:
        """Read the model's files once, for the work and for the stamp."""
        gathered = gathered or gather(path, self.flags.cfg)
        return replace(super().run(path, gathered), stamp=self._stamp_of(gathered))

    def expected_stamp(self, model: str) -> str:
        """Return the stamp that a model's finished result would have, without doing the work."""
        if not can_be_read_again(model):
            return UNFINISHED
        return self._stamp_of(gather(model, self.flags.cfg))

    def _stamp_of(self, gathered: Mapping[str, bytes | Error]) -> str:
        files = (data for data in gathered.values() if isinstance(data, bytes))
        return f"bnsense-{_digest([self.question, *files])[:_DIGITS]}"


def can_be_read_again(model: str) -> bool:
    """Say whether a model is a file, and not a pipe."""
    return not is_stream(model) and os.path.isfile(model)


def stamping(job: Job) -> StampingJob:
    """Return the job that also stamps its outcomes."""
    flags = job.flags
    asked = flags.changed(flag for flag in flags.declared() if flag not in _NOT_THE_QUESTION)
    question: list[object] = [
        job.command.name,
        job.format,
        sorted((flag.name, flags.value_of(flag)) for flag in asked),
    ]
    question += [table and _digest([table.data]) for table in (job.costs, job.stimulus)]
    question += [path and _digest_of_file(path) for path in (flags.pilot, flags.genes)]
    question += [_digest_of_shared(path, job) for path in (*flags.variant_files(), *flags.experiment_files())]
    # The members of an ensemble may use these, even if the model does not.
    question += [_digest_of_file(path) for path in flags.cfg if flags.variant_files()]
    return StampingJob(**vars(job), question=ascii(question).encode())


def with_certificate(stamp: str, certificate: bytes | None) -> str:
    """Return the stamp of a result together with this certificate. Without one, it is unfinished."""
    if certificate is None or stamp == UNFINISHED:
        return UNFINISHED
    return f"bnsense-{_digest([stamp.encode(), certificate])[:_DIGITS]}"


def with_certificate_file(stamp: str, path: str) -> str:
    """Return the stamp that a result has if the file at this path is its certificate."""
    with suppress(Error):
        if os.path.isfile(path):
            return with_certificate(stamp, fetch(path))
    return UNFINISHED


def stamped(text: str, form: str, stamp: str) -> str:
    """Add a stamp where no reader of the format trips over it."""
    if form == "json":
        return "".join(with_field(text, "stamp", stamp))
    if form == "csv":
        header, *rows = text.removesuffix("\n").split("\n")
        return "".join([f"{header},stamp\n", *(f"{row},{stamp}\n" for row in rows)])
    return text + ("\nStamp" if form == "table" else "# stamp") + f" for --resume: {stamp}\n"


def standing_of(path: str, stamp: str) -> Standing:
    """Say whether the file at this path is the finished result with this stamp."""
    with suppress(OSError), open(path, "rb") as stream:
        stream.seek(max(0, os.path.getsize(path) - _LAST_BYTES))
        found = _STAMP.search(stream.read().decode("latin-1"))
        if not found:
            return "unstamped"
        if found[1] == stamp != UNFINISHED:
            return "done"
    return "stale"


def _digest(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()


def _digest_of_shared(path: str, job: Job) -> object:
    """Cover a file that all models share, or a folder of variants with all that its models name."""
    if isinstance(data := job.shared_files.get(path), bytes):
        return _digest(data[start : start + _BYTES_AT_ONCE] for start in range(0, len(data), _BYTES_AT_ONCE))
    with suppress(Error):
        files = dict.fromkeys(files_below(path))
        for model in list(filter(is_model, files)):
            files |= dict.fromkeys(name for name, data in gather(model).items() if isinstance(data, bytes))
        return [(each.removeprefix(os.path.join(path, "")), _digest_of_file(each)) for each in files]
    return None


def _digest_of_file(path: str) -> str | None:
    with suppress(OSError), open(path, "rb") as stream:
        return _digest(iter(lambda: stream.read(_BYTES_AT_ONCE), b""))
    return None
