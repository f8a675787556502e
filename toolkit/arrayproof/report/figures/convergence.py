"""The best objective of a search, over its time."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.report.figures.colors import BLUE, Pen
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot

_DEEPEST_DB = 30  # of the plot; the first candidates can be far worse than any that matter


def convergence_figure(history: Floats) -> bytes:
    """`history` is (steps, 2): seconds, and the best so far in dB."""
    seconds, best = history.T
    bottom = float(np.floor(best.min() - 0.2))
    top = min(float(np.ceil(best.max() + 0.2)), bottom + _DEEPEST_DB)
    plot = Plot(
        HALF_WIDTH, 240, Axis("Time (s)", 0, max(seconds[-1], 1e-3)), Axis("Objective (dB)", bottom, top)
    )
    plot.line(np.repeat(seconds, 2)[1:], np.repeat(best, 2)[:-1], Pen(BLUE, 2))
    return plot.svg()
