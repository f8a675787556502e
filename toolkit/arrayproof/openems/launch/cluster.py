"""Runs on a dask.distributed cluster. Models and results travel as messages, so no disk is shared."""

import logging
import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from arrayproof.core.errors import ArrayproofError, InputError, SolverError
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Simulation
from arrayproof.openems.launch.cost import check_affordable, estimate
from arrayproof.openems.launch.executors import Report, run_each
from arrayproof.openems.launch.install import find_solver
from arrayproof.openems.launch.process import allow_open_files
from arrayproof.openems.launch.run import Run, run_model
from arrayproof.openems.model.build import Model

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.25


def _stop_if_unwanted(_: float) -> None:
    """Dask cannot interrupt a task. It only marks it, as when the client has gone."""
    from distributed import Reschedule, Status, get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled" or worker.status in (Status.closing, Status.closed):
        raise Reschedule


def _job(model: Model, settings: Simulation, wanted: str) -> Run:
    try:
        if (own := version("arrayproof")) != wanted:
            raise SolverError(f"It has arrayproof {own}, not {wanted}. Install the same on all.")
        check_affordable(estimate(model))
        return run_model(model, settings.quality, find_solver(settings.launcher), _stop_if_unwanted)
    except ArrayproofError as error:
        raise type(error)(f"A worker on {socket.gethostname()}: {error}") from None


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    if not address.strip():
        raise InputError("--scheduler: the address is empty. Give the one that `dask scheduler` printed.")
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError(
            '--scheduler needs dask. In the arrayproof checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no dask scheduler answers at {address} ({error}). "
            "Check the address that `dask scheduler` printed."
        ) from None
    # Dask logs tracebacks for a lost connection, which the job's error reports in a line.
    with silence_logging_cmgr(logging.CRITICAL), client:
        yield client


def run_on_cluster(
    models: Mapping[str, Model], settings: Simulation, address: str, progress: Progress
) -> dict[str, Run]:
    """As `run_here`. The scheduler gives the job of a worker that dies to another."""
    wanted = version("arrayproof")
    with _connect(address) as client:

        def solve(key: str, report: Report) -> Run:
            # One retry: a batch system that ends a worker may end its solver first.
            future = client.submit(_job, models[key], settings, wanted, pure=False, retries=1)
            while not future.done():
                report(0)
                time.sleep(_POLL_SECONDS)
            try:
                return future.result()
            except ArrayproofError:
                raise
            except Exception as error:  # dask passes on whatever a worker or the scheduler raised
                raise SolverError(
                    f"An openEMS job on the cluster at {address} failed ({type(error).__name__}: {error}). "
                    "See the logs of the scheduler and the workers. The ports that ended are cached."
                ) from error

        threads = sum(client.nthreads().values())
        waiting = "" if threads else " Waiting for a worker to join."
        progress.note(estimate(next(iter(models.values()))).describe(len(models), max(1, threads)) + waiting)
        # All at once, since workers may join later. Each holds a lock in the cache.
        allow_open_files(len(models) + 128)
        return run_each(models, solve, len(models), progress)
