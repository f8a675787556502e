"""Design -> weights -> ideal pattern -> verdict, with no solver."""

from pathlib import Path

from arrayproof.design.errors import InputError
from arrayproof.design.progress import SILENT, Progress
from arrayproof.geometry.build import sketch_board
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.report.cautions import beam_cautions
from arrayproof.workflows import steps
from arrayproof.workflows.bench import Bench, Resources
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
    if design.synthesis is not None and design.synthesis.model == "embedded":
        bench = Bench(design, sketch_board(design, given), resources)
        if bench.runs_to_characterize:
            raise InputError(
                'synthesis.model: "embedded" needs this board characterized at this quality. '
                "Run `arrayproof characterize` or `arrayproof verify` on the design first."
            )
        bench.characterize()
        result = simulated(steps.plan(design, given, resources)[0], bench)
    else:
        planned = steps.plan(design, given, resources)
        overlaps = describe_overlaps(planned[0].board)
        result = steps.joined([steps.warned(each, overlaps, *beam_cautions(each.ideal)) for each in planned])
    folder.write(result)
    return result
