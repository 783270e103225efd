"""Models from files, texts and other libraries' objects, and anything back to a file."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from typing_extensions import Unpack

from bnsense.api.answers import Answer, Classification, Design, Fates, Tabular, Tradeoff, rendered_answer
from bnsense.api.arguments import ModelKeywords, calling, path_of, read_content, read_path
from bnsense.api.finishing import finished_and_rendered
from bnsense.api.network import Network, network_of
from bnsense.api.parameters import with_shared_descriptions
from bnsense.api.rendering import Shown, View
from bnsense.errors import Error, one_of, warn_of_each, wrong_type
from bnsense.formats.files import source
from bnsense.formats.files.output import check_not_input, encoded, format_named_by, replacing
from bnsense.formats.models.native.spec import rule_of_primes
from bnsense.formats.models.registry import written_formats
from bnsense.formats.tables.sources import FilePath
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT, TimeLimit
from bnsense.messages import Message, Option
from bnsense.network.compiler import Compiler
from bnsense.network.options import ModelOptions
from bnsense.network.problem import Problem
from bnsense.network.results import with_design_added
from bnsense.operations.preparing import require_a_snapshot
from bnsense.views.picture import FIGURE_FORMATS, PICTURE_FORMATS
from bnsense.views.picture.style import figure_style, without_effect

_SOURCES = (
    "give a path, an open file, a dict of nodes to rules, PyBoolNet's primes, or an AEON BooleanNetwork"
)


@with_shared_descriptions
def load(
    path: Any, *, cfg: FilePath | Sequence[FilePath] | None = None, **options: Unpack[ModelOptions]
) -> Network:
    """Read a model in any format. Probable slips are issued with `warnings.warn`.

    Parameters
    ----------
    path : path, open file, dict or BooleanNetwork
        A file, or "-" for standard input; a map of nodes to rules, a spec, or PyBoolNet's primes; or a
        network of AEON.
    {model_options}

    Returns
    -------
    Network
        The model, with any sensors and question that the file states.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "B & !Drug", "B": "A | C", "C": "A"}, fix={"C": 0}, observe="A")
    >>> network.rules, network.inputs
    ({'A': 'B & !Drug', 'B': 'A'}, ('Drug',))
    """
    with calling(lambda: _read(path, cfg)) as call:
        call.ask(options)
        return network_of(call.problem)


@with_shared_descriptions
def loads(text: str | bytes, **options: Unpack[ModelKeywords]) -> Network:
    """Read a model from the text of a file in any format.

    Parameters
    ----------
    text : str or bytes
        What the file would hold.
    {model_options}

    Returns
    -------
    Network
        The model, with any sensors and question that the text states.

    Examples
    --------
    >>> import bnsense
    >>> bnsense.loads("A(t+1) = NOT B(t)\\nB(t+1) = A(t)").rules
    {'A': '!B', 'B': 'A'}
    """
    if not isinstance(text, str | bytes):
        raise wrong_type(text, "the text of a model", "for anything but text, call load()")
    with calling(lambda: read_content(text, "<text>", options.get("cfg"))) as call:
        call.ask(options)
        return network_of(call.problem)


def save(
    subject: Network | Answer | FilePath,
    path: FilePath,
    *,
    show: Shown = "network",
    width: float | None = None,
    caption: bool = True,
    whole: bool = False,
) -> None:
    """Write a network or an answer, whole or not at all, and never over a file that it was read from.

    Parameters
    ----------
    subject : Network, the path of a model, or what any function here returns
        A network or a design can be a model file or a picture. Any answer can be `.json`, and one with a
        table `.csv`. As `.html`, a design is its report and a classification its page. As `.svg`, `.png`
        or `.pdf`, a classification and a list of fates are their heat maps, and a tradeoff is its chart.
    path : path
        The extension names the format.
    show : "network", "key" or "sheet", default "network"
        What a picture of a design shows. The key of a snapshot can be `.svg`, `.png` or `.pdf`, and the lab's
        sheet `.pdf`.
    width : number, optional
        Make a figure this many millimetres wide. A warning says so if its letters then fall below 6 points,
        or if it is higher than a page.
    caption : bool, default True
        Write the caption below a figure. Without it, an SVG keeps that text as its description.
    whole : bool, default False
        Draw the whole wiring, and not only the part that explains a snapshot or that can be read.

    Examples
    --------
    >>> import bnsense
    >>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"})
    >>> bnsense.save(bnsense.design(network), "plan.bnet")
    >>> bnsense.check_observable(bnsense.load("plan.bnet")).verdict
    'observable'
    """
    path = path_of(path, "the path")
    if not isinstance(subject, Network | Answer | str | os.PathLike):
        raise wrong_type(
            subject, "what is saved", "give a network, or what one of bnsense's functions returned"
        )
    is_a_model = isinstance(subject, Design) or not isinstance(subject, Answer)
    formats = written_formats() | PICTURE_FORMATS if is_a_model else {"json": ".json"}
    if isinstance(subject, Tabular):
        formats["csv"] = ".csv"
    if isinstance(subject, Classification | Fates | Tradeoff):
        formats |= FIGURE_FORMATS
    if isinstance(subject, Classification | Design):
        formats["html"] = ".html"
    with calling(subject.network if isinstance(subject, Answer) else subject) as call:
        if one_of(show, get_args(Shown), "show") != "network":
            formats = _formats_for_the_lab(subject, show, call.problem)
        form = format_named_by(path, formats)
        check_not_input([path], call.problem.files)
        style = figure_style(width, caption)
        warn_of_each(without_effect(style, "sheet" if show == "sheet" else form), call.warn)
        has_a_wiring = is_a_model and show == "network" and form in (*PICTURE_FORMATS, "html")
        if whole and not has_a_wiring:
            call.warn(Message(Option("whole"), " has no effect: it is for a picture of the network"))
        elif whole and form != "dot":
            from bnsense.views.picture.parts import check_the_whole  # Slow to import.

            check_the_whole(call.problem.model)
        view = View(form, TimeLimit(DEFAULT_TIMEOUT), call.warn, is_whole=whole, style=style, shown=show)
        if isinstance(subject, Answer):
            content = rendered_answer(subject, view)
        else:
            content = finished_and_rendered(call.problem, None, view, Compiler())
        with replacing(path) as stream:
            stream.writelines(map(encoded, [content] if isinstance(content, str | bytes) else content))


def _formats_for_the_lab(subject: object, show: Shown, problem: Problem) -> dict[str, str]:
    """Return the formats of a key or a sheet, or refuse a subject that has none."""
    if not isinstance(subject, Design):
        raise Error(f"only a design has a {show}", hint="call design() first")
    if show == "sheet":
        return {"pdf": ".pdf"}
    require_a_snapshot(problem, "a key")
    with_design_added(problem, subject)  # This refuses a design without markers.
    return FIGURE_FORMATS


def _read(model: Any, cfg: object) -> Problem:
    if isinstance(model, str | os.PathLike):
        return read_path(model, cfg)
    if isinstance(model, Mapping):
        spec = model if isinstance(model.get("rules"), Mapping) else {"rules": _rules_in(model)}
        return read_content(json.dumps(dict(spec), default=str), "<mapping>")
    if hasattr(model, "to_aeon") and hasattr(model, "variable_names"):
        problem = read_content(model.to_aeon(), "<aeon>")
        # Its text leaves out a variable that has no rule and no edge.
        unused = (name for name in model.variable_names() if name not in problem.model.rules)
        inputs = tuple(dict.fromkeys([*problem.model.inputs, *unused]))
        return replace(problem, model=replace(problem.model, inputs=inputs))
    if hasattr(model, "read"):
        name = getattr(model, "name", None)
        return read_content(_whole(model), name if isinstance(name, str) else "<file>", cfg)
    raise wrong_type(model, "a model", _SOURCES)


def _whole(file: Any) -> str | bytes:
    try:
        content: str | bytes = file.read(source.MAX_BYTES + 1)
    except (OSError, ValueError) as fault:
        raise Error(
            f"the open file cannot be read: {fault}", hint='give its path, or open it with "rb"'
        ) from None
    return content


def _rules_in(model: Mapping[Any, Any]) -> dict[str, Any]:
    rules: dict[str, Any] = {}
    for node, rule in model.items():
        rule = rule_of_primes(rule) or rule
        if not isinstance(rule, str | int | list | tuple | dict):
            raise wrong_type(rule, f'the rule of "{node}"', 'write it as text, as in {"A": "B & !C"}')
        rules[str(node)] = str(rule) if isinstance(rule, str | int) else rule
    return rules
