"""The Pareto front of sidelobe level against the level in the null bands."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.design.spec import Goal
from arrayproof.patterns.goals.front import Front
from arrayproof.report.figures.colors import BLUE, GRAY, ORANGE, RED, Pen
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot

_FRONT, _LIMIT = Pen(BLUE, 1.6), Pen(RED, 1, "5 3")


def front_figure(front: Front, goal: Goal) -> bytes:
    sidelobes, bands = np.vstack([front.levels_db, front.given_db]).T
    depths = [null.depth_db for null in goal.nulls]
    limits = [] if goal.sidelobe_db is None else [goal.sidelobe_db]
    x = _axis("Highest sidelobe (dB)", np.append(sidelobes, limits))
    y = _axis("Highest level in the null bands (dB)", np.append(bands, depths))
    plot = Plot(HALF_WIDTH, 290, x, y)
    for depth in depths:
        plot.line([x.low, x.high], depth, _LIMIT)
    for limit in limits:
        plot.line(limit, [y.low, y.high], _LIMIT)
    plot.line(front.levels_db[:, 0], front.levels_db[:, 1], _FRONT)
    for point in front.levels_db:
        plot.dot(point, 3, BLUE)
    plot.dot(front.given_db, 5, GRAY)
    plot.dot(front.levels_db[front.picked], 6, ORANGE)
    plot.legend({"Front": _FRONT, "Picked": Pen(ORANGE, 6), "As given": Pen(GRAY, 6), "Goal": _LIMIT})
    return plot.svg()


def _axis(label: str, values: Floats) -> Axis:
    room = max(0.06 * float(np.ptp(values)), 0.2)
    return Axis(label, float(values.min()) - room, float(values.max()) + room)
