"""Design -> weights -> ideal pattern -> verdict, with no solver."""

from pathlib import Path

from arrayproof.core.progress import SILENT, Progress
from arrayproof.design import combinations
from arrayproof.design.load import DesignSource
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.results.cautions import beam_cautions
from arrayproof.results.result import Result
from arrayproof.workflows.steps.beam import Beam
from arrayproof.workflows.steps.conclude import concluded, without_a_run
from arrayproof.workflows.steps.full_wave import superposed
from arrayproof.workflows.steps.hidden_sidelobes import wide_main_lobe_caution
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.prepare import checked_array, prepared


def synthesize(
    design: DesignSource,
    output: str | Path | None = None,
    *,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Find the weights, or take them as given, and judge their ideal pattern. Arguments as for `verify`."""
    sources = Sources(progress)
    design = prepared(design, frequency)
    given = checked_array(design)
    folder = Output(output, design)

    planned = plan(design, given, sources, solver=False)
    result = concluded(design, planned, lambda each: without_a_run(_judged(each, sources)), sources)
    folder.write(result)
    return result


def _judged(planned: Result, sources: Sources) -> Result:
    """On the ideal pattern; or, where the synthesis was on embedded patterns, on those of the final board."""
    if combinations.EMBEDDED not in planned.design.features:
        return _with_cautions(planned.warned(describe_overlaps(planned.board)))
    source = sources.of(planned.design, planned.board)
    if source.runs_to_characterize:
        unknown = "The final board is not characterized, so this verdict has no coupling. Run `verify`."
        return _with_cautions(planned.warned(unknown))
    return superposed(planned, source)


def _with_cautions(planned: Result) -> Result:
    beam = Beam(planned.design, planned.array)
    return planned.warned(*beam_cautions(planned.ideal), wide_main_lobe_caution(beam, planned.judged))
