"""Every guard of the checker has a forged certificate or a doubtful file that it alone is first to reject."""

import ast
import gzip
import json
import traceback
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import pytest

from bnsense.certificates import checker
from support import run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SWAP = "A, B\nB, A\n"
DRIVEN = "A, A & U\nB, B\n"
LEVELS = '# bnsense: levels {"X": 2}\nX_b1, X_b1\nX_b2, X_b2\n'


def on(*nodes):
    return [{"name": node, "expression": node} for node in nodes]


def reading(name, expression):
    return [{"name": name, "expression": expression}]


def pair(flipped=(0,), inputs=((), (), ()), **more):
    return {"on": [], "flipped": list(flipped), "inputs": list(map(list, inputs)), **more}


def leaf(*weights, unit=1):
    return {"unit": unit, "weights": list(map(list, weights))}


def branch(node, subtree):
    return {"node": node, "with": subtree, "without": leaf()}


# All nodes of SWAP are measured, which needs no proof.
TRUE_CLAIM = {
    "certificate": "bnsense",
    "format": 1,
    "verdict": "observable",
    "goal": "initial",
    "horizon": 0,
    "nodes": ["A", "B"],
    "inputs": [],
    "fixed": {},
    "input_mode": "varying",
    "stimulus": [],
    "outputs": [],
    "sensors": on("A", "B"),
    "targets": [],
    "fates": {},
    "max_steps": None,
    "exclude": [],
    "candidates": None,
    "costs": {},
    "cost": None,
    "lower_bound": None,
    "optimal": False,
    "evidence": {},
}
PROOF_FOR_A = ["m 3", "m 4", "7 0 8 4 10 1", "3 0 11 3", "4 0 11 9", "0 13 12 8 2"]
PRICED = {"cost": 2, "lower_bound": 0}
FAILS = {"verdict": "unobservable", "horizon": None, "sensors": []}
WITH_U = {"inputs": ["U"]}
CHOSEN = WITH_U | {"input_mode": "chosen", "max_steps": 1, "stimulus": [{"U": 1}, {"U": 1}]}
OF_X = {"nodes": ["X"], "sensors": on("X")}
WITH_K = "A, B\nB, A & K\nK, K\n"
FIXED_K = {"nodes": ["A", "B", "K"], "fixed": {"K": 1}}
OF_FORMAT_2 = {"format": 2, "goal": "steady", "conditions": {}, "start": None}
FROM_ALL_OFF = OF_FORMAT_2 | {"start": {}}
OF_FORMAT_3 = {"format": 3, "conditions": {}, "start": None, "disturbances": [], "delays": {}}
CHANCES = "targets, factors, probabilities\n"
BY_CHANCE = CHANCES + "A, B, 0.5\nA, !B, 0.5\nB, A, 1\n"
DELAYED = "A, B[-2]\nB, A\n"
WITH_A_DELAY = OF_FORMAT_3 | {"delays": {"B": 2}}
DISTURBED = OF_FORMAT_3 | WITH_U | {"disturbances": ["U"]}
WITHOUT_K = '# bnsense: fixed {"K": 1}\n' + SWAP


class Forgery(NamedTuple):
    reason: str
    changes: dict
    model: str = SWAP
    limits: tuple = ()

    @property
    def data(self):
        return json.dumps(TRUE_CLAIM | self.changes).encode()


def hinted(reason, changes=(), model=SWAP, **evidence):
    return Forgery(reason, dict(changes) | {"evidence": evidence}, model)


def witnessed(reason, witness, changes=(), model=SWAP):
    return hinted(reason, FAILS | dict(changes), model, witness=witness)


def bounded(reason, *trees, **evidence):
    return hinted(reason, PRICED, pairs=[pair()], trees=list(trees), **evidence)


def core(*members, weight=1):
    return {"members": list(members), "weight": weight}


def by_cores(reason, *cores, sets=(0,), proof=(), parts=1, version=4):
    """The only pair differs on A and on B."""
    trees = [{"sets": list(sets), "cores": list(cores), "proof": list(proof)}] * parts
    return hinted(reason, PRICED | OF_FORMAT_3 | {"format": version}, pairs=[pair()], trees=trees)


# The clauses are: A or B; two for "the core fails first"; one for "it holds"; and "it fails first".
PROOF_OF_A_CORE = ["0 4 1 2 0"]
FORGERIES = [
    # The fields, and each way in which two of them can overlap or disagree.
    Forgery('the field "least" is invalid', {"least": True}),
    Forgery('the field "horizon" is invalid', {"horizon": True}),
    Forgery('the field "fixed" is invalid', {"fixed": {"A": 1.0}}),
    Forgery('the field "sensors" is invalid', {"sensors": [{"name": "A", "expression": "A", "cost": 0}]}),
    hinted('the field "note" is invalid', note="checked by hand"),
    Forgery("the goal or the input mode is unknown", {"goal": "everything"}),
    Forgery("the input mode does not fit the goal", {"goal": "steady", "input_mode": "unknown"}),
    Forgery("a named fate does not fit the goal", {"fates": {"F": "A"}}),
    Forgery('the field "delays" is invalid', {"delays": {}}),
    Forgery("a disturbance is no input", OF_FORMAT_3 | {"disturbances": ["A"]}),
    Forgery("a disturbance does not fit the goal", DISTURBED | {"goal": "steady"}, DRIVEN),
    Forgery("the stimulus does not fit the inputs", DISTURBED | CHOSEN, DRIVEN),
    Forgery("a delay is invalid", OF_FORMAT_3 | {"delays": {"B": 10**9}}),
    Forgery("a delay is invalid", OF_FORMAT_3 | OF_X | {"delays": {"X": 2}}, LEVELS),
    Forgery("a longer delay than the claim", {}, DELAYED),
    Forgery("no bit of the model", WITH_A_DELAY | {"sensors": reading("y", '"B\\t2"')}, DELAYED),
    Forgery("no bit of the model", OF_FORMAT_3 | {"sensors": reading("y", '"\\ncoin 0 A"')}, BY_CHANCE),
    Forgery("a target is no node", WITH_A_DELAY | {"targets": ["B\t2"]}, DELAYED),
    witnessed(
        "do not stay blind for long enough",
        pair([2], [()]),
        WITH_A_DELAY | {"max_steps": 0},
        DELAYED,
    ),
    witnessed("not at rest", pair([0, 1]), OF_FORMAT_3 | {"goal": "steady"}, BY_CHANCE),
    Forgery("the step limit is negative", {"max_steps": -1}),
    Forgery('"A" stands twice', {"nodes": ["A", "B", "A"]}),
    Forgery('"A" stands twice', {"inputs": ["A"]}),
    Forgery('"U" stands twice', WITH_U | {"fixed": {"U": 1}}, DRIVEN),
    Forgery('"A" stands twice', {"goal": "steady", "fates": {"A": "B"}}),
    Forgery('"U" stands twice', {"goal": "steady", "fates": {"U": "B"}, "fixed": {"U": 1}}, DRIVEN),
    Forgery('"A" stands twice', {"sensors": on("A", "B", "A"), "cost": 3, "lower_bound": 0}),
    Forgery('"A" stands twice', {"outputs": on("A")}),
    Forgery('"F" stands twice', {"goal": "steady", "fates": {"F": "A"}, "sensors": on("F")}),
    Forgery('"A" stands twice', {"targets": ["A", "A"]}),
    Forgery('"A" stands twice', {"candidates": ["A", "A"]}),
    Forgery('only the model has "B"', {"nodes": ["A"]}),
    Forgery('only the claim has "Z"', {"fixed": {"Z": 0}}),
    Forgery("the levels do not fit", {"nodes": ["X_b1", "X_b2"]}, LEVELS),
    Forgery("the levels do not fit", {"nodes": ["X", "X_b1"]}, LEVELS),
    Forgery("a fate has the name of a bit", OF_X | {"goal": "steady", "fates": {"X_b1": "X_b2"}}, LEVELS),
    Forgery("a level that it does not have", {"fixed": {"A": 2}}),
    Forgery("an input is listed as a node", {"nodes": ["A", "B", "U"]}, DRIVEN),
    Forgery("no node at all", {"nodes": [], "inputs": ["A", "B"], "sensors": []}),
    Forgery("on above one that is off", OF_X, '# bnsense: levels {"X": 2}\nX_b1, 0\nX_b2, X_b1\n'),
    Forgery("not well formed", {"sensors": reading("y", "A &")}),
    Forgery("not well formed", {"sensors": reading("y", 'A "&" B')}),
    Forgery("no bit of the model", {"goal": "steady", "fates": {"F": "A"}, "sensors": reading("y", "F")}),
    Forgery(
        "does not end in a contradiction",
        {"goal": "steady", "fates": {"1": "A"}, "sensors": reading("y", "1")},
    ),
    Forgery('"A" is misnamed', {"sensors": reading("A", "B")}),
    Forgery("a target is no node", WITH_U | {"targets": ["U"]}, DRIVEN),
    Forgery("a target is no node", {"goal": "steady", "fates": {"F": "A"}, "targets": ["F"]}),
    Forgery("does not end at the step limit", CHOSEN | {"max_steps": 5}, DRIVEN),
    Forgery("does not end at the step limit", WITH_U | {"input_mode": "chosen"}, DRIVEN),
    Forgery("only chosen inputs follow a stimulus", CHOSEN | {"input_mode": "varying"}, DRIVEN),
    Forgery("the stimulus does not fit the inputs", CHOSEN | {"stimulus": [{}, {}]}, DRIVEN),
    Forgery("a level that does not exist", CHOSEN | {"stimulus": [{"U": 1}, {"U": -1}]}, DRIVEN),
    Forgery("names no node", WITH_U | {"candidates": ["U"]}, DRIVEN),
    Forgery("a cost is not like", {"costs": {"A": "1e999999999"}}),
    Forgery("a cost is not like", {"costs": {"A": "1/00"}}),
    Forgery("a cost is not like", {"costs": {"A": -1}}),
    # A fixed node has no state to be unsure of, even if it is listed among the nodes.
    witnessed("differs on a node that is fixed", pair([2]), FIXED_K | {"sensors": on("A")}, WITH_K),
    witnessed(
        "differs on a node that is fixed",
        pair([2], [()]),
        FIXED_K | {"verdict": "impossible", "sensors": None, "exclude": ["K"]},
        WITH_K,
    ),
    hinted(
        "differs on a node that is fixed",
        FIXED_K
        | {"sensors": on("A", "B", "K"), "max_steps": 0, "cost": 3, "lower_bound": 3, "optimal": True},
        WITH_K,
        pairs=[pair([0]), pair([1]), pair([2])],
        trees=[leaf([0, 1], [1, 1], [2, 1])],
    ),
    # The verdict.
    Forgery("the verdict is unknown", {"verdict": "unique"}),
    Forgery("the sensors do not fit the verdict", {"verdict": "impossible"}),
    Forgery("a cost is missing", {"optimal": True}),
    Forgery("have no horizon and no cost", FAILS | {"horizon": 0}),
    witnessed("an allowed node sees the witness", pair(), {"verdict": "impossible", "sensors": None}),
    Forgery("the horizon is invalid", {"horizon": -1}),
    Forgery("the horizon is invalid", {"horizon": 10**18}),
    Forgery("the horizon is invalid", {"horizon": 2, "max_steps": 1}),
    Forgery("the horizon is invalid", {"horizon": 1, "goal": "steady"}),
    Forgery("the horizon is invalid", CHOSEN | {"goal": "current", "targets": ["A"]}, DRIVEN),
    # The proof that sensors suffice.
    Forgery("does not end in a contradiction", {"sensors": []}),
    hinted("needs a horizon of 1, and not 0", {"sensors": on("A")}, proof=PROOF_FOR_A),
    hinted("is malformed", proof=["m -1"]),
    hinted("too large a number", proof=[f"s 0 {10**18}"]),
    hinted("too large a number", proof=[f"{10**18} 0 0"]),
    hinted("a clause that does not exist", proof=["m 99"]),
    hinted("a shift goes below step 0", proof=["s 0 -1"]),
    hinted("does not follow", proof=["0 0"]),
    hinted("an order for no diagram", orders={"7": []}),
    hinted("cubes for no node", cubes={"A": [[], []]}),
    hinted("one list of cubes for 0, and one for 1", cubes={"0": [[], [], [[1]]]}),
    hinted("a condition names no bit", cubes={"0": [[[0]], []]}),
    hinted('another rule for "A"', cubes={"0": [[[2]], []]}),
    hinted("is no trap space", {"goal": "attractor"}, motifs=[[1]]),
    hinted("is no trap space", {"goal": "attractor"}, motifs=[[]]),
    # Pairs.
    hinted('the field "flipped" is invalid', FAILS),
    witnessed('the field "note" is invalid', pair(note=1)),
    witnessed("a pair has no step", pair(inputs=[])),
    witnessed("a bit that does not exist", pair([2])),
    witnessed("an impossible level", pair([1]), {"nodes": ["X"]}, LEVELS),
    witnessed("have different inputs", pair(second_inputs=[[2]] * 3), WITH_U, DRIVEN),
    witnessed("are not constant", pair(inputs=[[], [2]]), WITH_U | {"input_mode": "constant"}, DRIVEN),
    witnessed("does not follow the stimulus", pair(inputs=[[], []]), CHOSEN | {"sensors": []}, DRIVEN),
    witnessed("the sensors see a pair", pair(), {"sensors": on("B")}),
    witnessed("the sensors see a pair", pair(), {"sensors": reading("y", "A | B")}),
    witnessed(
        "blind for long enough",
        pair(inputs=[[]]),
        {"sensors": on("C"), "nodes": [*"ABC"]},
        "A, C\nB, A\nC, B",
    ),
    witnessed("blind for long enough", pair([0]), WITH_U | {"goal": "current"}, DRIVEN),
    witnessed("a pair is not at rest", pair(), {"goal": "steady"}),
    witnessed("does not differ on a target", pair([]), {"goal": "steady"}),
    witnessed("needs two trap spaces", pair([0, 1]), {"goal": "attractor"}),
    witnessed("a free bit is no node", pair(free=[[2], []]), WITH_U | {"goal": "attractor"}, DRIVEN),
    witnessed("does not end in a contradiction", pair([0, 1], free=[[0, 1], []]), {"goal": "attractor"}),
    # The cost, and the lower bound.
    Forgery("a sensor is no node that may be measured", PRICED | {"exclude": ["A"]}),
    Forgery("a sensor is no node that may be measured", PRICED | {"targets": ["A"]}),
    Forgery("the sensors cost 2, and not 1", PRICED | {"cost": 1}),
    Forgery(f"and not {2**60}", PRICED | {"costs": {"A": f"{2**61 - 3}/2"}, "cost": 2**60}),
    Forgery("no number from 0 up", PRICED | {"lower_bound": float("nan")}),
    Forgery("no number from 0 up", PRICED | {"lower_bound": None}),
    Forgery("a lower bound of 0, and not 1", PRICED | {"lower_bound": 1}),
    hinted(
        "does not show that the design is optimal",
        PRICED | {"optimal": True},
        pairs=[pair()],
        trees=[leaf([0, 1])],
    ),
    bounded("a tree in the evidence is invalid", leaf() | {"note": 1}),
    bounded("branches on a node that may not be measured", branch("Z", leaf())),
    bounded("branches twice on one node", branch("A", branch("A", leaf()))),
    bounded("a weight is invalid", leaf([-1, 1])),
    bounded("a weight is invalid", leaf([0, -1])),
    bounded("a pair that is seen already", branch("A", leaf([0, 1]))),
    bounded("is not positive", leaf(unit=0)),
    bounded("more pairs than its cost allows", leaf([0, 2])),
    bounded("counts in two parts", leaf([0, 1]), leaf([0, 1])),
    by_cores("a tree in the evidence is invalid", core("A", "B"), proof=PROOF_OF_A_CORE, version=3),
    by_cores("a tree in the evidence is invalid", core("A", "B") | {"note": 1}),
    by_cores("counts in two parts", core("A", "B"), proof=PROOF_OF_A_CORE, parts=2),
    by_cores("names a pair that does not exist", sets=[-1]),
    by_cores("stands twice", sets=[0, 0]),
    by_cores("the weight of a core is not positive", core("A", "B", weight=-1)),
    by_cores("a core has a node that may not be measured", core("A", "Z")),
    by_cores("a member of a core is invalid", core("A", "B"), core([0, 0])),
    by_cores("a member of a core is invalid", core("A", "B"), core([-1, 1])),
    by_cores("a member of a core is invalid", core("A", "B"), core([1, 1])),
    by_cores("gives more weight than it has", core("A", "B", weight=2)),
    by_cores("gives more weight than it has", core("A", "B"), core("A")),
    by_cores("gives more weight than it has", core("A", "B"), core([0, 1]), core([0, 1])),
    by_cores("more steps to count than the limit", core("A", "B"), core([0, 10**9])),
    by_cores("does not end in a contradiction", core("A", "B"), core([0, 1])),
    by_cores("does not follow", core("A"), proof=["0 3 1 0"]),
    bounded("needs two nodes that may be measured", substitutes=[["A", "A"]]),
    hinted(
        '"B" cannot take the place of "A"',
        {"costs": {"B": 2}, "cost": 3, "lower_bound": 0},
        substitutes=[["A", "B"]],
    ),
    # The conditions, the start, and what was fixed before the model was written.
    Forgery('the field "start" is invalid', {"goal": "steady", "start": {}}),
    Forgery('the field "start" is invalid', {"format": 2, "goal": "steady", "conditions": {}}),
    Forgery("only a snapshot has conditions or a start", FROM_ALL_OFF | {"goal": "initial"}),
    Forgery('cannot set "A"', OF_FORMAT_2 | {"conditions": {"c": {"A": [1, 1]}}}),
    Forgery('cannot set "U"', OF_FORMAT_2 | WITH_U | {"start": {"U": [1, 1]}}, DRIVEN),
    Forgery('cannot set "K"', OF_FORMAT_2 | FIXED_K | {"start": {"K": [0, 0]}}, WITH_K),
    Forgery("a range of levels is invalid", OF_FORMAT_2 | {"start": {"A": [1, 0]}}),
    Forgery("a range of levels is invalid", OF_FORMAT_2 | {"start": {"A": [0, 2]}}),
    Forgery("a range of levels is invalid", OF_FORMAT_2 | {"start": {"A": [1]}}),
    Forgery('the model fixes "K" at 1, and the claim does not', {"fixed": {"K": 0}}, WITHOUT_K),
    hinted("a loop has a bit with no first value", OF_FORMAT_2 | {"sensors": []}, loops=[[0, 1]]),
    hinted("a loop has a bit with no first value", OF_FORMAT_2 | {"start": {"A": [0, 1]}}, loops=[[0, 1]]),
    witnessed("cannot be reached from the start", pair([0, 1]), FROM_ALL_OFF),
    witnessed(
        "fits none of the conditions",
        pair([1]),
        OF_FORMAT_2 | WITH_U | {"conditions": {"c": {"U": [1, 1]}}},
        DRIVEN,
    ),
    # The limits on memory.
    Forgery(
        "the loops in the evidence are too large",
        FROM_ALL_OFF | {"evidence": {"loops": [[0, 1]] * 9}},
        SWAP,
        (("MAX_DIAGRAM_STEPS", 20),),
    ),
    Forgery("diagram of a rule is too large", {}, "A, A & B\nB, A", (("MAX_DIAGRAM_STEPS", 0),)),
    Forgery(
        "too large together",
        OF_X | {"sensors": [{"name": f"y{number}", "expression": "X_b2"} for number in range(30)]},
        LEVELS,
        (("MAX_DIAGRAM_STEPS", 6),),
    ),
    Forgery("more literals than", {"evidence": {"proof": ["m 0"]}}, SWAP, (("MAX_LITERALS", 1),)),
    Forgery("common denominator", PRICED | {"costs": {"A": "1/7"}}, SWAP, (("MAX_DENOMINATOR", 6),)),
    Forgery(
        "too large to be checked",
        {"inputs": [f"u{i}" for i in range(1500)]},
        f"B, B\nA, {' | '.join(f'u{i}' for i in range(1500))}",
    ),
]

DOUBTFUL_MODELS = [
    ("", "has no rules"),
    *(
        (f"A, {text}", "no plain rule")
        for text in ("B and C", "B &", "(B", "B)", "B && C", "B ^ C", "B, 0.5")
    ),
    ("tRUE, A", "no plain rule"),
    ("A, B\nA, C", "second rule"),
    (CHANCES + "A, B", "no plain rule"),
    (CHANCES + "A, B, 0.5", "do not add up to 1"),
    (CHANCES + "A, B, 0\n" * 257, "one too many"),
    ("# bnsense: switch_together true\n" + BY_CHANCE + "C, A, 0.9\nC, B, 0.1", "the same probabilities"),
    ('# bnsense: levels {"X": 2}\nX_b1, X_b1[-2]\nX_b2, 0', "also several rules or a delay"),
    ('# bnsense: fixed {"A": 1}\n' + CHANCES + "A, 1, 0.5\nA, 0, 0.5", "do not hold at that level"),
    *((f"A, {text}", "no earlier value") for text in ("B[2]", "B[-101]", "B-C", "true[-2]")),
    ("A, all[d=-2..-1](B[d])", "no plain rule"),
    ("A, Random", "a name or something else"),
    ("A, 2", "a name or something else"),
    ("u, B\ntargets, factors\nA, B", "a name or something else"),
    ("Gene, Rule\nA, B", "a header or a rule"),
    ("A, B # one\u2028B, A", "invisible character"),
    ('\f# bnsense: names {"A": "C"}\nA, B', "invisible character"),
    ('# bnsense: fix {"B": 1}\nA, B', "does not follow this bnsense comment"),
    ('A, B # bnsense: names {"A": "C"}', "does not follow this bnsense comment"),
    ("# bnsense: format 9\nA, B", "format is not known"),
    ("# bnsense: format 1\n# bnsense: format 1\nA, B", "second bnsense comment"),
    ("# bnsense: inputs [\nA, B", "no JSON"),
    ("# bnsense: inputs [[]]\nA, B", "is damaged"),
    ('# bnsense: reporters ["B"]\nA, A\nB, A', "is damaged"),
    ('# bnsense: names {"A": "C", "A": "D"}\nA, B', "stands twice"),
    ('# bnsense: names {"A": "B"}\nA, B', "one name twice"),
    ('# bnsense: names {"B": "1"}\nA, B', "unusable name"),
    ('# bnsense: reporters {"C": "A"}\nA, B', "has no rule"),
    ('# bnsense: reporters {"B": "B"}\nA, B\nB, A', "reads a reporter"),
    ('# bnsense: levels {"A": 1000000000}\nA, B', "not 2 to 9"),
    ('# bnsense: levels {"X": 2}\nX_b1, X_b2', "do not fit the rules"),
    ('# bnsense: fixed {"K": 10}\nA, B', '"fixed" is damaged'),
    ('# bnsense: fixed {"B": 1}\nA, B', "do not hold at that level"),
    ('# bnsense: fixed {"A": 1}\nA, 0', "do not hold at that level"),
    ("A, B\n" + "#" * 2**20, "larger than 1 MiB"),
]
NO_CERTIFICATES = [
    (b"", "no JSON"),
    (b"[" * 200_000, "no JSON"),
    (gzip.compress(b"{}")[:-9], "no JSON"),
    (b'{"schema": 1}', "no certificate"),
    (b'{"certificate": "bnsense", "format": 5}', "up to format 4"),
    (b'{"horizon": 1, "horizon": 9}', "stands twice"),
    (gzip.compress(b" " * 2**21), "larger than 1 MiB"),
]


def checked(forgery):
    with patch.dict(vars(checker), forgery.limits):
        return checker.check(
            checker.read_model(forgery.model.encode()), checker.read_certificate(forgery.data)
        )


def alone(folder, model, certificate):
    (folder / "model.bnet").write_bytes(model.encode())
    (folder / "proof.json").write_bytes(certificate)
    return checker.main([str(folder / "model.bnet"), str(folder / "proof.json")])


@pytest.fixture(autouse=True)
def small_files(monkeypatch):
    monkeypatch.setattr(checker, "MAX_BYTES", 2**20)


@pytest.mark.parametrize(
    "forgery",
    [
        Forgery("", {}),
        Forgery("", PRICED),
        Forgery("", CHOSEN, DRIVEN),
        Forgery("", OF_X, LEVELS),
        Forgery("", OF_FORMAT_3, BY_CHANCE),
        Forgery("", WITH_A_DELAY, DELAYED),
        Forgery("", DISTURBED, DRIVEN),
        Forgery("", FROM_ALL_OFF),
        Forgery("", {"fixed": {"K": 1}}, WITHOUT_K),
        witnessed("", pair()),
        witnessed("", pair([0, 1]), OF_FORMAT_2 | {"start": {"A": [1, 1]}}),
        bounded("", branch("A", leaf())),
        by_cores("", core("A", "B"), proof=PROOF_OF_A_CORE),
    ],
)
def test_the_claims_that_the_forgeries_start_from_are_proven(forgery):
    assert checked(forgery)


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: forgery.reason)
def test_a_forgery_is_rejected_by_the_checker_alone_and_by_verify(forgery, tmp_path, capsys):
    with patch.dict(vars(checker), forgery.limits):
        assert alone(tmp_path, forgery.model, forgery.data) == 1
        said = capsys.readouterr().out
        result = run("verify", tmp_path / "model.bnet", tmp_path / "proof.json")
    assert said.startswith("Not proven: ") and forgery.reason in said
    assert (result.exit_code, result.stdout.split()) == (1, said.split())


@pytest.mark.parametrize(("text", "cause"), DOUBTFUL_MODELS, ids=lambda text: repr(text[:40]))
def test_what_is_not_plain_is_not_guessed_at(text, cause, tmp_path, capsys):
    assert alone(tmp_path, text, json.dumps(TRUE_CLAIM).encode()) == 2
    said = capsys.readouterr().err
    assert cause in said and "model.bnet" in said and "bnsense convert" in said


@pytest.mark.parametrize(("data", "cause"), NO_CERTIFICATES)
def test_what_is_no_certificate_is_refused(data, cause, tmp_path, capsys):
    assert alone(tmp_path, SWAP, data) == 2
    assert cause in capsys.readouterr().err


def guards():
    """The first line of each call of `need` or `expect`, and of each other place that raises an error."""
    tree = ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))
    others = [each for each in tree.body if getattr(each, "name", "") not in ("need", "expect")]
    calls = [node for each in others for node in ast.walk(each) if isinstance(node, ast.Call)]
    names = "need", "expect", "NotProvenError", "UnreadableError"
    return {call.lineno for call in calls if getattr(call.func, "id", "") in names}


def test_every_guard_rejects_something(tmp_path):
    reached = set()

    def noting(kind):
        def note_and_make(error, *arguments):
            frames = reversed(traceback.extract_stack()[:-1])
            reached.add(next(frame.lineno for frame in frames if frame.name not in ("need", "expect")))
            make(error, *arguments)

        make = kind.__init__
        return patch.object(kind, "__init__", note_and_make)

    with noting(checker.NotProvenError), noting(checker.UnreadableError):
        for forgery in FORGERIES:
            with pytest.raises(checker.NotProvenError):
                checked(forgery)
        for text, _ in DOUBTFUL_MODELS:
            alone(tmp_path, text, b"")
        for data, _ in NO_CERTIFICATES:
            alone(tmp_path, SWAP, data)
        checker.main([])
        checker.main([str(tmp_path / "absent")] * 2)
    assert reached == guards()


@pytest.mark.parametrize("copy", ["m {}", "s {} 1", "s {} 99999999999999999"])
def test_a_copy_of_a_long_clause_is_not_written_out(copy):
    formula = checker.Formula()
    formula.add(*(formula.fresh() for _ in range(1000)))
    derivation = checker.Derivation(formula)
    for number in range(50):
        derivation.follow(copy.format(number))
    assert all(clause.literals is formula.clauses[0] for clause in derivation.clauses)


@pytest.mark.parametrize("size", [checker.LONGEST_COPY, checker.LONGEST_COPY + 1])
def test_a_copy_has_the_same_literals_whether_or_not_it_is_written_out(size):
    formula = checker.Formula()
    literals = [sign * formula.fresh() for sign in (1, -1, 1) * 3][:size]
    formula.add(*literals)
    copied = " ".join(str(formula.later(formula.mirrored(literal), 2)) for literal in literals)
    derivation = checker.Derivation(formula)
    for line in ("s 0 3", "m 1", "s 2 -1", f"{copied} 0 3"):
        derivation.follow(line)
    assert derivation.clauses[-1][1:3] == (2, 2)
    for line in (f"{copied} 0 2", f"{copied} 0 1", "s 3 -3"):
        with pytest.raises(checker.NotProvenError):
            derivation.follow(line)


def test_a_shift_does_not_shorten_the_horizon_of_a_contradiction():
    formula = checker.Formula()
    formula.add(formula.fresh())
    derivation = checker.Derivation(formula)
    derivation.clauses.append(checker.Clause([], 0, 3))
    derivation.follow(f"s {len(derivation.clauses) - 1} -2")
    assert derivation.clauses[-1].last - derivation.clauses[-1].first == 3
