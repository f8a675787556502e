"""Active reflection over frequency."""

import numpy as np

from arrayproof.core.numeric import MATCHED_DB
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.sky import decibels
from arrayproof.report.figures.colors import BLUE, GRAY, INK, RED, Pen
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot

_PORT, _TOTAL, _MATCHED, _DESIGN = Pen(GRAY, 0.8), Pen(BLUE, 2.4), Pen(RED, 1, "5 3"), Pen(INK, 1, "2 3")


def reflection_figure(driven: DrivenArray) -> bytes:
    band = driven.band / 1e9
    ports = decibels(np.abs(driven.active_reflection.T) ** 2)
    total = decibels(driven.total_reflection**2)
    bottom = float(np.clip(5 * np.floor(total.min() / 5) - 5, -50, -20))
    # Coupling can return more to a weakly driven port than it sends.
    top = float(np.clip(np.ceil(np.nanmax(ports)), 0, 10))
    x, y = Axis("Frequency (GHz)", band[0], band[-1]), Axis("Active reflection (dB)", bottom, top)
    plot = Plot(HALF_WIDTH, 290, x, y)
    for port in ports[np.isfinite(ports).all(axis=1)]:
        plot.line(band, port, _PORT)
    plot.line(band, total, _TOTAL)
    plot.line(band[[0, -1]], MATCHED_DB, _MATCHED)
    plot.line(driven.frequency / 1e9, [bottom, top], _DESIGN)
    plot.legend({"Each port": _PORT, "Total": _TOTAL, f"−{-MATCHED_DB:g} dB": _MATCHED, "Design": _DESIGN})
    return plot.svg()
