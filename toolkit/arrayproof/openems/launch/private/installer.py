"""Installing the private openEMS: whole and proven, or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from arrayproof.core.errors import InputError, SolverError
from arrayproof.core.progress import Progress, named_step
from arrayproof.openems.launch.advice import EXECUTABLE_VARIABLE, this_system
from arrayproof.openems.launch.install import Solver
from arrayproof.openems.launch.private import location
from arrayproof.openems.launch.private.bundle import bundle
from arrayproof.openems.launch.private.packages import require_tools, unpack
from arrayproof.openems.launch.scratch import abandoned_folders, run_folder

_STAGING = f".{location.FOLDER_NAME}.arrayproof-partial"
_UNPACKED = "debian-12"


@contextmanager
def _alone_in(parent: Path, progress: Progress) -> Iterator[None]:
    """Make the folder and lock it. Folders that were made here and stay empty are removed."""
    assert sys.platform != "win32"
    import fcntl

    while True:
        made = [folder for folder in (parent, *parent.parents) if not folder.exists()]
        parent.mkdir(parents=True, exist_ok=True)
        # On the folder itself, so that no lock file is left among the user's files.
        handle = os.open(parent, os.O_RDONLY)
        try:
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                progress.note("Waiting for another install into this folder")
                fcntl.flock(handle, fcntl.LOCK_EX)
            if not parent.exists() or not os.path.samestat(os.fstat(handle), parent.stat()):
                continue  # the other failed, and removed the folder
            try:
                yield
            finally:
                with suppress(OSError):
                    for folder in made:
                        folder.rmdir()
            return
        finally:
            os.close(handle)


def _refuse_to_overwrite(folder: Path) -> None:
    if not os.path.lexists(folder) or (folder / location.MANIFEST).is_file():
        return
    if folder.is_symlink() or not folder.is_dir() or any(folder.iterdir()):
        raise InputError(
            f"{folder} is not an install of arrayproof's. Move it away, or choose another --dir."
        )


def _prove(folder: Path, progress: Progress) -> None:
    from arrayproof.openems.launch.doctor import prove  # slow to import, and a second call does without

    for finding in prove(Solver("executable", str(location.executable_in(folder))), progress):
        if finding.required and not finding.ok:
            raise SolverError(
                f"The new openEMS failed its check, so it was not installed. {finding.name}: {finding.detail}"
            )
        progress.note(f"{finding.name}: {finding.detail}")


def _put_in_place(staging: Path, folder: Path) -> None:
    if not (folder / location.MANIFEST).is_file():
        staging.rename(folder)
        return
    # A damaged install is mended file by file, which keeps whatever else was put into it.
    for path in (*staging.glob("*/*"), staging / location.MANIFEST):
        target = folder / path.relative_to(staging)
        target.parent.mkdir(exist_ok=True)
        path.replace(target)


def _install(folder: Path, progress: Progress) -> None:
    _refuse_to_overwrite(folder)
    staging = folder.with_name(_STAGING)
    # What a killed install left.
    for leftover in (staging, *(each for each in abandoned_folders() if (each / _UNPACKED).is_dir())):
        shutil.rmtree(leftover, ignore_errors=True)
    try:
        staging.mkdir()
        with run_folder() as work:
            (work / _UNPACKED).mkdir()
            unpack(work / _UNPACKED, this_system(), progress.note)
            progress.note("Keeping what openEMS loads")
            # Here, as run_folder would blame the temporary folder for a full disk.
            with _writing_to(folder.parent):
                bundle(work / _UNPACKED, staging)
        location.write_manifest(staging)
        progress.note("Checking it with a tiny run")
        _prove(staging, progress)
        _put_in_place(staging, folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _writing_to(parent: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{parent}: cannot install there ({error.strerror}). "
            "Name a folder with --dir that you can write to, and that has room for 100 MB."
        ) from error


def _make_known(folder: Path, progress: Progress) -> None:
    executable = location.executable_in(folder)
    try:
        location.remember(folder)
    except OSError as error:
        progress.note(
            f"Its place could not be recorded in {location.default_parent()} ({error.strerror}). "
            f"Set {EXECUTABLE_VARIABLE} to it."
        )
    first = os.environ.get(EXECUTABLE_VARIABLE) or shutil.which("openEMS")
    if first and os.path.realpath(first) != os.path.realpath(executable):
        progress.note(f"arrayproof finds {first} first. To use this one, set {EXECUTABLE_VARIABLE} to it.")


def install_solver(parent: Path | None, progress: Progress) -> Path:
    """Install openEMS into a folder of its own in `parent`, unless it is there. Gives its executable.

    With no `parent`, any earlier install counts, and a new one goes into the user's data folder.
    """
    if parent is None:
        folder = location.find_private() or location.default_parent() / location.FOLDER_NAME
    else:
        folder = Path(os.path.realpath(parent.expanduser())) / location.FOLDER_NAME
    if location.is_whole(folder, thorough=True):
        progress.note("openEMS is already installed.")
    else:
        require_tools(this_system())
        with named_step("Installing openEMS"), _writing_to(folder.parent), _alone_in(folder.parent, progress):
            if not location.is_whole(folder, thorough=True):
                _install(folder, progress)
    _make_known(folder, progress)
    return location.executable_in(folder)
