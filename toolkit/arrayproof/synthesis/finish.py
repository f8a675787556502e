"""From a search's best candidates to its result, by exact figures rather than samples."""

from collections.abc import Iterable

from arrayproof.arrays.array import Array
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.beam import lobes_off_beam
from arrayproof.patterns.metrics.masks import mask_regions
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.metrics.scope import goal_cuts
from arrayproof.patterns.metrics.shaped_beam import ShapedBeam, floor_seeds
from arrayproof.patterns.models.coupled import moved
from arrayproof.patterns.records import Direction, Metrics
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized

_CURES = {
    "thinning": 'Add sites, free more of them, or use vary = "amplitude".',
    "positions": "Widen goal.main_lobe_deg, ease the limits on the positions, or add elements.",
}
_POPULATION_CURE = ' Or raise synthesis.generations, or use method = "auto".'


def measured_result(
    problem: SynthesisProblem, array: Array, budget: Budget, by: tuple[str, str], notes: Iterable[str] = ()
) -> Synthesized:
    """The result, with what a user should know of it. `by` is the method and the solver.

    Measuring takes time too, so this belongs inside the budget's block.
    """
    budget.keep(lambda: array)
    metrics = measured(problem, array)
    missed = shortfalls(problem.design, metrics)
    notes = (*missed, *off_cut_note(problem, array, metrics), *notes, *budget.notes)
    return Synthesized(array, *by, not missed, notes, budget.history)


def measured(problem: SynthesisProblem, array: Array) -> Metrics:
    """A candidate's exact metrics on the problem's model."""
    design = problem.design
    return measure_array(_model_of(problem, array), array.weights, design.goal, design.excitation.steer)


def _model_of(problem: SynthesisProblem, array: Array) -> ArrayModel:
    return moved(problem.model, array.positions) if problem.spec.vary == "positions" else problem.model


def shortfalls(design: Design, metrics: Metrics, subject: str = "the search") -> list[str]:
    """A note on what is missed of the goal; none where it is met."""
    missed = [
        f"{each.name}: {each.limit_db:g} dB was not reached; {subject} gives {each.value_db:.2f} dB."
        for each in judge(metrics, design.goal)
        if not each.passed
    ]
    spec = design.synthesis or Synthesis()
    cure = _CURES.get(spec.vary, "Ease the goal.") + ("" if spec.method == "auto" else _POPULATION_CURE)
    return [" ".join([*missed, cure])] if missed else []


def off_cut_note(problem: SynthesisProblem, array: Array, metrics: Metrics) -> list[str]:
    """A note where the synthesis has moved the sidelobes out of the goal's cuts."""
    model = _model_of(problem, array)
    if problem.goal.region == "visible" or line_axis(model.positions) is not None:
        return []
    pattern = model.pattern(array.weights)
    aperture = Aperture.of(pattern, model.positions, model.frequency)
    lobes = lobes_off_beam(pattern, aperture, problem.design.excitation.steer.uv)
    cuts = goal_cuts(problem.design.goal, model.positions, problem.design.excitation.steer)
    if len(seeds := floor_seeds(mask_regions(problem.goal, cuts, aperture), aperture)):
        lobes = lobes.where(~ShapedBeam(pattern, aperture, seeds).contains(lobes.uv))
    if not len(lobes):
        return []
    level_db = float(decibels(lobes.power.max() / metrics.peak_field**2))
    if metrics.sidelobe_db is not None and level_db <= metrics.sidelobe_db + 1:
        return []
    return [
        f"Outside the goal's cuts, a sidelobe reaches {level_db:.1f} dB at "
        f'{direction_text(lobes.highest_direction())}. Set goal.region = "visible" to bound it too.'
    ]


def direction_text(direction: Direction) -> str:
    return f"theta {direction.theta_deg:.1f}°, phi {direction.phi_deg:.1f}°"


def normalized(array: Array, spec: Synthesis | None = None) -> Array:
    """With a largest amplitude of 1, unless that would leave `spec`'s range of amplitudes."""
    if spec is not None and spec.amplitude_range is not None and spec.amplitude_range[1] < 1:
        return array
    return Array(array.positions, array.weights / abs(array.weights).max())
