"""What to ask next, each as a sentence with a whole command."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bnsense.network.conditions import LISTED
from bnsense.network.fates import Guide
from bnsense.network.problem import Problem, sensor_that_bars_a_best_effort, sinks_of_named_fates
from bnsense.network.results import Check, Design
from bnsense.network.sensors import observed_nodes
from bnsense.views.command_line import CommandLine
from bnsense.views.fate_words import inputs_decide, what_is_left_out
from bnsense.views.panel_words import own_sinks
from bnsense.views.words import counted, held_markers_sentence, is_about_all_inputs

Advice = tuple[str, str]
# Fixing this many inputs leaves a sixteenth of their settings.
_INPUTS_FIXED = 4
# A lab sets this many inputs or fewer in every combination. With more, it uses some chosen ones.
_FEW_INPUTS = 3
# A command that fixes more inputs than these would fill much of the screen.
_INPUTS_IN_A_COMMAND = 40
_SINKS_IN_A_COMMAND = 12
_CONSTRAINTS = "--costs", "--exclude", "--candidates", "--max-steps", "--best-effort", "--spare"
_ONLY_FOR_A_DESIGN = *_CONSTRAINTS, "--pilot", "--values", "--genes", "--layer"


def design_advice(
    problem: Problem, design: Design, guide: Guide | None, line: CommandLine
) -> Iterator[Advice]:
    """Suggest what to ask after this design."""
    if design.goal == "initial" and (design.method != "exact" or not line.has("--goal")):
        yield from _other_questions(problem, design, line)
    if design.resets:
        yield "To learn what the state was:", line.asking("design", "--goal", "initial")
    if design.witness and problem.question.definition.is_snapshot:
        yield from best_effort_advice(problem, line)
    yield from guide_advice(problem, design, guide, line)
    lacks_keys = guide is not None and len(guide.keys) < len(problem.question.treatments)
    if lacks_keys and not design.variants:
        yield "For the key of every treatment:", line.asking("report", "-o", "report.html")
    if design.variants and design.sensors is not None:
        yield "For every key, and the fates of each variant:", line.asking("report", "-o", "report.html")


def best_effort_advice(problem: Problem, line: CommandLine) -> Iterator[Advice]:
    """Point from a panel that is impossible to the best one that the candidates allow."""
    if _may_have_a_best_effort(problem):
        command = line.asking("design", "--best-effort")
        yield "For the cheapest panel that tells as much as these candidates can:", command


def _may_have_a_best_effort(problem: Problem) -> bool:
    question = replace(problem.question, best_effort=True)
    return sensor_that_bars_a_best_effort(replace(problem, question=question)) is None


def check_advice(problem: Problem, check: Check, line: CommandLine) -> Iterator[Advice]:
    """Point from a blind pair to the best effort of these markers, or to inputs that are chosen."""
    markers = [
        name for name in observed_nodes(problem.model, problem.sensors) if name in problem.model.node_set
    ]
    if check.recognition and markers and _may_have_a_best_effort(problem):
        words = _list_flags("--candidates", markers)
        command = line.asking("design", *words, "--best-effort", without=["--observe"])
        yield "For the best effort with these markers, and its key:", command
    notion = "one_sequence" if check.goal == "initial" else "current_one_sequence"
    is_ruled_out = (check.notions or {}).get(notion) is False
    if check.witness and is_about_all_inputs(problem) and not is_ruled_out:
        command = line.asking("check-observable", "--input-mode", "chosen")
        yield "If you can choose the inputs, one sequence may work for all states:", command


def guide_advice(
    problem: Problem, design: Design, guide: Guide | None, line: CommandLine
) -> Iterator[Advice]:
    """Advise on a design that needs no sensor, or whose key is too long."""
    if own_sinks(problem, design):
        excluded = [*problem.question.exclude, *sinks_of_named_fates(problem.question, problem.model)]
        words = _list_flags("--exclude", list(dict.fromkeys(excluded)))
        yield "For markers upstream of the named fates:", line.asking("design", *words)
    if held_markers_sentence(problem, design):
        yield "To treat the held nodes as inputs:", line.asking("design", "--held-as-inputs")
    if inputs_decide(problem, design, guide):
        command = line.asking("design", "--input-mode", "hidden")
        if problem.question.conditions:
            yield "If you do not know which condition a cell had:", command
        else:
            yield "If the inputs are not known, but stay the same:", command
    if needs_many_inputs(problem, guide):
        yield _fewer_settings(problem, line)
    if guide:
        yield from _without_unnamed_inputs(problem, guide, line)
    if guide and what_is_left_out(guide):
        yield _narrower(problem, guide, line)
    if guide and problem.question.treatments:
        yield from _about_treatments(problem, guide, line)


def _about_treatments(problem: Problem, guide: Guide, line: CommandLine) -> Iterator[Advice]:
    sinks = problem.model.sinks
    if not problem.question.asked and 0 < len(sinks) <= _SINKS_IN_A_COMMAND:
        yield (
            "To predict only the sinks, which are often the phenotypes:",
            line.asking("design", *target_flags(sinks)),
        )
    elif any(key.fates is None for key in guide.keys):
        yield "For what happens to the cells of each fate:", line.asking("fates", without=_ONLY_FOR_A_DESIGN)


def needs_many_inputs(problem: Problem, guide: Guide | None) -> bool:
    """Say whether a key needs so many inputs that conditions would serve a lab better."""
    return guide is not None and len(guide.inputs) > _FEW_INPUTS and not problem.question.conditions


def _fewer_settings(problem: Problem, line: CommandLine) -> Advice:
    if named := problem.listed_states.conditions:
        sentence = f"To cover only the {counted(len(named), 'condition')} that this file names:"
        return sentence, line.asking("design", "--conditions", LISTED)
    sentence = "To cover only your own conditions, list them with a column for each input:"
    return sentence, line.asking("design", "--conditions", "conditions.csv")


def _without_unnamed_inputs(problem: Problem, guide: Guide, line: CommandLine) -> Iterator[Advice]:
    """A lab's table often lists only what is added to a medium. Its key then needs inputs that are absent."""
    conditions = problem.question.conditions
    named = {name for condition in conditions for name in condition.levels}
    unnamed = [name for name in problem.model.inputs if name not in named]
    if conditions and not named.issuperset(guide.inputs) and len(unnamed) <= _INPUTS_IN_A_COMMAND:
        command = line.asking("design", "--fix", ",".join(f"{name}=0" for name in unnamed))
        yield "If the inputs that no condition names are absent:", command


def _other_questions(problem: Problem, design: Design, line: CommandLine) -> Iterator[Advice]:
    if design.method != "exact" and not design.optimal:
        yield "For the proven fewest sensors:", line.asking("design", "--method", "exact")
    current = line.asking("design", "--goal", "current")
    attractor = line.asking("design", "--goal", "attractor", without=["--max-steps"])
    yield "To know only the current state, which often takes far fewer sensors:", current
    if not problem.model.inputs_need_a_run:
        yield "For markers that tell cell fates apart in one snapshot:", attractor


def _narrower(problem: Problem, guide: Guide, line: CommandLine) -> Advice:
    """Suggest a smaller question. Flags add to a file's targets, so those cannot be narrowed."""
    question = problem.question
    is_from_file = question.asked and (problem.is_design or not (line.has("--target") or line.has("--fate")))
    if guide.part and not is_from_file:
        named = [f"{name}={question.fates[name]}" for name in guide.part if name in question.fates]
        words = [word for fate in named for word in ("--fate", fate)]
        words += target_flags([name for name in guide.part if name not in question.fates])
        command = line.asking("design", *words, without=["--target", "--fate"])
        return "To ask about these nodes alone, which may take fewer markers:", command
    if question.conditions:
        return "For a longer key, and the fates of each condition:", line.asking(
            "report", "-o", "report.html"
        )
    settable = guide.inputs or problem.model.hidden
    if fixed := [name for name in settable if name not in question.targets][:_INPUTS_FIXED]:
        command = line.asking("design", "--fix", ",".join(f"{name}=0" for name in fixed))
        return "To narrow the question, fix the inputs as in your experiment. For example:", command
    return "To list some of the fates:", line.asking("fates", without=_ONLY_FOR_A_DESIGN)


def target_flags(names: Sequence[str]) -> list[str]:
    """Return the words that name these targets on a command line."""
    return _list_flags("--target", names)


def _list_flags(flag: str, names: Sequence[str]) -> list[str]:
    if any("," in name for name in names):
        return [word for name in names for word in (flag, name)]
    return [flag, ",".join(names)] if names else []
