"""`arrayproof tune`."""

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
)


def tune(
    design: DesignArgument,
    output: OutputOption = None,
    quality: QualityOption = None,
    jobs: JobsOption = None,
    single: Annotated[
        bool, typer.Option("--single", help="Match one patch alone: quick, but without coupling.")
    ] = False,
    frequency: FrequencyOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the patch length and feed point that match 50 ohm.

    Matches the array as its own weights drive it, in a few runs. The new sizes go to design.toml.
    Exit status 0 means tuned; the design's goal is reported, but does not count.

    \b
    Example:
      arrayproof tune grid-2x2 -o out/tuned
      arrayproof verify out/tuned
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude

    with TerminalProgress() as progress:
        result = arrayproof.tune(
            design, output, quality=quality, jobs=jobs, frequency=frequency, progress=progress, single=single
        )
    conclude(result, output, as_json=as_json)
