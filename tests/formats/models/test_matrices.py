from itertools import product

import pytest
from hypothesis import given

from listing import model_of
from support import from_text, network_of, sensed_models, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    "text", [r"$L = \delta_{4}[3\ 1\ 4\ 3\ 3\ 4\ 3\ 3]$," + "\norder = x u", "L=delta_4[3 4 3 3\n 1 3 4 3]."]
)
def test_matrices_as_papers_print_them(text):
    assert write_model(from_text(text), "matrix").endswith("L = δ4[3,4,3,3,1,3,4,3]\n")


@given(sensed_models())
def test_matrices_keep_the_transitions_and_readings(case):
    model, sensors = case
    network = network_of(model, sensor=sensors)
    again = from_text(write_model(network, "matrix"))
    other, before, after = (
        model_of(again),
        *([output.expression for output in each.outputs] for each in (network, again)),
    )
    for state, row in product(model.states(), model.input_rows()):
        assert other.step(state, row) == model.step(state, row)
        assert other.read(after, state, row) == model.read(before, state, row)
