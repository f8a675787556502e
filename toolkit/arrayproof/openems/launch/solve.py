"""The openEMS processes of one run: one for each part of its model, side by side where there are cores."""

import shutil
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

from arrayproof.core.errors import SolverError
from arrayproof.openems.launch.cost import estimate, threads_for
from arrayproof.openems.launch.install import Solver, version_in
from arrayproof.openems.launch.process import allow_open_files, run_process
from arrayproof.openems.launch.scratch import LOG_FILE, MODEL_FILE, keep_log
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.domain import Domain
from arrayproof.openems.model.model_file import current_probes, model_xml, voltage_probe
from arrayproof.openems.readout.log import check_log

_FULL_BELOW_BYTES = 1_000_000
_REPORT_SECONDS = 0.1


def with_log(message: str, folder: Path) -> SolverError:
    """The error, with the place of the log that is kept from `folder`."""
    # openEMS does not notice a full disk: it crashes, or leaves short files.
    if shutil.disk_usage(folder).free < _FULL_BELOW_BYTES:
        cure = f"The disk of {folder.parent} is full. Make room, or set TMPDIR to another folder."
        return SolverError(f"{message} It left no log. {cure}")
    try:
        log = keep_log(folder)
    except OSError:
        return SolverError(f"{message} It left no log. Run `arrayproof doctor` to check the installation.")
    return SolverError(f"{message} Its log is {log}. `arrayproof doctor` checks the installation.")


@contextmanager
def keeping_the_log(folder: Path) -> Iterator[None]:
    """Turns a fault of the run in `folder` into an error that names its log."""
    try:
        yield
    except SolverError as error:
        raise with_log(str(error), folder) from error
    except OSError as error:
        raise with_log(f"The openEMS run in {folder} failed ({error.strerror}).", folder) from error


def solve(
    parts: Sequence[Model],
    folders: Sequence[Path],
    solver: Solver,
    cores: int,
    advance: Callable[[float], None],
) -> str:
    """Each part in its folder. Gives the solver's version. `advance` may raise to cancel."""
    done, failed = [0.0] * len(parts), threading.Event()
    at_once = min(cores, len(parts))

    def solve_part(index: int) -> str | None:
        model, folder = parts[index], folders[index]
        probe = folder / voltage_probe(Domain.of(model).ports[0])

        def poll() -> float:
            if failed.is_set():
                raise CancelledError
            done[index] = min(1, probe.read_bytes().count(b"\n") / model.samples) if probe.exists() else 0
            return done[index]

        try:
            with keeping_the_log(folder):
                poll()
                (folder / MODEL_FILE).write_text(model_xml(model), encoding="utf-8")
                allow_open_files((1 + len(current_probes(model, 0))) * len(model.weights) + 256)
                command = solver.command(MODEL_FILE, threads_for(model, cores // at_once))
                log = run_process(command, folder / LOG_FILE, poll, 60 + 10 * estimate(model).seconds)
                check_log(log, model.steps)
        except BaseException as error:
            if isinstance(error, CancelledError) and failed.is_set():
                return None  # by the other half's fault, which is the one to report
            failed.set()
            raise
        return version_in(log)

    with ThreadPoolExecutor(at_once) as pool:
        try:
            advance(0)
            futures = [pool.submit(solve_part, index) for index in range(len(parts))]
            # From the caller's thread: a cluster's worker knows its task by the thread.
            while wait(futures, _REPORT_SECONDS).not_done:
                advance(sum(done) / len(done))
            version, *_ = [future.result() for future in futures]
            return version or "unknown"
        finally:
            failed.set()  # after Ctrl-C too
