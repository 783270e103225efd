import pytest

from support import DROSOPHILA, TCELL, run, run_json

TRUTH = {"Akt": 1, "Bad": 0}


@pytest.fixture
def design(tmp_path):
    (tmp_path / "m.yaml").write_text('rules: {Akt: "Bad", Bad: "Akt & Drug"}\noutputs: [Akt]\n')
    return tmp_path / "m.yaml"


def test_simulate_is_repeatable_and_obeys_what_is_given(design, tmp_path):
    (tmp_path / "inputs.csv").write_text("drug\n1\n0\n1\n")
    given = ("--initial", "Akt=1,Bad=0", "--inputs", tmp_path / "inputs.csv", "--states")
    assert (
        run("simulate", design, "--steps", 2, *given).stdout == "t,Drug,Akt,Bad\n0,1,1,0\n1,0,0,1\n2,1,1,0\n"
    )
    first, again, other = (
        run("simulate", TCELL, "--steps", 5, "--states", "--seed", n).stdout for n in (1, 1, 2)
    )
    assert first == again != other


def test_a_steady_design_is_simulated_at_rest():
    designed = run("design", DROSOPHILA, "--goal", "steady", "--format", "yaml").stdout
    result = run_json("simulate", "-", "--steps", 1, stdin=designed)
    assert result["initial"] == result["current"]


@pytest.mark.parametrize(
    "data",
    [
        b"t,Drug,Akt\n0,1,1\n1,1,0\n",
        b"\xef\xbb\xbfAKT;drug;Time\r\nTRUE;on;0\r\n;;\r\nFALSE;ON;1\r\n",
        "Run 7, plate 2\n\nnote\tstep\tDrug\tAkt\nok\t1\t1,0\t0.0\n\t0\t1.0\t1.0\n".encode("utf-16"),
        b"Akt,Drug\r1,NA\r\r0,\r",
        b'sep=;\n"";"t";"Drug";"Akt"\n"1";0;1;1\n"2";1;1;0\n',
    ],
)
def test_readings_as_spreadsheets_save_them(design, data):
    assert run_json("reconstruct", design, "-", stdin=data)["initial"] == TRUTH


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,Akt\n0,1\n1,0.73", '<stdin>:3: row 3, column "Akt": "0.73" is not 0 or 1; binarise'),
        ("t,Akt\n0,high", '"high" is not 0 or 1'),
        ("t,Akt\n0,1\n0,0", "step 0 has two rows"),
        ("t,Akt\n0.5,1", "is not a step"),
        ("t,Akt\n0,0,73", "more cells than the header"),
        ("t,Akt,Akt\n0,0,1", "which column"),
        ("t,Akt\n99999999999,1", "limit"),
        ("t,Akt\n", "no rows"),
        ("0,1\n1,0", "no header"),
    ],
)
def test_bad_readings(design, text, words):
    result = run("reconstruct", design, "-", stdin=text)
    assert result.exit_code == 2 and words in result.stderr


def test_a_missing_column_gets_a_warning(design):
    result = run("reconstruct", design, "-", stdin="t,Drug\n0,1")
    assert result.exit_code == 1 and 'the sensor "Akt" has no column' in result.stderr


def test_the_grid_tells_three_kinds_apart_without_colour(design):
    lines = run("reconstruct", design, "-", stdin="t,Drug,Akt\n0,0,1").stdout.splitlines()
    assert lines[1] == "1 more step with every reading would settle it."
    assert [line.split() for line in lines[4:6]] == [["Akt", "[1]"], ["Bad", "?"]]
    assert run("reconstruct", design, "-", "--format", "csv", stdin="t,Drug,Akt\n0,1,1\n2,0,").stdout == (
        "t,Akt,Bad\n0,1,\n1,,1\n2,1,\n"
    )


def test_a_conflict_names_its_step_and_sensors(design):
    result = run("reconstruct", design, "-", stdin="Drug,Akt\n0,0\n0,0\n0,1\n0,1")
    assert (result.exit_code, result.stdout.splitlines()[0]) == (
        1,
        "Inconsistent: at step 2, the readings of Akt fit no run.",
    )


@pytest.mark.parametrize("name", ["=1+1", "@SUM", "-x", "t", "T", "time"])
def test_awkward_names_stay_text_and_read_back(tmp_path, name):
    (tmp_path / "m.yaml").write_text(f'rules: {{A: "!A"}}\nsensors: {{"{name}": A}}')
    table = run("simulate", tmp_path / "m.yaml", "--steps", 3, "--initial", "A=1").stdout
    assert table.splitlines()[0] == "t," + ("'" if name[0] in "=@-" else "") + name
    assert run_json("reconstruct", tmp_path / "m.yaml", "-", stdin=table)["current"] == {"A": 0}
