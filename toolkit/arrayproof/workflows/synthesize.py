"""Design -> weights -> ideal pattern -> verdict, with no solver."""

from pathlib import Path

from arrayproof.design.progress import SILENT, Progress
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.report.cautions import beam_cautions
from arrayproof.workflows import steps
from arrayproof.workflows.bench import Resources
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.output import Output
from arrayproof.workflows.result import Result


def synthesize(
    design: steps.DesignSource,
    output: str | Path | None = None,
    *,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Find the weights, or take them as given, and judge their ideal pattern. Arguments as for `verify`."""
    design = steps.settle(design, frequency)
    given = steps.checked_array(design)
    folder = Output(output, design)

    resources = Resources(progress)
    planned = steps.plan(design, given, resources, solver=False)
    if design.synthesis is not None and design.synthesis.model == "embedded":
        result = simulated(planned[0], resources.bench(design, planned[0].board))
    else:
        overlaps = describe_overlaps(planned[0].board)
        result = steps.joined([steps.warned(each, overlaps, *beam_cautions(each.ideal)) for each in planned])
    folder.write(result)
    return result
