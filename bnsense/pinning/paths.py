"""Desired observed paths: disjoint paths that cover the nodes, each from its far end to an output."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from bnsense.errors import Error
from bnsense.network.model import Model
from bnsense.network.problem import Path

# Past this, no picture is drawn whole, and following edges only scatters the memory accesses.
_PIECES_JOINED_BY_EDGES = 5000


def copied_nodes(model: Model) -> dict[str, str]:
    """Map each node whose only functional name is another node to that node."""
    rules = model.rules
    literals = ((node, rule.literal()) for node, rule in rules.items())
    return {node: copy[0] for node, copy in literals if copy and copy[0] != node and copy[0] in rules}


def greedy_paths(model: Model, observed: Collection[str]) -> list[Path]:
    """Cover the nodes by Algorithm 1 of Zhu et al., in linear time.

    Where the paper leaves a choice, it takes the white in-neighbour that is latest in the file, and the
    leftover nodes in file order. With no output, it appoints the first node.
    """
    white = {node: place for place, node in enumerate(model.nodes)}
    lists = [[output] for output in observed or model.nodes[:1]]
    for (output,) in lists:
        del white[output]
    for walk in lists:
        while neighbours := [name for name in model.rules[walk[-1]].regulators() if name in white]:
            walk.append(max(neighbours, key=white.__getitem__))
            del white[walk[-1]]
    lists[-1].extend(white)
    return [tuple(reversed(walk)) for walk in lists]


def observed_pieces(model: Model, observed: Collection[str]) -> list[list[str]]:
    """Split the nodes into the fewest chains of copies, each from its measured node backwards.

    The outputs' chains come first. A node that nothing copies must head a chain, and so must one node
    of each cycle of copies that is still left, so no cover has fewer. Chains grow side by side, which
    gives each node its nearest head. Linear in the number of nodes.
    """
    copies, observed = copied_nodes(model), dict.fromkeys(observed)
    unplaced = set(copies.values()).difference(observed)
    pieces = [[node] for node in observed]
    pieces += [[node] for node in model.nodes if node not in unplaced and node not in observed]

    def grow(growing: Iterable[list[str]]) -> None:
        while growing:
            longer = []
            for piece in growing:
                source = copies.get(piece[-1])
                if source in unplaced:
                    unplaced.remove(source)
                    piece.append(source)
                    longer.append(piece)
            growing = longer

    grow(pieces)
    if unplaced:
        for node in copies:
            if node in unplaced:
                unplaced.remove(node)
                pieces.append([node])
                grow(pieces[-1:])
    return pieces


def joined(model: Model, pieces: list[list[str]], outputs: int) -> list[Path]:
    """Join the other pieces to the outputs' paths, keeping those even. With no output, appoint one.

    A joint follows an edge of the wiring where it can, so that a picture has fewer added edges. A very
    large network is joined in file order, which keeps its memory accesses close together.
    The pieces are used up.
    """
    count = max(outputs, 1)
    if len(pieces) <= _PIECES_JOINED_BY_EDGES:
        by_head = {piece[0]: piece for piece in pieces[count:]}
    else:
        by_head = {}
    by_length = defaultdict(list)
    for piece in reversed(pieces[count:]):
        by_length[len(piece)].append(piece)
    paths = []
    for walk, share in zip(pieces, _shares(list(map(len, pieces)), count)):
        while share:
            for head in model.rules[walk[-1]].regulators() if by_head else ():
                if len(piece := by_head.get(head, [])) in share:
                    break
            else:
                waiting = by_length[next(iter(share))]
                while not (piece := waiting.pop()):
                    pass
            share[len(piece)] -= 1
            if not share[len(piece)]:
                del share[len(piece)]
            walk += piece
            piece.clear()
        paths.append(tuple(reversed(walk)))
    return paths


def _shares(lengths: list[int], count: int) -> list[Counter[int]]:
    """Deal the pieces after the first `count`, longest first, each to the path that is shortest so far."""
    if count == 1:
        return [Counter(lengths[1:])]
    shares: list[Counter[int]] = [Counter() for _ in range(count)]
    totals = sorted(zip(lengths, range(count)))
    for length in sorted(lengths[count:], reverse=True):
        total, path = totals[0]
        shares[path][length] += 1
        heapq.heapreplace(totals, (total + length, path))
    return shares


def given_paths(model: Model, observed: Collection[str], paths: Sequence[Path]) -> list[Path]:
    """Return a spec's paths once they are seen to cover the nodes. An output may be left out of them."""
    for path in paths:
        if observed and path[-1] not in observed:
            raise Error(f'a path ends in "{path[-1]}", which is not an output', hint="list each output last")
    covered = {node for path in paths for node in path}
    missing = [node for node in model.nodes if node not in covered and node not in observed]
    if missing:
        names = ", ".join(missing[:10]) + (", …" if len(missing) > 10 else "")
        raise Error(f"the paths leave out {names}", hint="put every node on a path, or give no paths")
    return [*paths, *((node,) for node in observed if node not in covered)]
