"""PyBoolNet's primes: for each node, the prime implicants of 0, and then those of 1."""

from __future__ import annotations

import json
from collections.abc import Mapping

_SIGNS = {"0": "!", "False": "!", "1": "", "True": ""}


def rule_of_primes(primes: object) -> str | None:
    """Return a node's rule as text, or None if these are no primes."""
    if not (isinstance(primes, list | tuple) and len(primes) == 2 and all(map(_are_implicants, primes))):
        return None
    terms = (
        [_SIGNS[str(value)] + json.dumps(str(name)) for name, value in each.items()] for each in primes[1]
    )
    return " | ".join(" & ".join(term) or "1" for term in terms) or "0"


def _are_implicants(terms: object) -> bool:
    return isinstance(terms, list | tuple) and all(
        isinstance(term, Mapping) and all(str(value) in _SIGNS for value in term.values()) for term in terms
    )
