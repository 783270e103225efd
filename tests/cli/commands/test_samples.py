import shlex

import pytest

from support import SAMPLES, run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("words", [[], ["a new/folder"], ["--", "-dash"]])
def test_the_samples_are_copied_and_what_it_suggests_works(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("samples", *words)
    assert (result.exit_code, result.stderr) == (0, "")
    assert contents(tmp_path / (words[-1] if words else "samples")) == contents(SAMPLES)
    *commands, notebook = (line.strip() for line in result.stdout.splitlines() if line.startswith("  "))
    assert [run(*shlex.split(command)[1:]).exit_code for command in commands] == [0, 0, 0]
    assert (tmp_path / notebook).is_file()


def test_nothing_is_overwritten_and_a_changed_file_is_named(tmp_path):
    run("samples", tmp_path)
    (tmp_path / "tcell.bnet").write_text("A, B\n")
    (tmp_path / "drosophila.bnet").unlink()
    (tmp_path / "cell-fate.bnet").unlink()
    (tmp_path / "cell-fate.bnet").symlink_to(tmp_path / "nowhere")
    result = run("samples", tmp_path)
    assert result.exit_code == 0 and result.stdout.startswith("Copied 1 sample file ")
    assert "differ from the samples: cell-fate.bnet, tcell.bnet" in result.stderr and "note:" in result.stderr
    assert (tmp_path / "tcell.bnet").read_text() == "A, B\n" and not (tmp_path / "nowhere").exists()
    assert "note:" not in run("samples", tmp_path, "-q").stderr


@pytest.mark.parametrize("folder", ["file", "file/below", "-", ""])
def test_what_cannot_be_a_folder_is_refused(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    assert run("samples", folder).exit_code == 2 and contents(tmp_path) == {"file": b"mine"}
