"""An order of a function's variables that keeps its decision diagram small.

This is FORCE (Aloul, Markov and Sakallah, 2003): each wire moves towards the gates that it touches, so that
variables which are read together come to stand together.
"""

from __future__ import annotations

from bnsense.logic.gates import Shape

# The order hardly changes after this many.
_ROUNDS = 20


def force_order(shape: Shape) -> list[int]:
    """Return the positions of the variables, in their new order."""
    first_gate = shape.arity + 1
    links = [(wire, left >> 1, right >> 1) for wire, (left, right) in enumerate(shape.gates, first_gate)]
    places = [0.0] * (first_gate + len(links))
    for place, wire in enumerate(_largest_parts_first(shape)):
        places[wire] = place
    for wire, left, right in links:
        places[wire] = (places[left] + places[right]) / 2
    for _ in range(_ROUNDS):
        pulls: list[list[float]] = [[] for _ in places]
        for link in links:
            centre = sum(places[wire] for wire in link) / len(link)
            for wire in link:
                pulls[wire].append(centre)
        means = [sum(own) / max(len(own), 1) for own in pulls]
        for place, wire in enumerate(sorted(range(len(places)), key=means.__getitem__)):
            places[wire] = place
    return sorted(range(shape.arity), key=lambda position: places[position + 1])


def _largest_parts_first(shape: Shape) -> list[int]:
    """Return the variables' wires as a walk from the root meets them."""
    first_gate, sizes = shape.arity + 1, [1.0] * (shape.arity + 1)
    for left, right in shape.gates:
        sizes.append(sizes[left >> 1] + sizes[right >> 1])
    met: dict[int, None] = {}
    pending = [shape.root >> 1]
    while pending:
        wire = pending.pop()
        if wire not in met and wire >= first_gate:
            pending += sorted(
                (literal >> 1 for literal in shape.gates[wire - first_gate]), key=sizes.__getitem__
            )
        met[wire] = None
    return [wire for wire in met if wire < first_gate]
