"""The picture of a large network for a snapshot."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import pytest
from experiment_cases import cases
from hypothesis import given
from hypothesis import strategies as st
from treatment_cases import trials
from uncertain_cases import SNAPSHOT_KINDS, loaded, uncertain_models

import bnsense
from published import t_helper_project
from support import CELL_FATE, PHENOTYPES, from_text, network_of, run, target_lists
from svg_reading import SVG

# A switch decides T, which M reports. A second switch, a cascade and its input decide nothing.
RULES = "A, !B\nB, !A\nC, !D\nD, !C\nT, A\nM, B\nx0, U\n" + "".join(
    f"x{i + 1}, x{i} & C\n" for i in range(20)
)
ASKED = "--goal", "attractor", "--target", "T", "--candidates", "M"


def parts_of(svg):
    """The names of the boxes, the classes of each edge, and the caption."""
    root = ElementTree.fromstring(svg)
    every = list(root.iter(f"{SVG}g"))
    names = {each.get("data-name") for each in every} - {None}
    edges = {
        (each.get("data-source"), each.get("data-target")): each for each in every if each.get("data-source")
    }
    caption = " ".join(text.text for text in root.findall(f"{SVG}g[@class='caption']/{SVG}text"))
    return names, edges, caption


def drawn(*words, rules=RULES):
    return parts_of(run("draw", "-", *words, stdin=rules).stdout)


def test_it_has_the_markers_the_targets_and_the_loop_that_decides():
    result = run("draw", "-", *ASKED, stdin=RULES)
    names, edges, caption = parts_of(result.stdout)
    assert names == {"A", "B", "T", "M"} and "--whole" in result.stderr and "warning" not in result.stderr
    assert {edge: each.get("class") for edge, each in edges.items()} == {
        ("A", "B"): "edge loop",
        ("B", "A"): "edge loop",
        ("A", "T"): "edge wire",
        ("B", "M"): "edge wire",
    }
    assert "4 of 27 nodes" in caption and "settle the fate of a cell, together with its inputs" in caption


def test_the_whole_wiring_is_one_option_away_in_every_form(tmp_path):
    network = from_text(RULES)
    design = bnsense.design(network, goal="attractor", target="T", candidates="M")
    for whole, size in ((False, 4), (True, 28)):
        flags = [*ASKED, *["--whole"] * whole]
        bnsense.save(design, tmp_path / "design.svg", whole=whole)
        assert len(parts_of((tmp_path / "design.svg").read_text(encoding="utf-8"))[0]) == size
        assert len(drawn(*flags)[0]) == size
        assert run("report", "-", *flags, stdin=RULES).stdout.count("data-name=") == size
        assert ("add <code>--whole" in run("report", "-", *flags, stdin=RULES).stdout) != whole
        assert (
            len(re.findall(r'" \[label=', run("draw", "-", *flags, "--format", "dot", stdin=RULES).stdout))
            == size
        )
    assert design._repr_svg_().count("data-name=") == 4


def test_a_small_network_and_a_time_series_are_drawn_whole():
    assert (
        len(parts_of(run("draw", CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES).stdout)[0]) == 14
    )
    assert len(drawn("--goal", "current", "--target", "T")[0]) == 28


def test_around_overrules_the_loops_and_is_refused_beside_whole():
    assert drawn(*ASKED, "--around", "x0", "--radius", 1)[0] == {"U", "x0", "x1"}
    for command in ("draw", "report"):
        result = run(command, "-", "--whole", "--around", "A", stdin=RULES)
        assert result.exit_code == 2 and "--whole" in result.stderr and "--around" in result.stderr


def test_without_a_new_design_the_question_still_chooses_the_loops():
    as_is = run("draw", "-", "--as-is", *ASKED, stdin=RULES)
    assert parts_of(as_is.stdout)[0] == {"A", "B", "T"}
    assert re.findall(r"(\S+) has no effect", as_is.stderr) == ["--candidates"]
    designed = run("design", "-", *ASKED, "--format", "bnet", stdin=RULES).stdout
    other = run("draw", "-", "--target", "x20", stdin=designed)
    assert {"C", "D", "x20"} <= parts_of(other.stdout)[
        0
    ] and "--target has no effect on the markers" in other.stderr


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ((*ASKED, "--whole"), "leave out --whole"),
        (("--goal", "attractor", "--target", "T,x3,x7,x11,x15,x20,U_or_M"), "fewer nodes in --target"),
        (("--as-is",), "--around NODE"),
    ],
)
def test_a_picture_that_does_not_fit_gets_advice_that_suits_it(words, advice):
    assert advice in run("draw", "-", *words, "--width", 30, stdin=RULES + "U_or_M, U | M\n").stderr


def test_a_long_way_is_one_dashed_edge_with_the_sign_of_its_chain():
    chain = "y0, !A\n" + "".join(f"y{i + 1}, y{i}\n" for i in range(30))
    words = "draw", "-", "--goal", "attractor", "--target", "y30", "--candidates", "M", "--format", "dot"
    text = run(*words, stdin=RULES + chain).stdout
    [(source, head)] = re.findall(r'"(\w+)" -> "\w+" \[arrowhead=(\w+),.*style=dashed', text)
    assert (source, head) in {("A", "tee"), ("B", "normal")} and text.count('" [label=') == 16
    assert "dashed: through other nodes" in text


def test_a_logic_sensor_is_drawn_with_the_nodes_that_it_reads():
    names, edges, _ = drawn(*ASKED, "--sensor", "y=M & !T")
    assert {"y", "M", "T"} <= names and edges["M", "y"].get("class") == "edge tap"


def test_without_a_loop_the_caption_says_that_the_inputs_decide():
    names, _, caption = drawn("--goal", "attractor", "--target", "x0")
    assert (
        names == {"U", "x0", "x1"} and "no two cells that share their inputs differ in their fate" in caption
    )


def test_a_model_with_one_attractor_and_no_target_shows_its_hub():
    names, _, caption = drawn(
        "--goal", "attractor", rules="H, 1\n" + "".join(f"x{i}, H\n" for i in range(30))
    )
    assert len(names) == 16 and "around H" in caption and "no two cells differ" in caption


def test_with_too_many_markers_the_caption_counts_those_that_are_drawn():
    names, _, caption = drawn("--goal", "attractor", rules="".join(f"x{i}, x{i}\n" for i in range(50)))
    assert (
        f"room for {len(names)} of the 50 markers" in caption and "There may be more such loops." in caption
    )


def test_a_design_that_is_impossible_still_shows_what_decides():
    result = run("draw", "-", *ASKED[:4], "--candidates", "x3", stdin=RULES)
    assert result.exit_code == 1 and parts_of(result.stdout)[0] == {"A", "B", "T"}


def test_without_time_the_picture_and_a_warning_say_so(monkeypatch):
    monkeypatch.setattr("bnsense.views.picture._SECONDS_OF_GRACE", 0)
    designed = run("design", "-", *ASKED, "--format", "bnet", stdin=RULES).stdout
    result = run("draw", "-", "--timeout", 0, stdin=designed)
    names, _, caption = parts_of(result.stdout)
    assert {"T", "M"} <= names and "were not found, because" in caption
    assert "no time to find all loops" in result.stderr


def test_a_huge_network_is_whole_only_as_dot(tmp_path):
    rules = "".join(f"x{i}, x{i + 1}\n" for i in range(1000))
    refused = run("draw", "-", "--as-is", "--whole", stdin=rules)
    assert refused.exit_code == 2 and "up to 1,000 names" in refused.stderr
    assert run("draw", "-", "--as-is", "--whole", "--format", "dot", stdin=rules).stdout.count(" -> ") == 1000
    with pytest.raises(bnsense.Error, match="up to 1,000 names"):
        bnsense.save(from_text(rules), tmp_path / "chain.svg", whole=True)


def assert_is_drawn(network, options):
    """Draw even a tiny network by its loops. Each edge must join two boxes, and each marker must have one."""
    design = bnsense.design(network, **options)
    with TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setattr("bnsense.views.picture.parts._VERTICES_AT_A_GLANCE", 0)
        bnsense.save(design.network if design.sensors is None else design, path := Path(folder, "loops.dot"))
        text = path.read_text(encoding="utf-8")
    boxes = set(re.findall(r'(?m)^  "(\w+)" \[label', text))
    assert {end for edge in re.findall(r'"(\w+)" -> "(\w+)"', text) for end in edge} <= boxes
    assert {*(sensor.name for sensor in design.sensors or ()), *options["target"]} <= boxes
    assert "were not found" not in text and (
        "variants change" not in text or options["variant_mode"] == "hidden"
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(cases() | trials(), st.data())
def test_it_goes_with_every_option_of_a_snapshot(case, data):
    experiment, sensors, options, _ = case
    model = experiment.model
    names = [name for name in model.nodes + model.inputs if name not in model.highest]
    further = [{}, {"spare": 1}, {"best_effort": True, "candidates": model.nodes[:1]}]
    further += [{"fate": {"Named": " & ".join(names[-2:])}}] if names else []
    chosen = data.draw(st.sampled_from(further))
    assert_is_drawn(network_of(model, sensor=[] if "best_effort" in chosen else sensors), options | chosen)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", SNAPSHOT_KINDS)
@given(data=st.data())
def test_it_goes_with_several_rules_and_with_delays(kind, data):
    model = data.draw(uncertain_models(kind, modes=("varying", "hidden")))
    assert_is_drawn(loaded(model), {"goal": "attractor", "target": data.draw(target_lists(model))})


def test_the_t_helper_model_fits_one_column():
    words = "--target", "TBET,GATA3,RORGT,FOXP3", "--conditions", "listed", "--start", "Th0", "--width", 85
    result = run("draw", t_helper_project(), *words)
    names, edges, caption = parts_of(result.stdout)
    assert len(names) <= 16 and "at a width of" not in result.stderr
    assert {("FOXP3", "RORGT"), ("RORGT", "FOXP3")} <= edges.keys() and "No loop decides GATA3." in caption
