"""Several rules for a node, and delays, as each tool writes them and as our own files keep them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from uncertain_cases import KINDS, loaded, uncertain_models

import bnsense
from bnsense.api.answers import problem_in
from listing import same_function
from support import ROOT, from_text, run, with_design_added, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADER = "targets, factors, probabilities\n"
RULES = {"A": [{"rule": "B & !C", "probability": 0.6}, {"rule": "C", "probability": 0.4}], "B": "A"}
ASSA = """// A comment.
type=synchronous
n=3
perturbation={}
nodeNames
A
B
C
endNodeNames
node B
1.0 : A // Another.
endNode
node A
0.6 : B&(!C)

0.4:C
endNode
npNode
B
endNpNode
"""
MATRICES = "L1 = δ4[1,3,2,4]\nL2 = δ4[3,3,2,2]\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}A, B & !C, 0.6\nA, C, 0.4\nB, A, 1\n",
        f"{HEADER}A, B & !C, .6\nB, A\nA, C, 4e-1\n",
        "targets, factors\nA, B & !C, 0.6\nA, C, 0.4\nB, A\n",
        "A, B & !C, 0.6\nA, C, 0.4\nB, A\n",
        "Probability;Target;Rule\n0,6;A;B & !C\n0,4;A;C\n1;B;A\n",
        "targets\tfactors\tprobabilities\nA\tB & !C\t60%\nA\tC\t40%\nB\tA\t100%\n",
        "A = B & !C, 0.6\nA = C, 0.4\nB = A\n",
        "A(t+1) = B(t) and not C(t), 0.6\nA(t+1) = C(t), 0.4\nB(t+1) = A(t), 1\n",
        "A *= B and not C, 0.6\nA *= C, 0.4\nB *= A\n",
        ASSA.format(0),
        'rules:\n  A: [{rule: "B & !C", probability: 0.6}, {rule: C, probability: 0.4}]\n  B: A\n',
        "rules:\n  A:\n    - B & !C, 3/5\n    - C, 2/5\n  B: A\n",
        'rules:\n  A: {"B & !C": 0.6, C: 0.4}\n  B: A\n',
        '{"rules": {"A": [["B & !C", 0.6], ["C", 0.4]], "B": "A"}}',
    ],
)
def test_each_tools_form_reads_the_same(text):
    network = from_text(text, "model.txt")
    assert (network.rules, network.inputs, network.warnings) == (RULES, ("C",), ())


def test_the_rules_of_a_network_can_be_loaded_again():
    assert bnsense.load(RULES).rules == RULES


def test_under_its_header_repeated_rules_are_equally_likely():
    network = from_text(f"{HEADER}A, B\nA, !B\nA, 1\nA, B\nB, A\nB, A\n")
    assert [each["probability"] for each in network.rules["A"]] == [0.25] * 4
    assert network.rules["B"] == "A" and "repeated from line 6" in network.warnings[0]


def test_a_rule_with_the_probability_0_is_kept_and_never_taken():
    network = from_text(f"{HEADER}A, U[-2], 0\nA, B, 1\nB, A, 1\n")
    assert (network.rules["A"][0], network.inputs) == ({"rule": "U[-2]", "probability": 0}, ("U",))
    assert bnsense.design(network).cost == 1
    with pytest.raises(bnsense.Error, match="does not cover delays"):
        write_model(network, "matrix")


def test_a_perturbation_is_left_out_with_a_warning():
    network = from_text(ASSA.format(0.2).replace("n=3", "n=4"), "model.pbn")
    assert network.rules == RULES
    count, perturbation = network.warnings
    assert (
        "has 4 nodes, but it names 3" in count and ":4: the perturbation of 0.2 is left out" in perturbation
    )


@pytest.mark.parametrize(
    ("text", "probabilities"),
    [
        (MATRICES, [0.5, 0.5]),
        (f"{MATRICES}p1 = 0.25, p2 = 3/4\n", [0.25, 0.75]),
        (MATRICES.replace("L1", "L₁").replace("L2", "L_{2}") + "p_1 = 0.1\np_2 = 0.9\n", [0.1, 0.9]),
        ("x(t+1) = L_{\\sigma(t)} x(t)\n" + MATRICES, [0.5, 0.5]),
    ],
)
def test_several_matrices_switch_together(text, probabilities):
    network = from_text(text, "model.txt")
    for node, rules in (("x1", ["x2", "!x1"]), ("x2", ["x1", "x1"])):
        if isinstance(network.rules[node], str):
            assert rules[0] == rules[1] == network.rules[node]
        else:
            assert all(map(same_function, rules, (each["rule"] for each in network.rules[node])))
            assert [each["probability"] for each in network.rules[node]] == probabilities
    assert network.to_dict()["switch_together"]


def test_one_sensor_tells_which_matrix_was_taken_but_not_which_rule_each_node_took(tmp_path):
    (tmp_path / "together.txt").write_text("L1 = delta_4[1,1,1,1]\nL2 = delta_4[4,4,4,4]\n")
    (tmp_path / "apart.yaml").write_text("model: together.txt\nswitch_together: false\n")
    assert bnsense.design(tmp_path / "together.txt", goal="current").cost == 1
    assert bnsense.design(tmp_path / "apart.yaml", goal="current").cost == 2


@pytest.mark.parametrize(
    ("rule", "meaning"),
    [
        ("b[-1] & c[ -3 ]", "b & c[-3]"),
        ("b[-1-1] | c[−2]", "b[-2] | c[-2]"),
        ("all[d=-3..-1](b[d] & c[d-1])", "b[-3] & b[-2] & b & c[-4] & c[-3] & c[-2]"),
        ("!ANY[d = 1..2] (b[-d], c)", "!(b | b[-2] | c)"),
        ("all[d=-1..-2](b[d])", "b & b[-2]"),
        ("maj[d=-2..-1](b[d], c)", "b & b[-2] | b & c | b[-2] & c"),
        ("sumgt[d=-2..-1](b[d], b[d-1], 2)", "b & b[-2] & b[-3]"),
        ("sumlt[d=-2..-1](b[d], 1)", "!b & !b[-2]"),
        ("sumis[d=-2..-1](b[d], 1)", "b & !b[-2] | !b & b[-2]"),
        ("all[d=-2..-1](any[e=d..-1](b[d+e]))", "(b[-4] | b[-3]) & b[-2]"),
        ("maj(b[-2], b, c)", "b & b[-2] | b & c | b[-2] & c"),
    ],
)
def test_delays_and_ranges_mean_what_they_do_in_boolnet(rule, meaning):
    network = from_text(f"targets, factors\na, {rule}\nb, a\nc, c\n")
    assert same_function(network.rules["a"], meaning) and not network.inputs + network.warnings


@pytest.mark.parametrize(
    "text",
    [
        "x(t+1) = x(t-1) & !u(t-2)",
        "x[k+1] = x[k-1] and not u[k - 2]",
        "x(t+1) = x(t-1)*(1 - u(t-2))",
        "x(t+1) = x(t-1) \\wedge \\neg u(t-2)",
        "x = x[-2] & !u[-3]",
    ],
)
def test_a_textbook_counts_its_delays_from_step_t(text):
    network = from_text(text, "model.txt")
    assert (network.rules, network.inputs) == ({"x": "x[-2] & !u[-3]"}, ("u",))


def test_a_name_that_looks_like_a_delay_stays_a_name():
    network = bnsense.load({"x[-2]": '"y[-3]" & x[-2]', "a b": '"a b"[-2] & "x[-2]"[-2]'})
    assert network.inputs == ("y[-3]",) and problem_in(network).model.delays == {"a b": 2, "x[-2]": 2}
    for form in ("bnet", "yaml"):
        assert from_text(write_model(network, form), f"model.{form}").rules == network.rules


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"{HEADER}A, B, 0.6\nB, A, 1\nA, !B, 0.3\n", 4, '"A", on lines 2, 4, add up to 0.9'),
        (f"{HEADER}A, B, 0.33\nA, 1, 0.33\nA, 0, 0.33\n", 4, "add up to 0.99"),
        (f"{HEADER}A, A, 0.5\n", 2, "add up to 0.5"),
        (f"{HEADER}A, B, 1\nA, !B, 1\n", 3, "add up to 2"),
        (f"{HEADER}A, B, 0.5\nA, !B\n", 3, "has no probability"),
        (f"{HEADER}A, B, 1.5\nA, !B, -0.5\n", 2, "no number from 0 to 1"),
        (f"{HEADER}A, B, 0,5\nA, !B, 0,5\n", 2, "several numbers after the rule"),
        (f"{HEADER}A, B, high\n", 2, 'unexpected "high"'),
        (HEADER + "".join(f"A, u{place}\n" for place in range(257)), 258, "more than 256 rules"),
        ("targets, factors\nA, B\nA, !B\n", 3, "give each its probability"),
        ("A = B, 0.6\nA = !B\n", 2, "has no probability"),
        ("x(t+1) = x(t)\ny(t) = x(t-1)\n", None, "only a node can have those"),
        ("rules:\n  A:\n    - B, 0.6\n    - C, 0.6\n", 4, "add up to 1.2"),
        ("rules:\n  A: [B, C]\n", 2, "several rules with probabilities"),
        ("rules:\n  A: []\n", 2, "has no rule"),
        ("rules:\n  A: [{rule: B, chance: 1}]\n", 2, "a text with its probability"),
        ("rules: {A: A}\nswitch_together: true\n", 2, "some nodes must have several rules"),
        ('rules: {X_b1: ["1, 0.5", "0, 0.5"], X_b2: 0}\nlevels: {X: 2}\n', 2, "only a Boolean node"),
        ('rules: {X_b1: 1, X_b2: 0, A: "X_b1[-2]"}\nlevels: {X: 2}\n', 2, "only a Boolean name"),
        ("rules: {A: U & D}\ndisturbances: [D]\nstimulus: [{U: 1, D: 0}]\n", 3, "no stimulus can set it"),
        (ASSA.format(0).replace("0.4:", "0.3:"), 16, "add up to 0.9"),
        (ASSA.format(0).replace("synchronous", "ROG"), 2, "only a synchronous network"),
        (ASSA.format("some"), 4, "is no number"),
        (ASSA.format(0).replace("0.4:C", "C"), 16, "not a rule"),
        (ASSA.format(0).replace("endNode\nnode A", "node A"), 10, "no line `endNode`"),
        (ASSA.format(0).replace("node A", "node B"), 13, "already has a block"),
        (ASSA.format(0).replace("1.0 : A", ""), 10, "has no rule"),
        (ASSA.format(0) + "0.1 : A\n", 21, "starts no block"),
        (f"{MATRICES}p1 = 0.5\np2 = 0.6\n", 4, "add up to 1.1"),
        (f"{MATRICES}p3 = 0.5\n", 3, "there is no matrix L3"),
        ("L1 = δ2[1,2]\nL2 = δ4[1,2,3,4]\n", 2, "as many rows and columns"),
        ("L = δ2[1,2]\nL2 = δ2[1,1]\n", 2, "one L, or several"),
        ("A, A\nB, A[0]\n", 2, "a delay must be negative"),
        ("A, A[-101]\n", 1, "more than 100, which is the limit"),
        ("".join(f"x{place}, x{place}[-100]\n" for place in range(1011)), None, "100,000 earlier values"),
        ("A, all[d=-101..-1](A[d])\n", 1, "more than 100 steps"),
        ("A, all[d=-2..x](A[d])\n", 1, '"x" is no number of steps'),
        ("A, all[d=-2..-1](A[e])\n", 1, "not an operator"),
        ("A, all[d=-2..-1](A[d-e])\n", 1, "counters of its ranges"),
        ("A, all[d=-2..-1](A[d]\n", 1, "never closed"),
        ("A, " + "".join(f"all[{c}=-1..-1](" for c in "vwxyz") + "A" + ")" * 5, 1, "nest more than 4 deep"),
        ("A, " + "".join(f"all[{c}=-20..-1](" for c in "wxyz") + "A[w]&A[x]&A[y]&A[z]))))", 1, "characters"),
        ("A, A & timegt(3)\n", 1, "timegt() reads a clock"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    with pytest.raises(bnsense.Error) as raised:
        from_text(text, "model.txt")
    assert cause in f"{raised.value.cause} {raised.value.hint}" and raised.value.line == line


def test_rounded_probabilities_pass():
    assert len(from_text(f"{HEADER}A, A, 0.333\nA, 1, 0.333\nA, 0, 0.333\n").rules["A"]) == 3


@pytest.mark.parametrize("form", ["bnet", "yaml", "json"])
@given(data=st.data())
def test_a_design_reads_back_as_the_same_design(form, tmp_path_factory, data):
    model = data.draw(st.sampled_from(KINDS).flatmap(uncertain_models))
    design = bnsense.design(loaded(model), goal=data.draw(st.sampled_from(["initial", "current"])))
    designed, path = with_design_added(design), tmp_path_factory.mktemp("saved") / f"plan.{form}"
    bnsense.save(designed, path)
    again = bnsense.load(path)
    aside = {"model": "", "rules": {}}
    assert again.to_dict() | aside == designed.to_dict() | aside
    for node, stated in model.stated.items():
        read = again.rules[node] if len(stated) > 1 else [{"rule": again.rules[node], "probability": 1}]
        for each, (rule, probability) in zip(read, stated, strict=True):
            assert same_function(each["rule"], rule) and each["probability"] == probability
    assert bnsense.check_observable(again).verdict == "observable"


def test_a_designed_file_has_boolnets_own_notation():
    design = bnsense.design(from_text(f"{HEADER}A, B[-2], 0.6\nA, !B, 0.4\nB, A, 1\n"), goal="current")
    written = write_model(with_design_added(design), "bnet")
    assert written.startswith("# bnsense: format 8\n")
    assert written.endswith(f"{HEADER}A, B[-2], 0.6\nA, !B, 0.4\nB, A, 1\ny_A, A, 1\n")


def test_matrices_are_written_as_they_were_read():
    text = "L1 = δ4[1,3,2,4]\np1 = 0.25\nL2 = δ4[4,3,2,2]\np2 = 0.75\n"
    assert write_model(from_text(text, "model.txt"), "matrix").endswith(text)


@pytest.mark.parametrize(
    ("text", "form", "cause"),
    [
        ("A = B, 0.5\nA = A, 0.5\nB = A", "sbml", "does not cover nodes with several rules"),
        ("A = A[-2]", "sbml", "does not cover delays"),
        ("A = A[-2]", "matrix", "does not cover delays"),
        ("A = B, 0.5\nA = A, 0.5\nB = A, 0.5\nB = 1, 0.5", "matrix", "each draw a rule of their own"),
        ("rules: {A: A & D}\ndisturbances: [D]", "matrix", "does not cover disturbances"),
    ],
)
def test_a_format_that_cannot_hold_them_refuses(text, form, cause):
    result = run("convert", "-", "--format", form, stdin=text)
    assert (result.exit_code, result.stdout) == (2, "") and cause in result.stderr


def test_sbml_keeps_disturbances():
    pytest.importorskip("libsbml")
    written = write_model(bnsense.load({"A": "D & U"}, disturbances="D"), "sbml")
    assert from_text(written, "model.sbml").disturbances == ("D",)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/formats/models/format-8").iterdir()), ids=lambda path: path.name
)
def test_files_of_format_8_open_whole(path):
    network = bnsense.load(path)
    assert network.rules == {
        "IL-2": [{"rule": "Akt[-3] & U", "probability": 0.75}, {"rule": "D", "probability": 0.25}],
        "Akt": [{"rule": "!IL-2", "probability": 0.75}, {"rule": "IL-2[-2]", "probability": 0.25}],
    }
    assert (network.disturbances, network.to_dict()["switch_together"]) == (("D",), True)
    check = bnsense.check_observable(network)
    assert (check.verdict, check.goal, check.stimulus[0].keys()) == ("observable", "current", {"U"})
