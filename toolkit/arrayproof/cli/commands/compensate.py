"""`arrayproof compensate`."""

from typing import Annotated, Literal

import typer

import arrayproof
from arrayproof.cli import options
from arrayproof.cli.run import run


def compensate(
    design: options.DesignArgument,
    output: options.OutputOption = None,
    quality: options.QualityOption = None,
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
    way: Annotated[
        Literal["auto", "embedded", "residual"],
        typer.Option(help="Characterize the board, or make a few driven runs. Default: the fewer runs."),
    ] = "auto",
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find weights that meet the goal with coupling.

    Keeps the limits of the design's [synthesis]; with none, amplitudes and phases both vary.
    The corrected weights go to elements.csv.

    \b
    Example:
      arrayproof compensate coupled-null -o out/repaired
    """
    run(
        arrayproof.compensate,
        design,
        output,
        as_json,
        quality=quality,
        jobs=jobs,
        scheduler=scheduler,
        way=way,
        frequency=frequency,
    )
