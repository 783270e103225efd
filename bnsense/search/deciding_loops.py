"""Find the feedback loops that decide between the fates, for a picture that explains a panel.

Take two attractors under the same inputs. Call a node opposite if it is on throughout one and off throughout
the other. Such a node has an opposite regulator that pushes it that way, or else its rule would have one
value in both. So going back from regulator to regulator ends in a positive feedback loop, all of whose nodes
are opposite. That loop keeps the two cells apart, and a marker tells them apart by reading it.

The pairs of attractors come from the question's own search for blind pairs. First comes a pair for each
marker, which the other markers miss, and then one for each target. After that, the loops so far are taken as
measured, and any pair that they miss gives one more. If there is none, the loops settle the fate.

Two switches run side by side, but only the first decides the target T, which the marker M reports:

>>> from bnsense.logic.parser import parse
>>> from bnsense.logic.solvers.budget import Budget
>>> from bnsense.network.compiler import Compiler
>>> from bnsense.network.problem import Problem, Question
>>> rules = {"A": "!B", "B": "!A", "C": "!D", "D": "!C", "T": "A", "M": "B"}
>>> model = Model("example", {node: parse(rule) for node, rule in rules.items()})
>>> problem = Problem(model, question=Question("attractor", targets=("T",)))
>>> found = deciding_loops(CompiledProblem(problem, Budget(), Compiler()), markers=["M"], targets=["T"])
>>> sorted(found.loops), sorted(found.paths), found.are_all
([('A', 'B'), ('B', 'A')], [('A', 'T'), ('B', 'M')], True)
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from itertools import chain, pairwise

import networkx

from bnsense.logic.solvers.budget import OPTIONAL_WORK, Budget
from bnsense.network.fates import fate_value, range_in
from bnsense.network.loops import DecidingLoops
from bnsense.network.model import Level, Model
from bnsense.network.ranges import bits_in_ranges
from bnsense.network.results import Witness
from bnsense.network.variants import model_of
from bnsense.proofs.blind_pair import BlindPair
from bnsense.search.compiled import CompiledProblem

# With more nodes than these on its loops, a picture no longer explains anything. Nor does it have room for
# more markers or targets.
_MOST_NODES_ON_LOOPS, _MOST_ENDS = 24, 24
# A way through nodes that are drawn anyway adds fewer boxes, so such a step counts for less.
_STEP_TO_A_DRAWN_NODE, _STEP_TO_A_NEW_NODE = 1, 3


def deciding_loops(
    compiled: CompiledProblem, markers: Sequence[str], targets: Sequence[str]
) -> DecidingLoops:
    """Return as many loops as a picture has room for, or as there is time for."""
    search = _Search(compiled.without_sensors().asking(spare=0, best_effort=False), markers, targets)
    are_all = compiled.budget.attempt_optional(OPTIONAL_WORK, search.find_all)
    paths = {edge: sign for edge, sign in search.paths.items() if edge not in search.loops}
    return DecidingLoops(
        search.loops,
        paths,
        tuple(search.changed),
        tuple(search.settled),
        bool(are_all),
        compiled.budget.stopped_since(),
    )


class _Search:
    def __init__(self, compiled: CompiledProblem, markers: Sequence[str], targets: Sequence[str]) -> None:
        self._compiled, self._model = compiled, compiled.problem.model
        self._markers = markers
        # A named fate may read an input, which no loop decides.
        self._targets = [name for name in targets if name in self._model.node_set]
        self.loops: dict[tuple[str, str], int] = {}
        self.paths: dict[tuple[str, str], int] = {}
        self.changed: dict[str, None] = {}
        self.settled: list[str] = []

    @property
    def _deciding(self) -> list[str]:
        return list(dict.fromkeys(chain(*self.loops, self.changed)))

    @property
    def _drawn(self) -> set[str]:
        return {*self._deciding, *chain(*self.paths)}

    @property
    def _has_room(self) -> bool:
        return len(self._deciding) < _MOST_NODES_ON_LOOPS

    def find_all(self) -> bool:
        """Return whether the loops are proven to settle the fate."""
        for marker in self._markers[:_MOST_ENDS]:
            if self._has_room and marker not in self._drawn:
                others = [other for other in self._markers if other != marker]
                if witness := _blind_pair(self._compiled, others):
                    self._explain(witness, marker)
        for target in self._targets[:_MOST_ENDS]:
            if self._has_room and target not in self._drawn:
                self._explain_the_target(target)
        while witness := _blind_pair(self._compiled, known := self._deciding):
            if self._has_room:
                self._explain(witness)
            if self._deciding == known:
                return False
        return True

    def _explain_the_target(self, target: str) -> None:
        if target not in self._compiled.problem.question.targets:
            return  # It is only read by a named fate, and may differ without deciding that.
        witness = _blind_pair(self._compiled.asking(targets=(target,), fates={}), ())
        if witness is None:
            self.settled.append(target)
        else:
            self._explain(witness, target)

    def _explain(self, witness: Witness, end: str | None = None) -> None:
        """Add a loop that keeps this pair apart, and the ways from it to this end and to a target."""
        difference = _Difference(self._models_of(witness), witness, self._compiled.budget)
        targets = [end] if end and end in self._targets else self._unsettled_targets(witness)
        last_way = self._way_from(difference.directions, targets)
        wanted = (end, *last_way[:1], *self._targets[:_MOST_ENDS], *self._markers[:_MOST_ENDS])
        ends = [name for name in dict.fromkeys(wanted) if name in difference.directions]
        ends = ends or list(difference.directions)[:1]
        if not ends:
            return
        graph, drawn = difference.causes_of(ends), self._drawn

        def length(source: str, node: str, _: object) -> int:
            return _STEP_TO_A_DRAWN_NODE if node in drawn or node in ends else _STEP_TO_A_NEW_NODE

        anchor = _anchor(graph, ends, last_way[:1])
        distances, ways = networkx.single_source_dijkstra(graph, anchor, weight=length)
        if closing := [node for node in graph.predecessors(anchor) if node in ways]:
            loop = ways[min(closing, key=distances.__getitem__)]
            _add(self.loops, difference, pairwise([*loop, anchor]))
        else:
            loop = [anchor]
            self.changed[anchor] = None
        ways = networkx.multi_source_dijkstra_path(graph, dict.fromkeys(loop), weight=length)
        for name in ends:
            if name in ways and (name not in drawn or name in last_way):
                _add(self.paths, difference, pairwise(ways[name]))
        if last_way and last_way[0] in ways:
            for source, node in pairwise(last_way):
                sign = self._model.sign(source, self._model.rules_of(node), self._compiled.budget)
                self.paths.setdefault((source, node), sign)

    def _unsettled_targets(self, witness: Witness) -> list[str]:
        """Return the targets on which a pair differs. With a treatment, any may do so afterwards."""
        if self._compiled.problem.question.treatments:
            return [target for target in self._targets if target not in self.settled]
        return [target for target in self._targets if witness.first.get(target) != witness.second.get(target)]

    def _way_from(self, opposite: Container[str], targets: Sequence[str]) -> list[str]:
        """Return a shortest way in the wiring from an opposite node to a target, or none.

        That is mostly a target alone. But one may oscillate in a cell, or differ only after a treatment.
        """
        model, ways = self._model, {target: [target] for target in targets}
        queue = list(ways)
        for node in queue:
            self._compiled.budget.check_time()
            if node in opposite:
                return ways[node]
            for regulator in model.regulators(model.rules_of(node)):
                if regulator in model.node_set and regulator not in ways:
                    ways[regulator] = [regulator, *ways[node]]
                    queue.append(regulator)
        return []

    def _models_of(self, witness: Witness) -> tuple[Model, Model]:
        variants = self._compiled.problem.question.variants
        if not variants or not witness.variants:
            return self._model, self._model
        first, second = (variants.members[variants.names.index(name)] for name in witness.variants)
        return model_of(self._model, first), model_of(self._model, second)


def _anchor(graph: networkx.DiGraph[str], ends: Sequence[str], towards: Sequence[str]) -> str:
    """Choose a node in a part of the difference that sustains itself, and that leads to the first end.

    If possible, it leads `towards` a target too.
    """
    parts = networkx.condensation(graph)
    distance = networkx.single_source_shortest_path_length(graph.reverse(copy=False), ends[0])
    upstream = {*towards, *chain(*(networkx.ancestors(graph, name) for name in towards))}
    sources = (node for node in distance if not parts.in_degree(parts.graph["mapping"][node]))
    anchor: str = min(sources, key=lambda node: (node not in upstream, node not in ends, distance[node]))
    return anchor


def _blind_pair(compiled: CompiledProblem, measured: Collection[str]) -> Witness | None:
    answer = compiled.goal.decide(compiled.circuit.numbers(measured))
    return answer.witness(compiled.circuit) if isinstance(answer, BlindPair) else None


def _add(
    signs: dict[tuple[str, str], int], difference: _Difference, edges: Iterable[tuple[str, str]]
) -> None:
    """Note the sign that each edge has in this pair. If another pair gave it the other one, it has both."""
    for source, node in edges:
        sign = difference.directions[source] * difference.directions[node]
        signs[source, node] = sign if signs.get((source, node), sign) == sign else 0


class _Difference:
    """Two attractors. `directions` has 1 for a node that is higher in the second, and -1 for a lower one."""

    def __init__(self, models: tuple[Model, Model], witness: Witness, budget: Budget) -> None:
        self._models, self._budget = models, budget
        model, inputs = models[0], witness.inputs[0] if witness.inputs else {}
        first, second = (_fixed_bits({**inputs, **space}, model) for space in (witness.first, witness.second))
        self._shared = {bit: value for bit, value in first.items() if second.get(bit) == value}
        self._opposite = {bit for bit, value in first.items() if second.get(bit) == 1 - value}
        self.directions = {
            node: second[bit] - first[bit]
            for node in model.nodes
            for bit in model.bits([node])
            if bit in self._opposite
        }

    def causes_of(self, ends: Sequence[str]) -> networkx.DiGraph[str]:
        """Return these nodes, and all edges by which other opposite nodes push them apart."""
        graph: networkx.DiGraph[str] = networkx.DiGraph()
        graph.add_nodes_from(ends)
        queue = list(ends)
        for node in queue:
            self._budget.check_time()
            pushing = self._pushing(node)
            queue += (regulator for regulator in pushing if regulator not in graph)
            graph.add_edges_from((regulator, node) for regulator in pushing)
        return graph

    def _pushing(self, node: str) -> list[str]:
        """Return the opposite regulators that act in the node's direction, given all that the two share."""
        model, other = self._models
        bits = [bit for bit in model.bits([node]) if bit in self._opposite]
        if any(model.rules[bit] != other.rules[bit] for bit in bits):
            return []
        rules = [model.on_levels(model.rules[bit]).fixed(self._shared) for bit in bits]
        pushing = [
            regulator
            for regulator in model.regulators(rules)
            if regulator in self.directions
            and model.sign(regulator, rules, self._budget)
            != -self.directions[regulator] * self.directions[node]
        ]
        # A multi-valued node reads itself to move one level at a time, which is no feedback.
        if node in model.levels and pushing != [node]:
            return [regulator for regulator in pushing if regulator != node]
        return pushing


def _fixed_bits(space: Mapping[str, Level], model: Model) -> dict[str, int]:
    ranges = {name: range_in(fate_value(level), model.highest(name)) for name, level in space.items()}
    return bits_in_ranges(ranges, model)
