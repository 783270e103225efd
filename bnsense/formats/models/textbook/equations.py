"""Rules as equations: `A = B AND NOT C`, `A(t+1) = B(t)`, `A <- B`, `A: B`, and BooleanNet's `A *= B`.

Textbooks and tools mark the next value of a node in many ways. A textbook's right side is mathematics, and
not code: factors stand side by side, 1 - x is not x, square brackets group, ^ starts a superscript, and
`x(t-1)` is an earlier value. As in BNMPy, a rule may end in its probability: `A = B & !C, 0.6`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.probabilities import NUMBER, by_chance
from bnsense.formats.models.rules.reporters import without_reporters
from bnsense.formats.models.rules.statements import Statement, assemble, content_lines, node_name
from bnsense.formats.models.textbook.latex import is_latex, plain_lines, tilde_warnings
from bnsense.logic.tokens import tokenize
from bnsense.network.model import Model
from bnsense.network.problem import Problem

_Equation = tuple[int, str, str]
"""A line number, and the two sides."""

_FOR_NOW = re.compile(r"\(\s*[tkn]\s*\)$|\[\s*t\s*\]$")
_RANK = re.compile(r"\s*\d+\s*:")
_LEVEL = re.compile(r"\w+:\d+")
_REACTANTS = re.compile(r"(?:\d+ +)?!.*|[^(\[{]*\w\s*[+^]\s*!?\w[^)\]}]*")
_PRODUCT = re.compile(r"\s*(?:\d+ +)?[^\s&|!~()]+\s*")
_START_VALUE = re.compile(r"true|false|random|[01]|\([\d.,\s]*\)", re.IGNORECASE)
_STEP = r"\s*([a-zτ])\s*\+\s*1\s*"
_NEXT_STEP = re.compile(rf"(?<!\s)\s*(?:\({_STEP}\)|\[{_STEP}\]|[_^](?:\{{\(?{_STEP}\)?\}}|\({_STEP}\)))$")
_CALL = re.compile(r"next\s*\(\s*(\w+)\s*\)", re.IGNORECASE)
_ARGUMENTS = re.compile(r"(?<=[\w}])\s*\([\w\s,.…{}]*\)$")
_PRIME = re.compile(r"(.*?\S)\s*(?:\^\{?'\}?|['′’])")
# A name may look like any of these, as Ca2+ does, so they count only if the rules bear it out.
_MARKS = (
    _PRIME,
    re.compile(r"(.*?\S)\s*(?:\^\{?[+*]\}?|[+⁺])"),
    re.compile(r"(.+)_(?:next|new)", re.IGNORECASE),
    re.compile(r"(?:next|new|f)_(.+)", re.IGNORECASE),
)
# ADAM calls the function of the node xk `fk`.
_FUNCTION = re.compile(r"[fF](_?\{?[0-9₀-₉]+\}?)")
STEP_MARK = "\0"
"""Stands where `(t)` stood. No text that has been decoded holds this character."""
_DELAY_MARK = "\2"
"""Stands before the delay of an earlier value, until the other square brackets have been made round."""
_LAST_NUMBER = re.compile(rf",\s*(-?{NUMBER})\s*$")
_END_OF_A_FACTOR = rf"(?<=[{STEP_MARK})\]}}])"
# A bracket that holds a step, as in `(x | y)(t)`, is no factor, and nor is a word such as `and`.
_START_OF_A_FACTOR = r"(?=[!¬]|[(\[{](?!\s*[tkn]\s*[-+)\]])|(?!(?i:and|or|xor)\b)[^\W\d])"
_GLUED_PRODUCT = re.compile(_END_OF_A_FACTOR + _START_OF_A_FACTOR)
_ANY_PRODUCT = re.compile(
    rf"{_END_OF_A_FACTOR}\s*{_START_OF_A_FACTOR}|(?<=\w)(?<!(?i:and|\Wor|xor|not))\s+(?=!)"
)
_ONE_MINUS = re.compile(r"(?<!\w)1\s*[-−]\s*(?=[\w(])")
_SUPERSCRIPT = re.compile(rf"\w\^(?:\{{[^{{}}]*\}}|\d+|\(\d+\)){STEP_MARK}")


def recognises(file: ModelFile) -> bool:
    """Say whether the first lines of a file are equations."""
    return _sign_of(file) is not None


def _sign_of(file: ModelFile) -> str | None:
    """Return the sign between a node and its rule. A colon may be in a name, so it must part every line."""
    lines = file.first_lines
    if any(
        re.match(r"(?:[^,;=]|(?<=\w);(?=\d)|(?<=\\)[,;])+=(?!>)|[fF]\S*\([\w\s,.…]*\)\s*=", line)
        for line in lines
    ):
        return "="
    for arrow in ("<-", "←"):
        if any(re.match(rf"[^,]+{arrow}(?!>)", line) for line in lines):
            return arrow
    if lines and all(re.match(r"[^,;\t]+:(?:[^,;\t]*;?$|[^,]*\()", line) for line in lines):
        return ":"
    return None


def read(file: ModelFile) -> Problem:
    """Read the equations. Beside rules for the next step, one for this step is a sensor."""
    path, sign = file.path, _sign_of(file) or "="
    in_latex = is_latex(file)
    equations, probabilities = _without_probabilities(_equations(file, sign, in_latex))
    _refuse_other_notations(equations, sign, path)
    is_starred = any(left.endswith("*") and not left.endswith("^*") for _, left, _ in equations)
    rules, others = ([], equations) if is_starred else _with_next_values(equations)
    is_textbook = (in_latex and not is_starred) or any(
        STEP_MARK in right for _, _, right in (*rules, *others)
    )
    if is_textbook:
        rules, others = (_as_expressions(part, in_latex, path) for part in (rules, others))
    read = set()
    if rules and others:
        read = {name.partition("[-")[0] for _, _, right in (*rules, *others) for name in tokenize(right)}
    outputs, messages = {}, []
    for number, left, _ in others:
        is_for_now = bool(_FOR_NOW.search(left))
        if is_for_now and not rules:
            hint = "write `x(t+1) = …` for a rule; `y(t) = …` beside such rules is a sensor"
            raise Error("this equation is for step t, and no rule is for step t+1", path, number, hint)
        if rules and (is_for_now or left not in read):
            outputs[left] = node_name(_FOR_NOW.sub("", left), path, number)
        elif rules:
            message = f'"{left}" is not marked as a next value, but is taken for one, since a rule reads it'
            messages.append(located(message, path, number))
    if is_starred:
        return _of_booleannet(equations, probabilities, path)
    statements = [
        (line, outputs.get(left) or node_name(left, path, line), right) for line, left, right in others
    ]
    statements += [(line, node_name(node, path, line), right) for line, node, right in rules]
    in_order = _with_probabilities(sorted(statements, key=itemgetter(0)), probabilities)
    problem = assemble(path, in_order, dialect="loose").with_warnings(messages)
    _refuse_modulators(problem.model, statements)
    if is_textbook:
        problem = problem.with_warnings(_product_warnings(problem.model))
    problem = problem.with_warnings(tilde_warnings(file) if in_latex else ())
    if outputs:
        return without_reporters(problem, {name: name for name in outputs.values()}, {})
    return problem


def _without_probabilities(equations: Iterable[_Equation]) -> tuple[list[_Equation], dict[int | None, str]]:
    """Take the probability off the end of each right side that has one, and return those by their lines."""
    bare, probabilities = [], dict[int | None, str]()
    for line, left, right in equations:
        if found := "," in right and _LAST_NUMBER.search(right):
            probabilities[line] = found[1]
            right = right[: found.start()]
        bare.append((line, left, right))
    return bare, probabilities


def _with_probabilities(
    statements: Iterable[Statement], probabilities: Mapping[int | None, str]
) -> Iterator[Statement]:
    for line, node, text in statements:
        yield line, node, by_chance(text, probabilities[line]) if line in probabilities else text


def _refuse_modulators(model: Model, statements: Sequence[Statement]) -> None:
    """Refuse SPIDDOR's `MOD_X`, which is true once X has been on for some steps in a row."""
    for name in model.inputs:
        if name.startswith("MOD_") and name.removeprefix("MOD_") in model.all_names:
            line = next((line for line, _, text in statements if name in text), None)
            cause = (
                f'"{name}" is a modulator of SPIDDOR, which is a delay whose length the file does not give'
            )
            steps = f"all[d=-3..-1]({name.removeprefix('MOD_')}[d])"
            hint = f"for three steps in a row, write {steps}; if it is an input, add the line {name} = {name}"
            raise Error(cause, model.path, line, hint)


def _as_expressions(equations: list[_Equation], in_latex: bool, path: str) -> list[_Equation]:
    for line, left, _ in equations:
        if "^" in left.removesuffix("^*"):
            raise _superscript_refused(path, line)
    return [(line, left, _as_expression(right, in_latex, path, line)) for line, left, right in equations]


def _equations(file: ModelFile, sign: str, in_latex: bool) -> Iterator[_Equation]:
    lines = content_lines(file.text, file.path)
    for number, line in plain_lines(lines, file.path) if in_latex else lines:
        left, found, right = line.rstrip(";").partition(": " if sign == ":" and ": " in line else sign)
        if not found:
            hint = f"write `node {sign} expression`, or start it with #"
            raise Error("this line is not a rule", file.path, number, hint)
        if sign == "=":
            right = re.sub("->|→", " => ", re.sub("<->|↔", " <=> ", right))
        yield number, left.removesuffix(" :").strip(), right


def _refuse_other_notations(equations: Sequence[_Equation], sign: str, path: str) -> None:
    are_products = sign == "=" and all(_PRODUCT.fullmatch(right) for _, _, right in equations)
    for number, left, _ in equations:
        if are_products and _REACTANTS.fullmatch(left):
            cause = "these are reactions as in CellNOpt or CellNetAnalyzer, with the target on the right"
            raise Error(cause, path, number, "export SBML-qual, or write `A+B=C` as the rule `C, A & B`")
        if sign in ("<-", "←") and _LEVEL.fullmatch(left):
            cause = f'"{left}" is a level, as in bioLQM\'s mnet format, which bnsense does not read'
            raise Error(cause, path, number, "convert it with `bioLQM model.mnet model.sbml`")


def _with_next_values(equations: list[_Equation]) -> tuple[list[_Equation], list[_Equation]]:
    """Return the equations that are marked as next values, each with its bare node, and the others."""
    stepped = {left: found for _, left, _ in equations if (found := _without_step(left))}
    nodes: Mapping[str, str] = {left: node for left, (node, _) in stepped.items()}
    if stepped:
        has_indices = any(left.removeprefix(node)[:1] in "_^" for left, node in nodes.items())
        letters = {"t", *(letter for _, letter in stepped.values())}
        now = _this_step(letters, has_indices)
        equations = [
            (line, now.sub("(t)", left), _with_delays_marked(now.sub(STEP_MARK, right), letters))
            for line, left, right in equations
        ]
    else:
        nodes = _marked_nodes([left for _, left, _ in equations], [right for _, _, right in equations])
    if nodes:
        # A textbook ends each equation like a part of a sentence.
        equations = [(line, left, right.rstrip(" ,.")) for line, left, right in equations]
    rules = [(line, nodes[left], right) for line, left, right in equations if left in nodes]
    return rules, [equation for equation in equations if equation[1] not in nodes]


def _with_delays_marked(right: str, letters: Collection[str]) -> str:
    """Mark each `(t-1)`. In the rule for step t+1, that is a delay of 2."""
    step = rf"\s*[{''.join(letters)}]\s*[-−]\s*([0-9]{{1,9}})\s*"

    def marked(found: re.Match[str]) -> str:
        return f"{_DELAY_MARK}{int(found[1] or found[2]) + 1}{STEP_MARK}"

    return re.sub(rf"(?<=[\w}}])(?:\({step}\)|\[{step}\])", marked, right)


def _of_booleannet(
    equations: Sequence[_Equation], probabilities: Mapping[int | None, str], path: str
) -> Problem:
    """Read the rules with `*=`. A plain `=` gives a start value, and those and the ranks are ignored."""
    statements: list[Statement] = []
    for number, left, right in equations:
        if left.endswith("*"):
            rank = _RANK.match(left)
            statements.append((number, node_name(left[rank.end() if rank else 0 : -1], path, number), right))
        elif not _START_VALUE.fullmatch(right.rpartition("=")[2].strip()):
            hint = f"write `{left} *= …` for a rule; a start value is True, False or Random"
            raise Error(f'this line of "{left}" is neither a rule nor a start value', path, number, hint)
    return assemble(path, _with_probabilities(statements, probabilities), dialect="loose")


def _without_step(left: str) -> tuple[str, str] | None:
    """Split `x(k+1)` into the node, and the letter that counts the steps."""
    if step := _NEXT_STEP.search(left):
        return left[: step.start()], next(filter(None, step.groups()))
    call = _CALL.fullmatch(left)
    return call and (call[1], "t")


def _this_step(letters: Collection[str], has_indices: bool) -> re.Pattern[str]:
    """Return the pattern of `(k)` and `[k]` after a name, and if it `has_indices` of `_k` and `^{k}`."""
    step = rf"\s*[{''.join(letters)}]\s*"
    index = ""
    if has_indices:
        index = rf"|[_^](?:\{{\(?{step}\)?\}}|\({step}\)|{step}(?<!\s)(?!\w))"
    return re.compile(rf"(?<=[\w}}\]+'])(?:\({step}\)|\[{step}\]{index})|(?<=\w) +\({step}\)")


def _marked_nodes(lefts: Sequence[str], rights: Sequence[str]) -> Mapping[str, str]:
    """Map the left sides that are next values to their nodes, if one kind of mark explains the file.

    It does if the rules read some of those nodes, and no left side. Any other left side is then an output.
    """
    names = {left: _ARGUMENTS.sub("", left) for left in lefts}
    if not any(mark.fullmatch(name) for name in names.values() for mark in (*_MARKS, _FUNCTION)):
        return {}
    read = {word for right in rights for token in tokenize(right) for word in (token, *token.split("+"))}
    if not read.isdisjoint(names.values()):
        return {}
    for mark in _MARKS:
        nodes = {left: found[1] for left, name in names.items() if (found := mark.fullmatch(name))}
        is_borne_out = not read.isdisjoint(nodes.values()) and 2 * len(nodes) >= len(names)
        if is_borne_out or (mark is _PRIME and len(nodes) == len(names)):
            return nodes
    for letter in "xX":
        nodes = {
            left: letter + found[1] for left, name in names.items() if (found := _FUNCTION.fullmatch(name))
        }
        if not read.isdisjoint(nodes.values()):
            return nodes
    return {}


def _as_expression(right: str, is_latex: bool, path: str, line: int) -> str:
    """Rewrite a right side for the parser. Its marks for this step have become `STEP_MARK`."""
    if _SUPERSCRIPT.search(right) or (is_latex and "^" in right):
        raise _superscript_refused(path, line)
    if not re.search(r"\w\[", right):
        right = right.replace("[", "(").replace("]", ")")
    right = (_ANY_PRODUCT if is_latex else _GLUED_PRODUCT).sub(" & ", right)
    right = re.sub(rf"{_DELAY_MARK}([0-9]+)", r"[-\1]", _ONE_MINUS.sub("1 - ", right))
    return right.replace(STEP_MARK, " ")


def _superscript_refused(path: str, line: int) -> Error:
    cause = 'the "^" here starts a superscript, which is neither part of a name nor an operator'
    return Error(cause, path, line, r"write u^1 as u_1; for xor, write \oplus")


def _product_warnings(model: Model) -> Iterator[str]:
    """Warn of an input whose name is two other names side by side."""
    known = {*model.nodes, *model.inputs}
    for name in model.inputs:
        for cut in range(1, len(name)):
            if name[:cut] in known and name[cut:] in known:
                way = f"for a product, write {name[:cut]} & {name[cut:]}"
                yield located(f'"{name}" is read as the name of one input; {way}', model.path)
                break
