"""The checker reads a file just as bnsense does, or else refuses it."""

import json

import pytest
from hypothesis import event, example, given, settings
from hypothesis import strategies as st

import bnsense
from bnsense.api.answers import problem_in
from bnsense.certificates import checker
from bnsense.certificates.claims import as_the_checker_reads
from published import corpus_file
from support import from_text, run, write_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# Most files with an odd spelling are refused, and a refusal tests nothing.
MORE = settings(max_examples=settings().max_examples * 8)
ODD_NAMES = (
    "targets Targets factors functions target gene Rule node logic source to from Not AND or xor any maj "
    "sumgt true tRUE False FALSE 0 1 2 00 1e5 4EBP1 _ Random ON X X_b1 X_b2 X_b3 v_X_b1 y_A κ IL-2 a.b"
)
SIGNS = " \t\f\v\x1a\x1c\x00\x85\xa0\xad\u200b\u2028\u202e\u3000\ufeff"


def mostly(usual, odd, times=12):
    return st.integers(0, times).flatmap(lambda draw: odd if draw == times else usual)


def one_of(*choices):
    return st.sampled_from(choices)


NAMES = mostly(one_of("A", "B", "C", "D", "U"), st.sampled_from(ODD_NAMES.split()), 6)
SPACES = mostly(one_of("", " ", " ", "\t", "  "), st.sampled_from(SIGNS), 80)
OPERATORS = mostly(one_of("&", "|"), one_of("&&", "||", "^", " and ", " OR ", "+", "*", ",", " ", "=>"), 40)
DELAYS = mostly(
    one_of("", "", "", "[-2]", "[-1]"), one_of("[-3]", "[-02]", "[2]", "[-100]", "[-2][-2]", "-"), 20
)
# Each of these has the probabilities of one node's rules.
CHANCES = mostly(
    one_of(["1"], ["1.0"], ["0.5", "0.5"], ["0", "1"], ["0.2", "0", "8e-1"]), one_of(["1", "1"], ["0.9"])
)
EXPRESSIONS = st.recursive(
    st.tuples(NAMES, DELAYS).map("".join),
    lambda inner: (
        st.tuples(inner, SPACES, OPERATORS, SPACES, inner).map("".join)
        | st.builds(
            str.format, mostly(one_of("!{}", "({})", "!( {} )"), one_of("~{}", "not {}", '"{}"')), inner
        )
    ),
    max_leaves=3,
)
HEADERS = mostly(
    one_of("targets, factors", "targets,functions", "Targets,\tFactors", " TARGETS , FUNCTIONS # both"),
    one_of(
        "target, factor", "targets, rules", "factors, targets", "targets; factors", "Gene, Rule", "A title"
    ),
    4,
)
VALUES = {
    "inputs": st.lists(NAMES, max_size=2),
    "names": st.dictionaries(NAMES, NAMES | one_of("a b", "&", "(", "", "\n"), max_size=2),
    "reporters": st.dictionaries(NAMES, one_of("y1", "y2"), max_size=1),
    "levels": st.dictionaries(one_of("X", "X", "A"), one_of(2, 2, 3, 1, "2"), max_size=1),
    "fix": st.dictionaries(NAMES, one_of(0, 1), max_size=1),
    "fixed": st.dictionaries(NAMES | one_of("K", "K"), one_of(0, 1, 1, 2), max_size=1),
    "format": one_of(1, 4, 5, 6, 8, 9, "1"),
    "switch_together": one_of(True, False),
    "goal": one_of("steady"),
    "input_mode": one_of("hidden", "constant"),
    "unheard": one_of(True),
}


@st.composite
def comments(draw):
    key = draw(st.sampled_from(list(VALUES)))
    value = draw(
        mostly(VALUES[key], one_of(None, True, [], ["A"], {"A": 1})) if key[0] in "nrl" else VALUES[key]
    )
    start = draw(mostly(st.just("# bnsense: "), one_of("#bnsense: ", "#\xa0bnsense: ", "A, B # bnsense: ")))
    return f"{draw(SPACES)}{start}{key} {json.dumps(value, ensure_ascii=draw(st.booleans()))}{draw(SPACES)}"


@st.composite
def files(draw):
    ends = mostly(one_of("", "", " # note"), one_of(";", ", 1", "#\u2028C, U", " # é"), 20)
    nodes = draw(st.lists(NAMES, min_size=1, max_size=3, unique=True))
    is_probabilistic = draw(st.integers(0, 3)) == 3
    lines = [
        draw(
            st.tuples(SPACES, st.just(node), SPACES, st.just(","), SPACES, EXPRESSIONS, st.just(chance), ends)
        )
        for node in nodes
        for chance in ([f", {each}" for each in draw(CHANCES)] if is_probabilistic else [""])
    ]
    lines = list(map("".join, lines))
    if is_probabilistic:
        lines.insert(0, "targets, factors, probabilities")
    elif draw(st.integers(0, 3)) == 3:  # Bits that are in order, whatever the comments make of them.
        lines = [line for line in lines if "X_b" not in line.partition(",")[0]]
        lines += ["X_b1, A | X_b1", "X_b2, A & X_b1"][: draw(one_of(2, 2, 1))]
    if not is_probabilistic and draw(st.booleans()):
        lines.insert(draw(mostly(st.just(0), st.just(1))), draw(HEADERS))
    for other in draw(st.lists(comments() | one_of("", "# a note", "\t"), max_size=2)):
        lines.insert(draw(st.integers(0, len(lines))), other)
    text = draw(one_of("\n", "\n", "\r\n", "\r", "\r\r\n")).join(lines)
    return text.encode(draw(mostly(one_of("utf-8", "utf-8-sig"), one_of("utf-16", "cp1252"))), "replace")


def meaning_of(model):
    """All that a claim can rest on. Equal functions have equal diagrams."""
    names = [checker.earlier(name, delay) for name in sorted(model.all_bits) for delay in (1, 2, 3, 100)]
    meaning = {name: (1, [bit]) for bit, name in enumerate(names)}
    diagrams = {}
    for node, first in model.rules.items():
        rules = (checker.Rule(tokens, meaning, [], 10**6) for tokens in model.alternatives.get(node, [first]))
        diagrams[node] = [(rule.root, rule.branches) for rule in rules]
    return (
        diagrams,
        model.together,
        model.all_bits,
        model.levels,
        model.renamed,
        list(model.reporters),
        model.fixed,
    )


def as_bnsense_reads(data, name="model.bnet"):
    return as_the_checker_reads(problem_in(from_text(data, name)))


@MORE
@given(files(), one_of("model.bnet", "model.txt", "-"))
@example(b"A, 1 &B", "-")
@example(b"# bnsense: switch_together true \ntargets, factors, probabilities\nA, A, 0.2\nA, 1, 0.8", "-")
@example(b"Add , sensor", "-")
@example(b'# bnsense: reporters {"y": "y1"}\nA, A\ny, A & U', "-")
@example(b'# bnsense: names {"A": "B", "U": "A"}\n# bnsense: inputs ["A", "V"]\nA, A', "-")
def test_whatever_the_checker_reads_it_reads_as_bnsense_does(data, name):
    try:
        model = checker.read_model(data)
    except checker.UnreadableError:
        event("refused")
        return
    assert meaning_of(model) == meaning_of(as_bnsense_reads(data, name))


@MORE
@given(files())
def test_the_checker_reads_whatever_bnsense_has_converted(data):
    try:
        network = from_text(data)
    except bnsense.Error:
        return
    converted = write_model(network, "bnet").encode()
    assert meaning_of(checker.read_model(converted)) == meaning_of(as_bnsense_reads(converted))


@pytest.mark.parametrize(
    "data",
    [
        b"targets, functions\nA, B\nB, A",
        b"TARGETS,FACTORS # as BoolNet has it\r\n\r\nA , B & tRUE\r\nB,\tA | FaLsE\r\n",
        "# by Šafránek\nA, B\nB, A".encode("utf-8-sig"),
        "# café\nA, B\nB, A".encode("cp1252"),
        b'# bnsense: format 1\n# bnsense: goal "steady"\nA, B\nB, A',
    ],
)
def test_the_usual_spellings_are_read(data):
    assert meaning_of(checker.read_model(data)) == meaning_of(as_bnsense_reads(b"A, B\nB, A"))


def test_a_published_model_is_read_alike():
    data = corpus_file("070").read_bytes()
    assert meaning_of(checker.read_model(data)) == meaning_of(as_bnsense_reads(data))


@pytest.mark.parametrize(
    "line", ["u, B", "u;B", '"u","B"', "u, B and A", "u, maj(A, B, u)", "A, 1", "u, (B)"]
)
def test_a_rule_above_the_header_is_refused(line):
    result = run("info", "-", stdin=f"{line}\ntargets, factors\nA, B & !u\nB, A\n")
    assert result.exit_code == 2 and "<stdin>:1: this rule stands above the header" in result.stderr


@pytest.mark.parametrize(("line", "is_doubtful"), [("C, B", True), ("A, v2", True), ("My model, v2", False)])
def test_a_title_that_could_be_a_rule_gets_a_warning(line, is_doubtful):
    result = run("info", "-", stdin=f"{line}\ntargets, factors\nA, B\nB, A\n")
    assert (result.exit_code, f'"{line}" is skipped as a title' in result.stderr) == (0, is_doubtful)
