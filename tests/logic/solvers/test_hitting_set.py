import random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.logic.solvers.hitting_set import HittingSet
from bnsense.logic.solvers.local_search import LocalSearch
from bnsense.logic.solvers.maxsat import LightestSet
from support import subsets


def test_a_hitting_set_cut_short_still_has_a_true_bound():
    class Countdown(Budget):
        def __init__(self, calls):
            super().__init__()
            self.calls = calls

        def spend(self, work):
            self.calls -= 1
            if not self.calls:
                raise OutOfTimeError

    rng = random.Random(1)
    sets = [frozenset(rng.sample(range(12), 3)) for _ in range(40)]
    least = min(len(nodes) for nodes in subsets(range(12)) if all(nodes & each for each in sets))
    for calls in range(1, 8):
        hitting = HittingSet(dict.fromkeys(range(12), 1), Countdown(calls))
        for each in sets:
            hitting.add(each)
        with pytest.raises(OutOfTimeError):
            hitting.cheapest()
        assert hitting.lower_bound <= least
        assert len(hitting.cheapest()) == hitting.lower_bound == least


SETS = st.lists(st.frozensets(st.integers(0, 7), min_size=1, max_size=4), max_size=20)
WEIGHTS = st.lists(st.sampled_from([1, 1, 2, 5]), min_size=8, max_size=8).map(
    lambda each: dict(enumerate(each))
)


def least_weight(sets, weights):
    answers = (nodes for nodes in subsets(weights) if all(nodes & each for each in sets))
    return min(sum(map(weights.get, nodes)) for nodes in answers)


@given(SETS, WEIGHTS, st.integers(-1, 2), st.sampled_from([1, 20_000]))
def test_a_lighter_answer_is_found_just_if_there_is_one(sets, weights, margin, first_turn):
    hitting = HittingSet(weights, Budget())
    with patch("bnsense.logic.solvers.hitting_set._FIRST_TURN", first_turn):
        for count in (len(sets) // 2, len(sets)):
            for each in sets[:count]:
                hitting.add(each)
            least = least_weight(sets[:count], weights)
            found = hitting.lighter_than(least + margin)
            assert hitting.lower_bound <= least
            if margin > 0:
                assert hitting.admits(found) and hitting.weight(found) < least + margin
            else:
                assert found is None and hitting.lower_bound >= least + margin
        assert hitting.weight(hitting.cheapest()) == hitting.lower_bound == least


@given(SETS, WEIGHTS, st.frozensets(st.integers(0, 7)))
def test_local_search_meets_every_set_and_finds_a_small_optimum(sets, weights, start):
    search, least = LocalSearch(sets, weights, start, Budget()), least_weight(sets, weights)
    for moves in (0, 3, 3000):
        best = search.improve(moves, least)
        assert all(best & each for each in sets) and sum(map(weights.get, best)) == search.least
    assert search.least == least


@given(SETS, WEIGHTS)
def test_the_cores_of_maxsat_add_up_to_the_optimum(sets, weights):
    solver, least = LightestSet(sets, weights, Budget()), least_weight(sets, weights)
    assert solver.below(least) is None
    assert sum(map(weights.get, solver.below(least + 1))) == least
    assert sum(core.weight for core in solver.cores()) == solver.bound == least
