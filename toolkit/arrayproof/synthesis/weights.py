"""Optimal amplitudes or complex weights for a goal, on any array model. docs/synthesis.md gives the rules."""

from dataclasses import replace

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Floats
from arrayproof.design.progress import SILENT, Progress
from arrayproof.design.spec import Design, Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.judge import judge
from arrayproof.patterns.main_lobe import Cone
from arrayproof.patterns.metrics import measure
from arrayproof.patterns.models import ArrayFactor
from arrayproof.patterns.scope import check_goal, goal_cuts, goal_mask, null_paths, uniform_lobe
from arrayproof.patterns.sky import degrees_to_uv
from arrayproof.synthesis import notes
from arrayproof.synthesis.cone_program import Level
from arrayproof.synthesis.directions import Regions
from arrayproof.synthesis.exchange import TASK, TOLERANCE, Exchange, Optimum
from arrayproof.synthesis.parameters import Parameters, amplitudes, complex_weights
from arrayproof.synthesis.result import Synthesized

SIDELOBE_MARGIN_DB = 2.0
NULL_MARGIN_DB = 6.0
_WIDENING_MARGIN_DB = 1.0
_LOWEST_SIDELOBE_DB = -80.0
_DB_PER_WIDTH = 27.3  # how a Dolph-Chebyshev array's sidelobes fall, for each uniform width added
# What a relative change of the weights' norm is worth, against the same change of a level.
_GAIN_BREAKS_TIES = 0.02
_GAIN_COUNTS = 0.5


def find_weights(
    design: Design, array: Array, model: ArrayModel, progress: Progress = SILENT
) -> Synthesized:
    """New weights for `array`, whose elements are those of `model`. An unreachable goal is no error."""
    goal, steer = design.goal or Goal(), design.excitation.steer
    positions, frequency = model.positions, model.frequency
    check_goal(goal, positions, frequency, steer)
    aim = degrees_to_uv(steer.theta, steer.phi)
    parameters = _parameters(design, array, ArrayFactor(positions, frequency), aim)
    cuts, mask = goal_cuts(goal, positions, steer), goal_mask(goal, positions, steer)
    regions = Regions(
        aperture=Aperture.of(model.pattern(parameters.reference), positions, frequency),
        steer=aim,
        main_lobe=mask or uniform_lobe(positions, frequency, aim).outline,
        masked=mask is not None,
        cuts=None if goal.region == "visible" else cuts,
        nulls=tuple(null_paths(null, cuts) for null in goal.nulls),
    )
    exchange = Exchange(model, parameters, regions, progress)
    if goal.sidelobe_db is None:
        levels = [Level(_field(_LOWEST_SIDELOBE_DB)), *_held_nulls(goal, worth=0.01)]
        best = exchange.optimize(regions, levels, _GAIN_BREAKS_TIES)
    else:
        regions = _widen(exchange, regions, goal, goal.sidelobe_db)
        levels = [_held(goal.sidelobe_db, SIDELOBE_MARGIN_DB, 0.5), *_held_nulls(goal, worth=0.5)]
        best = exchange.optimize(regions, levels, _GAIN_COUNTS)
    best = best or _nearest_miss(exchange, regions, goal)

    weights = best.weights / np.abs(best.weights).max()
    weights[np.abs(weights) < 1e-7] = 0  # what an interior-point solver leaves of a zero
    pattern = model.pattern(weights)
    metrics = measure(pattern, positions, frequency, goal, steer)
    met = all(requirement.passed for requirement in judge(metrics, goal))
    said = [] if met else [notes.why_unmet(goal, metrics, _sidelobes_without_nulls(exchange, regions, goal))]
    said += notes.cautions(best, metrics, regions.stray_lobes(pattern))
    progress.advance(TASK, 1.0)
    return Synthesized(Array(array.positions, weights), "convex", best.solver, met, tuple(said))


def _parameters(design: Design, array: Array, factor: ArrayFactor, aim: Floats) -> Parameters:
    steering = factor.steering(aim)
    if design.synthesis is not None and design.synthesis.vary == "complex":
        return complex_weights(steering)
    if design.layout.kind != "table":
        return amplitudes(steering)
    # An element that the table leaves off has no phase: it joins the others' beam.
    joining = steering * np.exp(1j * np.angle(np.vdot(steering, array.weights)))
    phases = np.where(array.weights == 0, joining, np.exp(1j * np.angle(array.weights)))
    if abs(np.vdot(steering, phases)) < 0.5 * len(phases):
        steer = design.excitation.steer
        raise InputError(
            f"excitation.steer: the table's phases form no beam at theta {steer.theta:g}°, "
            f"phi {steer.phi:g}°, and amplitudes cannot move it. "
            'Set steer to the beam\'s direction, or use vary = "complex".'
        )
    return amplitudes(phases)


def _field(level_db: float) -> float:
    return float(10 ** (level_db / 20))


def _held(limit_db: float, margin_db: float, worth: float) -> Level:
    # The exchange stops within TOLERANCE of a bound, which must still be inside the limit.
    return Level(_field(limit_db - margin_db), _field(limit_db) / TOLERANCE**1.5, worth)


def _held_nulls(goal: Goal, worth: float) -> list[Level]:
    return [_held(null.depth_db, NULL_MARGIN_DB, worth / len(goal.nulls)) for null in goal.nulls]


def _widen(exchange: Exchange, regions: Regions, goal: Goal, limit_db: float) -> Regions:
    """With no mask, widen the uniform array's main lobe until the sidelobe limit has some margin."""
    uniform = regions.main_lobe
    if regions.masked or isinstance(uniform, Cone):
        return regions
    target = limit_db - _WIDENING_MARGIN_DB
    levels = [Level(_field(target - 1)), *_held_nulls(goal, worth=0.2)]
    factor, step, last_db = 1.0, 0.0, np.inf
    for _ in range(10):
        trial = replace(regions, main_lobe=uniform.widened(regions.steer, factor))
        found = exchange.optimize(trial, levels, _GAIN_COUNTS)
        if found is None:
            break
        level_db = 20 * np.log10(max(found.sidelobe, 1e-10))
        if level_db > last_db - 0.05:  # something else holds the sidelobes up, such as a grating lobe
            break
        regions = trial
        if level_db <= target + 0.25:
            break
        slope = (
            float(np.clip((last_db - level_db) / step, _DB_PER_WIDTH / 4, _DB_PER_WIDTH))
            if step
            else _DB_PER_WIDTH
        )
        step, last_db = min((level_db - target) / slope, 0.75), level_db
        factor += step
    return regions


def _nearest_miss(exchange: Exchange, regions: Regions, goal: Goal) -> Optimum:
    """Keep the nulls if they can be kept, else the sidelobe limit, and bring the rest as near as it goes."""
    limit_db = goal.sidelobe_db
    lowest = Level(_field(_LOWEST_SIDELOBE_DB if limit_db is None else limit_db - 0.05))
    deepest = [Level(_field(null.depth_db - 0.05), worth=1 / len(goal.nulls)) for null in goal.nulls]
    attempts = [[lowest, *deepest]]
    if goal.nulls and limit_db is not None:
        held = _held(limit_db, SIDELOBE_MARGIN_DB, 0.01)
        attempts = [[lowest, *_held_nulls(goal, worth=0.01)], [held, *deepest], *attempts]
    for levels in attempts:
        if found := exchange.optimize(regions, levels, _GAIN_BREAKS_TIES):
            return found
    raise InputError(
        "excitation.steer: these elements cannot put the beam's peak in this direction. "
        'Steer nearer to broadside, add elements, or use vary = "amplitude".'
    )


def _sidelobes_without_nulls(exchange: Exchange, regions: Regions, goal: Goal) -> float | None:
    if not goal.nulls or goal.sidelobe_db is None:
        return None
    levels = [Level(_field(goal.sidelobe_db - 0.05))]
    found = exchange.optimize(replace(regions, nulls=()), levels, _GAIN_BREAKS_TIES)
    return None if found is None else float(20 * np.log10(max(found.sidelobe, 1e-10)))
