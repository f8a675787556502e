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
    vary: Annotated[
        Literal["weights", "positions", "thinning"],
        typer.Option(help="Change the weights, or keep them and move or choose elements."),
    ] = "weights",
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Repair the weights or the layout for coupling.

    With a [synthesis], meets the goal within its limits. With none, gives your weights their ideal pattern
    back, and needs no goal. The corrected array goes to elements.csv.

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
        vary=vary,
        frequency=frequency,
    )
