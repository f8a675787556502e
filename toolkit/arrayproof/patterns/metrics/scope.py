"""Which directions a goal speaks of: its cuts, its main-lobe mask and its nulls."""

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.numeric import Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal, Null
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.metrics.main_lobe import Area, Cone, Contour, Fan, FirstMinima
from arrayproof.patterns.metrics.search import Path, cut
from arrayproof.patterns.models.ideal import ArrayFactor
from arrayproof.patterns.sky import degrees_to_uv


def goal_cuts(goal: Goal | None, positions: Floats, steer: Steer) -> tuple[float, ...]:
    """The phi of each cut, in degrees: the goal's own, or those that show this array's beam."""
    if goal is None:
        return (0.0, 90.0)
    if goal.cuts is not None:
        return goal.cuts
    axis = line_axis(positions)
    if axis is not None and np.abs(axis).min() < 1e-3:
        return (0.0,) if abs(axis[0]) > 0.5 else (90.0,)
    if np.abs(degrees_to_uv(90 if goal.scan_deg else steer.theta, steer.phi)).min() > 1e-9:
        return (0.0, 90.0, steer.phi)
    return (0.0, 90.0)


def goal_mask(goal: Goal | None, positions: Floats, steer: Steer) -> Area | None:
    """`main_lobe_deg` as an area: a cone around the steering direction, or for a line, a fan.

    With a scan range, it is the area at broadside, moved to the steering direction in the u-v plane.
    """
    if goal is None or goal.main_lobe_deg is None:
        return None
    center, half = steer.uv, float(np.radians(goal.main_lobe_deg) / 2)
    axis = line_axis(positions)
    if goal.scan_deg is not None:
        reach = float(np.sin(half))
        if axis is None:
            return Contour.circle(center, reach)
        return Fan(axis, float(center @ axis) - reach, float(center @ axis) + reach)
    if axis is None:
        return Cone(center, half)
    angles = fan_angle(center, axis) + np.array([-half, half])
    low, high = np.where(np.abs(angles) < np.pi / 2, np.sin(angles), 2 * np.sign(angles))
    return Fan(axis, low, high)


def fan_angle(uv: Floats, axis: Floats) -> float:
    """The angle from a line's broadside plane, in radians."""
    return float(np.arcsin(np.clip(uv @ axis, -1, 1)))


def null_paths(null: Null, cuts: tuple[float, ...]) -> list[Path]:
    """The null's band of theta in its own plane, or with no phi, in each of the `cuts`."""
    start, stop = np.clip([null.theta - null.width / 2, null.theta + null.width / 2], -90, 90)
    return [cut(phi, start, stop) for phi in (cuts if null.phi is None else (null.phi,))]


def plane_sense(phi_deg: float, other_deg: float) -> int:
    """1 for the same plane, -1 for that plane with theta reversed, and 0 for another."""
    return {0.0: 1, 180.0: -1}.get(round(phi_deg - other_deg, 6) % 360, 0)


def uniform_lobe(positions: Floats, frequency: float, uv: Floats) -> FirstMinima:
    """The main lobe of the array factor with equal amplitudes, steered to `uv` (2,)."""
    pattern = ArrayFactor(positions, frequency).pattern(phase_ramp(positions, frequency, uv) / len(positions))
    return FirstMinima(pattern, Aperture.of(pattern, positions, frequency), uv)
