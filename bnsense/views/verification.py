"""What `verify` says of a certificate, as plain text."""

from __future__ import annotations

import textwrap

from bnsense.errors import safe
from bnsense.network.results import Verification

_ALONE = "The checker read the model itself, so nothing else of bnsense was trusted."
_CONVERTED = (
    "The model was not given as a plain .bnet file, so bnsense's reader converted it, and had to be trusted. "
    "To do without that, verify against a .bnet file that you have read yourself."
)


def verification_sentence(result: Verification) -> str:
    """Say whether the claim is proven, and if not, why."""
    if result.proven:
        return f"Proven. {result.claim[0]}"
    return f"Not proven: {result.reason}."


def verification_text(result: Verification, width: int) -> str:
    """Give the verdict, then all that the claim assumes, and last what was trusted."""

    def wrapped(text: str, indent: str = "") -> str:
        return textwrap.fill(
            safe(text), width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )

    # A reason may quote a stranger's text, which must not come to start a line.
    verdict = wrapped(verification_sentence(result), "" if result.proven else "  ")
    details = "\n".join(wrapped(sentence, "  ") for sentence in result.claim[1:])
    if result.converted:
        trusted = _CONVERTED
    elif result.proven:
        trusted = _ALONE
    else:
        trusted = ""
    return "\n\n".join(filter(None, [verdict, details, wrapped(trusted)])) + "\n"
