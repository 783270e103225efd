"""The public `Network`: one object for a model, its sensors and its question."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from bnsense.api.finishing import svg_for_a_notebook
from bnsense.errors import Error
from bnsense.formats.models.native.spec_rules import rules_as_values
from bnsense.network.model import InputMode
from bnsense.network.options import Options, apply_options
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensors
from bnsense.views.json_records import record_of

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, repr=False)
class Network:
    """A model as `load` returns it. Fixed names are gone, and hidden inputs are nodes.

    Attributes
    ----------
    model : str
        The path that it was read from.
    nodes, inputs, disturbances : tuple of str
        The names with a rule, those without, and those of the latter that change freely and are not recorded.
    rules, levels : dict
        Each node's rule as text, and the highest level of each name that is not Boolean.
    outputs : tuple
        The sensors that exist, each with a `name` and an `expression`.
    input_mode : str
        "varying", "constant", "hidden", "chosen" or "unknown".
    warnings : tuple of str
        The probable slips in its file.

    Examples
    --------
    >>> import bnsense
    >>> bnsense.load({"A": "A & U"}, input_mode="hidden").nodes
    ('A', 'U')
    """

    model: str
    _problem: Problem
    inputs: tuple[str, ...] = ()
    outputs: Sensors = ()
    input_mode: InputMode = "varying"
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        """Apply the inputs or the input mode that `dataclasses.replace` has changed."""
        model = self._problem.model
        if (tuple(self.inputs), self.input_mode) == (model.inputs, model.input_mode):
            return
        if lost := [name for name in model.inputs if name not in self.inputs]:
            raise Error(
                f'"{lost[0]}" has no rule, so it stays an input', self.model, hint="give it a value with fix="
            )
        problem = apply_options(problem_of(self), Options(input=self.inputs, input_mode=self.input_mode))
        object.__setattr__(self, "_problem", problem)
        object.__setattr__(self, "inputs", problem.model.inputs)
        object.__setattr__(self, "input_mode", problem.model.input_mode)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names that have a rule, in the order of the file."""
        return self._problem.model.nodes

    @property
    def rules(self) -> dict[str, Any]:
        """Each node's rule as text. A multi-valued node X has one for each of its bits X_b1, X_b2, …

        A node with several rules has a list of them, each a dict with its `rule` and its `probability`.
        """
        return rules_as_values(self._problem.model, with_hidden_inputs=True)

    @property
    def disturbances(self) -> tuple[str, ...]:
        """The inputs that change freely and are not recorded, whatever the input mode."""
        return self._problem.model.disturbances

    @property
    def levels(self) -> dict[str, int]:
        """The highest level of each node and input that is not Boolean."""
        return dict(self._problem.model.levels)

    def wiring(self) -> networkx.DiGraph[str]:
        """Return the digraph with an edge for each name that has an effect in a rule.

        Returns
        -------
        networkx.DiGraph
            A vertex has a `kind`, "node" or "input". An edge has a `sign`: 1 for activation, -1 for
            inhibition, and 0 if it can do both.

        Examples
        --------
        >>> import bnsense
        >>> list(bnsense.load({"A": "A & !U"}).wiring().edges(data="sign"))
        [('A', 'A', 1), ('U', 'A', -1)]
        """
        from bnsense.network.wiring import signed_digraph

        return signed_digraph(self._problem.model)

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `convert`, which `load` reads back."""
        return record_of(problem_of(self), None)

    def _repr_svg_(self) -> str:
        return svg_for_a_notebook(problem_of(self))

    def __repr__(self) -> str:
        sizes = f"{len(self.nodes)} nodes, {len(self.inputs)} inputs, {len(self.outputs)} outputs"
        return f"<Network {self.model!r}: {sizes}>"


def network_of(problem: Problem) -> Network:
    """Wrap a problem in the public class."""
    model = problem.model
    warnings = tuple(map(str, problem.warnings))
    return Network(model.path, problem, model.inputs, problem.sensors, model.input_mode, warnings)


def problem_of(network: Network) -> Problem:
    """Return what is behind the front, with any public field that `dataclasses.replace` has changed."""
    problem = network._problem  # noqa: SLF001  (private to users, and not to this package)
    if problem.model.path == network.model:
        model = problem.model
    else:
        model = replace(problem.model, path=network.model)
    return replace(problem, model=model, sensors=network.outputs)
