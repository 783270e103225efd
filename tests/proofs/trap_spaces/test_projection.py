"""What a table's columns and the targets see of the attractors, against the listing."""

from hypothesis import given
from hypothesis import strategies as st

from support import compiled_of, from_text, models


@given(models(max_inputs=0), st.data())
def test_a_fate_is_found_exactly_if_an_attractor_has_it(model, data):
    targets = data.draw(st.lists(st.sampled_from(model.nodes), unique=True, min_size=1, max_size=2))
    projection = compiled_of(from_text(model.text(), goal="attractor", target=targets)).projection()
    places = [model.nodes.index(name) for name in projection.targets]
    fates = {tuple(space[place] for place in places) for _, space in model.fates()}
    space = projection.in_a_formula()
    first = space.find([])
    other = space.find(space.departs_from(projection.fate_in(first)))
    assert first in fates and (other in fates - {first} if len(fates) > 1 else other is None)
