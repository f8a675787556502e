"""The programs and the libraries that they load, cut out of the unpacked packages.

bin/NAME       a script that starts the program through Debian 12's loader
loader/NAME    that loader, under the name that the process is to show
lib/           the programs and their libraries
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

from arrayproof.core.errors import SolverError

# nf2ff, openEMS's own far-field transform, is the reference for ours and adds one small library.
_PROGRAMS = ("openEMS", "nf2ff")
# The loader splits a path at colons and semicolons, so $ORIGIN stands for the folder, whatever its name.
# With exec the solver is the very process that its caller watches and stops.
_SCRIPT = """#!/bin/sh
# Starts Debian 12's {name} with its own loader and libraries.
self=$0
[ -L "$self" ] && self=$(command -p readlink -f -- "$self")
case $self in */*) top=${{self%/*}}/.. ;; *) top=.. ;; esac
unset LD_PRELOAD
exec "$top/loader/{name}" --inhibit-cache --library-path '$ORIGIN' "$top/lib/{name}" "$@"
"""


def _libraries(root: Path, loader: Path, program: str) -> dict[str, Path]:
    """What the program loads, by the name that it asks for."""
    triplet = loader.parent.name
    search = f"./lib/{triplet}:./usr/lib/{triplet}:./usr/lib"
    command = [str(loader), "--inhibit-cache", "--library-path", search, "--list", f"./usr/bin/{program}"]
    try:
        done = subprocess.run(command, cwd=root, env={}, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise SolverError(
            f"No program can be started in {root.parent.parent} ({error.strerror}). "
            "Set TMPDIR to another folder."
        ) from error
    if done.returncode:
        raise SolverError(f"Debian 12's {program} cannot be loaded on this system: {done.stderr.strip()}")
    listed = re.findall(r"^\s*([^\s/]+) => (.+) \(0x", done.stdout, re.MULTILINE)
    paths = {name: (root / path).resolve() for name, path in listed if name != loader.name}
    if foreign := [name for name, path in paths.items() if not path.is_relative_to(root.resolve())]:
        raise SolverError(f"Debian 12's packages lack {', '.join(foreign)}, which {program} loads.")
    return paths


def _copy(source: Path, target: Path) -> None:
    shutil.copyfile(source, target)
    with target.open("rb") as stream:
        os.fsync(stream.fileno())


def bundle(root: Path, folder: Path) -> None:
    """Fill the empty `folder` from the packages in `root`. It works wherever it is moved to."""
    loader = next(root.glob("lib/*-linux-gnu/ld-linux-*"), None)
    if loader is None:
        raise SolverError("mmdebstrap ended without unpacking Debian 12's C library. Run this command again.")
    for part in ("bin", "loader", "lib"):
        (folder / part).mkdir()
    files: dict[str, Path] = {}
    for program in _PROGRAMS:
        files |= _libraries(root, loader, program) | {program: root / "usr/bin" / program}
        _copy(loader, folder / "loader" / program)
        (folder / "bin" / program).write_text(_SCRIPT.format(name=program), encoding="utf-8")
        for part in ("bin", "loader"):
            (folder / part / program).chmod(0o755)
    for name, source in files.items():
        _copy(source, folder / "lib" / name)
