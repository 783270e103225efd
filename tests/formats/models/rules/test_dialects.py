import gzip
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnsense
from bnsense.logic.parser import parse
from listing import assignments, same_function
from support import from_text, functions_of, run

FIELD = Path(__file__).parent.parent / "field"
EXPECTED = json.loads((FIELD / "expected.json").read_text(encoding="utf-8"))
CLEAN = "targets, factors\nAkt, PI3K & !Protéase\nPI3K, maj(Akt, PI3K, EGF)\n"


def with_feedback(text):
    return text + ("\nLoop = Loop" if "=" in text else "\nLoop, Loop")


@pytest.mark.parametrize("name", EXPECTED)
def test_field_files(name):
    expected, result = EXPECTED[name], run("convert", FIELD / name, "--format", "json")
    said = result.stderr.replace(str(FIELD / name), "").lower()
    assert all(word.lower() in said for word in expected.get("error", []) + expected.get("warning", []))
    assert bool(said) == ("error" in expected or "warning" in expected)
    assert result.exit_code == (2 if "error" in expected else 0)
    if "rules" in expected:
        read = json.loads(result.stdout)
        assert (list(read["rules"]), read["inputs"]) == (list(expected["rules"]), expected["inputs"])
        for node, rule in expected["rules"].items():
            assert read["rules"][node] == rule or same_function(read["rules"][node], rule)


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ";\n", ",,\n", " # note\n")),
        *(CLEAN.replace(" ", space) for space in ("\u00a0", "\t", "", " \u200b")),
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
        "Insulin model, v2\n\n" + CLEAN.replace("targets, factors", "Node,Boolean rule"),
        '"Akt","PI3K & !Protéase"\n"PI3K","maj(Akt, PI3K, EGF)"\n',
        '"targets, factors"\n"Akt, PI3K & !Protéase"\n"PI3K, maj(Akt, PI3K, EGF)"\n',
        "Akt;PI3K & !Protéase\nPI3K;maj(Akt, PI3K, EGF)\n",
        "Akt\tPI3K & !Protéase\nPI3K\t\tmaj(Akt, PI3K, EGF)\n",
        "id;rule;gene;source\n1;PI3K & !Protéase;Akt;Fig. 2, left\n2;maj(Akt, PI3K, EGF);PI3K;\n",
        "Akt(t+1) = PI3K(t) AND NOT Protéase(t)\nPI3K(t+1) = maj(Akt(t), PI3K(t), EGF(t))",
    ],
)
def test_files_as_saved_read_like_a_clean_one(data):
    network, clean = from_text(data, "model"), from_text(CLEAN)
    assert (network.rules, network.inputs) == (clean.rules, clean.inputs)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a | b & c", "a | (b & c)"),
        ("a xor b and not c or d", "(a & !(b & !c) | !a & (b & !c)) | d"),
        ("¬a ∧ b ∨ c", "(!a & b) | c"),
        ("a => b => c", "!a | !b | c"),
        ("a <=> b", "a & b | !a & !b"),
        ("!all(a, any(b, !c))", "!(a & (b | !c))"),
        ("sumis(a, b, 1)", "a & !b | !a & b"),
        ("all & any", "all & any"),
    ],
)
def test_precedence(text, meaning):
    assert same_function(str(parse(text)), meaning)


@given(st.integers(1, 7), st.integers(0, 8))
def test_counting_functions(size, threshold):
    names = [f"x{i}" for i in range(size)]
    tests = {
        "maj({})": lambda n: 2 * n > size,
        f"sumgt({{}}, {threshold})": lambda n: n > threshold,
        f"sumlt({{}}, {threshold})": lambda n: n < threshold,
    }
    for form, holds in tests.items():
        function = parse(form.format(", ".join(names)))
        assert function.names == tuple(names)
        assert all(function.shape.evaluate(v.values()) == holds(sum(v.values())) for v in assignments(names))


@pytest.mark.parametrize("form", ["maj({})", "sumgt({}, 45)", "xor"])
def test_fifty_arguments_can_be_designed_written_and_checked(form):
    names = [f"x{i}" for i in range(50)]
    rule = " ^ ".join(names) if form == "xor" else form.format(", ".join(names))
    text = f"A, {rule}\nx0, x0"
    assert len(functions_of(from_text(text))["A"].regulators()) == 50
    assert (
        run("check-observable", stdin=run("design", "-", "--format", "bnet", stdin=text).stdout).exit_code
        == 0
    )


def test_a_gene_called_not():
    assert from_text("Not, Otx\nOtx, !Not").rules["Otx"] == '!"Not"'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A, B*C", '"\\*" is neither'),
        ("A, -B", '"-B" is neither'),
        ("A, [B | C] & A", "is not a name"),
        ("A = B'\nB = A", "is not an operator"),
        ("A, B>=1", "multi-valued"),
        ("A, B:2\nB, A", "multi-valued"),
        ("A, 2", "multi-valued"),
        ("A, hill(B, 2)", 'unknown function "hill"'),
        ("A, B(t-1)", "delay"),
        ("A, B[t-1]", "delay"),
        ("A, timeis(3)", "reads a clock"),
        ("A *= B or Random", "probabilistic"),
        ("A *= B\nB = A and B", "neither a rule nor a start value"),
        ("A, B, C", 'unexpected "C"'),
        ("A, !B\ntargets, factors\nB, A", "above the header"),
        ("targets, factors\nA, B\ntargets, factors\nB, A", "header in the middle"),
        ('# bnsense: names {"A": ""}\nA, A', "taken or unusable"),
        ('rules: {A: A}\ninputs: [""]', "cannot be the name of an input"),
        ("Cyclin D, B", "cannot be the name"),
        ("A, B C", "operator is missing"),
        ("Cyclin D = ( A B )\nA = B\nB = A", "operator is missing"),
        ("not A, B & C", "cannot be the name"),
        ("rules: {A: ~}", "rule is empty"),
        ("A, B\x1b[2J", "control character"),
        ("source,target\nA,B", "wiring with no rules"),
        ("a -> b\nb -| a", "wiring with no rules"),
        (b"PK\x03\x04....", "zip archive"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        ("rules: {A: A}\noutput: [A]", 'did you mean "outputs"'),
        ("rules:\n  A: !!python/object/apply:os.getcwd []", "tag"),
        ("model: model", "without end"),
        ("# bnsense: format 99\nA, A", "upgrade bnsense"),
    ],
)
def test_refusals_name_their_cause(text, words):
    with pytest.raises(bnsense.Error, match=words) as caught:
        try:
            from_text(text, "model")
        except bnsense.Error as error:
            raise bnsense.Error(f"{error} {error.hint}") from None
    assert "model" in str(caught.value)


@pytest.mark.parametrize(
    "text", ["IL-2, A\nA, IL_2", "A, B-C\nB, A\nC, A", "A, X+Y", "A, BANDA\nB, A", "A = ( A complex )"]
)
def test_probable_slips_are_warned_of(text):
    assert len(from_text(with_feedback(text)).warnings) == 1


PIECES = [
    *"ab()!&|^~,;=*#$\"'\n\t :-+[]{}<>01",
    "not ",
    "maj(",
    "sumgt(",
    "rules:",
    "targets, factors\n",
    "->",
    "\n# bnsense: ",
]


@given(
    st.text() | st.binary() | st.lists(st.sampled_from(PIECES)).map("".join),
    st.sampled_from(["m", "m.yaml", "m.aeon"]),
)
def test_any_text_gives_a_network_or_an_error(text, name):
    try:
        outcome = from_text(text, name)
    except bnsense.Error as error:
        outcome = error
    assert outcome.path == name if isinstance(outcome, bnsense.Error) else outcome.nodes


@pytest.mark.parametrize(
    "text", ["IL12, IL1_2", "CD4, CD4-", "A, NOTCH | ORC1", "x{1} = {x{1} | B} & A", "A;1, B\nB, A;1"]
)
def test_ordinary_names_pass_without_a_word(text):
    assert not from_text(with_feedback(text)).warnings


@pytest.mark.parametrize("form", ["maj({})", "sumgt({}, 37)", "sumis({}, 11)"])
def test_wide_counting_functions_need_no_solver(form, monkeypatch):
    monkeypatch.delattr("pysat.solvers.Cadical195")
    network = from_text("A, " + form.format(", ".join(f"x{i}" for i in range(410))))
    assert [sign for *_, sign in network.wiring().edges(data="sign")] == [int("sumis" not in form)] * 410
