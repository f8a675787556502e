"""What a synthesis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.patterns.goals.front import Front


@dataclass(frozen=True, eq=False)
class Synthesized:
    """The array that a search found, how it was found, and whether it meets the goal."""

    array: Array  # the largest amplitude is 1
    method: str  # such as "convex", "gradient", "tabu" or "ga"
    solver: str  # the library or algorithm behind it
    met: bool  # on the model that was synthesized on
    notes: tuple[str, ...]  # sentences for the user; where the goal is not met, the first says why
    history: Floats | None = None  # (steps, 2): seconds, and the best objective so far in dB
    figures: Mapping[str, float] = field(default_factory=dict)  # complexity and dilution, as shares
    front: Front | None = None  # with objective = "pareto"; `array` is its picked design

    def __repr__(self) -> str:
        return f"Synthesized({len(self.array)} elements, method={self.method!r}, met={self.met})"
