"""Probabilistic networks and delays: what a second rule costs in sensors, and the files of other tools."""

from __future__ import annotations

import math
import random
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bnsense
from benchmarks.bench import Bench, say
from benchmarks.designs import Outcome, verified_designs
from bnsense.api.network import problem_of
from bnsense.logic.function import Function
from bnsense.logic.parser import parse
from bnsense.network.goals import GOALS, GoalName

_STEPS = 5
_MOST_NODES, _SHARE_OF_THE_NODES, _SEED = 60, 1 / 10, 0
_SecondRule = Callable[[str, Function, random.Random], str]


def _with_a_lost_regulation(node: str, rule: Function, generator: random.Random) -> str:
    """One regulator reads as off. A constant rule has none, and gets the other constant."""
    if not rule.regulators():
        return f"!({rule})"
    return rule.fixed({generator.choice(rule.regulators()): 0}).text()


def _with_a_missed_update(node: str, rule: Function, generator: random.Random) -> str:
    return Function.of(node).text()


def _with_the_other_value(node: str, rule: Function, generator: random.Random) -> str:
    return f"!({rule})"


_SECOND_RULES: dict[str, _SecondRule] = {
    "a lost regulation": _with_a_lost_regulation,
    "a missed update": _with_a_missed_update,
    "the other value": _with_the_other_value,
}


def _probabilistic(path: Path, second_rule: _SecondRule, folder: Path) -> tuple[Path, int]:
    """Give a tenth of the nodes a second rule, rounded up. Return the new file, and how many those are."""
    network, generator = bnsense.load(path), random.Random(_SEED)
    rules: dict[str, Any] = network.rules
    chosen = generator.sample(network.nodes, math.ceil(_SHARE_OF_THE_NODES * len(network.nodes)))
    for node in chosen:
        second = second_rule(node, parse(rules[node], rules), generator)
        rules[node] = [{"rule": rules[node], "probability": 0.9}, {"rule": second, "probability": 0.1}]
    folder.mkdir(exist_ok=True)
    bnsense.save(bnsense.load({"rules": rules, "inputs": list(network.inputs)}), folder / path.name)
    return folder / path.name, len(chosen)


def _figures(outcomes: list[Outcome]) -> str:
    times = [each.seconds for each in outcomes]
    return (
        f"{sum(each.is_proven for each in outcomes)} of {len(outcomes)} proven, "
        f"{sum(each.cost for each in outcomes):,} sensors, "
        f"median {statistics.median(times):.2f} s, longest {max(times):.1f} s"
    )


def second_rules(bench: Bench) -> None:
    models = ((path, problem_of(bnsense.load(path)).model) for path in bench.models)
    paths = [path for path, model in models if model.has_plain_rules and len(model.nodes) <= _MOST_NODES]
    certain = verified_designs(bench, paths, "current", _STEPS)
    say(f"current within {_STEPS}, one rule for each node", _figures(certain))
    for name, second_rule in _SECOND_RULES.items():
        made = [_probabilistic(path, second_rule, bench.scratch / name) for path in paths]
        outcomes = verified_designs(bench, [path for path, _ in made], "current", _STEPS)
        more = [outcome.cost - before.cost for outcome, before in zip(outcomes, certain)]
        say(f"with {name}", _figures(outcomes))
        say("  nodes with a second rule", f"{sum(count for _, count in made):,}")
        say(
            "  more sensors", f"{sum(more):,} in all, median {statistics.median(more):g}, at most {max(more)}"
        )
        for outcome, before in zip(outcomes, certain):
            bench.require(outcome.cost >= before.bound, f"{outcome.model}: chance has saved a sensor")
            if not outcome.is_proven:
                say(f"  open, {outcome.model[:24]}", f"{outcome.cost}, at least {outcome.bound}")


def published_files(bench: Bench) -> None:
    """These lie in a folder `uncertain` beside the models."""
    paths = [path for path in sorted(bench.folder.with_name("uncertain").glob("*")) if path.suffix != ".md"]
    if not paths:
        say("skipped", "there is no folder `uncertain` beside the models")
        return
    questions: list[tuple[GoalName, int | None]] = [*((goal, None) for goal in GOALS), ("current", _STEPS)]
    for goal, steps in questions:
        for outcome in verified_designs(bench, paths, goal, steps):
            question = goal if steps is None else f"{goal} within {steps}"
            figures = f"{outcome.cost}, at least {outcome.bound}, horizon {outcome.horizon}"
            say(f"{outcome.model}, {question}", f"{figures}, {outcome.seconds:.2f} s")
