import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from support import level_models, models, network_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@given(models(max_nodes=3) | level_models(), st.sampled_from(["steady", "attractor"]), st.integers(0, 99))
def test_drawn_inputs_fit_if_any_do(model, goal, seed):
    fitting = {(u, x) for u, space in model.fates(goal) for x in model.within(space) if x[0] == 1}
    options = {"goal": goal, "initial": {"A": 1}, "seed": seed, "states": True}
    if fitting:
        rows, split = bnsense.simulate(network_of(model), 3, **options).rows, len(model.inputs)
        assert {(row[:split], row[split:]) for row in rows} <= fitting
        assert model.mode == "varying" or len({row[:split] for row in rows}) == 1
    elif goal == "attractor":
        with pytest.raises(bnsense.Error, match="no attractor fits"):
            bnsense.simulate(network_of(model), 3, **options)
    else:
        assert "not at rest" in bnsense.simulate(network_of(model), 3, **options).warnings[0]
