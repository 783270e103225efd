"""An ensemble of candidate models, from a folder or a zip archive of model files."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from bnsense.errors import Error, Warn, listed, located, safe
from bnsense.formats.files import source
from bnsense.formats.files.archives import CELL_COLLECTIVE_RULES
from bnsense.formats.models.folders import is_documentation, is_model, no_models
from bnsense.formats.models.other_tools.maboss import configurations_beside
from bnsense.formats.models.registry import IDLE_CONFIGS, read_model
from bnsense.formats.variants.file_sets import FileSet, check_size
from bnsense.logic.function import Function, are_equivalent
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.variants import Variant, Variants, changed_rules, check_number

# The members of an ensemble tend to share their slips.
_WARNINGS_SHOWN = 3
# A larger file whose name does not say that it is a model is data, and would take long to try.
_MOST_BYTES_TRIED = 4 * 2**20
_BACKUPS = ("~", "#", ".bak", ".backup", ".old", ".orig", ".tmp")
Named = tuple[str, Model]


def models_among(files: FileSet, problem: Problem, warn: Warn) -> list[Named]:
    """Read every model among some files, with the problem's `--cfg`."""
    members = _Members(files, problem)
    problems = members.read_all()
    if not problems:
        raise no_models(files.root, files.kind)
    warnings = [
        warning
        for each in problems.values()
        for warning in each.warnings
        if not warning.endswith(IDLE_CONFIGS)
    ]
    for warning in warnings[:_WARNINGS_SHOWN]:
        warn(warning)
    if len(warnings) > _WARNINGS_SHOWN:
        warn(located(f"its models have {len(warnings) - _WARNINGS_SHOWN:,} more warnings", files.root))
    for message, paths in (
        ("these files do not seem to be models, and are left out", members.left_out()),
        ("these files are read as models too, whatever their names say", members.known_by_content),
        (
            Message(Option("cfg"), " takes the place of any parameter that it shares with these files"),
            members.overruled,
        ),
    ):
        if paths:
            names = listed([safe(os.path.relpath(path, files.root)) for path in paths], _WARNINGS_SHOWN)
            warn(located(Message(message, f": {names}"), files.root))
    return [(name, each.model) for name, each in zip(names_of(list(problems)), problems.values())]


class _Members:
    """Reads the models among some files. `overruled` are their configurations that `--cfg` follows."""

    def __init__(self, files: FileSet, problem: Problem) -> None:
        self._files, self._problem = files, problem
        # Beside all rules, Cell Collective has a file for each node.
        exports = {os.path.dirname(path): path for path in files.sizes if _has_all_rules(path)}
        self._paths = [
            path
            for path in files.sizes
            if exports.get(os.path.dirname(path), path) == path or not path.endswith(".txt")
        ]
        self._read: set[str] = set()
        self._size = 0
        self.overruled: list[str] = []
        self.known_by_content: list[str] = []

    def read_all(self) -> dict[str, Problem]:
        named_as_models = [path for path in self._paths if is_model(path, self._files.fetch)]
        check_number(len(named_as_models), self._files.root)
        problems = {path: self._member(path) for path in named_as_models}
        self.known_by_content = list(filter(self._is_like_the_model, self.left_out()))
        problems |= {path: self._member(path) for path in self.known_by_content}
        return {path: problems[path] for path in self._paths if path in problems}

    def left_out(self) -> list[str]:
        unread = (path for path in self._paths if os.path.normpath(path) not in self._read)
        return [path for path in unread if not is_documentation(path)]

    def _member(self, path: str) -> Problem:
        configs = self._problem.configs
        if not configs:
            return read_model(path, self._fetch)
        beside = [each for each in configurations_beside(path) if each in self._files.sizes][:1]
        member = read_model(path, self._fetch, configs=[*beside, *configs])
        if member.maboss_texts:
            self.overruled += [each for each in beside if not _is_among(each, configs)]
        return member

    def _is_like_the_model(self, path: str) -> bool:
        """Say whether a file of any name has rules for most nodes, and not just constants as data has."""
        if 0 < self._files.sizes[path] <= _MOST_BYTES_TRIED and not path.lower().endswith(_BACKUPS):
            with suppress(Error):
                other = read_model(path, self._counted, configs=self._problem.configs).model
                model = self._problem.model
                regulated = [bit for bit, rule in other.rules.items() if rule.names and bit in model.rules]
                return 2 * len(regulated) > sum(bool(rule.names) for rule in model.rules.values())
        check_size(self._size, self._files.root)
        return False

    def _fetch(self, path: str) -> bytes:
        data = self._counted(path)
        self._read.add(os.path.normpath(path))
        return data

    def _counted(self, path: str) -> bytes:
        data = self._files.fetch(path)
        if path not in self._problem.configs:
            self._size += source.unpacked_size(data, path)
        check_size(self._size, self._files.root)
        return data


def _has_all_rules(path: str) -> bool:
    return os.path.basename(path) == CELL_COLLECTIVE_RULES


def _is_among(path: str, paths: Sequence[str]) -> bool:
    return os.path.abspath(path) in map(os.path.abspath, paths)


def names_of(paths: Sequence[str]) -> list[str]:
    """Name each file as `name_of` does or, if that names several, by its path below the folder of all."""
    stems, folder = Counter(map(name_of, paths)), os.path.commonpath(paths)
    return [
        name_of(path) if stems[name_of(path)] == 1 else safe(os.path.relpath(path, folder)) for path in paths
    ]


def name_of(path: str) -> str:
    """Return a file's name without its folder and its extension."""
    return safe(os.path.splitext(os.path.basename(path).removesuffix(".gz"))[0])


def ensemble_of(others: Sequence[Named], problem: Problem, as_read: Model) -> Variants:
    """Put the model itself before the others. `as_read` is that model before any option changed it.

    A member with the model's name and rules is the model itself. A designed file may be any member.
    """
    model, shared = problem.model, dict[Function, Function]()
    for each in (as_read, *(other for _, other in others)):
        if not each.has_plain_rules:
            cause = "a model with several rules for a node, or with delays, cannot be part of an ensemble"
            raise Error(cause, each.path, hint="a table of mutants can be the variants of such a model")
    members = [
        Variant(name, rules=_rules_like(other, problem, as_read, name, shared)) for name, other in others
    ]
    check_number(len(members))
    first = Variant("standard input" if model.path == "-" else name_of(model.path).strip("<>"))
    for place, member in enumerate(members):
        has_the_name = first.name in (member.name, name_of(member.name))
        if (has_the_name or problem.is_design) and _is_the_model(member, model):
            first = members.pop(place)._replace(rules=None)
            break
    names = frozenset(name for _, other in others for name in other.all_names)
    return Variants(tuple(_with_distinct_names([first, *members])), is_ensemble=True, names_in_members=names)


def _is_the_model(member: Variant, model: Model) -> bool:
    return all(are_equivalent(rule, model.rules[bit]) for bit, rule in changed_rules(model, member).items())


def _with_distinct_names(members: Sequence[Variant]) -> Iterator[Variant]:
    taken = {member.name for member in members}
    seen: Counter[str] = Counter()
    for member in members:
        name = member.name
        seen[member.name] += 1
        while seen[member.name] > 1 and (name := f"{member.name} ({seen[member.name]})") in taken:
            seen[member.name] += 1
        yield member._replace(name=name)


def _rules_like(
    other: Model, problem: Problem, as_read: Model, name: str, shared: dict[Function, Function]
) -> Mapping[str, Function]:
    """Return a member's rules, or refuse it if it has other nodes or inputs. Equal rules become one object.

    A rule such as `X, X` and no rule at all are two ways to write an input, and an input that no rule reads
    need not be declared.
    """
    (rules, inputs), (model_rules, model_inputs) = other.stated(), as_read.stated()
    nodes, model_nodes = other.components(rules), as_read.components(model_rules)
    known, has = {*model_nodes, *model_inputs}, {*nodes, *inputs}
    fixed = problem.model.fixed
    made_inputs = {*other.held, *problem.model.freed, *(model_inputs if problem.is_design else ())}
    may_be_inputs = set(as_read.held)
    inputs_now = {*model_inputs, *may_be_inputs.intersection(problem.model.stated()[1])}
    faults = {
        "lacks": [node for node in model_nodes if node not in has],
        "also has": [each for each in (*nodes, *inputs) if each not in known and each not in fixed],
        "has no rule for": [each for each in inputs if each in model_nodes and each not in may_be_inputs],
        "has a rule for the input": [
            node for node in nodes if node in inputs_now and node not in made_inputs
        ],
        "has other levels for": [
            each for each in sorted(known & has) if other.highest(each) != as_read.highest(each)
        ],
        "lacks the fixed level of": [
            each for each in fixed if each in has and fixed[each] > other.highest(each)
        ],
    }
    if said := [f"{fault} {listed(names, 6)}" for fault, names in faults.items() if names]:
        cause = (
            f'the variant "{name}" must have the nodes and inputs of the model, but it {", and ".join(said)}'
        )
        may_have_been_fixed = problem.is_design and faults["also has"]
        hint = None
        if may_have_been_fixed:
            hint = Message("if those were fixed for this design, give the same ", Option("fix"), " again")
        raise Error(cause, other.path, hint=hint)
    held = {bit: Function.of(bit) for bit in other.bits(inputs)}
    return {bit: shared.setdefault(rule, rule) for bit, rule in {**held, **rules}.items()}
