"""The plots' colors and line styles. A style is the keyword arguments of `Axes.plot`."""

from collections.abc import Mapping
from typing import Any

INK = "#1b2430"
GRAY = "#8792a0"
GRID = "#e6eaee"
WHITE = "#ffffff"
BLUE = "#0b5cad"
ORANGE = "#e08a00"
GREEN = "#1a8a4a"
PURPLE = "#8a3fb0"
RED = "#b3261e"

SMALL_PT = 8.5  # of legends and notes
LEVEL_COLORS = "viridis"

Style = Mapping[str, Any]


def line(color: str, width: float = 1.2, dashes: Any = "-") -> Style:
    """`width` is in points, and `dashes` a matplotlib line style."""
    return {"color": color, "linewidth": width, "linestyle": dashes}


MAIN = line(BLUE, 1.6)
SECOND = line(ORANGE)
BEFORE = line(ORANGE, 1.2, "--")
EACH_PORT = line(GRAY, 0.6)
LIMIT = line(RED, 1.2)
THRESHOLD = line(RED, 0.8, "--")
GUIDE = line(INK, 0.8, ":")
