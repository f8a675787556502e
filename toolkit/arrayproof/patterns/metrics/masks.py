"""The levels of a pattern under a goal's masks."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.design.goal_spec import Goal, Mask, MaskLimit
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.search import path_step, zoom
from arrayproof.patterns.records import Direction, MaskLevel
from arrayproof.patterns.sky import decibels, power_uv, to_direction, to_uv

NO_SHIFT = np.zeros(2)
_REFINED = 12  # of the samples' local extremes, the worst so many


@dataclass(frozen=True, eq=False)
class MaskRegion:
    """The directions of one limit. With no `planes` (radians), it holds all the way round."""

    limit: MaskLimit
    planes: Floats | None
    shift: Floats  # (2,), in u-v: a mask moves with a scanned beam

    def angles(self, step: float) -> tuple[Floats, Floats]:
        """Theta (T,) and phi (P,) of samples that are at most `step` apart, with the mask's ends."""
        start, stop = np.radians(self.limit.mask.theta)
        theta = np.linspace(start, stop, int(np.ceil((stop - start) / step)) + 1)
        if self.planes is not None:
            return theta, self.planes
        count = 4 * int(np.ceil(np.pi / 2 * np.abs(np.sin(theta)).max() / step) + 1)
        return theta, np.arange(count) * 2 * np.pi / count

    def uv(self, theta: Floats, phi: Floats) -> Floats:
        return to_uv(theta, phi) + self.shift

    def samples(self, step: float) -> tuple[Floats, Floats]:
        """Visible points (K, 2), and the mask's theta at each, in degrees."""
        theta, phi = self.angles(step)
        uv = self.uv(theta[:, None], phi)
        seen = np.linalg.norm(uv, axis=-1) <= 1 + 1e-9
        return uv[seen], np.broadcast_to(np.degrees(theta)[:, None], seen.shape)[seen]

    def extreme(self, pattern: Pattern, aperture: Aperture, peak_power: float, *, lowest: bool) -> MaskLevel:
        """The lowest or the highest level, less the limit's slope."""
        sign, limit = -1 if lowest else 1, self.limit

        def score(theta: Floats, phi: Floats) -> Floats:
            uv = self.uv(theta, phi)
            level = decibels(power_uv(pattern, uv) / peak_power)
            # No level is above the peak's, whatever rounding or an error adds.
            level = np.minimum(level, 0) + limit.limit_db - limit.curve_db(np.degrees(theta))
            return np.where(np.linalg.norm(uv, axis=-1) <= 1 + 1e-9, sign * level, -999.0)

        step = path_step(aperture) if self.planes is not None else aperture.lobe / 6
        thetas, phis = self.angles(step)
        sampled = score(thetas[:, None], phis)
        around = np.pad(sampled, [(1, 1), (0, 0)], constant_values=-np.inf)
        is_top = (sampled >= around[:-2]) & (sampled >= around[2:])
        if self.planes is None:
            is_top &= (sampled >= np.roll(sampled, 1, axis=1)) & (sampled >= np.roll(sampled, -1, axis=1))
        rows, columns = np.nonzero(is_top)
        worst = np.argsort(-sampled[rows, columns], kind="stable")[:_REFINED]
        theta, phi = thetas[rows[worst]], phis[columns[worst]]
        if self.planes is None:
            phi = zoom(lambda at: score(theta[:, None], at), phi - phis[1], phi + phis[1])
        bracket = np.clip([theta - step, theta + step], thetas[0], thetas[-1])
        theta = zoom(lambda at: score(at, phi[:, None]), *bracket)
        scores = score(theta, phi)
        at = np.argmax(scores)
        direction = Direction(*np.degrees([theta[at], phi[at]]).round(6).tolist())
        if self.shift.any():
            direction = to_direction(self.uv(theta[at], phi[at]))
        return MaskLevel(float(np.clip(sign * scores[at], -200, 200)), direction)


def mask_regions(
    goal: Goal | None, cuts: tuple[float, ...], aperture: Aperture, shift: Floats = NO_SHIFT
) -> list[MaskRegion]:
    """A mask with no phi holds in each of `cuts`; in the visible region of a plane, all the way round."""
    if goal is None:
        return []
    usual = None if goal.region == "visible" and aperture.axis is None else np.radians(cuts)
    return [
        MaskRegion(each, usual if each.mask.phi is None else np.radians([each.mask.phi]), shift)
        for each in goal.mask_limits
    ]


def floor_ceiling_db(mask: Mask, theta_deg: Floats) -> tuple[Floats | float, Floats | float]:
    """NaN for no floor, and the peak's level for no ceiling."""
    curves = {each.lower: each.curve_db(theta_deg) for each in mask.limits}
    return curves.get(True, np.nan), curves.get(False, 0.0)


def mask_levels(
    regions: list[MaskRegion], pattern: Pattern, aperture: Aperture, peak_power: float
) -> tuple[MaskLevel, ...]:
    """The worst under each limit."""
    return tuple(each.extreme(pattern, aperture, peak_power, lowest=each.limit.lower) for each in regions)


def ripple_db(
    regions: list[MaskRegion], pattern: Pattern, aperture: Aperture, peak_power: float
) -> float | None:
    """The largest, from top to bottom, over any floor."""
    spans = [
        [each.extreme(pattern, aperture, peak_power, lowest=side).level_db for side in (False, True)]
        for each in regions
        if each.limit.lower
    ]
    return max((top - bottom for top, bottom in spans), default=None)
