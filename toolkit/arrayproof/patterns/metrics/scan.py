"""Metrics of weights on an array model, over the goal's scan range.

The weights are those for `steer`. An ideal phase ramp moves their beam to any other signed theta in
the plane of the steering's phi.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.common_lobe import CommonLobe
from arrayproof.patterns.metrics.main_lobe import FirstMinima
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths
from arrayproof.patterns.metrics.search import Path, climb, path_maxima
from arrayproof.patterns.metrics.sidelobes import find_sidelobes
from arrayproof.patterns.records import Metrics
from arrayproof.patterns.sky import FLOOR_DB, decibels, degrees_to_uv, power_uv, visible

_LEVEL_DB = 1e-3  # a top that stands out by less hides nothing between its samples


@dataclass(frozen=True)
class WorstSteering:
    """The beam's theta, in degrees, at which each figure is worst."""

    sidelobe_deg: float
    nulls_deg: tuple[float, ...]


def measure_array(
    model: ArrayModel,
    weights: Complexes,
    goal: Goal | None,
    steer: Steer,
    reference: ArrayModel | None = None,
) -> Metrics:
    """The metrics at `steer`. With a scan range, the sidelobe level and null depths are its worst.

    `reference` is another model of the array, whose main lobe this one is to share.
    """

    def measured(drive: Complexes, aim: Steer) -> Metrics:
        other = reference.pattern(drive) if reference else None
        where = model.positions, model.frequency, goal, aim
        return measure(model.pattern(drive), *where, other, aim.uv - steer.uv, averaged=aim is steer)

    metrics = measured(weights, steer)
    if goal is None or goal.scan_deg is None:
        return metrics
    if goal.masks or metrics.difference:
        aperture = Aperture.of(model.pattern(weights), model.positions, model.frequency)
        thetas = scan_angles(goal.scan_deg, aperture.lobe / (6 if goal.nulls else 2))
        scanned = [measured(resteered(model, weights, steer, each), steer.turned(each)) for each in thetas]
        return _worst_of(metrics, scanned, goal)
    worst = worst_steering(model, weights, goal, steer, reference)
    at = {steer.theta: metrics}
    for theta in {worst.sidelobe_deg, *worst.nulls_deg} - {steer.theta}:
        at[theta] = measured(resteered(model, weights, steer, theta), steer.turned(theta))
    highest = at[worst.sidelobe_deg]
    return replace(
        metrics,
        sidelobe_db=highest.sidelobe_db,
        sidelobe_direction=highest.sidelobe_direction,
        nulls=tuple(at[theta].nulls[index] for index, theta in enumerate(worst.nulls_deg)),
        grating_lobes=highest.grating_lobes or metrics.grating_lobes,
    )


def _worst_of(metrics: Metrics, scanned: list[Metrics], goal: Goal) -> Metrics:
    """`metrics`, with each limited figure at its worst among `scanned`."""
    highest = max(scanned, key=lambda each: FLOOR_DB if each.sidelobe_db is None else each.sidelobe_db)
    nulls, masks = (zip(*(getattr(each, key) for each in scanned), strict=True) for key in ("nulls", "masks"))
    return replace(
        metrics,
        sidelobe_db=highest.sidelobe_db,
        sidelobe_direction=highest.sidelobe_direction,
        nulls=tuple(max(each, key=lambda null: null.depth_db) for each in nulls),
        masks=tuple(
            (min if limit.lower else max)(levels, key=lambda each: each.level_db)
            for limit, levels in zip(goal.mask_limits, masks, strict=True)
        ),
        ripple_db=max((each.ripple_db for each in scanned if each.ripple_db is not None), default=None),
        grating_lobes=highest.grating_lobes or metrics.grating_lobes,
    )


def scan_angles(scan_deg: tuple[float, ...], step: float) -> list[float]:
    """Thetas in degrees from end to end of the range, at most `step` apart in their sines."""
    low, high = np.sin(np.radians(scan_deg))
    thetas = np.degrees(np.arcsin(np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)))
    thetas[[0, -1]] = scan_deg
    return list(thetas.tolist())


def resteered(model: ArrayModel, weights: Complexes, steer: Steer, theta_deg: float) -> Complexes:
    """Weights for `steer`, with their beam moved to `theta_deg`."""
    return weights * phase_ramp(model.positions, model.frequency, steer.turned(theta_deg).uv - steer.uv)


def worst_steering(
    model: ArrayModel, weights: Complexes, goal: Goal, steer: Steer, reference: ArrayModel | None = None
) -> WorstSteering:
    """Over the continuous scan range: each figure is sampled finer than a lobe, then climbed to its top."""
    if goal.scan_deg is None:
        return WorstSteering(steer.theta, (steer.theta,) * len(goal.nulls))
    positions, aim = model.positions, steer.uv
    pattern = model.pattern(weights)
    aperture = Aperture.of(pattern, positions, model.frequency)
    squint = find_beam(pattern, aperture, aim).lobe.beam - aim
    cuts = goal_cuts(goal, positions, steer)
    peaks_db: dict[float, float] = {}

    def scanned(theta: float) -> Pattern:
        return model.pattern(resteered(model, weights, steer, theta))

    def sidelobe_db(theta: float) -> float:
        pattern = scanned(theta)
        beam = climb(pattern, visible(degrees_to_uv(theta, steer.phi) + squint)[None], aperture.lobes / 8)[0]
        lobe = goal_mask(goal, positions, steer.turned(theta)) or FirstMinima(pattern, aperture, beam)
        region = None if goal.region == "visible" else cuts
        lobes = find_sidelobes(pattern, aperture, lobe, region)
        if reference is not None and isinstance(lobe, FirstMinima):
            other = reference.pattern(resteered(model, weights, steer, theta))
            top = climb(other, beam[None], aperture.lobes / 8)[0]
            lobes = CommonLobe(lobe, FirstMinima(other, aperture, top)).corrected(lobes, region)
        highest = lobes.power.max(initial=0)
        peaks_db[theta] = float(decibels(np.maximum(highest, power_uv(pattern, beam))))
        return float(decibels(highest)) - peaks_db[theta]

    sidelobe = _worst(sidelobe_db, goal.scan_deg, aperture.lobe / 3)
    known = np.array(sorted(peaks_db.items())).T

    def worst_of_null(paths: list[Path]) -> float:
        def depth_db(theta: float) -> float:
            level = decibels(path_maxima(scanned(theta), aperture, paths).power.max())
            return float(level - np.interp(theta, *known))

        return _worst(depth_db, scan, aperture.lobe / 6)

    scan = goal.scan_deg
    return WorstSteering(sidelobe, tuple(worst_of_null(null_paths(null, cuts)) for null in goal.nulls))


def _worst(level_db: Callable[[float], float], scan_deg: tuple[float, ...], step: float) -> float:
    """The theta at which the level is highest. `step` is in sin(theta)."""
    from scipy.optimize import minimize_scalar

    thetas: Floats = np.array(scan_angles(scan_deg, step))
    levels = np.array([level_db(float(theta)) for theta in thetas])
    best = (levels.max(), thetas[levels.argmax()])
    around = np.pad(levels, 1, mode="reflect") if len(levels) > 1 else np.repeat(levels, 3)
    rise = levels - np.minimum(around[:-2], around[2:])
    tops = np.flatnonzero((levels >= np.maximum(around[:-2], around[2:])) & (rise > _LEVEL_DB))
    for top in tops[np.argsort(-levels[tops])]:
        # A smooth top exceeds its sample by less than that sample exceeds its lower neighbor.
        if levels[top] + rise[top] > best[0]:
            bounds = thetas[max(top - 1, 0)], thetas[min(top + 1, len(thetas) - 1)]
            options = {"xatol": 5e-3 * (bounds[1] - bounds[0])}
            refined = minimize_scalar(lambda theta: -level_db(theta), bounds=bounds, options=options)
            best = max(best, (-refined.fun, refined.x))
    return float(best[1])
