"""`arrayproof init`."""

from pathlib import Path
from typing import Annotated

import typer

from arrayproof.core.shell import command_line


def init(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The file to create.")] = Path("design.toml"),
) -> None:
    """Write a commented design file to start from.

    An existing file is never overwritten.

    \b
    Example:
      arrayproof init my-array.toml
    """
    from arrayproof.workflows.init import write_template

    written = write_template(path)
    command = command_line(["arrayproof", "verify", str(written), "-o", "out"])
    print(f"Wrote {written}. Edit it, then run: {command}")
