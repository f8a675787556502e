"""As `trials`, for masks and difference beams, and for the gain and the back lobe."""

import numpy as np

from arrayproof.core.blocks import blockwise
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.judge import pattern_limits
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.shaped_beam import difference_lobes
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.sky import decibels, to_angles

_DENSITY = 12  # a sidelobe's top is then within 0.07 dB of a sample


def shaped_levels(
    array: CharacterizedArray, nominal: Complexes, trials: Complexes, goal: Goal, steer: Steer, shift: Floats
) -> Floats:
    """(T, limits), as `judge` gives them. `shift` (2,) is how far a scan has moved the beam in u-v."""
    pattern = array.pattern(nominal)
    aperture = Aperture.of(pattern, array.positions, array.frequency)
    twins = difference_lobes(pattern, aperture, steer.uv, find_beam(pattern, aperture, steer.uv).peak_power)
    one_beam = goal.model_copy(update={"scan_deg": None})
    samples = SampledGoal.of(
        one_beam, steer, array.positions, aperture, _DENSITY, twins if len(twins) else None, shift
    )
    samples = samples.with_lobes_of(lambda _: pattern)
    response = array.response(*samples.angles).reshape(-1, len(nominal)).T.astype(np.complex64)

    def levels_db(some: Complexes) -> Floats:
        sizes = np.linalg.norm((some.astype(np.complex64) @ response).reshape(len(some), -1, 2), axis=-1)
        over = decibels((samples.levels(sizes) / samples.bound) ** 2)
        columns = []
        for index, limit in enumerate(pattern_limits(goal)):
            sign, rows = -1 if limit.lower else 1, samples.counted & (samples.limit == index)
            columns.append(limit.limit_db + sign * np.max(sign * over[:, rows], axis=1, initial=-200))
        return np.column_stack(columns)

    return blockwise(levels_db, trials / np.abs(nominal).max(), response.shape[1])


def board_levels(
    array: CharacterizedArray, nominal: Complexes, trials: Complexes, goal: Goal, steer: Steer
) -> Floats:
    """The realized gain and the front-to-back ratio, where the goal limits them, toward the nominal peak."""
    limited = [goal.min_gain_dbi is not None, goal.min_front_to_back_db is not None]
    if not any(limited):
        return np.empty((len(trials), 0))
    pattern = array.pattern(nominal)
    peak = find_beam(pattern, Aperture.of(pattern, array.positions, array.frequency), steer.uv).peak
    theta, phi = to_angles(peak)
    response = array.response(np.array([theta, np.pi - theta, np.pi - theta]), phi + np.array([0, 0, np.pi]))
    ahead, *behind = np.sum(np.abs(response @ trials.T) ** 2, axis=1)
    below = np.maximum([np.sum(np.abs(trials) ** 2, axis=1), np.max(behind, axis=0)], 1e-300)
    return decibels(ahead / below)[limited].T
