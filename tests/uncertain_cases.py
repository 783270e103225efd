"""Random small networks with chance, disturbances or delays, or with all of them."""

from hypothesis import strategies as st
from uncertain_listing import Uncertain

from support import expressions, from_text

KINDS = [("chance",), ("disturbances",), ("delays",), ("chance", "disturbances", "delays")]
SNAPSHOT_KINDS = [("chance",), ("delays",), ("chance", "delays")]
PROBABILITIES = st.sampled_from([(0.5, 0.5), (0.9, 0.1), (0.25, 0.25, 0.5), (0.5, 0, 0.5), (0, 1)])
GATED = st.sampled_from(["{0} & ({1}) | !{0} & ({2})", "{0} & ({1})", "!{0} | ({1})"])


@st.composite
def uncertain_models(draw, kind, modes=("varying", "constant", "hidden", "unknown")):
    """A state has at most five bits, with its hidden inputs and its earlier values."""
    mode = draw(st.sampled_from(modes))
    known = ["U"] if mode == "chosen" or draw(st.booleans()) else []
    disturbances = ["D"] if "disturbances" in kind else []
    inputs = draw(st.permutations(known + disturbances))
    most = 2 if "delays" in kind and mode == "hidden" else 3
    nodes = list("ABC"[: draw(st.integers(most - 1, most))])
    earlier = []
    if "delays" in kind:
        first, second = (draw(st.sampled_from(nodes + inputs)) for _ in range(2))
        earlier = draw(
            st.sampled_from([[f"{first}[-2]"], [f"{first}[-3]"], [f"{first}[-2]", f"{second}[-2]"]])
        )
    plain = st.sampled_from(nodes) | expressions(nodes + earlier, 3)
    gates = st.sampled_from([*inputs, *earlier] or nodes)
    rule = plain | st.builds(str.format, GATED, gates, plain, plain)
    rules = {node: [(draw(rule), 1)] for node in nodes}
    for name in (*earlier, *disturbances):
        node = draw(st.sampled_from(nodes))
        rules[node] = [(draw(GATED).format(name, rules[node][0][0], draw(plain)), 1)]
    together = "chance" in kind and draw(st.booleans())
    if "chance" in kind:
        shared = draw(PROBABILITIES)
        for node in draw(st.lists(st.sampled_from(nodes), unique=True, min_size=1, max_size=2)):
            first, *others = shared if together else draw(PROBABILITIES)
            rules[node] = [(rules[node][0][0], first), *((draw(rule), other) for other in others)]
    return Uncertain(rules, inputs, disturbances, mode, together)


def draw_sensors(data, model):
    plain = data.draw(st.lists(st.sampled_from(model.nodes), unique=True, max_size=2))
    return plain + data.draw(st.lists(expressions(model.nodes + model.inputs, 3), max_size=1))


def loaded(model, sensors=()):
    return from_text(model.text(), sensor=list(sensors), **model.options)
