"""The descriptions of parameters and attributes that several public docstrings share."""

from __future__ import annotations

import inspect
import re
from typing import TypeVar

from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT

_Documented = TypeVar("_Documented")
_SHARED = {
    "network": """network : Network, Design or path
    A design stands for its network with its sensors, to which more are added. A path is loaded.""",
    "subject": """subject : Network, Design or path
    A design stands for its network with its sensors, and brings its goal along. A path is loaded.""",
    "goal": """goal : "initial", "current", "steady" or "attractor", optional
    What to know: the first or the last state of a run, or from one snapshot the fixed point or the
    attractor. The default is the goal of the file. Without one it is "initial", or "attractor" if you give a
    keyword that only a snapshot takes.""",
    "snapshot_goal": """goal : "attractor" or "steady", optional
    Whether cells are in any attractor, or rest in fixed points. The default is the goal of a design for a
    snapshot, or else "attractor".""",
    "target": """target : list of str, optional
    Know only these nodes. A list of names may also be one string with commas, or a pandas Series.""",
    "fate": """fate : dict, optional
    For a snapshot: know only these named rules, as in {"Erythroid": "GATA1 & EKLF"}.""",
    "experiment": """conditions : path, str, dict or DataFrame, optional
    For a snapshot: the only settings of the inputs to cover, by name. This may be a table with a row for each
    condition and a column for each input, "listed" for a GINsim file's own, or a dict such as
    {"starved": {"Growth": 0}}. An input that a condition leaves open may have any value.
start : dict, str or path, optional
    For a snapshot: count only the attractors that cells can reach from this state. This may be a dict such as
    {"A": 1, "B": "*"}, the text "A=1,B=*", "off", the name of a state in a GINsim file, or a MaBoSS .cfg.
    A node that it does not name starts at 0, and "*" lets a node have any value.
treat : str, dict, path, DataFrame or list, optional
    For a snapshot: ask where a settled cell will end after a treatment, from readings before it. This may be
    "A=0,B=1" or {"A": 0, "B": 1} for one treatment, a table such as treatment,node,level, a dict such as
    {"MEK inhibitor": {"MEK": 0}}, or a list of those.""",
    "variants": """variants : path, str, dict, DataFrame or list, optional
    For a snapshot: the mutants or candidate models that are covered beside the model itself. This may be a
    table of changes such as variant,node,level, a MaBoSS .cfg, a folder or zip of models, "knockouts",
    "listed" for a GINsim file's own mutants, a dict such as {"p53 KO": {"p53": 0}}, or a list of networks.
variant_mode : "known" or "hidden", optional
    Whether you know which variant each cell is. The default is the mode of the file, or else "known".""",
    "summary": """variants : object or None
    With variants: their `names` and the `mode`. If the sensors fail, they do so for the `blind` variants, and
    for the `blind_alone` even if each cell's variant is known. A design has the `own_markers` of the model
    alone, the variants that `need_more`, those for which its key is a `wrong_key`, and the `groups` that
    share a key. For "steady", some may be `without_steady_state`. A part that took too long is None.""",
    "max_steps": """max_steps : int, optional
    The longest horizon, with readings at steps 0 to `max_steps`. If a stimulus is sought, the default is 10,
    or more where that is found to give a better answer.""",
    "stimulus": """stimulus : DataFrame, list of dict or path, optional
    The inputs that are applied at each step. This implies the input mode "chosen".""",
    "constraints": """exclude : list of str, optional
    Nodes that cannot be measured.
candidates : list of str, optional
    The only nodes that can be measured. A target is measured only if it is among them.
costs : dict, Series or path, optional
    The cost of each node, or a table of node,cost. Other nodes cost 1.""",
    "spare": """spare : int, optional
    For a snapshot: the fates must still be told apart if any so many markers fail. The default is that of the
    file, or else 0.""",
    "recognition": """recognition : object or None
    For a best effort, or markers that fail a check: whether the panel is `complete`. If it is not, the fates
    that are `recognised`, and `lookalikes`, which may not be `lookalikes_complete`. Each of those has two
    `fates` that are `markers_apart`, any `treatment`, `conditions` and `variants`, and the nodes that they
    are `separated_by`.""",
    "cell_table": """values : "binary", "expression", "counts" or "ct", optional
    What the table of cells holds. By default levels are "binary", and anything else is guessed.
genes : dict, DataFrame or path, optional
    The gene or genes of each node whose column has another name. A design names them beside its markers.
layer : str, optional
    The layer of an AnnData to read, or "raw".""",
    "certificate": """certificate : path, optional
    Also write a proof of the answer, which `verify` checks. It is JSON, and gzipped if the name ends in .gz.
    If none can be made in time, a warning says so.""",
    "timeout": f"""timeout : float, default {DEFAULT_TIMEOUT}
    Seconds for the whole answer. After those, or on Ctrl-C, you get what is known so far.""",
    "model_options": """cfg : path or list of paths, optional
    A MaBoSS model's configuration, if that is not beside its file. Several are read in turn.
observe : list of str, optional
    Nodes that are measured already.
sensor : dict or list of str, optional
    Logic sensors that exist already, as {"y1": "A & !B"} or "y1=A & !B".
input : list of str, optional
    Treat these nodes as inputs, and drop their rules.
held_as_inputs : bool, default False
    Treat every node that only keeps its own value as an input.
input_mode : "varying", "constant", "hidden", "chosen" or "unknown", optional
    Inputs are known and may vary (the default), known and constant, or constant and hidden. For a time
    series, they may also be chosen with the sensors, or vary and be unknown.
disturbances : list of str, optional
    In a time series, these inputs change freely and are not recorded. The others follow `input_mode`.
fix : dict or str, optional
    Knock-outs and over-expressions, as {"A": 0} or "A=0,B=1". A fixed name leaves the model.""",
    "about": """network : Network
    The network that the answer is about.""",
    "stopped": """stopped : "timeout", "interrupt" or None
    Why some part of the answer was cut short, if any was.""",
    "protocol": """horizon, least : int or None, and bool
    Readings at steps 0 to `horizon` suffice. `least` says that no fewer do for these sensors.
horizon_at_least : int
    No smaller horizon does: two runs are known that stay blind until the step before.
stimulus, resets : tuple of dict or None, and bool
    If inputs are chosen: their levels at each step, and whether they merely drive every state to one.""",
}


def with_shared_descriptions(subject: _Documented) -> _Documented:
    """Replace each line of a docstring that holds only a `{name}` by the shared description of that name."""
    if subject.__doc__:
        text = inspect.cleandoc(subject.__doc__)
        subject.__doc__ = re.sub(r"(?m)^\{(\w+)\}$", lambda line: _SHARED[line[1]], text)
    return subject
