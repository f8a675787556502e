"""Many runs at once: on this machine's cores, or on a dask cluster. Each is cached as it ends."""

import os
import threading
from collections.abc import Mapping
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from arrayproof.design.progress import Progress
from arrayproof.design.spec import Simulation
from arrayproof.openems.cache import cached_run
from arrayproof.openems.cost import check_affordable, estimate, jobs_that_fit
from arrayproof.openems.install import find_solver
from arrayproof.openems.model import Model
from arrayproof.openems.run import Run, run_model

TASK = "openEMS"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_here(
    models: Mapping[str, Model],
    settings: Simulation,
    jobs: int | None,
    progress: Progress,
    keep: Mapping[str, Path] | None = None,
) -> dict[str, Run]:
    """`models` and the result are by cache key. `keep` names a folder for each run's raw files."""
    cost = estimate(next(iter(models.values())))
    check_affordable(cost)
    solver = find_solver(settings.launcher)
    jobs = jobs_that_fit(cost, min(jobs or _cores(), len(models)))
    progress.note(cost.describe(len(models), jobs))
    done, stop = dict.fromkeys(models, 0.0), threading.Event()

    def advance(key: str, fraction: float) -> None:
        if stop.is_set():
            raise CancelledError
        done[key] = fraction

    def job(key: str) -> Run:
        report = partial(advance, key)
        solve = partial(run_model, models[key], settings.quality, solver, report, keep[key] if keep else None)
        run = cached_run(key, solve, partial(report, 0), again=bool(keep))
        done[key] = 1
        return run

    # Threads suffice: each only waits for its solver process.
    with ThreadPoolExecutor(jobs) as pool:
        try:
            futures = {key: pool.submit(job, key) for key in models}
            pending = set(futures.values())
            while pending:
                finished, pending = wait(pending, timeout=0.25, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                progress.advance(TASK, sum(done.values()) / len(done))
        finally:
            stop.set()
    return {key: future.result() for key, future in futures.items()}
