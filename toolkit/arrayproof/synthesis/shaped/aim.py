"""What a search minimizes. One number, the excess, moves every limit of the goal together.

At an excess of 0 the limits are as given. At -1 each is tighter by its margin: a field of 3 % of the peak,
which covers most simulations' error, or less where the limit leaves less room. Above 0 the ceilings give way,
and the floors hold, so that a goal out of reach still gives a beam of the right shape.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from arrayproof.core.numeric import Bools, Complexes, Floats
from arrayproof.patterns.goals.sampled import BEAM, SIDELOBE, SampledGoal

Seek = Literal["margin", "gain", "likeness", "sidelobes"]
MARGIN = 0.03
HIGHEST_EXCESS = 16.0
_JUST_INSIDE = -0.06  # the excess that covers what lies between the samples
_FIXED_EXCESS = -0.6  # of the limits that a search for the lowest sidelobes does not move
_KNEE, _MISS_COST = 12.0, 5.0
_LOWEST_EXCESS = {"margin": -1.0, "gain": _JUST_INSIDE, "likeness": -0.1, "sidelobes": -HIGHEST_EXCESS}
_GAIN_COST = {"margin": 0.5, "gain": 2.0, "likeness": 1.0, "sidelobes": 0.3}
_NOTICED_ERROR = 0.015  # a change of the weights by a share is worth this times that share in the pattern


@dataclass(frozen=True, eq=False)
class Likeness:
    """A pattern to come close to, and the weights that are its own on ideal elements."""

    rows: Bools  # (R,): where it is compared
    levels: Floats  # in those rows, over their highest
    weights: Complexes

    def cost(self, levels: Floats, weights: Complexes) -> tuple[float, Floats, Complexes]:
        """The logarithm of the misfit, and its slopes by `levels` (R,) and by `weights`."""
        # A high power stands for the largest difference, which is what is reported.
        errors = levels[self.rows] - self.levels
        mean = np.mean(errors**6) + 1e-60
        change, by_weights = change_between(weights, self.weights)
        total = np.cbrt(mean) + _NOTICED_ERROR**2 * change + 1e-8
        by_level = np.zeros(len(levels))
        by_level[self.rows] = np.cbrt(mean) / mean * errors**5 / (len(errors) * total)
        return float(np.log(total) / 2), by_level, _NOTICED_ERROR**2 / (2 * total) * by_weights


def change_between(weights: Complexes, other: Complexes) -> tuple[float, Complexes]:
    """The squared sine of the angle between them. It changes by Re(slope @ change of `weights`)."""
    unit, power = other / np.linalg.norm(other), np.vdot(weights, weights).real + 1e-60
    overlap = np.vdot(unit, weights)
    share = abs(overlap) ** 2 / power
    return float(1 - share), -2 / power * (overlap * unit - share * weights).conj()


@dataclass(frozen=True, eq=False)
class Aim:
    """The goal's limits, and what to `seek` within them."""

    samples: SampledGoal
    seek: Seek
    likeness: Likeness | None = None
    floors_hold: bool = True

    @property
    def lowest_excess(self) -> float:
        return _LOWEST_EXCESS[self.seek]

    @property
    def gain_cost(self) -> float:
        """Of the logarithm of the weights' norm over the beam's field."""
        return _GAIN_COST[self.seek]

    @cached_property
    def _wanted(self) -> Bools:
        return (self.samples.limit != SIDELOBE) | (self.seek == "sidelobes")

    @cached_property
    def counted(self) -> Bools:
        return self.samples.counted & self._wanted

    @cached_property
    def shaping(self) -> Bools:
        """The rows of the masks that have a floor."""
        return np.isfinite(self.samples.band)

    @cached_property
    def follows(self) -> Bools:
        """The rows whose limit the excess moves."""
        return self.samples.is_sidelobe if self.seek == "sidelobes" else self.samples.limit != BEAM

    @cached_property
    def margins(self) -> Floats:
        """Of each row, as a field."""
        samples = self.samples
        room = np.where(self.shaping, 0.4 * samples.band, 0.5 * samples.bound)
        return np.where(self.follows & (self.seek == "sidelobes"), room, np.minimum(room, MARGIN))

    @cached_property
    def _rates(self) -> Floats:
        return np.where(self.shaping, 0, self.margins / self.samples.bound)

    def bounds(self, excess: float) -> tuple[Floats, Floats, Floats]:
        """Each row's bound at this excess, its derivative, and the size that a miss is measured by."""
        samples, own = self.samples, np.where(self.follows, excess, _FIXED_EXCESS)
        ceilings = samples.bound * np.exp(self._rates * own)
        giving, rate = own, np.ones(len(own))
        if self.floors_hold:
            soft, slope = _softplus(-excess)
            giving, rate = np.where(self.follows, _JUST_INSIDE - soft, own), slope * rate
        sides = np.where(samples.lower, -self.margins, self.margins)
        # The peak may lie on a ceiling that starts at its own level.
        sides[~samples.lower & (samples.bound > 1 - MARGIN)] *= 1e-3
        bounds = np.where(self.shaping, samples.bound + sides * giving, ceilings)
        slopes = np.where(self.shaping, sides * rate, self._rates * ceilings) * self.follows
        return bounds, slopes, np.where(self.shaping, self.margins, self._rates * ceilings)

    def excess_cost(self, excess: float) -> tuple[float, float]:
        """With its derivative. A miss costs more than a margin earns."""
        soft, slope = (0.0, 0.0) if self.seek == "sidelobes" else _softplus(excess + 0.3)
        return excess + _MISS_COST * soft, 1 + _MISS_COST * slope

    def excesses(self, levels: Floats) -> Floats:
        """The excess at which each row would just hold its level, (..., R); very low where not counted."""
        samples = self.samples
        over = np.where(samples.lower, samples.bound - levels, levels - samples.bound) / self.margins
        ratio = np.log(np.maximum(levels, 1e-12) / samples.bound) * samples.bound / self.margins
        counted = samples.counted_for(levels) & self._wanted
        return np.where(counted, np.where(self.shaping, over, ratio), -1e3)

    def score(self, sizes: Floats, weights: Complexes) -> Floats:
        """Lower is better. `sizes` (..., R) is |E| in each row, of `weights` (..., N)."""
        excesses = self.excesses(self.samples.levels(sizes))
        worst, fixed, shape = (
            np.max(excesses, axis=-1, initial=lowest, where=rows)
            for lowest, rows in (
                (self.lowest_excess, self.follows),
                (_FIXED_EXCESS, ~self.follows),
                (0, self.shaping),
            )
        )
        missed = (0 if self.seek == "sidelobes" else np.maximum(worst, 0)) + 3 * shape + np.maximum(fixed, 0)
        beam = sizes[..., self.samples.beam == 0].max(axis=-1)
        loss = np.log(np.linalg.norm(weights, axis=-1) / np.maximum(beam, 1e-30) + 1e-30)
        return np.asarray(worst + _MISS_COST * missed + (fixed - _FIXED_EXCESS) + self.gain_cost * loss)


def _softplus(value: float) -> tuple[float, float]:
    """max(value, 0) with a rounded knee, and its derivative."""
    return float(np.logaddexp(0, _KNEE * value) / _KNEE), float((1 + np.tanh(_KNEE * value / 2)) / 2)
