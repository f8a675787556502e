"""The plots' colors, pens and color scales."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arrayproof.core.numeric import Floats

INK = "#1b2430"
GRAY = "#98a2ae"
GRID = "#e6eaee"
BLUE = "#0b5cad"
ORANGE = "#e08a00"
GREEN = "#1a8a4a"
RED = "#b3261e"

# Nine samples of viridis (van der Walt and Smith, CC0).
LEVEL_RAMP = "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725"
PHASE_RAMP = "#38204a #4a7fc1 #d5d2d8 #c0623f #38204a"
HEAT_RAMP = "#fff8c4 #fdd572 #f88c3c #d9281e #7a0426"


@dataclass(frozen=True)
class Pen:
    color: str
    width: float = 1.0
    dashes: str = "none"


@dataclass(frozen=True)
class Scale:
    """The colors of `ramp`, spread evenly from `low` to `high`. NaN is white."""

    label: str
    ramp: str
    low: float
    high: float
    ticks: tuple[float, ...]

    def rgb(self, values: Floats) -> NDArray[np.uint8]:
        """Shape (*values.shape, 3)."""
        stops = np.array([list(bytes.fromhex(color[1:])) for color in self.ramp.split()])
        at = np.linspace(self.low, self.high, len(stops))
        channels = np.stack([np.interp(values, at, channel) for channel in stops.T], axis=-1)
        return np.where(np.isnan(values)[..., None], 255, channels.round()).astype(np.uint8)


def level_scale(floor_db: float) -> Scale:
    return Scale("Level (dB)", LEVEL_RAMP, floor_db, 0, tuple(np.arange(0, floor_db - 1, -10)))


def legible_on(rgb: NDArray[np.uint8]) -> str:
    """The color for a label on this one."""
    return INK if rgb @ (0.3, 0.59, 0.11) > 128 else "white"
