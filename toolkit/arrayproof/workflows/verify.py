"""Design -> weights -> board -> openEMS -> verdict."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.arguments import as_flag, as_list, as_path
from arrayproof.design.load import changed
from arrayproof.design.spec import Quality
from arrayproof.fullwave.source import Resources
from arrayproof.results.result import Result
from arrayproof.workflows import steps
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.imported import Reference
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight


def verify(
    design: steps.DesignSource,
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
    or what `load_design` returned. The report and the tables go to the folder `output`, if one is given.
    `converge` measures the error with a run of the next quality; the goal must hold at `frequencies` too.
    `against` is a far-field file from elsewhere, to overlay and score; it does not change the verdict.
    Raises InputError before any solver starts, and SolverError if openEMS is missing or its run is bad.
    """
    resources = Resources(progress, jobs)
    design = steps.settle(design, frequency, quality)
    if as_flag("converge", converge):
        design = changed(design, simulation={"converge": True})
    if frequencies is not None:
        design = changed(design, simulation={"frequencies": as_list(frequencies)})
    against = None if against is None else as_path("against", against, "the path of a far-field file")
    given = steps.checked_array(design)
    preflight(design, given, resources)
    folder = Output(output, design)
    reference = None if against is None else Reference.read(against, design.frequency)

    planned = steps.plan(design, given, resources)
    if reference:
        reference.compared(planned[0])  # a file without the design's cuts is refused before the solver starts
    results = []
    for each in planned:
        earlier = resources.solver_runs  # two subarrays at one frequency share a bench, and its count
        done = simulated(each, resources.bench(each.design, each.board))
        results.append(replace(done, solver_runs=resources.solver_runs - earlier))
    result = replace(steps.joined(results), solver_runs=resources.solver_runs)
    if reference:
        comparison = reference.compared(result)
        result = steps.warned(replace(result, against=comparison), *comparison.warnings)
    folder.write(result)
    return result
