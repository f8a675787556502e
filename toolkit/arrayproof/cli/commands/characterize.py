"""`arrayproof characterize`."""

from pathlib import Path
from typing import Annotated

import typer

import arrayproof
from arrayproof.cli import options
from arrayproof.cli.run import run


def characterize(
    design: options.DesignArgument,
    output: options.OutputOption = None,
    quality: options.QualityOption = None,
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
    symmetry: Annotated[bool, typer.Option(help="Run only the ports that no mirror image supplies.")] = True,
    keep_dumps: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder for openEMS's raw files.")
    ] = None,
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the S-matrix and every element's embedded pattern.

    Afterwards, any weights on the same board are verified with no solver. Each finished port is cached,
    so an interrupted command goes on where it stopped.

    \b
    Example:
      arrayproof characterize grid-2x2 -o out/grid
    """
    run(
        arrayproof.characterize,
        design,
        output,
        as_json,
        quality=quality,
        jobs=jobs,
        scheduler=scheduler,
        symmetry=symmetry,
        keep_dumps=keep_dumps,
        frequency=frequency,
    )
