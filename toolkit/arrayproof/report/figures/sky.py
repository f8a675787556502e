"""A pattern over the front hemisphere."""

import numpy as np

from arrayproof.patterns.metrics.cuts import uv_levels
from arrayproof.report.figures.colors import Pen, level_scale
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot, area_width
from arrayproof.results.records import Evaluation

_SAMPLES_PER_LOBE = 8
_FEWEST_SAMPLES, _MOST_SAMPLES = 161, 601
_RINGS_DEG = (30, 60)


def uv_figure(evaluation: Evaluation, lobe: float, floor_db: float) -> bytes:
    """`lobe` is the width of a usual sidelobe in u."""
    axis = np.linspace(-1, 1, int(np.clip(2 * _SAMPLES_PER_LOBE / lobe, _FEWEST_SAMPLES, _MOST_SAMPLES)) | 1)
    levels = uv_levels(evaluation.pattern, evaluation.metrics.peak_field, axis, axis)

    scale = level_scale(floor_db)
    u, v = Axis("u = sin θ cos φ", -1, 1, 0.5), Axis("v = sin θ sin φ", -1, 1, 0.5)
    plot = Plot(HALF_WIDTH, area_width(HALF_WIDTH, color_bar=True), u, v, scale)
    plot.disk(scale.rgb(levels))
    turn = np.linspace(0, 2 * np.pi, 121)
    for radius in np.sin(np.radians(_RINGS_DEG)):
        plot.line(radius * np.cos(turn), radius * np.sin(turn), Pen("#ffffff80", 0.7))
    # Covers the samples' ragged edge at the horizon.
    plot.line(np.cos(turn), np.sin(turn), Pen("white", 4))
    plot.title(evaluation.label)
    return plot.svg()
