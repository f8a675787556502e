"""One openEMS process: started, watched, and never left running."""

import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil

from arrayproof.core.errors import SolverError

_POLL_SECONDS = 0.25
IDLE_SECONDS = 30.0  # with no progress and no use of the processor
# Windows has no signals: a process that it ends has an NTSTATUS for its exit status.
_WINDOWS_FAULTS = {
    0xC0000005: "It crashed",
    0xC0000017: "It ran out of memory",
    0xC000007B: "One of its DLLs is for another processor: unpack its whole archive into a new folder",
    0xC0000135: "One of its DLLs is missing: unpack its whole archive, and leave openEMS.exe in that folder",
    0xC000013A: "It was stopped by Ctrl-C",
}


def allow_open_files(count: int) -> None:
    """Raise this process's limit, which the solver inherits."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= count:
        return
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (count, hard))
    except (OSError, ValueError):
        # macOS calls its hard limit unlimited, and holds a process to a limit of the kernel's.
        limit = (
            "the system's limit. Raise it (sysctl kern.maxfilesperproc)"
            if hard == resource.RLIM_INFINITY
            else f"the limit of {hard}. Raise the hard limit (ulimit -Hn)"
        )
        raise SolverError(f"openEMS needs {count} open files for this many ports, over {limit}.") from None


def _family(pid: int) -> list[psutil.Process]:
    """The process and its descendants: the program may be a wrapper script."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    return []


def _processor_time(pid: int) -> float:
    total = 0.0
    for process in _family(pid):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:2])
    return total


def _collect(output: IO[bytes], lines: list[bytes]) -> None:
    with output:
        for line in output:
            lines += [line]


def _watch(pid: int, reader: threading.Thread, poll: Callable[[], float], patience: float) -> None:
    # Counting polls, not reading a clock, keeps a suspended job from looking hung.
    done, used, stalled, idle = 0.0, 0.0, 0.0, 0.0
    while reader.is_alive():
        reader.join(_POLL_SECONDS)
        now_done, now_used = poll(), _processor_time(pid)
        stalled = 0 if now_done > done else stalled + _POLL_SECONDS
        idle = 0 if now_used > used + 0.05 or not stalled else idle + _POLL_SECONDS
        done, used = now_done, used if idle else now_used
        if idle > IDLE_SECONDS or stalled > patience:
            raise SolverError(f"openEMS hung: it made no progress for {stalled:.0f} s, so it was stopped.")


def check_status(status: int) -> None:
    if status < 0:
        cure = " The system may have run out of memory." if status == -9 else ""
        raise SolverError(f"openEMS was killed by signal {-status}.{cure}")
    if status in _WINDOWS_FAULTS:
        raise SolverError(f"openEMS failed with exit status 0x{status:X}. {_WINDOWS_FAULTS[status]}.")
    if status:
        raise SolverError(f"openEMS failed with exit status {status}.")


def run_process(command: list[str], log_file: Path, poll: Callable[[], float], patience: float) -> str:
    """Run in the log's folder, and return the log.

    `poll` gives the fraction done, which must grow every `patience` seconds. It may raise to cancel.
    """
    try:
        # Through a pipe: if we are killed outright, the solver's next line of output ends it too.
        process = subprocess.Popen(
            command,
            cwd=log_file.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
    except OSError as error:
        raise SolverError(f"openEMS could not be started as {command[0]} ({error.strerror}).") from error
    lines: list[bytes] = []
    try:
        reader = threading.Thread(target=_collect, args=(process.stdout, lines), daemon=True)
        reader.start()
        _watch(process.pid, reader, poll, patience)
        with suppress(subprocess.TimeoutExpired):
            process.wait(IDLE_SECONDS)
    finally:
        if process.poll() is None:
            for member in _family(process.pid):
                with suppress(psutil.Error):
                    member.kill()
        status = process.wait()
        with suppress(OSError):
            log_file.write_bytes(b"".join(lines))
    check_status(status)
    return b"".join(lines).decode(errors="replace")
