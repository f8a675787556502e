"""From a search's best candidates to its result, by exact figures rather than samples."""

from collections.abc import Iterable

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.judge import judge
from arrayproof.patterns.results import Metrics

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


def scaled(array: Array) -> Array:
    """With a largest amplitude of 1."""
    return Array(array.positions, array.weights / abs(array.weights).max())


def refuse(wanted: Synthesis, keys: Iterable[str], reason: str) -> None:
    for key in keys:
        if getattr(wanted, key):
            raise InputError(f"synthesis.{key}: {reason}")
