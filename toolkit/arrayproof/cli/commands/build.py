"""`arrayproof build`."""

import arrayproof
from arrayproof.cli import options
from arrayproof.cli.run import run


def build(
    design: options.DesignArgument,
    output: options.OutputOption = None,
    quality: options.QualityOption = None,
    jobs: options.JobsOption = None,
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Go from the goal to a verified board and its fabrication files.

    Synthesizes, tunes the patch, repairs the feed or the weights, and writes Gerber, KiCad and DXF files.
    If it is stopped, the same command goes on where it was.

    \b
    Example:
      arrayproof build corporate-1x4 -o out/board
    """
    run(
        arrayproof.build, design, output, as_json, built=True, quality=quality, jobs=jobs, frequency=frequency
    )
