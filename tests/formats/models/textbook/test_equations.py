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
        ("x(k+1) = x(k-d)", "delay"),
        ("x(k+1) = y(k+1)\ny(k+1) = x(k)", "delay"),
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


PAPER = {"x_1": "(x_2 | !x_1) & u", "x_2": "!x_1 & x_2"}


@pytest.mark.parametrize(
    "text",
    [
        "\\left\\{\\begin{array}{@{}l@{}}\nx_1(t+1)=[x_2(t)\\vee\\neg x_1(t)]\\wedge u(t),\\\\[2mm]\n"
        "x_2(t+1)=\\neg x_1(t)\\wedge x_2(t),\n\\end{array}\\right.",
        r"\left\{ x_1(t+1) = \left\{x_2(t) \vee \neg x_1(t)\right\} \wedge u(t) \\"
        r"x_2(t+1) = \bar x_1(t) x_2(t) \right\}",
        r"&{\bm x}_1(t+1)=({\bm x}_2(t) \vee \overline{{\bm x}_1(t)}) \wedge {\bm u}(t),~"
        r"{\bm x}_2(t+1)=\overline{{\bm x}_1(t)} \wedge {\bm x}_2(t),\\",
        r"{{x}_{1}}(t+1)=({{x}_{2}}(t)\vee \neg {{x}_{1}}(t))\wedge u(t) \cr"
        r"{{x}_{2}}(t+1)={{\bar{x}}_{1}}(t){{x}_{2}}(t)",
        r"x_1\left(k+1\right) = \bigl(x_2\left(k\right) \lor \lnot x_1\left(k\right)\bigr) u\left(k\right) \\"
        r"x_2\left(k+1\right) = \lnot x_1\left(k\right) \cdot x_2\left(k\right)",
        "\\begin{IEEEeqnarray}{rCl}\nx_1(t+1) &=& (x_2(t) \\vee \\neg x_1(t)) \\nonumber\\\\\n"
        "&& \\wedge\\> u(t) \\\\\n"
        "x_2(t+1) &=& \\neg x_1(t) \\wedge\n x_2(t)\n\\end{IEEEeqnarray}",
        r"x_1(t+1)~=~(x_2(t)~\vee~\neg x_1(t))~\wedge~u(t), & x_2(t+1) = \sim x_1(t) \bigwedge x_2(t)",
        r"x_1(t+1) = \lbrace x_1(t) \longrightarrow x_2(t) \rbrace\,u(t);\;"
        r"x_2(t+1) = x_2(t)\,\overline{x_1(t)}",
        r"x_1^{+} = \overline{x_1 \bar{x}_2} \wedge u \\ x_2^{+} = \bar{x}_1x_2",
        r"x_1(t+1) = (x_2(t) \text{ or } \neg x_1(t)) \text{ and } u(t) \\ x_2(t+1) = (1-x_1(t))x_2(t)",
        "x_1(t+1) = (x_2(t) ∨ ¬x_1(t))u(t)\nx_2(t+1) = (1 − x_1(t))x_2(t)",
        "x_1(t+1) = x_2(t)u(t) + (1-x_1(t))(1-x_2(t))u(t)\nx_2(t+1) = (1-x_1(t))*x_2(t)",
        "# From C:\\models\\left\nx_1(t+1) = (x_2(t) | ~x_1(t)) & u(t)\nx_2(t+1) = ~x_1(t) & x_2(t)",
    ],
)
def test_equations_as_papers_print_them(text):
    assert_reads_as(text, PAPER)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"x(t+1) = x(t) \wedge u^{1}(t)", "superscript"),
        ("x(t+1) = x(t) & u^2(t)", "superscript"),
        (r"x^1(t+1) = \neg x^1(t)", "superscript"),
        (r"x(t+1) = x^c(t) \vee u(t)", "superscript"),
        ("x(t+1) = 1 - x(t)u(t)", "polynomial"),
        ("x(t+1) = (1-x(t)) + u(t)", "polynomial"),
        ("x(t+1) = u(t)+v(t)", "neither a name nor an operator"),
        ("x(t+1) = x(t)-u(t)", "neither a name nor an operator"),
        (r"x(t+1) = (x \vee u)(t)", "operator is missing"),
        (r"x(t+1) = \{x(t) \vee u(t)", "never closed"),
        ("x(t+1) = δ2[1,2,2,1] x(t)", "needs 2"),
        ("x(t+1) = δ2[1,2] u(t) x(t)", "no input"),
        ("x(t+1) = δ2[1,2,2,1] u(t) x(t)\norder = x u", "contradicts"),
        ("x(t+1) = δ2[1,2,2,1] u(t) u(t) x(t)", "does not have a form"),
    ],
)
def test_mathematics_that_is_not_read_is_refused(text, words):
    with pytest.raises(bnsense.Error, match=words):
        from_text(text, "model")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"x(t+1) = u(t) \wedge ~x(t)", '"~" is a space'),
        (r"x(t+1) = ux(t) \vee u(t)", "for a product, write u & x"),
        ("A, A & (1-U)", "for a negation"),
    ],
)
def test_mathematics_that_may_be_misread_gets_a_warning(text, words):
    assert words in " ".join(from_text(text, "model.txt").warnings)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (r"x(t+1) = \delta_4[3,4,3,3,1,4,1,3] u(t) x(t)", ""),
        (r"x(t+1) = \delta_{4}\left[3~4~3~3~1~4~1~3\right] \ltimes x(t) \ltimes u(t).", "order = x u"),
        (
            "\\left\\{\\begin{aligned}\nx(k+1) &= L x(k) u(k),\\\\\ny(k) &= H x(k)\n\\end{aligned}\\right.\n"
            "where $L = \\delta_4[3,4,3,3,1,4,1,3]$ and $H = \\delta_2[1,2,2,2]$.",
            "order = x u\nH = δ2[1,2,2,2]",
        ),
        ("x(t+1) = δ4[3,4,3,3,1,4,1,3]u(t)x(t)\ny(t) = δ2[1,2,2,2]x(t)", "H = δ2[1,2,2,2]"),
    ],
)
def test_a_matrix_in_its_equation(text, same):
    assert from_text(text).to_dict() == from_text(f"L = δ4[3,4,3,3,1,4,1,3]\n{same}").to_dict()
