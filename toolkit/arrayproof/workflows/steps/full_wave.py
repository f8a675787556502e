"""Adding the full-wave pattern, with its error, to an ideal result."""

from dataclasses import replace

from arrayproof.core.progress import named_step
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.patterns.network.run_record import RunRecord
from arrayproof.results.cautions import back_lobe_caution, beam_cautions, thick_probe_caution
from arrayproof.results.result import Result
from arrayproof.workflows.steps.beam import Beam
from arrayproof.workflows.steps.hidden_sidelobes import tilted_beam_caution, wide_main_lobe_caution
from arrayproof.workflows.steps.judged_wave import judged_wave
from arrayproof.workflows.steps.laminate import from_the_band, with_laminate


@named_step("Measuring the full-wave pattern")
def simulated(result: Result, source: FullWaveSource) -> Result:
    """The result judged on its board, at the design's frequency and at each further one."""
    design, beam = result.design, Beam(result.design, result.array)
    full_wave = judged_wave(beam, source, result)
    # Embedded patterns have the design frequency alone, and only named ones are worth a run.
    shown = design.simulation.frequencies or full_wave.driven.other_patterns
    further = design.simulation.further_frequencies(design.frequency) if shown else ()
    others = [judged_wave(beam.at(each), source.at(each), result) for each in further]
    solver = {"openems": full_wave.run.solver_version} if isinstance(full_wave.run, RunRecord) else {}
    result = replace(
        result, full_wave=full_wave, other_frequencies=tuple(others), versions={**result.versions, **solver}
    )
    result = with_laminate(result, from_the_band(result, source))
    return result.warned(
        *beam_cautions(full_wave),
        tilted_beam_caution(beam, full_wave),
        wide_main_lobe_caution(beam, full_wave),
        back_lobe_caution(full_wave),
        thick_probe_caution(full_wave),
        *source.warnings,
    )


def superposed(result: Result, source: FullWaveSource) -> Result:
    """As `simulated`, on the source's embedded patterns alone: without whatever would take a run."""
    embedded = FullWaveSource(source.board, source.characterize())
    settings = result.design.simulation.model_copy(update={"converge": False, "frequencies": None})
    design = result.design.at_nominal_permittivity().model_copy(update={"simulation": settings})
    judged = simulated(replace(result, design=design), embedded)
    return replace(judged, design=result.design).warned(*source.warnings)
