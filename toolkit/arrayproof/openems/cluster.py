"""Runs on a dask.distributed cluster. Models and results travel as messages, so no disk is shared."""

from collections.abc import Mapping
from concurrent.futures import CancelledError
from typing import Any

from arrayproof import __version__
from arrayproof.design.errors import InputError, SolverError
from arrayproof.design.progress import Progress
from arrayproof.design.spec import Simulation
from arrayproof.openems.cache import stored
from arrayproof.openems.cost import check_affordable, estimate
from arrayproof.openems.executors import TASK
from arrayproof.openems.install import find_solver
from arrayproof.openems.model import Model
from arrayproof.openems.run import Run, run_model

_CONNECT_SECONDS = 10


def _job(model: Model, settings: Simulation, version: str) -> Run:
    if version != __version__:
        raise SolverError(f"A worker has arrayproof {__version__}, not {version}. Install the same on all.")
    check_affordable(estimate(model))
    return run_model(model, settings.quality, find_solver(settings.launcher), lambda _: None)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs dask. Install it with: pip install "arrayproof[cluster]"'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no dask scheduler answers at {address} ({error}). "
            "Check the address that `dask scheduler` printed."
        ) from None


def run_on_cluster(
    models: Mapping[str, Model], settings: Simulation, address: str, progress: Progress
) -> dict[str, Run]:
    """As `run_here`. The scheduler gives the job of a worker that dies to another."""
    runs: dict[str, Run] = {}
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed

        threads = sum(client.nthreads().values())
        waiting = "" if threads else " Waiting for a worker to join."
        progress.note(estimate(next(iter(models.values()))).describe(len(models), max(1, threads)) + waiting)
        keys = {
            client.submit(_job, model, settings, __version__, pure=False): key
            for key, model in models.items()
        }
        for future in as_completed(list(keys), loop=client.loop):
            try:
                runs[keys[future]] = stored(keys[future], future.result())
            except (KilledWorker, OSError, ImportError, CancelledError) as error:
                raise SolverError(
                    f"An openEMS job on the cluster at {address} failed ({error}). See the workers' logs. "
                    "The ports that ended are cached."
                ) from error
            progress.advance(TASK, len(runs) / len(models))
    return runs
