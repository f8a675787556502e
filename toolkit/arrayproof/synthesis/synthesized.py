"""What a synthesis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.patterns.goals.front import Front


@dataclass(frozen=True, eq=False)
class Synthesized:
    array: Array  # the largest amplitude is 1
    method: str
    solver: str
    met: bool  # on the model that was synthesized on
    notes: tuple[str, ...]  # sentences for the user; where the goal is not met, the first says why
    history: Floats | None = None  # (steps, 2): seconds, and the best objective so far in dB
    figures: Mapping[str, float] = field(default_factory=dict)  # complexity and dilution, as shares
    front: Front | None = None  # with objective = "pareto"; `array` is its picked design
