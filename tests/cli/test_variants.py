"""What each command says about variants."""

import io
import json
import re

import numpy
import pandas
import pytest

import bnsense
from integrations import integration
from support import CELL_FATE, MUTANTS, PHENOTYPES, from_text, run, run_json, said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ASKED = CELL_FATE, "--goal", "attractor", "--target", PHENOTYPES


def test_a_design_compares_itself_with_that_for_the_wild_type():
    text = said("design", *ASKED, "--variants", MUTANTS)
    assert "in all 7 variants" in text and "Alone, the wild type needs 2 markers" in text
    assert "key would mislead in 3 variants: active Akt, p21 KO, active Akt in MyoD KO." in text
    assert "2. active Akt or p21 KO or active Akt in MyoD KO" in text and "this model only" not in text
    assert "holds for this model only" in said("design", *ASKED)
    assert "this model only" not in said("design", CELL_FATE, "--goal", "current")


def test_many_variants_fit_one_screen():
    rules = "".join(f"A{i}, !B{i}\nB{i}, !A{i}\n" for i in range(5)) + "".join(
        f"C{i}, A{i % 5}\n" for i in range(40)
    )
    text = run("design", "-", "--goal", "attractor", "--variants", "knockouts", stdin=rules).stdout
    assert "51 variants" in text and "more groups" in text and len(text.splitlines()) <= 60


def test_the_variants_that_make_a_design_impossible_are_named():
    words = "design", *ASKED, "--variants", MUTANTS, "--exclude", "Casp3,Bax"
    record = run_json(*words)
    assert (record["witness"]["variants"], record["by_variant"]["blind"]) == (
        ["forced MyoD"] * 2,
        ["forced MyoD"],
    )
    assert run(*words).exit_code == 1 and "fails only for 1 variant: forced MyoD" in said(*words)
    assert "fails only for 1 variant: forced MyoD" in said("report", *words[1:])


def test_a_hidden_witness_has_two_variants():
    text = said(
        "check-observable",
        *ASKED,
        "--variants",
        MUTANTS,
        "--observe",
        "Casp3,MyoD",
        "--variant-mode",
        "hidden",
    )
    assert "use --variant-mode known" in text
    assert len(set(re.search(r"The first occurs in (.*?), and the second in (.*?)\.", text).groups())) == 2


def test_fates_mark_those_that_the_wild_type_lacks():
    words = "fates", *ASKED, "--variants", MUTANTS
    assert "in 1 variant: forced MyoD is new: the wild type lacks it" in said(*words)
    new = [fate["name"] for fate in run_json(*words)["fates"] if fate["is_new"]]
    frame = pandas.read_csv(io.StringIO(run(*words, "--format", "csv").stdout))
    assert new == frame[frame["is_new"]]["name"].tolist() == ["Apoptosis + Differentiation"]


def test_a_report_has_the_map_and_every_key_and_escapes_names(tmp_path):
    (tmp_path / "m.csv").write_text(MUTANTS.read_text().replace("p21 KO", "<i>p21</i>"))
    page = run("report", *ASKED, "--variants", tmp_path / "m.csv").stdout
    assert "Which variant has which fate" in page and page.count('scope="colgroup">In ') == 2
    assert "&lt;i&gt;p21" in page and "<i>" not in page


@pytest.mark.parametrize("command", ["design", "check-observable", "report", "simulate --steps 2"])
def test_a_time_series_refuses_variants(command):
    result = run(*command.split(), CELL_FATE, "--goal", "current", "--variants", "knockouts")
    assert result.exit_code == 2 and "--fix" in result.stderr


@pytest.fixture
def plan(tmp_path):
    run("design", *ASKED, "--variants", MUTANTS, "-o", tmp_path / "plan.bnet")
    return tmp_path / "plan.bnet"


def test_what_has_no_effect_is_said(plan):
    assert "no effect without --variants" in said("design", *ASKED, "--variant-mode", "hidden")
    assert "variants are ignored" in said("design", plan, "--goal", "current")
    assert "takes the place of this file's own" in said("fates", plan, "--variants", "knockouts")
    assert "takes the place of some changes in these variants: p21 KO" in said(
        "fates", plan, "--fix", "p21=1"
    )
    assert "only the first 3 of 7 variants" in said("simulate", plan, "--cells", 3)


def test_steady_cells_are_of_each_variant_that_rests(tmp_path):
    plan, cells = tmp_path / "plan.bnet", tmp_path / "cells.csv"
    network = from_text("A, K & !A\nK, 0\nB, B\n")
    with pytest.warns(UserWarning):
        panel = bnsense.design(network, goal="steady", variants={"on": {"K": 1}, "held": {"A": 1}})
    bnsense.save(panel, plan)
    assert "are left out: on" in said("simulate", plan, "--cells", 4, "-o", cells)
    assert list(pandas.read_csv(cells, index_col="cell")["variant"]) == ["wild type", "held"] * 2
    assert "the fate of all 4 rows" in said("classify", plan, cells)
    run("simulate", plan, "--steps", 2, "-o", cells)
    assert "holds only for a run of the model itself" in said("reconstruct", plan, cells)


def test_variants_without_a_steady_state_are_named():
    network = from_text("A, K & !A\nK, 0\n")
    with pytest.warns(UserWarning, match="have no steady state.*: on;"):
        bnsense.design(network, goal="steady", variants={"on": {"K": 1}})
    with pytest.warns(UserWarning, match="no variant has a steady state"):
        bnsense.design(from_text("A, !A\nK, K\n"), goal="steady", variants={"on": {"K": 1}})


def test_a_named_fate_may_occur_in_a_mutant_alone():
    words = "design", CELL_FATE, "--goal", "attractor", "--fate", "Both=Casp3 & MyoD"
    assert "has the fate" in said(*words) and "has the fate" not in said(*words, "--variants", MUTANTS)


def test_the_wiring_proves_nothing_through_a_node_that_a_variant_holds():
    options = {"goal": "steady", "observe": "C", "variants": {"mute": {"C": 0}}}
    for method, verdict in (("structural", "unknown"), ("exact", "unobservable")):
        assert (
            bnsense.check_observable(from_text("A, A\nC, A\n"), method=method, **options).verdict == verdict
        )


def test_made_up_cells_are_classified_by_their_variant(plan, tmp_path):
    cells = tmp_path / "cells.csv"
    run("simulate", plan, "--cells", 70, "-o", cells)
    assert cells.read_text().startswith("cell,variant,Growth") and "the fate of all 70 rows" in said(
        "classify", plan, cells
    )
    assert "ambiguous" in said("classify", plan, cells, "--variant-mode", "hidden")
    pandas.read_csv(cells).drop(columns="variant").to_csv(tmp_path / "bare.csv", index=False)
    assert 'no column "variant"' in said("classify", plan, tmp_path / "bare.csv")
    cells.write_text(cells.read_text().replace("p21 KO", "p21 K0"))
    assert 'unknown variant "p21 K0" in the column "variant" of "cell4"; did you mean' in said(
        "classify", plan, cells
    )


@pytest.mark.parametrize("form", ["frame", "csv", "turned", "AnnData", "groups"])
@pytest.mark.parametrize("is_ensemble", [False, True])
def test_amounts_are_scored_against_each_rows_own_variant(form, is_ensemble, tmp_path):
    """The two markers mean the opposite in the variant, whose name looks like a number."""
    model = "A, !B\nB, !A\nK, 0\nT, A & !K | B & K\n"
    variants = {"7": from_text(model.replace("K, 0", "K, 1")) if is_ensemble else {"K": 1}}
    is_a, is_variant = numpy.arange(40) % 2, numpy.arange(40) // 20
    counts = pandas.DataFrame({"A": 9.0 * is_a, "B": 9.0 - 9 * is_a}).rename(index="c{}".format)
    names = numpy.where(is_variant, "7", "model" if is_ensemble else "WT")
    cells, options = counts.assign(variant=names)[["variant", "A", "B"]], {}
    if form in ("csv", "turned"):
        (cells.T if form == "turned" else cells).to_csv(tmp_path / "cells.csv", index=form == "turned")
        cells = tmp_path / "cells.csv"
    elif form == "AnnData":
        cells = integration("anndata").AnnData(counts, cells[["variant"]])
    elif form == "groups":
        cells, options = cells.assign(group=range(40)), {"by": "group"}
    result = bnsense.classify(
        from_text(model), cells, target="T", variants=variants, values="counts", **options
    )
    assert [cell.values["T"] for cell in result.rows] == (is_a ^ is_variant).tolist()


@pytest.mark.parametrize("command", ["design", "check-observable", "fates", "classify", "report"])
@pytest.mark.parametrize("is_ensemble", [False, True])
def test_without_time_nothing_is_claimed(command, is_ensemble, tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "other.bnet").write_text(CELL_FATE.read_text().replace("MyoD | !Akt", "0"))
    source = tmp_path / "models" if is_ensemble else MUTANTS
    words = [command, ASKED[0], *["-"] * (command == "classify"), *ASKED[1:], "--variants", source]
    result = run(*words, "--variant-mode", "hidden", "--timeout", 0, stdin="MyoD\n1\n")
    assert result.exit_code == 3 and "ran out of time" in " ".join(result.output.split())


def test_resume_notices_a_changed_member_and_no_member_is_overwritten(tmp_path):
    (tmp_path / "models").mkdir()
    member = tmp_path / "models" / "other.bnet"
    member.write_text(CELL_FATE.read_text())
    words = "design", *ASKED, "--variants", tmp_path / "models"
    batch = *words, "--output-dir", tmp_path / "out", "--resume"
    assert "skipped" not in said(*batch) and "skipped" in said(*batch)
    member.write_text(CELL_FATE.read_text().replace("MyoD | !Akt", "0"))
    assert "skipped" not in said(*batch)
    assert "never overwritten" in said(*words, "-o", member)


@pytest.fixture
def family(tmp_path, monkeypatch):
    """A model, an ensemble and some mutants, which all have the input V and the node T."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "family").mkdir()
    (tmp_path / "model.bnet").write_text("v_A, !v_B & v_U\nv_B, !v_A\nv_T, v_B & !v_V\nv_S, v_S\n")
    (tmp_path / "family" / "x.bnet").write_text("v_A, !v_B\nv_B, !v_A | v_V\nv_T, v_B & v_U\nv_S, v_T\n")
    (tmp_path / "mutants.csv").write_text("x,V,1\nx,T,1\ny,A,0\n")
    return tmp_path


@pytest.mark.parametrize("variants", ["family", "mutants.csv"])
@pytest.mark.parametrize("fix", ["V=0", "v_T=1,V=1"])
@pytest.mark.parametrize("form", ["bnet", "yaml"])
def test_a_designed_file_takes_its_variants_with_the_fix_of_its_design(family, variants, fix, form):
    flags = "--variants", variants, "--fix", fix
    designed = run_json("design", "model.bnet", "--goal", "attractor", *flags)
    run("design", "model.bnet", "--goal", "attractor", *flags, "-o", f"plan.{form}")
    record = run_json("check-observable", f"plan.{form}", *flags)
    assert (record["verdict"], record["variants"][1:]) == ("observable", designed["variants"][1:])
    assert run_json("check-observable", f"plan.{form}", "--variants", variants) | {
        "warnings": []
    } == record | {"warnings": []}
    assert 'unknown name "v_Z" in fix' in run("fates", f"plan.{form}", *flags, "--fix", "Z=0").stderr


@pytest.mark.parametrize("variants", ["family", "mutants.csv"])
def test_so_does_a_file_of_format_4_which_has_no_record_of_that_fix(family, variants):
    flags = "--variants", variants, "--fix", "V=0"
    text = run("design", "model.bnet", *flags, "--format", "bnet").stdout
    (family / "plan.bnet").write_text(
        re.sub("# bnsense: fixed .*\n", "", text).replace("format 5", "format 4")
    )
    record = run_json("check-observable", "plan.bnet", *flags)
    assert (record["verdict"], record["fixed"]) == ("observable", {"v_V": 0})


def test_the_keys_of_a_spec_apply_to_all_members_as_the_options_do(family):
    (family / "spec.yaml").write_text("model: model.bnet\nfix: {V: 1}\ninputs: [v_S]\n")
    words = ["--variants", "family", "--target", "T"]
    by_options = run_json("fates", "model.bnet", "--fix", "V=1", "--input", "S", *words)["fates"]
    by_keys = run_json("fates", "spec.yaml", *words)["fates"]
    assert [fate["inputs"] for fate in by_keys] == [fate["inputs"] for fate in by_options] != []


@pytest.mark.parametrize("mode", ["varying", "hidden"])
def test_held_as_inputs_drops_no_real_rule_of_a_member(family, mode):
    result = run("fates", "model.bnet", "--variants", "family", "--held-as-inputs", "--input-mode", mode)
    assert result.exit_code == 2 and "has a rule for the input v_S" in result.stderr


@pytest.mark.parametrize(
    ("text", "is_a_member"),
    [
        ('{"model": "../model.bnet"}', True),
        ('{"inputs": ["v_U"], "rules": {"v_A": "1", "v_B": "1", "v_T": "1", "v_S": "1"}}', True),
        (json.dumps({f"v_{node}": [[], [{}]] for node in "ABTS"}), True),
        ('{"model": "T cell", "author": "someone"}', False),
        ('["rules"]', False),
    ],
)
def test_a_member_may_be_any_json_that_is_a_model(family, text, is_a_member):
    (family / "family" / "y.json").write_text(text)
    assert ("y" in run_json("fates", "model.bnet", "--variants", "family")["variants"]) == is_a_member


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("gap", [None, float("nan"), pandas.NA])
def test_a_gap_in_a_frame_is_no_name_of_a_variant(family, gap):
    frame = pandas.DataFrame({"variant": ["nan", gap], "node": ["A", "B"], "level": [0, 1]})
    assert bnsense.fates("model.bnet", variants=frame[:1]).to_dict()["variants"] == ["wild type", "nan"]
    with pytest.raises(bnsense.Error, match="<rows>:3: expected a variant"):
        bnsense.fates("model.bnet", variants=frame)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_frame_with_variants_as_its_index_is_not_turned_round(family):
    frame = pandas.DataFrame({"v_A": [1, 0]}, pandas.Index(["v_B", "v_T"], name="variant"))
    variants = {"v_B": {"B": 0}, "v_T": {"T": 0}}
    rows = bnsense.classify("model.bnet", frame, target="T", variants=variants).rows
    assert [(row.id, row.values) for row in rows] == [("v_B", {"v_T": 0}), ("v_T", {"v_T": 0})]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("cells", [2, 5])
@pytest.mark.parametrize("form", ["simulation", "frame", "flat frame", "file"])
def test_the_column_that_counts_the_rows_of_a_simulation_is_not_the_node_t(cells, form, tmp_path):
    design = bnsense.design(bnsense.load({"A": "!B", "B": "!A", "T": "A"}), goal="attractor", exclude="B,T")
    simulation = bnsense.simulate(design, cells=cells, initial={"A": 1})
    frame = simulation.to_pandas()
    frame.to_csv(tmp_path / "cells.csv")
    tables = {"frame": frame, "flat frame": frame.reset_index(), "file": tmp_path / "cells.csv"}
    rows = bnsense.classify(design, tables.get(form, simulation)).rows
    assert [(row.status, row.values["T"]) for row in rows] == [("unique", 1)] * cells
