"""Which directions a goal speaks of: its cuts, its main-lobe mask and its nulls."""

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.limits import check_pattern_size
from arrayproof.design.spec import Goal, Null
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.metrics.main_lobe import Area, Cone, Contour, Fan, FirstMinima
from arrayproof.patterns.metrics.search import Path, cut, path_step
from arrayproof.patterns.models.ideal import ArrayFactor
from arrayproof.patterns.sky import degrees_to_uv, power_uv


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
    start, stop = np.clip([null.theta - null.width / 2, null.theta + null.width / 2], -90, 90)
    return [cut(phi, start, stop) for phi in (cuts if null.phi is None else (null.phi,))]


def uniform_lobe(positions: Floats, frequency: float, uv: Floats) -> FirstMinima:
    """The main lobe of the array factor with equal amplitudes, steered to `uv`."""
    pattern = ArrayFactor(positions, frequency).pattern(phase_ramp(positions, frequency, uv) / len(positions))
    return FirstMinima(pattern, Aperture.of(pattern, positions, frequency), uv)


def check_goal(goal: Goal | None, positions: Floats, frequency: float, steer: Steer) -> None:
    """Refuse a null in the main lobe: in the mask, or with none, in the uniform beam's top 10 dB.

    Before that, refuse a pattern or a goal that is too large to measure.
    """
    width, length = np.ptp(positions, axis=0) * frequency / LIGHT_SPEED
    cuts, nulls = len(goal_cuts(goal, positions, steer)), goal.nulls if goal else ()
    check_pattern_size((width, length), cuts, sum(cuts if null.phi is None else 1 for null in nulls))
    if goal is None or not nulls:
        return
    uniform = uniform_lobe(positions, frequency, steer.uv)
    if goal.scan_deg is None:
        _check_nulls(goal, positions, steer, uniform)
        return
    sines = np.sin(np.radians(goal.scan_deg))
    reach = min(uniform.aperture.lobe, np.radians(goal.main_lobe_deg or 180) / 2)
    # A line's lobe only moves along, so most of a wide scan is passed over at once.
    fan, center = None, np.zeros(2)
    if uniform.aperture.axis is not None:
        fan = uniform_lobe(positions, frequency, center).outline.widened(center, 2)
    paths = [path for null in nulls for path in null_paths(null, goal_cuts(goal, positions, steer))]
    step = path_step(uniform.aperture)
    for sine in np.linspace(sines[0], sines[1], min(int(np.ptp(sines) / (reach / 2)) + 2, 1000)):
        turned = steer.turned(round(float(np.degrees(np.arcsin(sine))), 6))
        if goal.main_lobe_deg is None:
            if fan is not None and not any(
                fan.contains(path.uv(path.samples(step)) - turned.uv).any() for path in paths
            ):
                continue
            uniform = uniform_lobe(positions, frequency, turned.uv)
        _check_nulls(goal, positions, turned, uniform)


def _check_nulls(goal: Goal, positions: Floats, steer: Steer, uniform: FirstMinima) -> None:
    mask = goal_mask(goal, positions, steer)
    cuts = goal_cuts(goal, positions, steer)
    for number, null in enumerate(goal.nulls, start=1):
        for path in null_paths(null, cuts):
            along = path.samples(path_step(uniform.aperture))
            if mask is not None:
                # A null may touch the mask's edge.
                inside = (mask.contains(path.uv(along - 1e-7)) & mask.contains(path.uv(along + 1e-7))).any()
                lobe = f"the main lobe ({goal.main_lobe_deg:g}° wide)"
                cure = "lower goal.main_lobe_deg"
            else:
                uv = path.uv(along)
                high = uv[power_uv(uniform.pattern, uv) > 0.1]
                inside = np.bool_(len(high) > 0 and len(positions) > 1 and uniform.contains(high).any())
                lobe, cure = "the main lobe", "use a larger array"
            if inside:
                cure = f"narrow goal.scan_deg, or {cure}" if goal.scan_deg else f"or {cure}"
                own_plane = ", give it a phi of its own" if null.phi is None and len(cuts) > 1 else ""
                raise InputError(
                    f"goal.nulls: null {number} ({place(null)}) lies inside {lobe} of the beam at theta "
                    f"{steer.theta:g}°, phi {steer.phi:g}°, in the cut phi = {path.phi_deg:g}°. "
                    f"Move or narrow the null{own_plane}, {cure}."
                )


def place(null: Null) -> str:
    """Where a null is, for people: 'at 37°, phi 90°, 2° wide'."""
    plane = "" if null.phi is None else f", phi {null.phi:g}°"
    width = f", {null.width:g}° wide" if null.width else ""
    return f"at {null.theta:g}°{plane}{width}"
