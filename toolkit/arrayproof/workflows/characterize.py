"""Design -> board -> one run for each port -> S-matrix and embedded patterns."""

from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design import combinations
from arrayproof.design.arguments import as_flag, as_path
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Quality
from arrayproof.formats.characterization_file import Characterization
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.fullwave.sources import Sources
from arrayproof.results.result import Result
from arrayproof.workflows.steps.conclude import concluded
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.preflight import preflight
from arrayproof.workflows.steps.prepare import checked_array, prepared, refuse_pairs


def characterize(
    design: DesignSource,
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
    sources = Sources(progress, jobs, scheduler)
    design = prepared(design, frequency, quality)
    symmetry = as_flag("symmetry", symmetry)
    keep = None if keep_dumps is None else as_path("keep_dumps", keep_dumps, "a new folder's path").absolute()
    refuse_pairs(
        design,
        combinations.CHARACTERIZE,
        combinations.RUN_OPTIONS if keep or not symmetry else None,
        combinations.KEEP_DUMPS if keep else None,
        combinations.SCHEDULER if scheduler else None,
    )
    if keep and keep.exists():
        raise InputError(f"keep_dumps: {keep} must be a new folder. Name one that does not exist.")
    given = checked_array(design)
    preflight(design, given, sources, each_port=True)
    folder = Output(output, design, characterizing=len(given))

    made: dict[FullWaveSource, Characterization] = {}

    def characterized(planned: Result) -> Result:
        source = sources.of(planned.design, planned.board)
        if source not in made:  # two subarrays at one frequency share it
            made[source] = source.characterize(
                symmetry=symmetry, keep=keep and keep / ("second" if made else "")
            )
        return simulated(planned, source)

    result = concluded(design, plan(design, given, sources), characterized, sources)
    folder.write(result, *made.values())
    return result
