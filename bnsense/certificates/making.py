"""Put a certificate together. Nothing here is trusted: the checker tests all of it."""

from __future__ import annotations

import gzip
import json
import math
from contextlib import suppress
from fractions import Fraction

from bnsense.certificates import checker, sufficiency
from bnsense.certificates.claims import OrderedClaim, Record, claim_of, format_with_cores
from bnsense.certificates.lower_bound import LowerBound
from bnsense.certificates.pairs import PairWriter
from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.network.problem import as_number
from bnsense.network.results import Check, Design, with_design_added
from bnsense.search.compiled import CompiledProblem
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices

# The lower bound leaves the rest of its time for writing the pairs.
_SHARE_BEFORE_THE_PAIRS = 3 / 4
# Higher levels take several times as long, and save a tenth.
_COMPRESSION = 3


def certificate_of(compiled: CompiledProblem, answer: Design | Check, search: Search | None) -> Record:
    """Return the certificate of a proven yes or no. `search` is the one behind a design's lower bound.

    If time runs short, its horizon may be longer than the answer's, and its bound lower.
    """
    problem, budget = compiled.problem, compiled.budget
    stated = claim_of(problem, answer)
    evidence = stated["evidence"] = {"orders": {}}
    claim = OrderedClaim(problem, stated, budget)
    if answer.witness:
        circuit = compiled.stated_circuit
        allowed = claim.costs if isinstance(answer, Design) else ()
        visible = [bit for node in allowed for bit in claim.bits_of[node]]
        evidence["witness"] = PairWriter(claim, problem, circuit, budget).witness(answer.witness, visible)
        return stated
    sensed = with_design_added(problem, answer) if isinstance(answer, Design) else problem
    circuit = compiled.changed_to(sensed).stated_circuit
    if claim.is_snapshot:
        evidence |= sufficiency.for_a_snapshot(claim, circuit, compiled.question, budget)
    else:
        stated["horizon"], proof = sufficiency.for_runs(claim, sensed, circuit, answer.least, budget)
        evidence |= proof
    if isinstance(answer, Design):
        least, pairs = Fraction(0), Record(pairs=[], substitutes=[], trees=[])
        if search and answer.lower_bound:
            with suppress(OutOfTimeError):
                least, pairs = _lower_bound(claim, compiled, search)
        evidence |= pairs
        stated["lower_bound"] = min(answer.lower_bound, as_number(least))
        cost = sum(claim.costs.get(sensor.name, 1) for sensor in answer.sensors or ())
        stated["optimal"] = answer.optimal and least >= cost
        if any("cores" in tree for tree in evidence["trees"]):
            del stated["evidence"]  # It stays the last field, so that the claim can be read at the top.
            stated |= format_with_cores(problem) | {"evidence": evidence}
    return stated


def _lower_bound(claim: checker.Claim, compiled: CompiledProblem, search: Search) -> tuple[Fraction, Record]:
    """Return a cost that every design has, and the evidence for it."""
    circuit, budget = compiled.circuit, compiled.budget
    prices = Prices(circuit, compiled.question)
    # The checker counts in units that make whole numbers of the candidates' costs, whatever the others are.
    scale = math.lcm(*(cost.denominator for cost in claim.costs.values()))
    costs = {node: int(cost * scale) for node, cost in claim.costs.items()}
    wanted = math.ceil(prices.exact_cost(search.lower_bound) * scale)

    def bound_of(searched: Search) -> LowerBound:
        sets = [costs.keys() & circuit.components(blind.differing) for blind in searched.evidence]
        return LowerBound(sets, costs)

    bound, pairs = bound_of(search), search.evidence
    with suppress(OutOfTimeError), budget.share(_SHARE_BEFORE_THE_PAIRS):
        bound.raise_to(wanted, budget)
        if bound.value < wanted:
            # The search has counted fates, which the checker does not. So more pairs are needed.
            further = Search(compiled.goal, prices.weights)
            further.take_over(search)
            further.close(lambda: further.lower_bound >= search.lower_bound)
            bound, pairs = bound_of(further), further.evidence
            bound.raise_to(wanted, budget)
    writer, used = PairWriter(claim, compiled.problem, circuit, budget), bound.used()
    return Fraction(bound.value, scale), {
        "pairs": [writer.pair(pairs[place]) for place in used],
        "substitutes": bound.substitutes,
        "trees": [part.tree for part in bound.parts],
    }


def as_bytes(certificate: Record, is_gzipped: bool) -> bytes:
    """Write a certificate with a line for each part of its claim, so that a person can read the top of it."""
    fields = (
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':') if key == 'evidence' else None)}"
        for key, value in certificate.items()
    )
    data = ("{\n" + ",\n".join(fields) + "\n}\n").encode()
    if len(data) > checker.MAX_BYTES:
        raise checker.NotProvenError(
            f"it would be larger than {checker.MAX_BYTES >> 20} MiB, which is the limit"
        )
    return gzip.compress(data, _COMPRESSION, mtime=0) if is_gzipped else data
