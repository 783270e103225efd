"""Mutants as MaBoSS keeps them: each is a `.cfg` that sets some parameters of one `.bnd`.

The rules are read again with those parameters, so a mutant is what MaBoSS would run. Where the rules do not
use them, `$Low_X` and `$High_X` mean what they do in pyMaBoSS: X is held off, or on.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from bnsense.errors import Error, Warn, listed, located, placed
from bnsense.formats.changes.notation import Notation, Written
from bnsense.formats.changes.reader import NamedChanges
from bnsense.formats.files.source import decode
from bnsense.formats.models.folders import is_documentation
from bnsense.formats.models.other_tools import maboss
from bnsense.formats.variants.ensembles import names_of
from bnsense.formats.variants.file_sets import FileSet
from bnsense.logic.function import Function, are_equivalent
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.variants import CONSTANTS, check_number

_SWITCH = re.compile(r"\$(Low|High)_(\w+)")
# pyMaBoSS divides the rates of its mutants by this, which changes no rule.
_NUMBER_OF_MUTANTS = "$nb_mutable"


def are_configurations(paths: Collection[str]) -> bool:
    """Say whether these files are MaBoSS configurations, with no model among them."""
    names = [path.lower().removesuffix(".gz") for path in paths if not is_documentation(path)]
    return bool(names) and all(name.endswith(".cfg") for name in names)


def changes_in_configurations(files: FileSet, problem: Problem, warn: Warn) -> NamedChanges:
    """Return the changes of each configuration, under the name of its file."""
    paths = [path for path in files.sizes if not is_documentation(path)]
    check_number(len(paths), files.root)
    reader = _Reader(problem, warn)
    named: NamedChanges = {}
    for name, path in zip(names_of(paths), paths):
        changes = reader.changes_in(path, decode(files.fetch(path), path)[0])
        named[placed(name, path, None)] = [(placed(node, path, None), level) for node, level in changes]
    if not any(named.values()):
        hint = Message(
            "a mutant's .cfg sets $Low_X or $High_X to 1; for the parameters of the model itself, use ",
            Option("cfg"),
        )
        raise Error("no node is changed by this configuration", files.root, hint=hint)
    return named


class _Reader:
    def __init__(self, problem: Problem, warn: Warn) -> None:
        self._texts, self._warn = problem.maboss_texts, warn
        self._notation = Notation(problem.model)
        self._used = {name for _, text in self._texts[:1] for name in re.findall(r"\$\w+", text)}

    @cached_property
    def _wild_type(self) -> Model:
        return maboss.model_in(self._texts)

    @cached_property
    def _unmutated_configuration(self) -> maboss.Configuration:
        return maboss.configuration_in(self._texts[1:])

    def changes_in(self, path: str, text: str) -> list[Written]:
        configuration = maboss.configuration_in([*self._texts[1:], (path, text)])
        unused = {
            name: value
            for name, value in configuration.numbers.items()
            if name not in self._used and value != self._unmutated_configuration.numbers.get(name)
        }
        changes = list(self._switched(unused))
        if self._texts:
            changes += self._held(maboss.model_in([*self._texts, (path, text)]), path)
        left_out = [name for name in unused if not _SWITCH.fullmatch(name) and name != _NUMBER_OF_MUTANTS]
        if left_out:
            self._warn(
                located(f"no rule uses these parameters, which are left out: {listed(left_out)}", path)
            )
        held = {node for node, _ in changes}
        starts = configuration.starts.items()
        started = [
            node
            for node, start in starts
            if start != self._unmutated_configuration.starts.get(node) and node not in held
        ]
        if started:
            self._warn(
                located(f"a start value holds no node, so these are left out: {listed(started)}", path)
            )
        return changes

    def _switched(self, parameters: Mapping[str, float]) -> Iterator[Written]:
        for name, value in parameters.items():
            switch = _SWITCH.fullmatch(name)
            if switch and value:
                yield self._notation.plain(switch[2], switch[1])

    def _held(self, mutant: Model, path: str) -> Iterator[Written]:
        """Yield the nodes whose rules have become constants, and refuse any other change."""
        for node in dict.fromkeys([*self._wild_type.rules, *mutant.rules]):
            usual, rule = (model.rules.get(node, Function.of(node)) for model in (self._wild_type, mutant))
            if are_equivalent(usual, rule):
                continue
            levels = [level for level, constant in enumerate(CONSTANTS) if are_equivalent(rule, constant)]
            if not levels:
                cause = f'this configuration changes the rule of "{node}", and does not hold it on or off'
                hint = (
                    "give a folder in which each .cfg has a copy of the .bnd, under the same name, beside it"
                )
                raise Error(cause, path, hint=hint)
            yield node, str(levels[0])
