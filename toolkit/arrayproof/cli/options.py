"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

DesignArgument = Annotated[
    str,
    typer.Argument(
        metavar="DESIGN",
        help="A TOML file, a case name, an earlier output folder, or an element table with --frequency.",
    ),
]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", help="Folder for the report and tables. Without it, only print."
    ),
]
FrequencyOption = Annotated[
    str | None,
    typer.Option("--frequency", metavar="VALUE", help='With its unit, as in "2.4 GHz". A table needs it.'),
]
QualityOption = Annotated[
    Literal["draft", "standard", "fine"] | None,
    typer.Option("--quality", help="Mesh and run length. Default: the design's."),
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Cores for the solver. Default: all."),
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the ports on this dask cluster.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print result.json instead of the summary.")]
