"""A plane through broadside all the way round, so that the back lobes show."""

import numpy as np

from arrayproof.patterns.metrics.cuts import cut_levels
from arrayproof.report.figures.colors import Pen
from arrayproof.report.figures.cuts import PENS
from arrayproof.report.figures.plot import Axis, Plot
from arrayproof.results.result import Result

_BEHIND = "#00000010"


def full_circle_figure(result: Result, phi_deg: float, floor_db: float, width: float) -> bytes:
    theta = np.linspace(-180, 180, len(result.cuts.theta_deg))
    # An array factor's back half only mirrors its front.
    curves = {
        each.label: (cut_levels(each.pattern, each.metrics.peak_field, phi_deg, theta), PENS[each.kind])
        for each in result.evaluations[1:]
    }
    top = 2 + max(0.0, *(float(levels.max()) for levels, _ in curves.values()))
    plot = Plot(width, 300, Axis("θ (°)", -180, 180, 45), Axis("Level (dB)", floor_db, top, 10))
    for side in (-1, 1):
        plot.box((90 * side, floor_db), (180 * side, top), Pen("none"), _BEHIND)
    for name, (levels, pen) in curves.items():
        plot.curve(name, theta, levels, pen)
    plot.legend({name: pen for name, (_, pen) in curves.items()} | {"Behind": Pen(_BEHIND, 10)})
    return plot.svg()
