from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

import bnsense
from listing import functional_names
from support import models, network_of


@given(models(), st.data())
def test_violations_follow_the_papers_definition(model, data):
    observed = data.draw(st.lists(st.sampled_from(model.nodes), unique=True))
    regulators = {node: functional_names(rule) for node, rule in model.rules.items()}
    unseen = [node for node in model.nodes if node not in observed]
    copiers = {p: {x for x in model.nodes if regulators[x] == {p}} for p in unseen}
    bad_cycles = {
        cycle
        for length in range(1, len(unseen) + 1)
        for cycle in permutations(unseen, length)
        if all(
            cycle[i - 1] in regulators[cycle[i]] and copiers[cycle[i]] <= set(cycle) for i in range(length)
        )
    }
    bad_nodes = [node for node in unseen if not copiers[node] - {node}]

    check = bnsense.check_observable(network_of(model, observe=observed), method="structural")
    assert list(check.violations.nodes) == bad_nodes
    assert set(check.violations.cycles) <= bad_cycles
    assert bool(check.violations.cycles) == bool(bad_cycles)
    assert check.verdict == ("unknown" if bad_nodes or bad_cycles else "observable")
