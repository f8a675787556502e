"""The patterns in one plane through broadside, over the goal's limits."""

import numpy as np

from arrayproof.core.wording import frequency
from arrayproof.patterns.metrics.cuts import cut_levels
from arrayproof.patterns.metrics.scope import goal_mask, null_paths
from arrayproof.patterns.metrics.search import cut
from arrayproof.patterns.sky import decibels
from arrayproof.report.figures.colors import BLUE, GRAY, GREEN, ORANGE, RED, Pen
from arrayproof.report.figures.curves import Curves
from arrayproof.report.figures.plot import Axis, Plot
from arrayproof.results.records import Kind
from arrayproof.results.result import Result

PENS: dict[Kind, Pen] = {
    "array_factor": Pen(GRAY, 1.2, "4 3"),
    "ideal": Pen(ORANGE, 1.5),
    "full_wave": Pen(BLUE, 2),
}
_BEFORE = Pen(ORANGE, 1.5, "6 3")
_REFERENCE = Pen(GREEN, 1.8, "2 3")
_LOWER, _HIGHER = Pen(ORANGE, 1.3), Pen(GRAY, 1.3, "4 3")
_ERROR = Pen(GRAY + "50", 8)
_LIMIT = Pen(RED, 1.5)
_SHADE = RED + "18"
_TOP_DB = 2.0
_NARROWEST_DEG = 1.0  # a null of no width must still show


def cut_figure(result: Result, index: int, floor_db: float, width: float) -> bytes:
    """Plane `index` of `result.cuts`."""
    curves = {
        each.label: (result.cuts.levels_db[each.kind][index], PENS[each.kind]) for each in result.evaluations
    }
    if result.against and np.isfinite(result.against.levels_db[index]).any():
        curves["Reference"] = result.against.levels_db[index], _REFERENCE
    return _over_limits(result, index, curves, floor_db, width)


def before_after_figure(result: Result, index: int, floor_db: float, width: float) -> bytes:
    """The full-wave patterns of a compensation, in plane `index` of `result.cuts`."""
    assert result.compensation is not None
    cuts, before = result.cuts, result.compensation.before.judged
    levels = cut_levels(before.pattern, before.metrics.peak_field, cuts.phi_deg[index], cuts.theta_deg)
    curves = {"Before": (levels, _BEFORE), "After": (cuts.levels_db["full_wave"][index], PENS["full_wave"])}
    return _over_limits(result, index, curves, floor_db, width)


def frequencies_figure(result: Result, index: int, floor_db: float, width: float) -> bytes:
    """The full-wave pattern at the design frequency, and at the outermost of the others."""
    cuts, design = result.cuts, result.design.frequency
    curves: dict[str, tuple[np.ndarray, Pen]] = {}
    for each in (result.other_frequencies[0], result.other_frequencies[-1]):
        levels = cut_levels(each.pattern, each.metrics.peak_field, cuts.phi_deg[index], cuts.theta_deg)
        curves[frequency(each.driven.frequency)] = levels, _LOWER if not curves else _HIGHER
    curves[frequency(design)] = cuts.levels_db["full_wave"][index], PENS["full_wave"]
    return _over_limits(result, index, curves, floor_db, width)


def _over_limits(result: Result, index: int, curves: Curves, floor_db: float, width: float) -> bytes:
    cuts = result.cuts
    plot = Plot(width, 300, Axis("θ (°)", -90, 90, 30), Axis("Level (dB)", floor_db, _TOP_DB, 10))
    limits = cut_limits(result, float(cuts.phi_deg[index]))
    for start, stop, level in limits:
        pad = max(_NARROWEST_DEG - (stop - start), 0) / 2
        if stop - start < 180:
            plot.box((start - pad, level), (stop + pad, _TOP_DB), Pen("none"), _SHADE)
        plot.line([start - pad, stop + pad], level, _LIMIT)
    error = result.full_wave.error if result.full_wave else None
    if error is not None:
        theta = cuts.theta_deg[::2]
        error_db = decibels(error(*np.radians(np.broadcast_arrays(theta, cuts.phi_deg[index]))) ** 2)
        plot.line(
            [-90, *theta, 90],
            [floor_db, *np.maximum(error_db, floor_db), floor_db],
            Pen("none"),
            _ERROR.color,
        )
    for name, (levels, pen) in curves.items():
        known = ~np.isnan(levels)
        plot.curve(name, cuts.theta_deg[known], levels[known], pen)
    pens = {name: pen for name, (_, pen) in curves.items()}
    plot.legend(pens | ({"Limit": _LIMIT} if limits else {}) | ({"Error": _ERROR} if error else {}))
    return plot.svg()


def cut_limits(result: Result, phi_deg: float) -> list[tuple[float, float, float]]:
    """From which theta to which each limit holds in the plane `phi_deg`, and its level."""
    design, goal = result.design, result.design.goal
    if goal is None:
        return []
    limits = []
    if goal.sidelobe_db is not None:
        # With no mask, the main lobe ends where each pattern has it, so the limit is drawn right across.
        mask = goal_mask(goal, result.array.positions, design.excitation.steer)
        paths = cut(phi_deg).outside(mask.contains) if mask else [cut(phi_deg)]
        limits += [(np.degrees(path.start), np.degrees(path.stop), goal.sidelobe_db) for path in paths]
    for null in goal.nulls:
        (path,) = null_paths(null, (phi_deg,))
        turn = 0 if null.phi is None else (null.phi - phi_deg) % 360
        if turn in (0, 180):
            start, stop = sorted(np.degrees([path.start, path.stop]) * (-1 if turn else 1))
            limits.append((start, stop, null.depth_db))
    return limits
