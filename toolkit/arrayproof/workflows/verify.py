"""Design -> weights -> board -> openEMS -> verdict."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.arguments import as_flag, as_list, as_path
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Quality
from arrayproof.fullwave.sources import Sources
from arrayproof.results.result import Result
from arrayproof.workflows.steps.conclude import concluded
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.preflight import preflight
from arrayproof.workflows.steps.prepare import checked_array, prepared
from arrayproof.workflows.steps.single_pattern import Reference


def verify(
    design: DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    converge: bool = False,
    frequencies: Iterable[str | float] | str | float | None = None,
    frequency: str | float | None = None,
    against: str | Path | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Simulate the patch array and judge its full-wave pattern against the goal.

    `design` is a TOML file, a case name, an earlier output folder, an element table (with `frequency`),
    or a `Design`. The report and the tables go to the folder `output`, if one is given.
    `converge` measures the error with a run of the next quality; the goal must hold at `frequencies` too.
    `against` is a far-field file from elsewhere, to overlay and score; it does not change the verdict.
    Raises InputError before any solver starts, and SolverError if openEMS is missing or its run is bad.
    """
    sources = Sources(progress, jobs)
    design = prepared(design, frequency, quality)
    if as_flag("converge", converge):
        design = design.replace(simulation={"converge": True})
    if frequencies is not None:
        design = design.replace(simulation={"frequencies": as_list(frequencies)})
    against = None if against is None else as_path("against", against, "the path of a far-field file")
    given = checked_array(design)
    preflight(design, given, sources)
    folder = Output(output, design)
    reference = None if against is None else Reference.read(against, design.frequency)

    planned = plan(design, given, sources)
    if reference:
        reference.compared(planned[0])  # a file without the design's cuts is refused before the solver starts
    result = concluded(
        design, planned, lambda each: simulated(each, sources.of(each.design, each.board)), sources
    )
    if reference:
        comparison = reference.compared(result)
        result = replace(result, against=comparison).warned(*comparison.warnings)
    folder.write(result)
    return result
