"""The limits, the progress and the warnings of the searches for a design."""

from dataclasses import replace

import pytest

import bnsense
from bnsense.network.problem import MAX_STIMULUS_STEPS
from bnsense.search import designers
from bnsense.search.stimuli import joint_design
from support import compiled_of, from_text

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWITCHED = "A, A\nB, B\nC, A & U | B & !U\n"


@pytest.mark.parametrize(
    ("function", "options", "limit"),
    [
        (bnsense.tradeoff, {"max_steps": designers.MAX_POINTS + 1}, "at most 10,000 steps"),
        (bnsense.design, {"max_steps": MAX_STIMULUS_STEPS + 1, "input_mode": "chosen"}, "within 1,000 steps"),
    ],
)
def test_too_many_steps_are_refused(function, options, limit):
    with pytest.raises(bnsense.Error, match=limit):
        function(from_text(SWITCHED), **options)


def test_the_limit_of_the_notions_counts_levels():
    rules = {f"X{i}_b{k}": f"X{i}_b{k}" for i in range(8) for k in (1, 2)}
    network = bnsense.load({"rules": rules, "levels": {f"X{i}": 2 for i in range(8)}})
    with pytest.raises(bnsense.Error, match="has 8 nodes with levels"):
        bnsense.check_observable(network, notions=True)


@pytest.mark.parametrize(("mode", "candidates"), [("varying", None), ("chosen", None), ("chosen", "A,C")])
def test_the_progress_has_true_bounds(mode, candidates):
    told = []
    design, _ = designers.cheapest_design(
        compiled_of(from_text(SWITCHED, input_mode=mode, candidates=candidates)),
        progress=lambda *bounds: told.append(bounds),
    )
    assert (told or candidates) and all(lower <= design.cost <= upper for lower, upper in told)


@pytest.mark.parametrize(
    ("mode", "way"), [("varying", "hidden"), ("chosen", "--fix"), ("unknown", "--observe")]
)
def test_an_excluded_input_gets_the_advice_for_its_role(mode, way):
    [warning] = bnsense.design(from_text(SWITCHED), input_mode=mode, exclude="U", goal="current").warnings
    assert 'an input is excluded ("U")' in warning and warning.endswith(way)


def test_a_report_lists_all_steps_of_a_stimulus_that_is_longer_than_the_default():
    chain = "x0, x12 ^ U\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 13))
    network = from_text(chain, input_mode="chosen")
    design = bnsense.design(network)
    _, tradeoff = designers.compared(compiled_of(network), design, None)
    assert (design.cost, design.horizon) == (1, 12)
    assert len(tradeoff.designs) == 13 and tradeoff.designs[-1].cost == 1


def test_sensors_for_any_stimulus_replace_a_dearer_plan_that_was_cut_short():
    runs = []

    def dear_at_first(joint):
        runs.append(joint.design())
        return replace(runs[-1], cost=99) if len(runs) == 1 else runs[-1]

    design = joint_design.design_past_the_default_limit(
        compiled_of(from_text(SWITCHED, input_mode="chosen")), dear_at_first
    )
    assert (len(runs), design.cost, design.warnings) == (2, 1, ())
