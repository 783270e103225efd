"""One call of a public function: its network, its keywords as a notebook gives them, and its messages."""

from __future__ import annotations

import io
import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar, cast

from bnsense.api.answers import Answer, Design, problem_in
from bnsense.api.network import Network, network_of
from bnsense.errors import Error, errors_naming, located, one_of, wrong_type
from bnsense.formats.files import source
from bnsense.formats.files.output import encoded
from bnsense.formats.models.registry import read_model
from bnsense.formats.tables.sources import FilePath
from bnsense.messages import in_python, joined
from bnsense.network.goals import snapshot_goals
from bnsense.network.measurements import Measurements
from bnsense.network.options import ModelOptions, Options
from bnsense.network.problem import Problem
from bnsense.operations.certifying import Certifier, check_place_for_a_certificate, save_certificate
from bnsense.operations.experiment import ExperimentSource
from bnsense.operations.preparing import with_options
from bnsense.operations.variants import VariantSource
from bnsense.views.cell_words import column_sentences

Subject = Network | Design | FilePath
"""What a public function works on: a network, a design with its sensors, or the path of a model."""
VariantsGiven = FilePath | Mapping[str, Any] | Iterable[Subject] | Any
"""A path, "knockouts" or "listed", a data frame, a map of names to fixes, or a list of networks."""
ConditionsGiven = FilePath | Mapping[str, Any] | Any
"""A path, "listed", a data frame, or a map of names to the levels of some inputs."""
StartGiven = FilePath | Mapping[str, int | str] | Iterable[str]
"""The levels of some nodes, the name of a state, or the path of a MaBoSS configuration."""
TreatGiven = FilePath | Mapping[str, Any] | Sequence[Any] | Any
"""The levels that one treatment holds, a path, a data frame, a map of names to levels, or a list of those."""
_Public = TypeVar("_Public", bound=Answer)
_LISTS = ("observe", "input", "target", "exclude", "candidates")
_LISTS_OR_MAPS = ("sensor", "fate", "fix", "initial")


class ModelKeywords(ModelOptions, total=False):
    """The keywords that every function takes for its model."""

    cfg: FilePath | Sequence[FilePath] | None


class Call:
    """The problem that a public function works on, and the warnings that it has raised so far."""

    problem: Problem

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.warn = self.warnings.append
        self._fetch = source.Fetcher()

    def ask(
        self,
        options: ModelOptions,
        *,
        is_about_fates: bool = False,
        needs_a_snapshot: bool = False,
        **question: Any,
    ) -> None:
        """Apply the keywords of the model, and those of the question."""
        for name in options.keys() - ModelKeywords.__optional_keys__:
            raise TypeError(f"unexpected keyword argument '{name}'")
        stimulus, costs = question.pop("stimulus", None), None
        if isinstance(question.get("costs"), str | os.PathLike):
            path = os.fspath(question.pop("costs"))
            costs = source.Fetched(path, source.fetch(path))
        if is_about_fates and question["goal"]:
            question["goal"] = one_of(question["goal"], snapshot_goals(), "the goal")
        question |= {name: () for name in ("target", "fate") if question.get(name, ()) is None}
        variants, experiment = None, None
        if "variants" in question:
            source_given = self._with_models(question.pop("variants"))
            variants = VariantSource(source_given, question.pop("variant_mode"), self._fetch)
            experiment = ExperimentSource(
                question.pop("conditions"), question.pop("start"), question.pop("treat"), self._fetch
            )
        given = {**options, **question, "cfg": None}
        checked = {name: plain(name, value) for name, value in given.items() if value is not None}
        earlier = self.problem
        self.problem = with_options(
            earlier,
            cast(Options, checked),
            self.warn,
            costs,
            stimulus,
            is_about_fates,
            variants,
            experiment,
            needs_a_snapshot,
        )
        outdated = set(earlier.warnings).difference(self.problem.warnings)
        self.warnings[:] = [message for message in self.warnings if message not in outdated]
        self.protect(stimulus, costs and costs.path, *self._fetch.paths)

    def _with_models(self, given: Any) -> Any:
        """Put its model for each network or path in a list of variants, and for each network in a map."""

        def model_in(each: Any, may_be_a_path: bool) -> Any:
            if isinstance(each, Network | Design):
                problem = problem_in(each)
            elif may_be_a_path and isinstance(each, str | os.PathLike):
                problem = read_path(each, None)
                self.warnings += problem.warnings
            else:
                return each
            self._fetch.paths += problem.files
            return problem.model

        if isinstance(given, Mapping):
            return {name: model_in(each, isinstance(each, os.PathLike)) for name, each in given.items()}
        is_a_list = isinstance(given, Iterable) and not isinstance(given, str | bytes)
        if is_a_list and not hasattr(given, "itertuples"):
            return [model_in(each, True) for each in given]
        return given

    def protect(self, *sources: object) -> None:
        """Note the files among these, so that `save` never overwrites them."""
        paths = (os.path.abspath(each) for each in sources if isinstance(each, str | os.PathLike))
        self.problem = replace(self.problem, files=(*self.problem.files, *paths))

    @contextmanager
    def certifying(self, given: FilePath | None) -> Iterator[Certifier | None]:
        """If a certificate is asked for, give what makes it, and write the file when the block ends."""
        if given is None:
            yield None
            return
        certifier = Certifier(path_of(given, "certificate"))
        check_place_for_a_certificate(certifier.name, self.problem.files)
        yield certifier
        save_certificate(certifier.data, certifier.name, self.problem.files, self.warn)

    def warn_of_unmatched(self, table: Measurements) -> None:
        """Name the nodes without a column. A design needs only its sensors, of which the reader warns."""
        if table.unmatched and not self.problem.is_design:
            self.warn(located(joined(" ", column_sentences(table)), table.path))

    def answer(self, kind: type[_Public], result: object, problem: Problem | None = None) -> _Public:
        """Join a result with its network, and with the warnings of the model's file and of this call."""
        distinct = dict.fromkeys([*self.problem.warnings, *self.warnings, *getattr(result, "warnings", ())])
        fields = dict(vars(result))
        if "warnings" in fields:
            fields["warnings"] = tuple(map(str, fields["warnings"]))
        return kind(network_of(problem or self.problem), **fields, _warnings=tuple(distinct))


@contextmanager
def calling(subject: Subject | Callable[[], Problem], cfg: object = None) -> Iterator[Call]:
    """Find the subject's problem, or call it for one.

    An error in the block names the model. Warnings are issued at the end, as from the user's own line. Both
    spell options as keywords.
    """
    call = Call()
    try:
        if isinstance(subject, Network | Design):
            call.problem = problem_in(subject)
            if cfg is not None:
                call.warn("cfg has no effect: this network has been read already")
        elif isinstance(subject, str | os.PathLike) or callable(subject):
            call.problem = subject() if callable(subject) else read_path(subject, cfg)
            call.warnings += call.problem.warnings
        else:
            cause = f"expected a network, a design or a path, not {type(subject).__name__}"
            raise Error(cause, hint="call load() first")
        with errors_naming(call.problem.model.path):
            yield call
    except Error as error:
        restate_for_python(error)
        raise
    finally:
        issue_warnings(call.warnings, stacklevel=4)


def restate_for_python(error: Error) -> None:
    """Let an error name keywords and functions, in place of flags and commands."""
    error.cause = in_python(error.cause)
    error.hint = error.hint and in_python(error.hint)
    error.args = (error.cause,)


def issue_warnings(messages: Iterable[str], stacklevel: int) -> None:
    """Issue warnings that name keywords. The `stacklevel` counts from the caller, as in `warnings.warn`."""
    for message in messages:
        warnings.warn(in_python(message), stacklevel=stacklevel + 1)


def read_path(path: FilePath, cfg: object) -> Problem:
    """Read the model in a file."""
    if isinstance(path, str) and "\n" in path:
        raise Error("this is the text of a model, and not its path", hint="call loads()")
    return read_content(None, path_of(path, "the path"), cfg)


def read_content(content: str | bytes | None, name: str, cfg: object = None) -> Problem:
    """Read a model from its content or, if that is not given, from the file of this name."""
    configs = []
    if isinstance(cfg, list | tuple):
        configs = [path_of(config, "cfg") for config in cfg]
    elif cfg is not None:
        configs = [path_of(cfg, "cfg")]
    at_hand = {}
    if content is not None:
        at_hand[name] = source.within_limit(io.BytesIO(encoded(content)), name)
    fetch = source.Fetcher(at_hand)
    problem = read_model(name, fetch, configs=configs)
    files = (path if path == "-" else os.path.abspath(path) for path in fetch.paths)
    return replace(problem, files=tuple(files))


def plain(keyword: str, value: Any) -> Any:
    """Check a keyword's type. A pandas Series becomes a map where one is wanted, and else a list."""
    if isinstance(value, str) or keyword not in (*_LISTS, *_LISTS_OR_MAPS, "costs"):
        return value
    is_map = hasattr(value, "items") and all(isinstance(key, str) for key, _ in value.items())
    if is_map and keyword not in _LISTS:
        pairs = dict(value.items())
        for label, count in Counter(label for label, _ in value.items()).most_common(1):
            if count > 1:
                raise Error(f'"{label}" stands {count} times in {keyword}', hint="give each name one value")
        if keyword in ("sensor", "fate") and not all(isinstance(text, str) for text in pairs.values()):
            raise wrong_type(value, keyword, 'map each name to an expression, as in {"y1": "A & !B"}')
        return pairs
    if keyword == "costs":
        raise wrong_type(
            value, "costs", "give a dict or a Series that maps nodes to numbers, or the path of a table"
        )
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        names = list(value)
    else:
        names = [value]
    for name in names:
        if not isinstance(name, str):
            raise wrong_type(name, f"an item of {keyword}", 'give names, as in ["A", "B"] or "A,B"')
    return names


def path_of(path: object, role: str) -> str:
    """Return a path as text, or refuse a value that is no path."""
    if not isinstance(path, str | os.PathLike):
        raise wrong_type(path, role, "give a path")
    return str(os.fspath(path))
