"""From a search's best candidates to its result, by exact figures rather than samples."""

from collections.abc import Iterable

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes
from arrayproof.design.spec import Design, Goal
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.beam import lobes_off_beam
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.models.ideal import moved
from arrayproof.patterns.records import Direction, Metrics
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.synthesized import Synthesized

_CURES = {
    "thinning": 'Add sites, free more of them, or use vary = "amplitude".',
    "positions": "Widen goal.main_lobe_deg, ease the limits on the positions, or add elements.",
}
_POPULATION_CURE = ' Or raise synthesis.generations, or use method = "auto".'


def account(
    design: Design,
    model: ArrayModel,
    array: Array,
    budget: Budget,
    searched_by: tuple[str, str],
    notes: Iterable[str] = (),
) -> Synthesized:
    """The result, with what a user should know of it. `searched_by` is the method and the solver.

    Measuring takes time too, so this belongs inside the budget's block.
    """
    budget.keep(lambda: array)
    if (design.synthesis or Synthesis()).vary == "positions":
        model = moved(model, array.positions)
    metrics = measure_array(model, array.weights, design.goal, design.excitation.steer)
    missed = shortfalls(design, metrics)
    said = (*missed, *stray_lobe(design, model, array.weights, metrics), *notes, *budget.notes)
    return Synthesized(array, *searched_by, not missed, said, budget.history)


def shortfalls(design: Design, metrics: Metrics, subject: str = "the search") -> list[str]:
    """A note on what is missed of the goal; none where it is met."""
    missed = [
        f"{each.name}: {each.limit_db:g} dB was not reached; {subject} gives {each.value_db:.2f} dB."
        for each in judge(metrics, design.goal)
        if not each.passed
    ]
    wanted = design.synthesis or Synthesis()
    cure = _CURES.get(wanted.vary, "Ease the goal.") + ("" if wanted.method == "auto" else _POPULATION_CURE)
    return [" ".join([*missed, cure])] if missed else []


def stray_lobe(design: Design, model: ArrayModel, weights: Complexes, metrics: Metrics) -> list[str]:
    """A note where the synthesis has moved the sidelobes out of the goal's cuts."""
    if (design.goal or Goal()).region == "visible" or line_axis(model.positions) is not None:
        return []
    pattern = model.pattern(weights)
    lobes = lobes_off_beam(
        pattern, Aperture.of(pattern, model.positions, model.frequency), design.excitation.steer.uv
    )
    if not len(lobes):
        return []
    stray_db = float(decibels(lobes.power.max() / metrics.peak_field**2))
    if metrics.sidelobe_db is not None and stray_db <= metrics.sidelobe_db + 1:
        return []
    return [
        f"Outside the goal's cuts, a sidelobe reaches {stray_db:.1f} dB at "
        f'{where(lobes.highest_direction())}. Set goal.region = "visible" to bound it too.'
    ]


def where(direction: Direction) -> str:
    return f"theta {direction.theta_deg:.1f}°, phi {direction.phi_deg:.1f}°"


def scaled(array: Array, wanted: Synthesis | None = None) -> Array:
    """With a largest amplitude of 1, unless that would leave `wanted`'s range of amplitudes."""
    if wanted is not None and wanted.amplitude_range is not None and wanted.amplitude_range[1] < 1:
        return array
    return Array(array.positions, array.weights / abs(array.weights).max())
