"""Design -> board -> one run for each port -> S-matrix and embedded patterns."""

from dataclasses import replace
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.arguments import as_flag, as_path
from arrayproof.design.spec import Quality
from arrayproof.fullwave.source import Resources
from arrayproof.results.result import Result
from arrayproof.workflows import steps
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight


def characterize(
    design: steps.DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    symmetry: bool = True,
    keep_dumps: str | Path | None = None,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Find the S-matrix and every embedded pattern, then judge the design's weights with them.

    The result's `network` and `characterized` hold them. Afterwards no weights on this board need a solver.
    `scheduler` is the address of a dask cluster; `keep_dumps` a new folder for openEMS's raw files.
    """
    resources = Resources(progress, jobs, scheduler)
    design = steps.settle(design, frequency, quality)
    if design.shared is not None:
        raise InputError("shared: a shared aperture cannot be characterized. `arrayproof verify` runs it.")
    symmetry = as_flag("symmetry", symmetry)
    keep = None if keep_dumps is None else as_path("keep_dumps", keep_dumps, "a new folder's path").absolute()
    if keep and (scheduler or keep.exists()):
        raise InputError(f"keep_dumps: {keep} must be a new folder, and does not go with a scheduler.")
    given = steps.checked_array(design)
    preflight(design, given, resources, each_port=True)
    folder = Output(output, design, characterizing=len(given))

    (planned,) = steps.plan(design, given, resources)
    bench = resources.bench(design, planned.board)
    characterization = bench.characterize(symmetry=symmetry, keep=keep)
    result = replace(simulated(planned, bench), solver_runs=resources.solver_runs)
    folder.write(result, characterization)
    return result
