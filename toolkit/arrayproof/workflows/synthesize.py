"""Design -> weights -> ideal pattern -> verdict, with no solver."""

from dataclasses import replace
from pathlib import Path

from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.load import changed
from arrayproof.fullwave.source import Resources
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.results.cautions import beam_cautions
from arrayproof.results.result import Result
from arrayproof.workflows import steps
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.output import Output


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
        results = [_with_coupling(planned[0], resources)]
    else:
        overlaps = describe_overlaps(planned[0].board)
        results = [steps.warned(each, overlaps, *beam_cautions(each.ideal)) for each in planned]
    result = steps.joined([steps.without_a_run(each) for each in results])
    folder.write(result)
    return result


def _with_coupling(planned: Result, resources: Resources) -> Result:
    """Judged on the embedded patterns of the final board, if they are known."""
    design = planned.design
    if design.simulation.converge or design.simulation.frequencies:
        design = changed(design, simulation={"converge": False, "frequencies": None})
    bench = resources.bench(design, planned.board)
    if bench.runs_to_characterize:
        unknown = "The final board is not characterized, so this verdict has no coupling. Run `verify`."
        return steps.warned(planned, unknown, *beam_cautions(planned.ideal))
    bench.characterize()
    return replace(simulated(replace(planned, design=design), bench), design=planned.design)
