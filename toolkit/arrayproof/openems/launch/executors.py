"""Many runs at once on this machine's cores. Each is cached as it ends."""

import threading
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from arrayproof.core.cores import usable_cores
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Simulation
from arrayproof.openems.launch.cache import cached_run
from arrayproof.openems.launch.cost import check_affordable, estimate, fits_in_memory, jobs_that_fit
from arrayproof.openems.launch.install import find_solver
from arrayproof.openems.launch.run import Run, run_model
from arrayproof.openems.model.build import Model

Report = Callable[[float], None]  # takes the fraction done; raises when the run is no longer wanted


def run_here(
    models: Mapping[str, Model],
    settings: Simulation,
    jobs: int | None,
    progress: Progress,
    keep: Mapping[str, Path] | None = None,
) -> dict[str, Run]:
    """`models` and the result are by cache key. `keep` names a folder for each run's raw files."""
    model, cores = next(iter(models.values())), jobs or usable_cores()
    cost = estimate(model)
    check_affordable(cost)
    solver = find_solver(settings.launcher)
    jobs = jobs_that_fit(cost, min(cores, len(models)))
    # What the runs leave free goes to their halves and threads.
    cores_each = cores // jobs if fits_in_memory(estimate(model, cores // jobs), jobs) else 1
    cost = estimate(model, cores_each)
    progress.note(cost.describe(len(models), jobs))

    def solve(key: str, report: Report) -> Run:
        return run_model(
            models[key], settings.quality, solver, report, keep[key] if keep else None, cores_each
        )

    return run_each(models, solve, jobs, progress, again=bool(keep))


def run_each(
    keys: Collection[str],
    solve: Callable[[str, Report], Run],
    jobs: int,
    progress: Progress,
    *,
    again: bool = False,
) -> dict[str, Run]:
    """Solve for each key that the cache lacks, `jobs` at a time. The first failure stops the rest."""
    runs: dict[str, Run] = {}
    done, stop = dict.fromkeys(keys, 0.0), threading.Event()

    def report(key: str, fraction: float) -> None:
        if stop.is_set():
            raise CancelledError
        done[key] = fraction

    def job(key: str) -> Run | None:
        report(key, 0)
        try:
            return cached_run(key, partial(solve, key, partial(report, key)), again=again)
        except Exception:
            stop.set()  # here, or this thread would start the next solver before the caller hears of it
            raise

    # Threads suffice: each only waits for its solver process.
    with ThreadPoolExecutor(jobs) as pool:
        try:
            pending = {pool.submit(job, key): key for key in keys}
            while pending:
                for future in wait(pending, timeout=0.25, return_when=FIRST_COMPLETED).done:
                    key = pending.pop(future)
                    if isinstance(future.exception(), CancelledError):
                        continue  # by another run's failure, which is the one to report
                    if run := future.result():
                        runs[key], done[key] = run, 1
                    else:
                        # Another command is at it. Taking the other keys first splits the work.
                        pending[pool.submit(job, key)] = key
                progress.advance("openEMS", sum(done.values()) / len(done))
        finally:
            stop.set()
    return runs
