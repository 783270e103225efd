"""Draw random treatments, for the listing and for bnsense alike."""

from experiment_cases import cases
from hypothesis import strategies as st
from treatment_listing import Trial, treated

from experiment_listing import Experiment
from listing import Model
from support import expressions, shown, target_lists
from variant_cases import draw_mutant


def changes_in(spelt):
    def subject(text):
        return tuple(text.split(" -> ")) if " -> " in text else text

    return {subject(text): list(map(int, levels.split(".."))) for text, levels in spelt.items()}


@st.composite
def races(draw):
    """Two nodes that compete once a brake is off, so the timing decides. Few random networks have such."""
    nodes = ["Brake", "L", "R", "X"]
    extra = expressions([*nodes, "U"], 2)
    rules = {
        "Brake": draw(st.sampled_from(["Brake", "Brake | U", "X", "1"])),
        "L": f"!Brake & !R {draw(st.sampled_from('||&'))} {draw(st.just('0') | extra)}",
        "R": f"!Brake & (!L | {draw(st.just('0') | extra)})",
        "X": draw(st.sampled_from(["X", "X | L", "!X & R"]) | extra),
    }
    model = Model(rules, ["U"] * any("U" in rule for rule in rules.values()))
    options = {"goal": "attractor", "target": draw(target_lists(model))}
    experiment = Experiment({"wild type": model}, "known", "attractor", options["target"], {}, None)
    return experiment, draw(st.lists(st.sampled_from(nodes), unique=True, max_size=2)), options, False


@st.composite
def trials(draw):
    """A trial, its sensors, the keywords that ask about it, and whether its spaces are listed."""
    experiment, sensors, options, may_list = draw(races() | cases() | cases(is_narrowed=False))
    model = experiment.model
    treatments = {f"t{number}": draw_mutant(draw, model)[1] for number in range(draw(st.integers(1, 2)))}
    # A hidden input has no rule in which a treatment could change a regulation.
    treatments = {
        name: {
            subject: levels
            for subject, levels in changes.items()
            if subject.partition(" -> ")[2] not in experiment.hidden
        }
        for name, changes in treatments.items()
    }
    if "Brake" in model.nodes:
        treatments["t0"] = {"Brake": "0..0"}

    def model_after(treatment, variant):
        given = options.get("variants", {}).get(variant)
        if isinstance(given, dict):
            return treated(model, changes_in(given), changes_in(treatment))
        return treated(experiment.models[variant], {}, changes_in(treatment))

    after = {
        name: {variant: model_after(treatment, variant) for variant in experiment.models}
        for name, treatment in treatments.items()
    }
    return Trial(experiment, after), sensors, options | {"treat": treatments}, may_list


def as_listed(fates):
    """Some fates of an answer, in a form that `as_shown` gives those of the listing too."""
    assert len({fate.name for fate in fates}) == len(fates)
    return frozenset(frozenset(fate.values.items()) for fate in fates)


def as_shown(outcome):
    return frozenset(frozenset((node, shown(level)) for node, level in fate) for fate in outcome)
