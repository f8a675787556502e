"""The probability that weights still meet their goal on imperfect hardware, by seeded trials."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayproof.core.blocks import blocks
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.design.tolerance_spec import Tolerance
from arrayproof.patterns.goals.judge import board_limits, pattern_limits
from arrayproof.patterns.goals.shaped_trials import board_levels, shaped_levels
from arrayproof.patterns.goals.trials import trial_levels
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.scan import resteered, worst_steering
from arrayproof.patterns.network.active_match import total_reflection, worst_scattering
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.sky import decibels

_Z_95 = 1.959964
_BATCH_WEIGHTS = 2**21


@dataclass(frozen=True)
class Yield:
    """The share of built arrays that meet the goal."""

    probability: float  # that every requirement is met
    interval: tuple[float, float]  # 95 %
    level_90_db: tuple[float, ...]  # of each requirement: what nine trials in ten stay within


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    """The 95 % score interval of Wilson. SciPy has it, but `scipy.stats` is slow to import."""
    middle = successes + _Z_95**2 / 2
    half = _Z_95 * float(np.sqrt(successes * (trials - successes) / trials + _Z_95**2 / 4))
    return max((middle - half) / (trials + _Z_95**2), 0), min((middle + half) / (trials + _Z_95**2), 1)


def disturbed(weights: Complexes, tolerance: Tolerance) -> dict[str, Complexes]:
    """Weights as hardware gives them, (trials, ports): under each cause that is not 0, then under "all"."""
    random, shape = np.random.default_rng(tolerance.seed), (tolerance.trials, len(weights))
    gain_db, phase = random.standard_normal((2, *shape))
    # The beam does not mind a common phase or gain, so where the steps fall is a matter of chance.
    gain_offset, phase_offset = random.random((2, tolerance.trials, 1))
    level_db = 20 * np.log10(np.where(weights == 0, 1, np.abs(weights)))
    phase_step = 2 * np.pi / 2**tolerance.phase_bits if tolerance.phase_bits else 0
    rounding_db = _rounding(level_db, tolerance.attenuator_step_db, gain_offset)
    rounding = 10 ** (rounding_db / 20) * np.exp(1j * _rounding(np.angle(weights), phase_step, phase_offset))
    causes = {
        "amplitude": (tolerance.amplitude_db, 10 ** (tolerance.amplitude_db * gain_db / 20)),
        "phase": (tolerance.phase_deg, np.exp(1j * np.radians(tolerance.phase_deg) * phase)),
        "quantization": (phase_step or tolerance.attenuator_step_db, rounding),
        "failures": (tolerance.failure_rate, random.random(shape) >= tolerance.failure_rate),
    }
    factors = {name: factor for name, (size, factor) in causes.items() if size}
    factors["all"] = np.prod([np.ones(shape), *factors.values()], axis=0)
    return {name: weights * factor for name, factor in factors.items()}


def _rounding(values: Floats, step: float, offset: Floats) -> Floats:
    """What rounding adds to the values, on steps that are shifted by the fraction `offset`."""
    steps = values / (step or np.inf) + offset
    return step * (np.round(steps) - steps)


def _batches(tolerance: Tolerance, ports: int) -> Iterator[Tolerance]:
    """The trials in batches that fit in memory. The first has the design's seed, and the others their own."""
    for number, block in enumerate(blocks(tolerance.trials, ports, _BATCH_WEIGHTS)):
        trials = min(block.stop, tolerance.trials) - block.start
        yield tolerance.model_copy(update={"trials": trials, "seed": tolerance.seed + (number << 63)})


def yields(
    array: CharacterizedArray, weights: Complexes, goal: Goal, steer: Steer, tolerance: Tolerance
) -> dict[str, Yield]:
    """By cause, as in `disturbed`. A scan is tried at its ends, and where the exact weights are worst."""
    nominal_metrics = measure(array.pattern(weights), array.positions, array.frequency, None, steer)
    shaped = bool(goal.masks or nominal_metrics.difference)
    angles = {steer.theta, *(goal.scan_deg or ())}
    if goal.scan_deg is not None and not shaped:
        worst = worst_steering(array, weights, goal, steer)
        angles = {*goal.scan_deg, worst.sidelobe_deg, *worst.nulls_deg}
    requirements = pattern_limits(goal) + board_limits(goal)
    # With a floor's sign turned, every limit is a ceiling.
    signs = np.array([-1 if each.lower else 1 for each in requirements])
    limits = signs * [each.limit_db for each in requirements]
    scattering = None
    if goal.max_reflection_db is not None:
        scattering = worst_scattering(array, weights, steer, goal.scan_deg)
    batches = []
    for batch in _batches(tolerance, len(weights)):
        causes, by_beam = disturbed(weights, batch), []
        own = np.concatenate(list(causes.values()))
        for theta in angles:
            nominal, beam = resteered(array, weights, steer, theta), steer.turned(theta)
            trials = np.concatenate(list(disturbed(nominal, batch).values()))
            columns = [board_levels(array, nominal, trials, goal, beam)]
            if pattern_limits(goal) and shaped:
                columns.insert(0, shaped_levels(array, nominal, trials, goal, beam, beam.uv - steer.uv))
            elif pattern_limits(goal):
                columns.insert(0, trial_levels(array, nominal, trials, goal, beam))
            if scattering is not None:
                columns.append(decibels(total_reflection(scattering, own) ** 2))
            by_beam.append(signs * np.column_stack(columns))
        batches.append(np.max(by_beam, axis=0).reshape(len(causes), batch.trials, -1))
    by_cause = {}
    for name, levels in zip(causes, np.hstack(batches), strict=True):
        met = int((levels <= limits).all(axis=1).sum())
        level_90_db = tuple((signs * np.quantile(levels, 0.9, axis=0)).tolist())
        by_cause[name] = Yield(met / len(levels), wilson_interval(met, len(levels)), level_90_db)
    return by_cause


@dataclass(frozen=True, eq=False)
class ToleranceStudy:
    """The arguments of `yields`. Its trials take seconds, so they run only when someone asks for them."""

    array: CharacterizedArray
    weights: Complexes
    goal: Goal
    steer: Steer
    tolerance: Tolerance

    @cached_property
    def by_cause(self) -> dict[str, Yield]:
        """Under each cause of error that is not zero, then under "all"."""
        return yields(self.array, self.weights, self.goal, self.steer, self.tolerance)
