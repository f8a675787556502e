"""What a feed network delivers, beside what was intended."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayproof.core.numeric import Complexes, Ints
from arrayproof.patterns.network.excitation import excitation_error_db, scaled_to
from arrayproof.patterns.sky import decibels
from arrayproof.results.records import FullWave


@dataclass(frozen=True, eq=False)
class Delivery:
    """Arrays are (elements,), over the largest weight. `achieved` has the power and mean phase of those."""

    elements: Ints  # rows of the array
    intended: Complexes
    achieved: Complexes
    error_db: float  # the power of their difference over that of the weights
    loss_db: float  # dissipated in the lines; what they radiate is in the pattern

    @classmethod
    def of(cls, full_wave: FullWave | None, weights: Complexes) -> "Delivery | None":
        """None unless one port feeds all the elements. `weights` is (N,)."""
        if full_wave is None or not full_wave.has_fields or (feed := full_wave.driven.feed) is None:
            return None
        elements = full_wave.board.elements
        intended, left = (
            weights[elements] / np.abs(weights).max(),
            1 - feed.lost_power / full_wave.driven.accepted_power,
        )
        achieved = scaled_to(feed.excitations, intended)
        return cls(
            elements, intended, achieved, excitation_error_db(achieved, intended), -float(decibels(left))
        )

    def to_dict(self) -> dict[str, Any]:
        """As under "feed" in result.json."""
        rows = [
            {"element": row + 1}
            | {f"{name}_amplitude": abs(each) for name, each in waves.items()}
            | {f"{name}_phase_deg": np.angle(each, deg=True) for name, each in waves.items()}
            for row, one, other in zip(self.elements, self.intended, self.achieved, strict=True)
            for waves in [{"intended": one, "achieved": other}]
        ]
        return {"error_db": self.error_db, "loss_db": self.loss_db, "elements": rows}
