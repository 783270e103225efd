"""python -m benchmarks.random_network NODES [SEED]: print a random sparse network as .bnet."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator

# The in-degrees of published models are mostly 1 and 2, and a third of their edges inhibit.
_IN_DEGREES, _WEIGHTS, _INHIBITING = (1, 2, 3, 4), (2, 2, 1, 1), 1 / 3


def random_network(size: int, seed: int) -> Iterator[str]:
    """Yield its lines. Each rule is nested canalising, as most biological ones are."""
    generator = random.Random(seed)
    yield "targets, factors\n"
    for node, degree in enumerate(generator.choices(_IN_DEGREES, _WEIGHTS, k=size)):
        regulators = generator.sample(range(size), min(degree, size))
        *outer, last = (
            f"!n{each}" if generator.random() < _INHIBITING else f"n{each}" for each in regulators
        )
        opened = "".join(f"{literal} {generator.choice('&|')} (" for literal in outer)
        yield f"n{node}, {opened}{last}{')' * len(outer)}\n"


if __name__ == "__main__":
    sys.stdout.writelines(random_network(int(sys.argv[1]), int((*sys.argv, "0")[2])))
