"""From a search's best candidates to its result, by exact figures rather than samples."""

from collections.abc import Iterable

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.spec import Design, Goal
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.judge import judge
from arrayproof.patterns.results import Metrics
from arrayproof.patterns.scan import measure_array

_CURES = {
    "thinning": 'Add sites, free more of them, or use vary = "amplitude".',
    "positions": 'Ease the limits on the positions, raise synthesis.generations, or use method = "auto".',
}
_WEIGHTS_CURE = 'Ease the goal, raise synthesis.generations, or use method = "auto".'


def shortfalls(design: Design, metrics: Metrics, subject: str = "The search") -> list[str]:
    """A sentence on what is missed of the goal; none where it is met."""
    missed = [
        f"{each.name[0].lower()}{each.name[1:]}: {each.value_db:.2f} dB, against {each.limit_db:g} dB"
        for each in judge(metrics, design.goal)
        if not each.passed
    ]
    cure = _CURES.get((design.synthesis or Synthesis()).vary, _WEIGHTS_CURE)
    return [f"{subject} did not meet the goal ({'; '.join(missed)}). {cure}"] if missed else []


def stray_lobe(design: Design, model: ArrayModel, array: Array, metrics: Metrics) -> list[str]:
    """A warning where the search has moved the sidelobes out of the goal's cuts."""
    goal = design.goal or Goal()
    if goal.region == "visible" or metrics.sidelobe_db is None or line_axis(array.positions) is not None:
        return []
    everywhere = Goal(region="visible")
    stray_db = measure_array(model, array.weights, everywhere, design.excitation.steer).sidelobe_db
    if stray_db is None or stray_db <= metrics.sidelobe_db + 1:
        return []
    return [
        f"Outside the goal's cuts, a sidelobe reaches {stray_db:.1f} dB. "
        'Set goal.region = "visible" to bound it too.'
    ]


def scaled(array: Array) -> Array:
    """With a largest amplitude of 1."""
    return Array(array.positions, array.weights / abs(array.weights).max())


def refuse(wanted: Synthesis, keys: Iterable[str], reason: str) -> None:
    for key in keys:
        if getattr(wanted, key):
            raise InputError(f"synthesis.{key}: {reason}")
