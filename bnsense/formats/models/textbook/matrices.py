"""The paper's logical matrices: x(t+1) = L u(t) x(t), and y(t) = H x(t).

True is the first column of the identity, and x1 is the most significant, so index 1 is all true.

A probabilistic network has several matrices L1, L2, …, of which the whole network takes one at each step.
Their probabilities are p1, p2, …, and without those they are equally likely.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.probabilities import NUMBER, checked_probabilities
from bnsense.formats.models.textbook.latex import without_layout
from bnsense.logic import tables
from bnsense.logic.compact import shape_of_table
from bnsense.logic.earlier import is_earlier
from bnsense.logic.function import Function
from bnsense.messages import Note
from bnsense.network.chance import Alternative, Choice
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensor

# A table of this size is read or written in about a second.
MAX_COLUMNS = 2**16
_DELTA = r"(?:δ|\\?delta)\s*_?\s*\{?\s*([0-9]{1,30})\s*\}?\s*(?:\\left)?\["
_MATRIX = re.compile(rf"(\w+)\s*&?=&?\s*{_DELTA}([^\]]*)\]")
_NOW, _TIMES = r"\s*(?:\(\s*[tk]\s*\)|\[\s*[tk]\s*\])", r"(?:[ \t~⋉*]|\\ltimes|\\[,;!])*"
# `x(t+1) = L u(t) x(t)`, where the matrix may stand in place of its letter.
_EQUATION = re.compile(
    rf"(?:(?P<state>x)\s*[(\[]\s*[tk]\s*\+\s*1\s*[)\]]|y{_NOW})\s*&?=&?\s*"
    rf"(?P<matrix>[LH]|{_DELTA}[^\]]*\])(?P<factors>(?:{_TIMES}[ux]{_NOW})+)"
)
_NUMBERED = re.compile(r"\b([Lp])_(?:\{\s*([0-9]+)\s*\}|([0-9]+))")
# In an equation, `L_{σ(t)}` is whichever matrix is taken at that step.
_SWITCHED = re.compile(rf"\bL(?:_\{{\\?\w+{_NOW}\}}|_\\?\w+{_NOW}|{_NOW})")
_PROBABILITY = re.compile(rf"\bp([0-9]+)\s*&?=&?\s*(-?{NUMBER}(?:/[0-9]+)?)")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_ORDER = re.compile(r"order\s*=\s*(x\W*u|u\W*x)")
_WHAT_A_MODEL_IS = "a model is one L, or several L1, L2, …, and perhaps one H"
_SPACE = r"\\(?:q?quad|right|[ ,;:!\\])|[\s,;~&$]"


class _Matrix(NamedTuple):
    line: int
    rows: int
    columns: list[int]
    """Each as the bits of the values, 1 for false, and the first the most significant."""

    @property
    def width(self) -> int:
        return (self.rows - 1).bit_length()


def recognises(file: ModelFile) -> bool:
    """Say whether one of the first lines of a file has a matrix such as `δ4[…]`."""
    return any(re.search(rf"=&?\s*{_DELTA}", line.translate(_SUBSCRIPTS)) for line in file.first_lines)


def read(file: ModelFile) -> Problem:
    """Read the matrix L as rules, and the matrix H as sensors."""
    path, text = file.path, re.sub("#.*", "", file.text).translate(_SUBSCRIPTS)
    text = _SWITCHED.sub("L", _NUMBERED.sub(r"\1\2\3", without_layout(text)))
    text, factors = _without_equations(text, path)
    matrices: dict[str, _Matrix] = {}
    for match in _MATRIX.finditer(text):
        line = text.count("\n", 0, match.start()) + 1
        if not re.fullmatch("L[0-9]{0,9}|H", match[1]) or match[1] in matrices:
            raise Error(f'unexpected matrix "{match[1]}": {_WHAT_A_MODEL_IS}', path, line)
        matrices[match[1]] = _matrix(match, path, line)
    _check_nothing_left(text, path)
    outputs = matrices.pop("H", None)
    transitions = _first_of_one_size(matrices, path)
    nodes = [f"x{number + 1}" for number in range(transitions.width)]
    inputs = [f"u{number + 1}" for number in range(len(transitions.columns).bit_length() - 1 - len(nodes))]
    stated = _ORDER.search(text)
    order = ("xu" if stated[1][0] == "x" else "ux") if stated else factors.get("L", "ux")
    if factors.get("L", order) not in (order, "x"):
        raise Error("the line `order` contradicts the equation for x(t+1)", path, transitions.line)
    if "u" in factors.get("L", "") and not inputs:
        raise Error("the equation has u(t), but L is square, so there is no input", path, transitions.line)
    names = {"x": nodes, "ux": inputs + nodes, "xu": nodes + inputs}
    networks = [_functions(matrix, [names[factors.get("L", order)]], path) for matrix in matrices.values()]
    model = _switching_among(networks, _probabilities(matrices, text, path), nodes, inputs, path)
    orders = [names[factors["H"]]] if "H" in factors else [nodes, names[order]]
    functions = _functions(outputs, orders, path) if outputs else []
    sensors = tuple(Sensor(f"y{number}", function) for number, function in enumerate(functions, 1))
    problem = Problem(model, sensors)
    if outputs is None or outputs.rows.bit_count() == 1:
        return problem
    coding = (
        f"H has {outputs.rows} values, which {outputs.width} sensors read as if it were δ{2**outputs.width}"
    )
    return problem.with_warnings([Note(located(coding, path, outputs.line))])


def _first_of_one_size(matrices: Mapping[str, _Matrix], path: str) -> _Matrix:
    """Return the first of the matrices L, or refuse them if they are no alternatives for one network."""
    if not matrices:
        raise Error("there is no matrix L, so the model has no rules", path)
    (first_name, first), *others = matrices.items()
    for name, matrix in others:
        if "L" in matrices:
            raise Error(f'unexpected matrix "{name}": {_WHAT_A_MODEL_IS}', path, matrix.line)
        if (matrix.rows, len(matrix.columns)) != (first.rows, len(first.columns)):
            raise Error(f"{name} must have as many rows and columns as {first_name}", path, matrix.line)
    return first


def _probabilities(matrices: Mapping[str, _Matrix], text: str, path: str) -> list[float]:
    given: dict[str, tuple[int | None, str]] = {name: (matrix.line, "") for name, matrix in matrices.items()}
    for found in _PROBABILITY.finditer(text):
        name, line = f"L{found[1]}", text.count("\n", 0, found.start()) + 1
        if name not in given or given[name][1]:
            raise Error(f"p{found[1]} is given twice, or there is no matrix {name}", path, line)
        given[name] = line, found[2]
    return checked_probabilities(list(given.values()), "matrices L", path)


def _switching_among(
    networks: Sequence[Sequence[Function]],
    probabilities: Sequence[float],
    nodes: Sequence[str],
    inputs: Sequence[str],
    path: str,
) -> Model:
    """Give each node its rule from every network. If those are all the same, it has just that one."""
    rules, choices = {}, {}
    for node, *its_rules in zip(nodes, *networks):
        rules[node] = its_rules[0]
        if len(set(its_rules)) > 1:
            choices[node] = Choice("", tuple(map(Alternative, its_rules, probabilities)))
            rules[node] = choices[node].as_one_function()
    return Model(path, rules, tuple(inputs), choices=choices)


def write(problem: Problem) -> str:
    """Write the rules as the matrix L, and the sensors as the matrix H."""
    model = problem.model
    if model.levels:
        raise Error(
            "logical matrices are Boolean, and this model has levels", hint="write .bnet, YAML or SBML"
        )
    if len({choice.owner for choice in model.choices.values()}) > 1:
        cause = "a network takes one logical matrix as a whole, and these nodes each draw a rule of their own"
        raise Error(cause, hint="write .bnet or YAML")
    names = model.inputs + model.nodes
    if 2 ** len(names) > MAX_COLUMNS:
        raise Error(
            f"a matrix for {len(names)} nodes and inputs has more than {MAX_COLUMNS:,} columns, "
            "which is the limit"
        )
    kinds = {"x": model.nodes, "u": model.inputs, "y": [sensor.name for sensor in problem.sensors]}
    lines = [
        f"# {letter}{number} is {name}"
        for letter, of_the_kind in kinds.items()
        for number, name in enumerate(of_the_kind, 1)
    ]
    lines += _transitions(model, names)
    if sensors := [sensor.function for sensor in problem.sensors]:
        reads_inputs = any(name in model.inputs for sensor in sensors for name in sensor.regulators())
        lines.append(_written("H", sensors, names if reads_inputs else model.nodes))
    return "\n".join(lines) + "\n"


def _transitions(model: Model, names: Sequence[str]) -> list[str]:
    """Write the matrix L, or one matrix and one probability for each number of a rule."""
    if not model.choices:
        return [_written("L", list(model.rules.values()), names)]
    lines = []
    any_choice, *_ = model.choices.values()
    for place, alternative in enumerate(any_choice.alternatives):
        taken = {node: choice.alternatives[place].rule for node, choice in model.choices.items()}
        if any(is_earlier(name) for rule in taken.values() for name in rule.names):
            raise Error("the format matrix does not cover delays", hint="write .bnet or YAML")
        lines.append(_written(f"L{place + 1}", list({**model.rules, **taken}.values()), names))
        lines.append(f"p{place + 1} = {alternative.probability!r}")
    return lines


def _without_equations(text: str, path: str) -> tuple[str, dict[str, str]]:
    """Leave only `L = …` and `H = …` of each equation. Also return its factors: "x", "ux" or "xu"."""
    factors: dict[str, str] = {}

    def reduced(equation: re.Match[str]) -> str:
        letter, matrix = "L" if equation["state"] else "H", equation["matrix"]
        order = "".join(re.findall(rf"[ux](?={_NOW})", equation["factors"]))
        if order not in ("x", "ux", "xu") or matrix in set("LH") - {letter} or letter in factors:
            hint = "write x(t+1) = L u(t) x(t) and y(t) = H x(t), once each"
            raise Error(
                "this equation does not have a form that bnsense reads",
                path,
                text.count("\n", 0, equation.start()) + 1,
                hint,
            )
        factors[letter] = order
        kept = "" if matrix == letter else f"{letter} = {matrix}"
        return kept + "\n" * (equation[0].count("\n") - kept.count("\n"))

    return _EQUATION.sub(reduced, text), factors


def _matrix(match: re.Match[str], path: str, line: int) -> _Matrix:
    rows, entries = int(match[2]), re.sub(_SPACE, " ", match[3]).split()
    if len(entries) > MAX_COLUMNS:
        raise Error(f"{match[1]} has more than {MAX_COLUMNS:,} columns, which is the limit", path, line)
    if match[1] != "H":
        sizes = {"rows": rows, "columns": len(entries)}
    else:
        sizes = {"columns": len(entries)}
    for what, size in sizes.items():
        if size < 2 or size.bit_count() != 1:
            raise Error(f"{match[1]} has {size} {what}, which is not a power of two", path, line)
    for column, entry in enumerate(entries, 1):
        if not (re.fullmatch("[0-9]{1,30}", entry) and 1 <= int(entry) <= rows):
            raise Error(f'column {column} of {match[1]} is "{entry}", and not from 1 to {rows}', path, line)
    return _Matrix(line, rows, [int(entry) - 1 for entry in entries])


def _check_nothing_left(text: str, path: str) -> None:
    rest = _ORDER.sub("", _MATRIX.sub(lambda match: "\n" * match[0].count("\n"), text))
    rest = _PROBABILITY.sub("", rest)
    for line, left_over in enumerate(rest.split("\n"), 1):
        if re.sub(rf"{_SPACE}|\.|\\left|\\[][{{}}]|\b(?:where|and)\b", "", left_over):
            raise Error(
                "this matrix is not complete",
                path,
                line,
                "write `L = δ4[1, 3, 2, 4]`, or start a comment with #",
            )


def _functions(matrix: _Matrix, orders: Sequence[Sequence[str]], path: str) -> list[Function]:
    """Return a function for each bit, over the first of the `orders` of names that fits the columns."""
    names = next((names for names in orders if 2 ** len(names) == len(matrix.columns)), None)
    if names is None:
        cause = f"this matrix has {len(matrix.columns)} columns, but needs {2 ** len(orders[0])}"
        raise Error(cause, path, matrix.line)
    functions = []
    for shift in reversed(range(matrix.width)):
        # The first column is the last row of a truth table, and the first name its highest variable.
        table = int("".join("10"[(column >> shift) & 1] for column in matrix.columns), 2)
        function = Function(shape_of_table(table, len(names)), tuple(reversed(names)))
        functions.append(function.fixed(dict.fromkeys(set(names).difference(function.regulators()), 0)))
    return functions


def _written(letter: str, functions: Sequence[Function], names: Sequence[str]) -> str:
    values, size = dict(zip(reversed(names), tables.columns(len(names)))), 2 ** len(names)
    ones = tables.all_rows(len(names))
    falses = [
        f"{each.shape.evaluate([values.get(name, 0) for name in each.names], ones) ^ ones:0{size}b}"
        for each in functions
    ]
    columns = ",".join(str(int("".join(bits), 2) + 1) for bits in zip(*falses))
    return f"{letter} = δ{2 ** len(functions)}[{columns}]"
