"""Every notation for next values reads like the plain one, or gets a word."""

import pytest

import bnsense
from listing import same_function
from support import from_text

RULES = {"x1": "x2 & u", "x2": "!x1"}


def assert_reads_as(text, rules, outputs=()):
    network = from_text(text, "model.txt")
    assert list(network.rules) == list(rules) and not network.warnings
    assert all(same_function(network.rules[node], rule) for node, rule in rules.items())
    assert [(output.name, output.expression) for output in network.outputs] == list(outputs)


@pytest.mark.parametrize(
    ("after", "now"),
    [
        *((mark, "{}") for mark in ("{}'", "{}′", "{}’", "{} '", "{}+", "{}^+", "{}^{{+}}", "{}⁺", "{}^*")),
        *((mark, "{}") for mark in ("{}_next", "next_{}", "new_{}", "next({})", "f_{}", "{}(t+1)")),
        *((f"{{}}({step}+1)", f"{{}}({step})") for step in "tknτ"),
        ("{}[n + 1]", "{}[n]"),
        ("{}^{{k+1}}", "{}^k"),
        ("{}^{{(t+1)}}", "{}^{{(t)}}"),
        ("{}_{{t+1}}", "{}_t"),
    ],
)
@pytest.mark.parametrize("output", ["", "y = {}", "y(t) = {}"])
def test_marks(after, now, output):
    x1, x2, u = map(now.format, ["x1", "x2", "u"])
    text = f"{after.format('x1')} = {x2} & {u},\n{after.format('x2')} = !{x1}.\n{output.format(x1)}"
    assert_reads_as(text, RULES, [("y", "x1")] if output else [])


@pytest.mark.parametrize("left", ["f{}", "F{}", "f{}(x)", "f{}(x1, x2, u)"])
def test_functions_by_number(left):
    assert_reads_as(f"{left.format(1)} = x2 & u\n{left.format(2)} = ~x1", RULES)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (r"x_{1}(t+1) &= x_{1}(t) \land \lnot u(t), \\", "x_1 & !u"),
        (r"$x_1(k+1) = \bar{x}_1(k) \vee u(k)$", "!x_1 | u"),
        (r"x_1(t+1) = \overline{x_1(t) \wedge u(t)}.", "!(x_1 & u)"),
        (r"x_1(t+1) = x_1(t) \bar{\vee} u(t) % exclusive", "x_1 & !u | !x_1 & u"),
        (r"x_1(t+1) = \neg\left( x_1(t) \leftrightarrow \mathrm{u}(t) \right)", "x_1 & !u | !x_1 & u"),
        (r"x_1^{+} = \neg x_1 \rightarrow \alpha", "x_1 | α"),
        (
            "\\begin{cases}\nx_1(t+1) & = & u(t) \\oplus x_1(t) \\nonumber\n\\end{cases}",
            "x_1 & !u | !x_1 & u",
        ),
        (r"\[ x_1(t+1) = u(t) \to x_1(t) \]", "!u | x_1"),
    ],
)
def test_latex(text, rule):
    assert_reads_as(text, {"x_1": rule})


def test_two_equations_in_one_line_of_latex():
    assert_reads_as(
        r"x1(t+1) = x2(t) \wedge u(t) \\ x2(t+1) = \neg x1(t), \quad y(t) = x1(t)", RULES, [("y", "x1")]
    )


@pytest.mark.parametrize(
    "rules",
    [
        {"Ca2+": "IP3", "IP3": "!Ca2+"},
        {"Ca2+": "IP3", "IP3": "IP3"},
        {"CD4+": "CD4", "CD4": "CD4"},
        {"f1": "f2 & x1", "f2": "f1"},
        {"B'": "A", "A": "!B'"},
    ],
)
def test_names_that_only_look_marked(rules):
    assert_reads_as("".join(f"{node} = {rule}\n" for node, rule in rules.items()), rules)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("g1 = x2\ng2 = !x1", "no rule reads any node"),
        ("x1', x2\nx2', !x1", "no rule reads any node"),
        ("x1+ = x2\nx2 = !x1", 'no rule reads "x1+"'),
        ("x1' = x2\nx2 = !x1", 'differs from "x1\'"'),
        ("x1(t+1) = x2(t)\nx2 = !x1(t)", '"x2" is not marked'),
        ("Vex/7, Vex_7 & A\nA, A", 'differs from "Vex/7"'),
        ("Vex.7, Vex:7 & A\nA, A", 'differs from "Vex.7"'),
        ("A, A | NA", "not as a value"),
        ("A *= A or Off", "not as a value"),
        ("4-Oct, A\nA, A & OCT4", 'made of "OCT4"'),
        ("A, A & 2-Sep", 'made of "SEP2"'),
    ],
)
def test_what_may_be_misread_gets_a_warning(text, words):
    assert words in " ".join(from_text(text, "model.txt").warnings)


@pytest.mark.parametrize("text", ["A, A & Na | NO", "A, 1", "rules: {A: U}\ninputs: [U]"])
def test_what_is_plain_gets_none(text):
    assert not from_text(text, "model.txt").warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x(k+1) = x(k-1)", "delays"),
        ("x(k+1) = y(k+1)\ny(k+1) = x(k)", "delays"),
        (r"x(t+1) = \neg x(t) \times u(t)", r'"\\times" is no Boolean operator'),
        ("f1 = x1*x2\nf2 = x1", '"\\*" is neither'),
        ("f1 = x1+x2\nf2 = x1", "is not an operator"),
        ("B:1 <- A\nB:2 <- A & C", "mnet"),
        ("B, A\nB:2, A & C", "is a level"),
        ("A=B\n!C=B", "reactions"),
        ("1 A + 1 B = 1 C", "reactions"),
        ("A^B=C", "reactions"),
        ("A -> B\nA&^B -> C", "BoolSim or GenYsis"),
        ("^A -| B", "BoolSim or GenYsis"),
        ("A[](0..8); B[](1);\nA B positive optional;", "RE:IN"),
        ("directive updates sync;\nA[](0);", "RE:IN"),
        ("node A { logic = A; }\ndeath { rate = A; }", "PopMaBoSS"),
        ("$u = 1;\n$d = 0;", "MaBoSS configuration"),
        ("a -> FALSE\n$a: a", '"FALSE" is a variable'),
    ],
)
def test_other_notations_are_refused_by_name(text, words):
    with pytest.raises(bnsense.Error, match=words):
        from_text(text, "model")


def test_primes_as_json():
    text = '{"x1": [[{"x2": 0}, {"u": 0}], [{"x2": 1, "u": 1}]], "x2": [[{"x1": 1}], [{"x1": 0}]]}'
    assert_reads_as(text, RULES)
