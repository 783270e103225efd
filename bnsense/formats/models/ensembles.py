"""An ensemble of candidate models, from a folder or a zip archive of model files."""

from __future__ import annotations

import os
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from bnsense.errors import Error, Warn, listed, located, safe
from bnsense.formats.files import source
from bnsense.formats.files.zip_reader import ZipReader
from bnsense.formats.models.folders import files_below, is_documentation, is_model, no_models
from bnsense.formats.models.registry import read_model
from bnsense.logic.function import Function, ever_exceeds
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.variants import Variant, Variants, changed_rules, check_number

# The members of an ensemble tend to share their slips.
_WARNINGS_SHOWN = 3
# A MaBoSS model comes with its configuration, and an archive may hold a few more files.
_FILES_FOR_A_MODEL = 3
Named = tuple[str, Model]


def models_in_folder(folder: str, fetch: source.Fetch, warn: Warn) -> list[Named]:
    """Read every model below a folder. Their number and size are checked first."""
    paths = []
    for path in files_below(folder):
        paths.append(path)
        check_number(len(paths) // _FILES_FOR_A_MODEL, folder)
    size = 0
    for path in filter(lambda path: is_model(path, lambda _: b""), paths):
        with suppress(OSError):
            size += os.path.getsize(path)
    _check_size(size, folder)
    return _models(paths, folder, "folder", fetch, warn)


def models_in_archive(data: bytes, path: str, warn: Warn) -> list[Named]:
    """Read every model in a zip archive. Nothing is unpacked before their number and size are checked."""
    try:
        archive = ZipReader(data)
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as fault:
        raise Error(f"this zip archive is damaged or cut short: {fault}", path) from None
    members = {
        os.path.normpath(f"{path}/{member.filename}"): member
        for member in sorted(archive.members, key=lambda member: member.filename)
        if not member.is_dir() and not os.path.basename(member.filename).startswith(".")
    }
    _check_size(sum(member.file_size for member in members.values()), path)

    def fetch(name: str) -> bytes:
        if (member := members.get(os.path.normpath(name))) is None:
            raise Error(source.NO_SUCH_FILE, name)
        try:
            return archive.unpacked(member)
        except Exception as fault:
            # zipfile lets through whatever its decompressors raise.
            raise Error(f"cannot be unpacked: {fault}", name) from None

    return _models(list(members), path, "zip archive", fetch, warn)


def _check_size(size: int, path: str) -> None:
    if size > source.MAX_BYTES:
        raise Error(
            f"these models are larger than {source.MAX_BYTES >> 20} MiB in all, which is the limit", path
        )


def _models(files: Sequence[str], root: str, kind: str, fetch: source.Fetch, warn: Warn) -> list[Named]:
    paths = dict.fromkeys(path for path in files if is_model(path, fetch))
    check_number(len(paths), root)
    if not paths:
        raise no_models(root, kind)
    read, size = set(), 0

    def counted(path: str) -> bytes:
        nonlocal size
        data = fetch(path)
        read.add(os.path.normpath(path))
        _check_size(size := size + source.unpacked_size(data, path), root)
        return data

    problems = [read_model(path, counted) for path in paths]
    warnings = [warning for problem in problems for warning in problem.warnings]
    for warning in warnings[:_WARNINGS_SHOWN]:
        warn(warning)
    if len(warnings) > _WARNINGS_SHOWN:
        warn(located(f"its models have {len(warnings) - _WARNINGS_SHOWN:,} more warnings", root))
    others = [path for path in files if os.path.normpath(path) not in read and not is_documentation(path)]
    if others:
        names = listed([os.path.relpath(path, root) for path in others], _WARNINGS_SHOWN)
        warn(located(f"these files do not seem to be models, and are left out: {names}", root))
    stems = Counter(map(name_of, paths))
    return [
        (name_of(path) if stems[name_of(path)] == 1 else safe(os.path.relpath(path, root)), problem.model)
        for path, problem in zip(paths, problems)
    ]


def name_of(path: str) -> str:
    """Return a file's name without its folder and its extension."""
    return safe(os.path.splitext(os.path.basename(path).removesuffix(".gz"))[0])


def ensemble_of(others: Sequence[Named], problem: Problem, as_read: Model) -> Variants:
    """Put the model itself before the others. `as_read` is that model before any option changed it.

    A member with the model's name and rules is the model itself. A designed file may be any member.
    """
    model, shared = problem.model, dict[Function, Function]()
    members = [
        Variant(name, rules=_rules_like(other, problem, as_read, name, shared)) for name, other in others
    ]
    check_number(len(members))
    own = Variant("standard input" if model.path == "-" else name_of(model.path).strip("<>"))
    for place, member in enumerate(members):
        has_the_name = own.name in (member.name, name_of(member.name))
        if (has_the_name or problem.is_design) and _is_the_model(member, model):
            own = members.pop(place)._replace(rules=None)
            break
    names = frozenset(name for _, other in others for name in other.all_names)
    return Variants(tuple(_with_distinct_names([own, *members])), is_ensemble=True, names_in_members=names)


def _is_the_model(member: Variant, model: Model) -> bool:
    return all(
        rule == model.rules[bit]
        or not (ever_exceeds(rule, model.rules[bit]) or ever_exceeds(model.rules[bit], rule))
        for bit, rule in changed_rules(model, member).items()
    )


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
    (rules, inputs), (own_rules, own_inputs) = other.stated(), as_read.stated()
    nodes, own_nodes = other.components(rules), as_read.components(own_rules)
    known, has = {*own_nodes, *own_inputs}, {*nodes, *inputs}
    fixed = problem.model.fixed
    made_inputs = {*other.held, *problem.model.freed, *(own_inputs if problem.is_design else ())}
    may_be_inputs = set(as_read.held)
    inputs_now = {*own_inputs, *may_be_inputs.intersection(problem.model.stated()[1])}
    faults = {
        "lacks": [node for node in own_nodes if node not in has],
        "also has": [each for each in (*nodes, *inputs) if each not in known and each not in fixed],
        "has no rule for": [each for each in inputs if each in own_nodes and each not in may_be_inputs],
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
        hint = (
            "if those were fixed for this design, give the same --fix again" if may_have_been_fixed else None
        )
        raise Error(cause, other.path, hint=hint)
    held = {bit: Function.of(bit) for bit in other.bits(inputs)}
    return {bit: shared.setdefault(rule, rule) for bit, rule in {**held, **rules}.items()}
