"""What `synthesis.weights.synthesize_array(design, array, model, progress)` returns."""

from dataclasses import dataclass

from arrayproof.design.array import Array


@dataclass(frozen=True, eq=False)
class Synthesized:
    array: Array  # the largest amplitude is 1
    method: str
    solver: str
    met: bool  # on the model that was synthesized on
    notes: tuple[str, ...]  # sentences for the user; where the goal is not met, the first says why
