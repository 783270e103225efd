from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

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


@given(st.lists(st.integers(1, 5), min_size=4, max_size=4))
def test_an_output_of_any_size_tells_apart_just_its_values(columns):
    network = from_text(f"L = δ₄[1 2 3 4]\nH = δ₅{columns}")
    model, sensors = model_of(network), [output.expression for output in network.outputs]
    readings = [model.read(sensors, state, ()) for state in reversed(model.states())]
    assert list(map(readings.index, readings)) == list(map(columns.index, columns))
