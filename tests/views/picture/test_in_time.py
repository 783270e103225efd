"""A picture that there is no time for is drawn more cheaply, and says so."""

import random
import struct
from itertools import combinations, count
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bnsense.helper_process import HelperProcess
from bnsense.logic.solvers import budget
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.views.picture import graphviz
from bnsense.views.picture.layout import layouts
from bnsense.views.picture.scene import Edge, Scene, Vertex
from support import TCELL, run

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def no_time(monkeypatch):
    monkeypatch.setattr("bnsense.views.picture._SECONDS_OF_GRACE", 0)
    return "--timeout", 0


def edges_in(svg):
    groups = ElementTree.fromstring(svg).iter(f"{SVG}g")
    return sorted(
        (each.get("data-source"), each.get("data-target")) for each in groups if each.get("data-source")
    )


def test_a_ring_has_all_edges_and_says_why_it_is_one(no_time):
    usual, hurried = run("draw", TCELL), run("draw", TCELL, *no_time)
    assert hurried.exit_code == 0 and edges_in(hurried.stdout) == edges_in(usual.stdout)
    assert "on a ring, because time ran out" in hurried.stdout and "raise --timeout" in hurried.stderr
    assert "on a ring" not in usual.output


def test_so_does_that_in_a_report(no_time):
    result = run("report", TCELL, *no_time)
    assert "drawn on a ring" in result.stdout and "drawn on a ring" in result.stderr


def test_a_large_png_has_fewer_dots_and_says_so(no_time):
    result = run("draw", TCELL, "--format", "png", *no_time)
    width, height = struct.unpack(">II", result.stdout_bytes[16:24])
    assert 3_900_000 < width * height < 4_100_000 and "lower resolution" in result.stderr


def test_a_crash_of_graphviz_gives_a_ring(monkeypatch):
    monkeypatch.setattr(graphviz.HELPER, "program", "import os; os._exit(1)")
    assert "on a ring, because Graphviz failed" in run("draw", TCELL).stdout


def test_the_deadline_ends_a_helper_that_never_answers(monkeypatch):
    helper = HelperProcess("unused")
    helper.program = "import sys; sys.stdin.read()"
    with monkeypatch.context() as patch, pytest.raises(OutOfTimeError):
        patch.setattr(budget, "time", SimpleNamespace(monotonic=count().__next__))
        helper.answer("anything", Budget(4))
    helper.program = "print(input(), flush=True)"
    assert helper.answer({"echo": 1}, Budget()) == {"echo": 1}


@pytest.mark.parametrize("form", ["svg", "dot"])
def test_a_sign_that_was_not_found_is_not_guessed(form, no_time):
    # A sign that has been found is remembered, so each form has a rule of its own.
    generator, names = random.Random(form), [f"u{i}" for i in range(20)]
    terms = (
        " & ".join(generator.choice(["", "!"]) + name for name in generator.sample(names, 5))
        for _ in range(60)
    )
    rules = f"A, {' | '.join(terms)}\nB, A & u0 | !A & !u0\n"
    result = run("draw", "-", "--as-is", "--format", form, *no_time, stdin=rules)
    assert "signs of 20 of the edges" in result.stderr and "sign not found in time" in result.stdout
    assert "not found" not in run("draw", "-", "--as-is", "--format", form, stdin=rules).output


@settings(max_examples=settings().max_examples // 5)
@given(st.lists(st.integers(25, 230), min_size=1, max_size=160), st.data())
def test_on_a_ring_no_boxes_overlap_and_each_edge_ends_at_its_target(widths, data):
    places = st.integers(0, len(widths) - 1)
    ends = data.draw(st.lists(st.tuples(places, places), max_size=10))
    vertices = tuple(Vertex(str(place), "node", "", False) for place in range(len(widths)))
    edges = tuple(Edge(str(source), str(target), "wire", 1) for source, target in ends)
    scene = Scene("", vertices, edges, {}, None, None, {})
    [layout] = layouts(scene, [(width, 24) for width in widths], Budget(0), is_for_a_column=False)
    for ((x, y), width), ((a, b), other) in combinations(zip(layout.centres, widths), 2):
        assert abs(x - a) > (width + other) / 2 or abs(y - b) > 24
    for (_, target), (_, (x, y)) in zip(ends, layout.routes):
        a, b = layout.centres[target]
        assert max(abs(x - a) / widths[target], abs(y - b) / 24) == pytest.approx(0.5)


def test_the_two_sides_of_a_small_ring_are_clear_of_each_other():
    vertices = tuple(Vertex(str(place), "node", "", False) for place in range(7))
    scene = Scene("", vertices, (), {}, None, None, {})
    [layout] = layouts(scene, [(163, 24)] * 7, Budget(0), is_for_a_column=True)
    assert all(abs(x - a) > 163 or abs(y - b) > 24 for (x, y), (a, b) in combinations(layout.centres, 2))


def test_a_request_for_matrices_gets_a_warning():
    assert run("draw", TCELL, "--format", "dot", "--explain").stderr.count("--explain has no effect") == 1


@pytest.mark.parametrize(
    ("flags", "is_ignored"), [("--radius 1", True), ("--radius 2", True), ("--radius 1 --around Lck", False)]
)
def test_a_radius_without_a_centre_gets_a_warning(flags, is_ignored):
    result = run("draw", TCELL, "--format", "dot", *flags.split())
    assert ("--radius has no effect" in result.stderr) == is_ignored
