"""`arrayproof install-solver`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer


def install_solver(
    folder: Annotated[
        Path | None,
        typer.Option("--dir", metavar="DIR", help="Install into a folder in DIR, not in your data folder."),
    ] = None,
) -> None:
    """Install a private openEMS on Linux, and print the path of its executable.

    It is taken from Debian 12's signed packages through mmdebstrap, needs no root, and is proven with the
    check of `doctor`. arrayproof then finds it with no setting.

    \b
    Example:
      arrayproof install-solver
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.openems.launch.private import installer

    with TerminalProgress() as progress:
        executable = installer.install_solver(folder, progress)
    # As bytes, so that a script gets the very path, whatever the terminal's encoding.
    sys.stdout.buffer.write(os.fsencode(executable) + b"\n")
