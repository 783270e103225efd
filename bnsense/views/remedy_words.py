"""The sentences that say what would help, if sensors or markers do not suffice."""

from __future__ import annotations

from collections.abc import Iterator

from bnsense.errors import listed
from bnsense.network.fates import are_disjoint, fate_value
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Design, Remedy, Witness
from bnsense.views.command_line import pasteable
from bnsense.views.words import counted, with_genes

_NODES_NAMED = 40


def remedy_sentences(problem: Problem, answer: Design | Check) -> list[str]:
    """Say what would make an impossible design possible, or a panel complete."""
    ways = list(_further_nodes(problem, answer))
    if not problem.question.definition.is_snapshot:
        return [*ways, *_further_steps(problem, answer)]
    if answer.remedy == Remedy() and not answer.stopped:
        ways.append(_why_no_node_helps(problem, answer.witness))
    elif answer.witness and not (answer.remedy and answer.remedy.nodes):
        ways.append("Any panel must have one of the nodes on which these two differ.")
    return ways


def _further_nodes(problem: Problem, answer: Design | Check) -> Iterator[str]:
    nodes, question = (answer.remedy or Remedy()).nodes, problem.question
    names = listed([with_genes(problem, node) for node in nodes], _NODES_NAMED)
    is_impossible = isinstance(answer, Design) and answer.witness is not None
    if nodes and is_impossible:
        yield f"It would suffice to allow measuring {names}."
    elif nodes:
        yield f"The panel would be complete if it had {names} too."
    if not isinstance(answer, Design):
        return
    if answer.agreement is not None and answer.complete is False:
        yield "Only nodes that the pilot measures, and that vary in it, are candidates."
    elif targets := [name for name in nodes if name in question.targets and name not in question.exclude]:
        flag = pasteable(["--observe", ",".join(targets)])
        yield f"A target is measured only if you say so. To do that, add {flag}"


def _further_steps(problem: Problem, answer: Design | Check) -> Iterator[str]:
    remedy, witness = answer.remedy or Remedy(), answer.witness
    if remedy.steps is not None:
        more = counted(remedy.steps - (problem.question.max_steps or 0), "more step")
        yield f"With the nodes allowed now, {more} would suffice: --max-steps {remedy.steps}."
    elif witness and problem.seeks_a_stimulus:
        yield "A longer stimulus may help: raise --max-steps."
    elif witness and witness.kind != "late":
        yield "More steps would not help."
    if witness and not remedy.nodes and not problem.seeks_a_stimulus:
        yield "Any design must measure one of the differing nodes."


def _why_no_node_helps(problem: Problem, witness: Witness | None) -> str:
    if witness and _is_blind_to_every_node(witness):
        return "No node tells these two apart, so you must know which variant each cell is."
    if spare := problem.question.spare:
        spares = "a spare marker" if spare == 1 else f"{spare} spare markers"
        return (
            f"Some cells differ on so few nodes of the model that no panel at all can have {spares} for them."
        )
    return "No node tells some variants apart, so you must know which variant each cell is."


def _is_blind_to_every_node(witness: Witness) -> bool:
    """Say whether the attractors of two variants share a state."""
    first, second = (map(fate_value, space.values()) for space in (witness.first, witness.second))
    return witness.variants is not None and not any(map(are_disjoint, first, second))
