"""What goes wrong on a cluster, played by a stand-in for Dask's client."""

from concurrent.futures import Future
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import bnsense
from bnsense.cli.batch import cluster
from bnsense.cli.jobs import Outcome
from bnsense.errors import Error
from integrations import integration
from support import TCELL

distributed = integration("distributed")


class Client:
    """Each task ends as the next of `fates` says: with a version, with an exception, or never."""

    def __init__(self, *fates):
        self.fates, self.workers = iter(fates), {"worker": 1}

    def nthreads(self):
        return self.workers

    def submit(self, task, key, priority=0):
        future, fate = Future(), next(self.fates)
        future.key = key
        if fate is None:
            self.workers, future.exception = {}, Mock(side_effect=distributed.TimeoutError)
        elif isinstance(fate, str):
            future.set_result((fate, task()[1]))
        else:
            future.set_exception(fate)
        return future


def outcomes(client, count=1):
    job = SimpleNamespace(
        flags=SimpleNamespace(cfg=(), scheduler="tcp://127.0.0.1:1"), run=lambda model, files: Outcome("done")
    )
    return list(cluster.on_cluster(job, [str(TCELL)] * count, client))


def test_only_the_model_that_kills_a_worker_alone_is_blamed():
    killed = distributed.KilledWorker("task", SimpleNamespace(address="worker"), 3)
    first, second = outcomes(Client(killed, killed, bnsense.__version__, killed), 2)
    assert first.text == "done" and "worker died" in str(second.error)


def test_the_last_worker_is_not_awaited_for_ever(monkeypatch):
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0)
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 0)
    with pytest.raises(Error, match="lost its last worker"):
        outcomes(Client(None))


def test_another_release_gets_one_warning(capsys):
    outcomes(Client("0.0.1", "0.0.1"), 2)
    assert capsys.readouterr().err.count("a worker has bnsense 0.0.1") == 1


@pytest.mark.parametrize(
    ("packages", "words"),
    [
        ({"distributed": "2020.1.0"}, "another version: distributed 2020.1.0"),
        ({"python": "3.0.1.final.0"}, "another version: python 3.0,"),
        ({"distributed": distributed.__version__}, "is gone"),
        ({}, "is gone"),
    ],
)
def test_a_scheduler_of_another_version_is_not_called_gone(packages, words, monkeypatch):
    monkeypatch.setattr(cluster, "_packages_at", lambda address: packages)
    with pytest.raises(Error, match=words):
        outcomes(SimpleNamespace(nthreads=lambda: 1 / 0))
