"""The S-matrix, and coupling against distance."""

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.patterns.network.coupling import PLANES, Pairs
from arrayproof.patterns.sky import decibels
from arrayproof.report.figures.colors import BLUE, GRAY, LEVEL_RAMP, ORANGE, Pen, Scale, legible_on
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot, area_width

PLANE_NAMES = dict(zip(PLANES, ("E plane", "H plane", "Other"), strict=True))
_COLORS = (ORANGE, BLUE, GRAY)
_SIDE = area_width(HALF_WIDTH, color_bar=True)
_DOTS_ACROSS = 70  # pairs that are closer in the plot share a dot


def matrix_figure(scattering: Complexes) -> bytes:
    levels, count = decibels(np.abs(scattering) ** 2), len(scattering)
    floor = float(np.clip(10 * np.floor(levels.min() / 10), -60, -20))
    scale = Scale("|S| (dB)", LEVEL_RAMP, floor, 0, tuple(np.arange(0, floor - 1, -10)))
    x, y = (Axis(name, 0.5, count + 0.5, 1 if count <= 12 else None) for name in ("From port", "To port"))
    plot = Plot(HALF_WIDTH, _SIDE, x, y, scale)
    colors = scale.rgb(levels)
    plot.cells(colors)
    if count <= 12:
        for (row, column), level in np.ndenumerate(levels):
            plot.label(
                (column + 1, row + 1), f"{level:z.0f}".replace("-", "−"), legible_on(colors[row, column])
            )
    return plot.svg()


def distance_figure(pairs: Pairs) -> bytes:
    top = float(5 * np.ceil(pairs.level_db.max() / 5 + 0.2))
    bottom = max(float(5 * np.floor(pairs.level_db.min() / 5 - 0.2)), top - 80)
    x, y = Axis("Distance (λ)", 0, 1.08 * pairs.distance.max()), Axis("Coupling (dB)", bottom, top)
    plot = Plot(HALF_WIDTH, _SIDE, x, y)
    points = np.stack([pairs.distance, pairs.level_db], axis=1)
    cells = np.round(_DOTS_ACROSS * points / (x.high, top - bottom)) @ (1, 1j)
    present = np.unique(pairs.plane)
    for plane in present[::-1]:
        own = np.flatnonzero(pairs.plane == plane)
        for point in points[own[np.unique(cells[own], return_index=True)[1]]]:
            plot.dot(point, 4 if len(points) < 200 else 2.5, _COLORS[plane])
    plot.legend({PLANE_NAMES[PLANES[plane]]: Pen(_COLORS[plane], 6) for plane in present})
    return plot.svg()
