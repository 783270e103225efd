"""Run a job on many models on a Dask cluster. Each file travels with its task, so workers need no disk."""

from __future__ import annotations

import logging
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

from bnsense.batch.job import Job, Outcome, failure, worker_died
from bnsense.errors import Error
from bnsense.formats.models.registry import gather
from bnsense.views.terminal.streams import warn

_CONNECT_SECONDS = 4
_AHEAD = 128


@contextmanager
def connection(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        hint = "install it with `pip install '.[cluster]'` in the checkout"
        raise Error(
            "--scheduler needs Dask, which comes with the extra bnsense[cluster]", hint=hint
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError):
        hint = "start one with `dask scheduler`, and give its address as tcp://HOST:PORT"
        raise Error(f'no Dask scheduler answers at "{address}"', hint=hint) from None
    with client:
        yield client


def on_cluster(job: Job, models: Sequence[str], client: Any) -> Generator[Outcome, None, None]:
    """Yield the outcomes in the order of the models."""
    try:
        threads = sum(client.nthreads().values())
        if not threads:
            warn("the cluster has no workers yet, so the models wait for one")
        futures: deque[Any] = deque()
        for due, model in enumerate(models):
            for later in models[due + len(futures) : due + _AHEAD + 2 * threads]:
                task = partial(job.run, later, gather(later))
                futures.append(
                    client.submit(task, key=f"bnsense-{uuid4().hex}", priority=-due - len(futures))
                )
            yield _outcome(futures.popleft(), model)
    except (CancelledError, OSError) as fault:
        raise Error(
            f"the Dask scheduler is gone: {fault}", hint="with --output-dir, --resume goes on"
        ) from None


def _outcome(future: Any, model: str) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return worker_died(model)
    except (CancelledError, OSError):
        raise
    except Exception as fault:
        hint = "install the same release of bnsense on every worker"
        return failure(Error(f"a worker could not run this model: {fault!r}", model, hint=hint))
    return outcome
