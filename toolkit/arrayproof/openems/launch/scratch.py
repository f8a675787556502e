"""Temporary folders of runs, marked so that those left behind can be told from anyone else's."""

import os
import shutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from arrayproof.core.errors import InputError, SolverError

MODEL_FILE = "model.xml"
LOG_FILE = "openEMS.log"
_MARK = ".arrayproof-owner"
_RUNNING, _FAILED = "arrayproof-run-", "arrayproof-failed-"


@contextmanager
def _marked_folder(prefix: str) -> Iterator[Path]:
    """A new folder, which is removed if the block raises."""
    folder = Path(tempfile.mkdtemp(prefix=prefix))
    try:
        (folder / _MARK).write_text(f"{os.getpid()} {socket.gethostname()}", encoding="utf-8")
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


@contextmanager
def run_folder() -> Iterator[Path]:
    """A temporary folder, removed as the block ends."""
    try:
        with _marked_folder(_RUNNING) as folder:
            yield folder
    except OSError as error:
        raise SolverError(
            f"openEMS has no room for its files and its log ({error.strerror}). "
            "Make room, or set TMPDIR to another folder."
        ) from error
    shutil.rmtree(folder, ignore_errors=True)


def hand_over(folder: Path, target: Path) -> None:
    """Move a run's files to a new folder of the user's."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        (folder / _MARK).unlink()
        shutil.move(folder, target)
    except OSError as error:
        raise InputError(
            f"keep_dumps: {target} cannot be written ({error}). Choose another folder."
        ) from None


def keep_log(folder: Path) -> Path:
    """Save the log and the model of a failed run, without its field dumps. Gives the log."""
    with _marked_folder(_FAILED) as kept:
        for name in (LOG_FILE, MODEL_FILE):
            (folder / name).replace(kept / name)
    return kept / LOG_FILE


def _owner_has_ended(folder: Path) -> bool:
    try:
        pid, host = (folder / _MARK).read_text(encoding="utf-8").split(" ", 1)
        return not folder.is_symlink() and host == socket.gethostname() and not psutil.pid_exists(int(pid))
    except (OSError, ValueError):
        return False


def abandoned_folders() -> list[Path]:
    """What killed commands left, and the logs of failed runs."""
    root = Path(tempfile.gettempdir())
    return sorted(filter(_owner_has_ended, (*root.glob(f"{_RUNNING}*"), *root.glob(f"{_FAILED}*"))))


def holds_a_failure(folder: Path) -> bool:
    return folder.name.startswith(_FAILED)


def remove_folder(folder: Path) -> None:
    if not holds_a_failure(folder):
        shutil.rmtree(folder)
        return
    # The user was sent here to read the log, and may have put files beside it.
    for name in (LOG_FILE, MODEL_FILE, _MARK):
        (folder / name).unlink(missing_ok=True)
    if not any(folder.iterdir()):
        folder.rmdir()
