"""The public function that verifies a certificate, and its answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from bnsense.api.answers import Design
from bnsense.api.arguments import Subject, issue_warnings, path_of, read_content, restate_for_python
from bnsense.api.network import Network, problem_of
from bnsense.errors import Error, errors_naming, safe
from bnsense.formats.tables.sources import FilePath
from bnsense.network import results
from bnsense.network.problem import Problem
from bnsense.operations import certifying
from bnsense.views.json_records import verification_record
from bnsense.views.verification import verification_sentence


@dataclass(frozen=True, repr=False)
class Verification(results.Verification):
    """Whether a certificate proves its claim, as `verify` returns it. It is true just if it does.

    Attributes
    ----------
    model, certificate : str
        The paths of the two files.
    proven : bool
        Whether every part of the claim holds for this model.
    claim : tuple of str
        If it is proven: the claim and all that it assumes, in sentences.
    reason : str or None
        If it is not: what failed.
    converted : bool
        Whether bnsense's reader had to be trusted, because the model was not a plain `.bnet` file.

    Examples
    --------
    >>> import bnsense
    >>> bool(bnsense.Verification("model.bnet", "proof.json", False, (), "a pair is not at rest", False))
    False
    """

    _warnings: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """Return the command's JSON."""
        return verification_record(self) | {"warnings": list(map(str, self._warnings))}

    def __bool__(self) -> bool:
        return self.proven

    def __repr__(self) -> str:
        return f"<Verification: {safe(verification_sentence(self))}>"


def verify(
    model: Subject, certificate: FilePath, *, cfg: FilePath | Sequence[FilePath] | None = None
) -> Verification:
    """Check a certificate against a model.

    Parameters
    ----------
    model : path, Network or Design
        The model that the claim is about. Give the path of a plain `.bnet` file, and the checker reads it
        itself. The question, the sensors and any fixed nodes come from the certificate.
    certificate : path
        A file that `design` or `check_observable` wrote.
    cfg : path or list of paths, optional
        A MaBoSS model's configuration, if that is not beside its file.

    Returns
    -------
    Verification
        Whether the claim is `proven`, with the `claim` in words or the `reason` why not. A file that cannot
        be read raises `Error`.

    Examples
    --------
    >>> import bnsense, pathlib, tempfile
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     proof = pathlib.Path(folder, "proof.json")
    ...     design = bnsense.design(network, goal="current", certificate=proof)
    ...     bnsense.verify(network, proof).claim[1]
    'The design costs 1, which is optimal.'
    """
    network = model.network if isinstance(model, Design) else model
    subject: Problem | str
    if isinstance(network, Network):
        subject = problem_of(network)
    else:
        subject = path_of(network, "the model")
    messages: list[str] = []

    def read(path: str, data: bytes) -> Problem:
        return read_content(data, path, cfg)

    try:
        with errors_naming(subject if isinstance(subject, str) else subject.model.path):
            path = path_of(certificate, "the certificate")
            result = certifying.verify(subject, path, read, messages.append, cfg is not None)
    except Error as error:
        restate_for_python(error)
        raise
    issue_warnings(messages, stacklevel=2)
    return Verification(**vars(result), _warnings=tuple(messages))
