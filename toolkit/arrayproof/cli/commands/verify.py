"""`arrayproof verify`."""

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
)


def verify(
    design: DesignArgument,
    output: OutputOption = None,
    quality: QualityOption = None,
    jobs: JobsOption = None,
    converge: Annotated[
        bool, typer.Option("--converge", help="Measure the error, by running the next quality too.")
    ] = False,
    at: Annotated[
        list[str] | None,
        typer.Option("--at", metavar="FREQUENCY", help="Judge the goal at this frequency too. Repeatable."),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option("--against", metavar="FILE", help="Overlay and score a far field from another solver."),
    ] = None,
    frequency: FrequencyOption = None,
    as_json: JsonOption = False,
) -> None:
    """Simulate the patch array and judge it against the goal.

    Synthesizes the weights if the design asks for it, builds the board, runs openEMS, and compares the
    full-wave pattern with the ideal one. A repeat takes the run from the cache.

    \b
    Examples:
      arrayproof verify demo -o out/demo
      arrayproof verify weights.csv --frequency "2.4 GHz" --quality draft -o out/table
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude

    with TerminalProgress() as progress:
        result = arrayproof.verify(
            design,
            output,
            quality=quality,
            jobs=jobs,
            converge=converge,
            frequencies=at or None,
            frequency=frequency,
            against=against,
            progress=progress,
        )
    conclude(result, output, as_json=as_json)
