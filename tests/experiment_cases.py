"""Draw random conditions and starts, for the listing and for bnsense alike."""

from hypothesis import strategies as st

from experiment_listing import Experiment
from listing import Model
from support import expressions, highest_of, sensed_models, target_lists
from variant_cases import draw_member, draw_mutant


def ranges_of(model, names):
    """Mostly one level for some of these names, and now and then a range."""

    def bounds(name):
        level = st.integers(0, highest_of(model, name))
        single = level.map(lambda value: (value, value))
        return st.one_of(single, single, single, st.tuples(level, level).map(sorted).map(tuple))

    return st.fixed_dictionaries({}, optional={name: bounds(name) for name in names})


def spelt(ranges):
    return {name: "{}..{}".format(*bounds) for name, bounds in ranges.items()}


@st.composite
def switches(draw):
    """Loops that keep themselves on, and that inputs may set off. A solver is tempted to free those."""
    nodes, inputs = list("ABCD"[: draw(st.integers(2, 4))]), list("UV"[: draw(st.integers(1, 2))])
    trigger = expressions(nodes + inputs + inputs, 3)
    rules = {
        node: f"{draw(st.sampled_from(nodes))} {draw(st.sampled_from('||&'))} {draw(trigger)}"
        for node in nodes
    }
    used = sorted(
        {name for name in inputs for rule in rules.values() if name in rule},
        key="".join(rules.values()).index,
    )
    modes = ["varying"] + ["hidden"] * (len(nodes) + len(used) <= 4)
    return Model(rules, used, draw(st.sampled_from(modes))), []


@st.composite
def cases(draw, with_variants=True, is_narrowed=True):
    """An experiment, its sensors, the keywords that ask about it, and whether its spaces are listed."""
    model, sensors = draw(sensed_models(max_nodes=4, levels=True) | switches())
    goal, targets = draw(st.sampled_from(["attractor", "steady"])), draw(target_lists(model))
    options, models, mode = {"goal": goal, "target": targets}, {"wild type": model}, "known"
    draw_variant = draw(st.sampled_from([None, None, draw_mutant, draw_mutant, draw_member]))
    if with_variants and draw_variant:
        others = {f"v{number}": draw_variant(draw, model) for number in range(draw(st.integers(1, 3)))}
        models = {"model" if draw_variant is draw_member else "wild type": model}
        models |= {name: variant for name, (variant, _) in others.items()}
        mode = draw(st.sampled_from(["known", "hidden"]))
        options |= {"variants": {name: given for name, (_, given) in others.items()}, "variant_mode": mode}
    inputs = [name for name in model.nodes + model.inputs if name not in model.stated]
    settings = draw(st.lists(ranges_of(model, inputs), max_size=3)) if inputs and is_narrowed else []
    conditions = {f"c{number}": ranges for number, ranges in enumerate(settings)}
    starts = ranges_of(model, model.stated)
    start = draw(st.none() | starts if conditions else starts) if is_narrowed else None
    if conditions:
        options["conditions"] = {name: spelt(ranges) for name, ranges in conditions.items()}
    if start is not None:
        options["start"] = spelt(start)
    return Experiment(models, mode, goal, targets, conditions, start), sensors, options, draw(st.booleans())
