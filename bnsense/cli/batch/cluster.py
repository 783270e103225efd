"""Run a job on many models on a Dask cluster. Each file travels with its task, so workers need no disk."""

from __future__ import annotations

import asyncio
import logging
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, cast
from uuid import uuid4

from bnsense.cli.jobs import Job, Outcome, failure, worker_died
from bnsense.cli.streams import warn
from bnsense.errors import Error
from bnsense.formats.models.registry import gather
from bnsense.version import __version__

_CONNECT_SECONDS = 4
# Models sent ahead of the one that is due, beyond two for each thread. It keeps memory flat.
_AHEAD = 128
# How often to look whether any worker is left, and how long a dead one gets to be restarted.
_POLL_SECONDS, _SECONDS_WITHOUT_WORKERS = 1, 15
_RESUME = "if you gave --output-dir, run the command again with --resume"


@contextmanager
def connection(address: str) -> Iterator[Any]:
    """Connect to the Dask scheduler at this address, and close the connection after the block."""
    try:
        import distributed
    except ImportError:
        hint = "install it with `pip install '.[cluster]'` in the checkout"
        raise Error(
            "--scheduler needs Dask, which comes with the extra bnsense[cluster]", hint=hint
        ) from None
    # Dask, Tornado and asyncio each log tracebacks for faults that are reported here in one line.
    logging.disable(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    # A client that failed to connect would try to close when it is collected, and print why it cannot.
    connect: Any = type("Client", (distributed.Client,), {"__del__": lambda _: None})
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception:
        hint = "start one with `dask scheduler`, and give its address as tcp://HOST:PORT"
        raise _mismatch(address) or Error(f'no Dask scheduler answers at "{address}"', hint=hint) from None
    try:
        yield client
    finally:
        with suppress(OSError, RuntimeError, CancelledError):
            client.close(timeout=_CONNECT_SECONDS)


def on_cluster(job: Job, models: Sequence[str], client: Any) -> Generator[Outcome, None, None]:
    """Yield the outcomes in the order of the models."""
    try:
        cluster = _Cluster(job, client)
        futures: deque[Any] = deque()
        for due, model in enumerate(models):
            for later in models[due + len(futures) : due + _AHEAD + 2 * cluster.threads]:
                futures.append(cluster.submit(later, priority=-due - len(futures)))
            yield cluster.outcome(futures.popleft(), model, futures)
    except Error:
        raise
    except Exception as fault:
        # Dask reports a lost scheduler in many ways, depending on what the client was doing.
        gone = Error(f"the Dask scheduler is gone: {str(fault) or type(fault).__name__}", hint=_RESUME)
        raise _mismatch(str(job.flags.scheduler)) or gone from None


def _mismatch(address: str) -> Error | None:
    """Say so if a scheduler answers there, but with another Dask or Python. That breaks in many ways."""
    from distributed.versions import get_versions

    there, here = _packages_at(address), get_versions()["packages"]
    # Python's own patches do not matter.
    parts = {"distributed": 3, "dask": 3, "python": 2}
    for name in parts:
        if not there.get(name):
            continue
        theirs, ours = (".".join(packages[name].split(".")[: parts[name]]) for packages in (there, here))
        if theirs != ours:
            cause = f"the Dask scheduler has another version: {name} {theirs}, and this machine has {ours}"
            return Error(
                cause, hint="install the same Python, Dask and bnsense here, there and on each worker"
            )
    return None


def _packages_at(address: str) -> Mapping[str, str]:
    """Ask a scheduler for its versions without a client, which may be unable to talk to it."""
    import distributed

    async def ask() -> Any:
        connect: Any = distributed.rpc
        async with connect(address, timeout=_CONNECT_SECONDS) as scheduler:
            return await scheduler.versions()

    with suppress(Exception):
        return dict(asyncio.run(asyncio.wait_for(ask(), _CONNECT_SECONDS))["packages"])
    return {}


def _run_there(job: Job, model: str, files: Mapping[str, bytes | Error]) -> tuple[str, Outcome]:
    return __version__, job.run(model, files)


class _Cluster:
    def __init__(self, job: Job, client: Any) -> None:
        self._job, self._client = job, client
        self._tasks: dict[str, Callable[[], object]] = {}
        self._versions = {__version__}
        self.threads = sum(client.nthreads().values())
        self._had_workers = bool(self.threads)
        if not self.threads:
            warn("the cluster has no workers yet, so the models wait for one")

    def submit(self, model: str, priority: int) -> Any:
        key = f"bnsense-{uuid4().hex}"
        self._tasks[key] = partial(_run_there, self._job, model, gather(model, self._job.flags.cfg))
        return self._client.submit(self._tasks[key], key=key, priority=priority)

    def outcome(self, future: Any, model: str, others: Iterable[Any]) -> Outcome:
        """Wait for a model's outcome.

        Dask blames every task that a dead worker held, so a blamed model is tried again on its own.
        """
        from distributed import KilledWorker

        task = self._tasks.pop(future.key)
        if isinstance(self._fault_of(future), KilledWorker):
            for other in others:
                self._fault_of(other)
            future = self._client.submit(task, key=f"{future.key}-alone")
        fault = self._fault_of(future)
        if isinstance(fault, KilledWorker):
            return worker_died(model)
        if fault:
            hint = "install the same release of bnsense on the scheduler and on every worker"
            return failure(Error(f"the cluster could not run this model: {fault!r}", model, hint=hint))
        version, outcome = cast(tuple[str, Outcome], future.result())
        if version not in self._versions:
            self._versions.add(version)
            warn(f"a worker has bnsense {version}, and this is {__version__}, so results may differ")
        return outcome

    def _fault_of(self, future: Any) -> BaseException | None:
        """Wait for a task to end, unless the last worker is gone for good."""
        last_seen = time.monotonic()
        while True:
            with suppress(TimeoutError, asyncio.TimeoutError):
                fault: BaseException | None = future.exception(timeout=_POLL_SECONDS)
                if future.cancelled():
                    raise CancelledError("it dropped the work")
                return fault
            if self._client.nthreads():
                self._had_workers, last_seen = True, time.monotonic()
            elif self._had_workers and time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                raise Error("the cluster has lost its last worker", hint=f"start a worker; {_RESUME}")
