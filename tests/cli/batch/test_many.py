import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from bnsense.cli.batch import cluster
from integrations import integration
from schema import records_in
from support import DROSOPHILA, SAMPLES, TCELL, run, spawn, zipped

needs_fifos = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="a named pipe holds the worker in mid-run")


@pytest.fixture
def folder(tmp_path):
    models = shutil.copytree(SAMPLES, tmp_path / "models", ignore=shutil.ignore_patterns("notion-*"))
    (models / "broken.bnet").write_text("A, B &\n")
    (models / "results.csv").write_text("model,nodes\nm,3\n")
    (models / "more").mkdir()
    shutil.copy(DROSOPHILA, models / "more" / "tcell.bnet")
    return models


def finish(*arguments, **options):
    with spawn(*arguments, **options) as process:
        return *process.communicate(timeout=120), process.returncode


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def test_the_bytes_do_not_depend_on_the_jobs(folder):
    alone, shared = (finish("design", folder, "--format", "json", "--jobs", jobs) for jobs in (1, 3))
    assert alone == shared
    lines = records_in(alone[0])
    assert (len(lines), sum("error" in line for line in lines), alone[2]) == (11, 1, 2)


@pytest.mark.parametrize("command", ["design", "check-observable", "info"])
@pytest.mark.parametrize(("form", "head"), [("table", 2), ("csv", 1)])
def test_one_summary_row_for_each_model(folder, command, form, head):
    rows = run(command, folder, "--format", form).stdout.splitlines()[head:]
    assert len(rows) == 11 and "broken.bnet" in rows[0]


def test_unknown_outranks_no():
    printed = SAMPLES / "tcell-printed.yaml"
    assert run("check-observable", printed, TCELL).exit_code == 1
    assert (
        run("check-observable", printed, "-", "--timeout", 0, "--observe", "AP1", stdin="AP1, AP1").exit_code
        == 3
    )


def test_output_dir_keeps_equal_names_apart_and_resumes(folder):
    arguments = ("design", folder, "--format", "bnet", "--output-dir", folder / "out")
    assert run(*arguments).exit_code == 2
    written = sorted((folder / "out").iterdir())
    assert len(written) == 10
    whole = written[1].read_text()
    written[0].write_text("kept")
    written[1].unlink()
    assert run(*arguments, "--resume").stdout.count("skipped") == 9
    assert (written[0].read_text(), written[1].read_text()) == ("kept", whole)


def test_output_dir_never_overwrites_a_model(tmp_path):
    shutil.copy(TCELL, tmp_path)
    assert run("design", tmp_path, "--format", "bnet", "--output-dir", tmp_path).exit_code == 2
    assert (tmp_path / "tcell.bnet").read_bytes() == TCELL.read_bytes()


@needs_fifos
def test_a_killed_worker_costs_one_model(tmp_path):
    stuck = tmp_path / "stuck.bnet"
    os.mkfifo(stuck)
    with (
        spawn("info", TCELL, stuck, DROSOPHILA, TCELL, "--format", "json", "--jobs", 2) as process,
        open(stuck, "wb"),
    ):
        first = process.stdout.readline()

        def reader():
            children = psutil.Process(process.pid).children()
            return [child for child in children if str(stuck) in descriptors(child)]

        wait_until(reader)[0].kill()
        lines = records_in(b"".join([first, *process.stdout]))
    assert ["error" in line for line in lines] == [False, True, False, False]
    assert process.returncode == 2


def descriptors(process):
    folder = f"/proc/{process.pid}/fd"
    if not os.path.isdir(folder):
        pytest.skip("finding the worker needs /proc")
    return [os.path.realpath(os.path.join(folder, name)) for name in os.listdir(folder)]


@needs_fifos
@pytest.mark.parametrize(("sent", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_killed_run_leaves_whole_files_and_no_workers(tmp_path, sent, status):
    stuck, out = tmp_path / "stuck.bnet", tmp_path / "out"
    os.mkfifo(stuck)
    arguments = ("design", TCELL, stuck, DROSOPHILA, "--format", "json", "--output-dir", out, "--jobs", 2)
    # A shell makes its background jobs, and so these tests, ignore Ctrl-C.
    with spawn(*arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_until((out / "tcell.json").exists)
        process.send_signal(getattr(signal, sent))
        # The pipes close only when the workers are gone too.
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", status)
    stuck.unlink()
    stuck.write_text("A, A")
    assert finish(*arguments, "--resume")[2] == 0
    assert sorted(len(records_in(path.read_bytes())[0]["nodes"]) for path in out.iterdir()) == [1, 6, 37]


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@pytest.fixture
def scheduler(tmp_path):
    """A real cluster on loopback, started in a folder from which no relative path finds a model."""
    distributed = integration("distributed")
    address, home = f"tcp://127.0.0.1:{free_port()}", tmp_path / "cluster"
    home.mkdir()
    dask, quiet = [sys.executable, "-m", "dask"], {"cwd": home, "stderr": subprocess.DEVNULL}
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = [
        subprocess.Popen([*dask, "scheduler", "--host", address, *local], **quiet),
        subprocess.Popen(
            [*dask, "worker", address, "--host", "127.0.0.1", "--no-nanny", "--nthreads", "1", *local],
            **quiet,
        ),
    ]
    try:
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(1, timeout=60)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_bytes_without_a_shared_disk(folder, scheduler):
    (folder.parent / "costs.csv").write_text("node,cost\n")
    for paths in (["models", "missing.bnet"], ["models/drosophila-paper.yaml"]):
        arguments = ("design", *paths, "--format", "json", "--costs", "costs.csv")
        here = finish(*arguments, cwd=folder.parent)
        assert b'"sensors"' in here[0]
        assert finish(*arguments, "--scheduler", scheduler, cwd=folder.parent) == here


def test_a_cluster_gets_a_table_or_a_zip_of_variants(tmp_path, scheduler):
    (tmp_path / "model.bnet").write_text("A, !B\nB, !A\n")
    (tmp_path / "mutants.csv").write_text("x,A,0\n")
    (tmp_path / "family.zip").write_bytes(zipped({"x.bnet": "A, A\nB, B\n"}))
    words = "design", "model.bnet", "--goal", "attractor", "--format", "json", "--variants"
    for variants in ("mutants.csv", "family.zip"):
        here = finish(*words, variants, cwd=tmp_path)
        assert b'"x"]' in here[0] and finish(*words, variants, "--scheduler", scheduler, cwd=tmp_path) == here
    assert b"pack it as a zip" in finish(*words, ".", "--scheduler", scheduler, cwd=tmp_path)[1]


def test_a_cluster_gets_the_conditions_and_the_start(tmp_path, scheduler):
    (tmp_path / "model.bnet").write_text("A, A & U\nB, B\n")
    (tmp_path / "media.csv").write_text("condition,U\nfed,1\n")
    (tmp_path / "run.cfg").write_text("A.istate = 1; B.istate = -1;")
    words = "design", "model.bnet", "--format", "json", "--conditions", "media.csv", "--start", "run.cfg"
    here = finish(*words, cwd=tmp_path)
    assert b'"start": {"A": 1, "B": "*"}' in here[0]
    assert finish(*words, "--scheduler", scheduler, cwd=tmp_path) == here


def test_a_scheduler_tells_its_versions_without_a_client(scheduler):
    packages = cluster._packages_at(scheduler)  # noqa: SLF001  (only a failed run would reach it)
    assert packages["distributed"] == integration("distributed").__version__


def test_no_scheduler_answers():
    integration("distributed")
    out, err, status = finish("design", TCELL, "--scheduler", f"tcp://127.0.0.1:{free_port()}")
    assert (out, status) == (b"", 2) and b"no Dask scheduler answers" in err and b"Traceback" not in err


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("design", TCELL, "--scheduler", "tcp://127.0.0.1:1")
    assert result.exit_code == 2 and "bnsense[cluster]" in result.stderr
