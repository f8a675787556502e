"""`arrayproof characterize`."""

from pathlib import Path
from typing import Annotated

import typer

import arrayproof
from arrayproof.cli.options import (
    DesignArgument,
    FrequencyOption,
    JobsOption,
    JsonOption,
    OutputOption,
    QualityOption,
    SchedulerOption,
)


def characterize(
    design: DesignArgument,
    output: OutputOption = None,
    quality: QualityOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    symmetry: Annotated[bool, typer.Option(help="Run only the ports that no mirror image supplies.")] = True,
    keep_dumps: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder for openEMS's raw files.")
    ] = None,
    frequency: FrequencyOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the S-matrix and every element's embedded pattern.

    Afterwards, any weights on the same board are verified with no solver. Each finished port is cached,
    so an interrupted command goes on where it stopped.

    \b
    Example:
      arrayproof characterize grid-2x2 -o out/grid
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude

    with TerminalProgress() as progress:
        result = arrayproof.characterize(
            design,
            output,
            quality=quality,
            jobs=jobs,
            scheduler=scheduler,
            symmetry=symmetry,
            keep_dumps=keep_dumps,
            frequency=frequency,
            progress=progress,
        )
    conclude(result, output, as_json=as_json)
