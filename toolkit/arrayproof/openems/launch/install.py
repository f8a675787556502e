"""Finding openEMS: its executable, or a Python that has its bindings."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from arrayproof.core.errors import SolverError
from arrayproof.design.spec import Launcher
from arrayproof.openems.launch.advice import (
    EXECUTABLE_VARIABLE,
    PYTHON_VARIABLE,
    how_to_install,
    how_to_install_bindings,
    this_system,
)
from arrayproof.openems.launch.private.location import executable_in, find_private

HOW_TO_INSTALL = how_to_install(this_system())
_BINDINGS_SCRIPT = Path(__file__).with_name("through_bindings.py")
_PROBE_SECONDS = 20


@dataclass(frozen=True)
class Solver:
    """An openEMS that was found: its executable, or a Python with its bindings."""

    launcher: Launcher
    program: str

    def command(self, model_file: str, threads: int = 1) -> list[str]:
        if self.launcher == "bindings":
            # As text: run as a file, its neighbors would shadow the modules that it imports.
            return [
                self.program,
                "-c",
                _BINDINGS_SCRIPT.read_text(encoding="utf-8"),
                model_file,
                str(threads),
            ]
        engine = (
            ["--engine=multithreaded", f"--numThreads={threads}"]
            if threads > 1
            else ["--engine=sse-compressed"]
        )
        return [self.program, model_file, *engine]


def version_in(log: str) -> str | None:
    """The version in openEMS's banner."""
    banner = re.search(r"openEMS .*version\s+v?(\S+)", log)
    return banner[1] if banner else None


def _has_bindings(python: str) -> bool:
    command = [python, "-c", "from openEMS import openEMS; import CSXCAD"]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PROBE_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0


def _named_by(variable: str) -> str | None:
    name = os.environ.get(variable)
    if not name:
        return None
    # Windows's `set` keeps the quotes around a path with spaces, and there `which` takes no Path before 3.12.
    program = shutil.which(str(Path(name.strip().strip('"')).expanduser()))
    if program is None:
        raise SolverError(
            f"{variable} is {name}, which is no program that can run openEMS. Correct or unset it."
        )
    return program


def find_executable() -> Solver | None:
    """The one that the environment names, or else the one on the PATH, or else the private one."""
    program = _named_by(EXECUTABLE_VARIABLE) or shutil.which("openEMS")
    if not program and (private := find_private()):
        program = str(executable_in(private))
    return Solver("executable", str(Path(program).absolute())) if program else None


def find_bindings() -> Solver | None:
    """The Python that the environment names, or else the first that can import them."""
    named = _named_by(PYTHON_VARIABLE)
    on_path = [
        shutil.which(name, path=folder) for folder in os.get_exec_path() for name in ("python3", "python")
    ]
    for python in dict.fromkeys([named] if named else [sys.executable, *on_path]):
        if python and _has_bindings(python):
            return Solver("bindings", str(Path(python).absolute()))
    return None


def find_solver(launcher: Launcher) -> Solver:
    """Raises SolverError, with how to install it, if there is none."""
    solver = None if launcher == "bindings" else find_executable()
    if solver is None and launcher != "executable":
        solver = find_bindings()
    if solver is None:
        missing = {
            "auto": "openEMS is not installed: found neither its executable nor its Python bindings",
            "executable": "The openEMS executable is not on the PATH",
            "bindings": f"No Python on the PATH, or in {PYTHON_VARIABLE}, has the openEMS bindings",
        }
        cure = how_to_install_bindings(this_system()) if launcher == "bindings" else HOW_TO_INSTALL
        raise SolverError(f"{missing[launcher]}. {cure}.")
    return solver
