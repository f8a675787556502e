"""`arrayproof tune`."""

from typing import Annotated

import typer

import arrayproof
from arrayproof.cli import options
from arrayproof.cli.run import run


def tune(
    design: options.DesignArgument,
    output: options.OutputOption = None,
    quality: options.QualityOption = None,
    jobs: options.JobsOption = None,
    single: Annotated[
        bool, typer.Option("--single", help="Match one patch alone: quick, but without coupling.")
    ] = False,
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the patch length and feed point that match 50 ohm.

    Matches the array as its own weights drive it, in a few runs. The new sizes go to design.toml.
    Exit status 0 means tuned; the design's goal is reported, but does not count.

    \b
    Example:
      arrayproof tune grid-2x2 -o out/tuned
      arrayproof verify out/tuned
    """
    run(
        arrayproof.tune,
        design,
        output,
        as_json,
        quality=quality,
        jobs=jobs,
        frequency=frequency,
        single=single,
    )
