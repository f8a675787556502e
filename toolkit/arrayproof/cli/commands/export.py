"""`arrayproof export`."""

from pathlib import Path
from typing import Annotated

import typer

import arrayproof
from arrayproof.cli import options


def export(
    design: options.DesignArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the files.")],
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="Such as gerber, cst, hfss, openems, weights, or all. Repeatable. Leave out to list them.",
        ),
    ] = None,
    quality: options.QualityOption = None,
    frequency: options.FrequencyOption = None,
) -> None:
    """Write files for CST, HFSS, openEMS or the PCB maker.

    Starts no solver: far fields and S-parameters come from an earlier verify or characterize.

    \b
    Examples:
      arrayproof export demo -o out/cst --format cst --format weights
      arrayproof export out/demo -o out/demo --format all
    """
    from arrayproof.cli.console import plain_console
    from arrayproof.cli.progress import TerminalProgress

    with TerminalProgress() as progress:
        done = arrayproof.export(
            design, output, formats or [], quality=quality, frequency=frequency, progress=progress
        )
    out, err = plain_console(), plain_console(stderr=True)
    for name, paths in done.files.items():
        out.print(f"{name}: {', '.join(path.name for path in paths)}", soft_wrap=True)
    for omission in done.omissions:
        out.print(omission, soft_wrap=True)
    for warning in done.warnings:
        err.print(f"Warning: {warning}", soft_wrap=True)
    err.print(f"Files: {output}", soft_wrap=True)
