"""Draw random variants for the listing and for bnsense alike, and compare their answers."""

from contextlib import contextmanager
from copy import copy
from itertools import product

import pytest
from hypothesis import strategies as st

import bnsense
from bnsense.proofs.trap_spaces import ensembles
from listing import LevelModel, Model, bits_of
from support import (
    expressions,
    highest_of,
    network_of,
    shown,
)
from variant_listing import mutated


def draw_mutant(draw, model):
    regulations = [(source, node) for source, node in product(model.nodes, repeat=2) if source != node]
    subjects = st.sampled_from(model.nodes * 3 + model.inputs + regulations)
    changes = {}
    for subject in draw(st.lists(subjects, min_size=1, max_size=2, unique=True)):
        level = st.integers(0, highest_of(model, subject[0] if isinstance(subject, tuple) else subject))
        lowest = draw(level)
        changes[subject] = sorted([lowest, draw(st.just(lowest) | level)])
    spelt = {
        " -> ".join(subject) if isinstance(subject, tuple) else subject: "{}..{}".format(*levels)
        for subject, levels in changes.items()
    }
    return mutated(model, changes), spelt


def draw_member(draw, model):
    """Another model with the same names, in which some rules are new."""
    if isinstance(model, LevelModel):
        condition = expressions(
            [bit for name in model.highest for bit in bits_of(name, model.highest[name])], 2
        )
        conditions = {
            node: [draw(st.just(each) | condition) for each in own] for node, own in model.conditions.items()
        }
        member = LevelModel(conditions, model.highest, model.mode)
    else:
        rule = expressions(model.nodes + model.inputs)
        rules = {node: draw(st.just(own) | rule) for node, own in model.stated.items()}
        member = Model(rules, model.inputs or model.nodes[len(rules) :], model.mode)
    return member, network_of(copy(member))


@contextmanager
def listing(is_allowed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ensembles, "_MOST_OF_A_MEMBER", 1000 if is_allowed else -1)
        patch.setattr(ensembles, "_FEWEST_MUTANTS", 0)
        yield


def as_shown(fate):
    return {node: shown(level) for node, level in fate.items()}


def matches(row, levels):
    ranges = {name: list(map(int, str(value).split(".."))) for name, value in row.items()}
    return all(own[0] <= levels[name] <= own[-1] for name, own in ranges.items())


def classified_by_first_node(family, count, options):
    """Make up cells, and classify each without its other nodes. Return each whole row with its answer.

    If no attractor counts, making them up must be refused.
    """
    model, network = family.model, network_of(family.model)
    options = options | ({"variant_mode": "known"} if "variants" in options else {})
    if not family.attractors:
        with pytest.raises(bnsense.Error, match="fits these inputs"):
            bnsense.simulate(network, cells=count, states=True, **options)
        return []
    cells = bnsense.simulate(network, cells=count, states=True, **options)
    rows = [dict(zip(cells.columns, row)) for row in cells.rows]
    first_node = [{name: row[name] for name in row if name not in model.nodes[1:]} for row in rows]
    return list(zip(rows, bnsense.classify(network, first_node, **options).rows, strict=True))


def agreed_values(fates):
    """The value of each target on which these fates of the listing agree, and None for the others."""
    first, *others = map(as_shown, fates)
    return {
        node: value if all(fate[node] == value for fate in others) else None for node, value in first.items()
    }
