"""Design -> weights -> ideal pattern -> verdict, with no solver."""

from pathlib import Path

from arrayproof.design.progress import SILENT, Progress
from arrayproof.geometry.clearance import overlap_warning
from arrayproof.report.cautions import beam_cautions
from arrayproof.workflows import steps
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

    array, synthesis = steps.weighted(design, given, progress)
    array_factor, ideal = steps.evaluate_ideal(design, array)

    warnings = (*steps.synthesis_cautions(synthesis), overlap_warning(design, array), *beam_cautions(ideal))
    result = Result(
        design=design,
        array=array,
        array_factor=array_factor,
        ideal=ideal,
        synthesis=synthesis,
        warnings=tuple(filter(None, warnings)),
        versions=steps.versions(design),
    )
    folder.write(result)
    return result
