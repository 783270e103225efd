import random
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bnsense.logic import compact as compaction
from bnsense.logic.compact import compact
from bnsense.logic.decision_diagram import decision_diagram
from bnsense.logic.function import Function
from bnsense.logic.gates import Shape, wire_values
from bnsense.logic.parser import parse
from bnsense.logic.simplify import simplified
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.subspaces import may_be
from bnsense.logic.support import sign, signs_seen
from bnsense.logic.tables import covers
from listing import assignments, compiled, functional_names, same_function
from support import expressions

TEXTS = expressions(list("abcde"), 12)


@given(TEXTS)
def test_printed_text_is_the_same_function(text):
    assert same_function(str(parse(text)), text)


@given(TEXTS)
def test_functional_names_agree_with_a_listing(text):
    assert set(parse(text).regulators()) == functional_names(text)


@given(TEXTS)
def test_smaller_forms_are_the_same_function(text):
    function = parse(text)
    small, tidy = compact(function.shape), simplified(function.shape)
    cubes = covers(function.shape)
    assume(cubes)
    for values in assignments(function.names):
        expected = compiled(text)(values)
        assert small.evaluate(values[name] for name in function.regulators()) == expected
        assert tidy.evaluate(values.values()) == expected
        wires = wire_values((), values.values(), 1)
        for value, cover in enumerate(cubes):
            assert any(all(wires[literal] for literal in cube) for cube in cover) == (value == expected)


@pytest.mark.parametrize("seed", range(5))
def test_wide_rule_whose_names_matter_at_one_point_each(seed):
    rng = random.Random(seed)
    names = [f"x{i}" for i in range(80)]
    needle = " & ".join(rng.choice(["", "!"]) + name for name in names)
    assert parse(f"({needle} & idle) | ({needle} & !idle)").regulators() == tuple(names)


def test_deep_rules_need_no_recursion():
    depth = 100_000
    function = parse("".join(f"(x{i % 3} {'&|'[i % 2]} " for i in range(depth)) + "y" + ")" * depth)
    assert function.regulators() == ("x0", "x1", "x2")
    assert parse(str(function)) == function


@pytest.mark.parametrize(("text", "expected"), [("a & b", 1), ("!a | b", -1), ("a ^ b", 0), ("!(!a & b)", 1)])
def test_sign_of_an_edge(text, expected):
    assert sign(parse(text).shape, 0, budget=Budget()) == expected


@given(TEXTS)
def test_signs_agree_with_a_listing(text):
    function = parse(text)
    for position, name in enumerate(function.names):
        value = compiled(text)
        signs = {value(v | {name: 1}) - value(v | {name: 0}) for v in assignments(function.names)} - {0}
        assert signs_seen(function.shape).get(position, set()) <= signs
        assert not signs or sign(function.shape, position, budget=Budget()) == sum(signs)


@given(TEXTS, st.booleans(), st.data())
def test_what_a_function_may_be_on_a_subspace(text, by_diagram, data):
    function = parse(text)
    space = {name: data.draw(st.sampled_from([{0}, {1}, {0, 1}])) for name in function.names}
    values = {
        compiled(text)(v) for v in assignments(function.names) if all(v[name] in space[name] for name in v)
    }
    shape = replace(function.shape, facts={})
    with pytest.MonkeyPatch.context() as patch:
        if by_diagram:
            patch.setattr("bnsense.logic.subspaces.covers", lambda shape: None)
            patch.setattr("bnsense.logic.decision_diagram._FIRST_TURN", data.draw(st.sampled_from([1, 1000])))
        sides = may_be(shape, Budget())
    rails = [int(value in space[name]) for name in function.names for value in (0, 1)]
    assert {value for value, side in enumerate(sides) if side.evaluate(rails)} == values


def test_a_diagram_is_small_even_if_the_written_order_parts_what_belongs_together():
    guard, pairs = (" | ".join(form.format(i) for i in range(40)) for form in ("s{0}", "s{0} & r{0}"))
    branches, _ = decision_diagram(parse(f"({guard}) & !({pairs})").shape, Budget())
    assert len(branches) < 10_000


@given(expressions(list("DBECA"), 14), st.booleans())
def test_a_rule_keeps_its_values_in_the_order_of_its_names(text, is_wide):
    function = parse(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compaction, "_FEW_GATES", 1)
        patch.setattr(compaction, "_GATES_PER_NAME", 0)
        patch.setattr(compaction, "_MOST_TABULATED", 0 if is_wide else 22)
        unshared = Shape(function.shape.arity, function.shape.gates, function.shape.root)
        shape, names = compaction.compact_by_name(Function(unshared, function.names), Budget())
    assert set(names) == functional_names(text)
    assert all(shape.evaluate(map(row.get, names)) == compiled(text)(row) for row in assignments("ABCDE"))


@pytest.mark.parametrize("pairs", [9, 13])
def test_the_order_of_the_names_can_save_most_gates(pairs):
    """In the order as written, each `a` is far from its `b`. And each term is spelled out in many cases."""
    first = " & ".join(f"n{i}a" for i in range(pairs))
    cases = [f"n{i}a & n{i}b & {sign}n{j}a" for i in range(pairs) for j in range(pairs) for sign in ("", "!")]
    function = parse(" | ".join([f"{first} & n0b", *cases]))
    assert (
        len(compaction.compact_by_name(function, Budget())[0].gates)
        < 5 * pairs
        < 150
        < len(compaction.compact(function.shape).gates)
    )
