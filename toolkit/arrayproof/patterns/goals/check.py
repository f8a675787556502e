"""Refuse a goal that no weights can meet, or that is too large to measure, before any work is done."""

from itertools import product

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal, Mask
from arrayproof.design.limits import check_pattern_size
from arrayproof.patterns.goals.judge import null_label
from arrayproof.patterns.metrics.main_lobe import FirstMinima
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths, plane_sense, uniform_lobe
from arrayproof.patterns.metrics.search import path_step
from arrayproof.patterns.sky import power_uv


def check_goal(
    goal: Goal | None, positions: Floats, frequency: float, steer: Steer, final: Complexes | None = None
) -> None:
    """Refuse limits that contradict each other, and a null in the main lobe of a pencil beam.

    That lobe is `main_lobe_deg`, or the uniform beam's top 10 dB. `final` are weights that will not vary.
    Before that, refuse a pattern or a goal that is too large to measure.
    """
    width, length = np.ptp(positions, axis=0) * frequency / LIGHT_SPEED
    cuts, nulls = len(goal_cuts(goal, positions, steer)), goal.nulls if goal else ()
    check_pattern_size((width, length), cuts, sum(cuts if null.phi is None else 1 for null in nulls))
    if goal is not None and goal.floors:
        _check_floors(goal, goal_cuts(goal, positions, steer))
    if goal is None or not nulls or goal.floors:
        return
    if final is not None and not forms_pencil_beam(final, positions, frequency, steer):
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


def forms_pencil_beam(weights: Complexes, positions: Floats, frequency: float, steer: Steer) -> bool:
    """Whether the weights add nearly in phase in the steering direction."""
    return bool(
        abs(np.vdot(phase_ramp(positions, frequency, steer.uv), weights)) >= 0.5 * np.abs(weights).sum()
    )


def _check_floors(goal: Goal, cuts: tuple[float, ...]) -> None:
    ceilings = [each for each in goal.mask_limits if not each.lower]
    names = [each.name for each in ceilings] + [f"Null {null_label(null)}" for null in goal.nulls]
    for null in goal.nulls:
        low, high = np.clip([null.theta - null.width / 2, null.theta + null.width / 2], -90, 90).tolist()
        ceilings += Mask(theta=(low, high), phi=null.phi, max_db=null.depth_db).limits
    for floor, (name, ceiling) in product(goal.floors, zip(names, ceilings, strict=True)):
        planes = [cuts if each.mask.phi is None else [each.mask.phi] for each in (floor, ceiling)]
        for sense in {plane_sense(*pair) for pair in product(*planes)} - {0}:
            starts, stops = zip(floor.mask.theta, sorted(sense * np.array(ceiling.mask.theta)), strict=True)
            theta = np.linspace(max(starts), min(stops), 181 * (max(starts) <= min(stops)))
            if (crossed := floor.curve_db(theta) > ceiling.curve_db(sense * theta)).any():
                raise InputError(
                    f'goal.masks: "{floor.name}" lies above "{name}" at theta {theta[crossed][0]:.4g}°, so '
                    "no pattern meets both. Leave some degrees between them, for the beam to fall in."
                )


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
                    f"goal.nulls: null {number} ({null_label(null)}) lies inside {lobe} of the beam at theta "
                    f"{steer.theta:g}°, phi {steer.phi:g}°, in the cut phi = {path.phi_deg:g}°. "
                    f"Move or narrow the null{own_plane}, {cure}."
                )
