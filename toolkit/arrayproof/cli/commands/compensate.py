"""`arrayproof compensate`."""

from typing import Annotated, Literal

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


def compensate(
    design: DesignArgument,
    output: OutputOption = None,
    quality: QualityOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    way: Annotated[
        Literal["auto", "embedded", "residual"],
        typer.Option(help="Characterize the board, or make a few driven runs. Default: the fewer runs."),
    ] = "auto",
    frequency: FrequencyOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find weights that meet the goal with coupling.

    Keeps the limits of the design's [synthesis]; with none, amplitudes and phases both vary.
    The corrected weights go to elements.csv.

    \b
    Example:
      arrayproof compensate coupled-null -o out/repaired
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude

    with TerminalProgress() as progress:
        result = arrayproof.compensate(
            design,
            output,
            quality=quality,
            jobs=jobs,
            scheduler=scheduler,
            way=way,
            frequency=frequency,
            progress=progress,
        )
    conclude(result, output, as_json=as_json)
