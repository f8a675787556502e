"""The unknowns of a position synthesis, their limits, and a repair that makes any candidate feasible."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import steering_weights
from arrayproof.core.deadline import checkpoint, unhurried
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Complexes, Floats, Ints, neighbor_distances
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.geometry.build import mounted, patch_of
from arrayproof.patterns.aperture import line_axis
from arrayproof.synthesis.freedom import Freedom, images
from arrayproof.synthesis.positions.gaps import ROUNDING, OrderedGaps, PlanarGaps

CLEARANCE = 0.02  # wavelengths between the edges of patches, where min_spacing is not given
_COUPLED_CLEARANCE = 0.1  # where there is room: nearer patches couple in ways that the network model lacks
LEAST_GAP = 1e-4  # wavelengths: a table may not list one position twice
GROWTH = 1.25  # of the layout's size, where nothing else limits it
_PUSH = 1e-4  # wavelengths by which a repair overshoots, so that it ends


class Spacing:
    """A candidate `x`, (..., count), holds shifts in wavelengths, between `low` and `high`.

    Elements of a line move along it, and keep their order; so do the rows and columns of a separable grid.
    Limits that contradict each other are refused.
    """

    def __init__(self, design: Design, array: Array) -> None:
        self._design, self._given = design, array
        self._spec = spec = design.synthesis or Synthesis(vary="positions")
        self.wavelength = LIGHT_SPEED / design.frequency
        self._mounted = mounted(design, array)
        if len(self._mounted) < 2:
            raise InputError("synthesis.vary: positions need two elements or more. Enlarge the layout.")
        points = array.positions[self._mounted] / self.wavelength
        axis = line_axis(points)
        self._axes = np.eye(2) if axis is None else axis[None]
        self._original = points @ self._axes.T
        self._center = (self._original.min(axis=0) + self._original.max(axis=0)) / 2
        self.ordered = axis is not None or spec.separable
        # The given weights without their steering.
        self.taper: Complexes = array.weights / steering_weights(design, array.positions)
        any_beam = spec.model == "coupled" or (design.goal is not None and design.goal.floors)
        if not any_beam and abs(self.taper.sum()) < 0.5 * np.abs(self.taper).sum():
            steer = design.excitation.steer
            raise InputError(
                f"excitation.steer: the table's phases form no beam at theta {steer.theta:g}°, phi "
                f"{steer.phi:g}°, so they cannot follow the elements. Set steer to the beam's direction."
            )

        self._unknown, self._sign = self._tied_unknowns(points)
        self.count = int(self._unknown.max()) + 1
        if self.count == 0:
            raise InputError(
                f"synthesis: with {self._named('keep_ends', 'outer', 'symmetric')}, no element can move. "
                "Remove a key, raise outer, or add elements."
            )
        self._moves = self._sign != 0
        self._shares = np.bincount(self._unknown[self._moves])
        # Tables round their positions; elements that move together start exactly in step.
        middle = self._original.mean(axis=0)
        together = middle + self._shifts(self.candidate(self._original - middle))
        self._start = np.where(self._moves, together, self._original)
        self._reach = np.inf if spec.max_shift is None else spec.max_shift / self.wavelength
        self._rules = self._gap_rules()
        self.low, self.high = self._bounds()
        with unhurried():  # no result is possible without it
            self.anchor = self._feasible_start()  # the given layout, or a feasible one like it

    def positions(self, x: Floats) -> Floats:
        """Every element's position, (..., N, 2), in meters."""
        moved = np.tile(self._given.positions, (*x.shape[:-1], 1, 1))
        moved[..., self._mounted, :] += self.wavelength * (self._points(x) - self._original) @ self._axes
        return moved

    def array(self, x: Floats) -> Array:
        """The given taper on the moved elements, steered anew."""
        positions = self.positions(x)
        for idle in np.setdiff1d(np.arange(len(positions)), self._mounted):
            while (
                np.abs(positions - positions[idle]).max(axis=1) < LEAST_GAP * self.wavelength / 2
            ).sum() > 1:
                positions[idle] += LEAST_GAP * self.wavelength * self._axes[0]
        taper = self.taper / np.abs(self.taper).max()
        return Array(positions, taper * steering_weights(self._design, positions))

    def candidate(self, shifts: Floats) -> Floats:
        """The unknowns that come nearest to these shifts, which are shaped like `offsets`."""
        return self._summed(shifts) / self._shares

    def nearest(self, positions: Floats) -> Floats:
        """The feasible candidate near `positions`, (N, 2) in meters."""
        return self.repair(
            self.candidate(positions[self._mounted] / self.wavelength @ self._axes.T - self._start)
        )

    def pulled_back(self, gradient: Floats) -> Floats:
        """A gradient by the positions in wavelengths, (N, 2), as one by the unknowns."""
        return self._summed(gradient[self._mounted] @ self._axes.T)

    def scaled(self, factor: Floats | float, anchor: Floats | None = None) -> Floats:
        """The anchor, with each element's distance from the center multiplied. It needs a repair."""
        points = self._points(self.anchor if anchor is None else anchor)
        return self.candidate(self._center + factor * (points - self._center) - self._start)

    @property
    def offsets(self) -> Floats:
        """Each anchored element's coordinates as shares of the half extent, -1 to 1."""
        offsets = self._points(self.anchor) - self._center
        return offsets / np.maximum(np.abs(offsets).max(axis=0), LEAST_GAP)

    @property
    def widest(self) -> Floats:
        """Points, (2N, 2) in meters, that spread as far as any candidate does."""
        return self.positions(np.array([self.low, self.high])).reshape(-1, 2)

    def violation(self, x: Floats, extra: float = 0.0) -> tuple[float, Floats]:
        """The sum of squares of what `x` breaks of the limits that are not its bounds, and the gradient."""
        checkpoint()
        points = self._points(x)
        total, gradient = 0.0, np.zeros_like(points)
        for rule in self._rules:
            lack, slope = rule.crowding(points, extra)
            total, gradient = total + float(lack @ lack), gradient + slope
        if not self.ordered and np.isfinite(self._reach):
            shifts = self._shifts(x)
            distance = np.maximum(np.linalg.norm(shifts, axis=1), ROUNDING)
            excess = np.maximum(distance - max(self._reach - extra, 0), 0)
            total += float(excess @ excess)
            gradient += 2 * shifts * (excess / distance)[:, None]
        return float(total), self._summed(gradient)

    def repair(self, x: Floats) -> Floats:
        """Feasible candidates near these, (..., count). Feasible ones stay as they are."""
        x = np.clip(x, self.low, self.high)
        if not self.ordered:
            return np.array([self._separated(each) for each in x.reshape(-1, self.count)]).reshape(x.shape)
        points = self._points(x)
        for chain in self._rules:
            assert isinstance(chain, OrderedGaps)
            at = (chain.members, chain.coordinate)
            moves = self._moves[at]
            shifts = (chain.spread(points[(..., *at)]) - self._start[at]) * self._sign[at]
            x[..., self._unknown[at][moves]] = shifts[..., moves]
        return x

    def _shifts(self, x: Floats) -> Floats:
        return self._sign * x[..., self._unknown]

    def _points(self, x: Floats) -> Floats:
        return self._start + self._shifts(x)

    def _summed(self, values: Floats) -> Floats:
        return np.bincount(self._unknown[self._moves], (self._sign * values)[self._moves]).astype(float)

    def _tied_unknowns(self, points: Floats) -> tuple[Ints, Ints]:
        """For each coordinate of each element: its unknown and the sign it takes it with, or -1 and 0."""
        spec, original = self._spec, self._original
        freedom, own = Freedom.of(points, spec), np.arange(len(points))
        if len(freedom.factors) == 2:
            group = np.column_stack([factor.unknown for factor in freedom.factors])
            sign = np.column_stack([factor.phase_sign for factor in freedom.factors]) * (group >= 0)
        else:
            group = np.repeat(own[:, None], original.shape[1], axis=1)
            sign = np.ones_like(group) * freedom.free[:, None]
            mirrors = [(-1, -1)] if self.ordered else [(-1, -1), (-1, 1), (1, -1)]
            for flips in mirrors if spec.symmetric else []:
                if (image := images(points, flips)) is not None:
                    group = np.minimum(group, image[:, None])
                    sign[image == own] *= np.array(flips[: original.shape[1]]) > 0
                    sign[image < own] = np.where(
                        group[image < own] == image[image < own, None],
                        np.abs(sign[image < own]) * flips[: original.shape[1]],
                        sign[image < own],
                    )
        if spec.keep_ends:
            edge = 1e-5 * np.ptp(original) * (len(self._axes) > 1)
            sign[(original <= original.min(axis=0) + edge) | (original >= original.max(axis=0) - edge)] = 0
        unknown = np.full(group.shape, -1)
        coordinates = 2 * group + np.arange(group.shape[1])
        unknown[sign != 0] = np.unique(coordinates[sign != 0], return_inverse=True)[1]
        return unknown, sign

    def _gap_rules(self) -> list[OrderedGaps] | list[PlanarGaps]:
        given = self._spec.min_spacing
        if given is None:
            patch = patch_of(self._design)
            sides = np.array([patch.width, patch.length]) / self.wavelength
            room = 0.4 * (self._pitch() - sides.max()) if self._spec.model == "coupled" else 0
            sides += np.clip(room, CLEARANCE, _COUPLED_CLEARANCE)
            self.gaps = (sides / np.maximum(np.abs(self._axes), 1e-9)).min(axis=1)
        else:
            self.gaps = np.full(len(self._axes), max(given / self.wavelength, LEAST_GAP))
        if not self.ordered:
            return [PlanarGaps(self.gaps, rectangular=given is None)]
        chains = []
        for coordinate, values in enumerate(self._start.T):
            order = np.argsort(values, kind="stable")
            if len(self._axes) == 2:  # one element stands for its whole column or row
                order = order[np.diff(values[order], prepend=-np.inf) > 1e-5 * np.ptp(self._start)]
            chains.append(OrderedGaps(order, coordinate, float(self.gaps[coordinate])))
        return chains

    def _bounds(self) -> tuple[Floats, Floats]:
        """Each unknown's lowest and highest shift, by max_length, max_shift and the neighbors' room."""
        spec, start = self._spec, self._start
        extent = np.ptp(self._original, axis=0)
        if spec.max_length is not None:
            room = np.full_like(extent, spec.max_length / self.wavelength)
        else:
            crowded = max(self.gaps.max() / self._pitch(), 1)
            room = GROWTH * crowded * extent if spec.max_shift is None else extent + 2 * self._reach
        room = np.minimum(room, extent) if spec.keep_ends else room
        # A row and a column that both go their whole way take their common element `max_shift` away.
        reach = np.where(self._moves, self._reach / np.sqrt(len(self._axes) if self.ordered else 1), 0)
        low = np.maximum(start - reach, self._center - room / 2)
        high = np.minimum(start + reach, self._center + room / 2)
        if (low > high + ROUNDING).any():
            raise InputError(
                f"synthesis.max_length: the layout is {self._length(extent.max())} long, and cannot "
                f"shrink to {self._length(room.max())} with "
                f"{self._named('keep_ends', 'max_shift', 'outer')}. Raise max_length, or ease that."
            )
        for chain in self._rules:
            if isinstance(chain, OrderedGaps):
                at = (chain.members, chain.coordinate)
                low[at], high[at] = chain.bounds(low, high)
        if (low > high + ROUNDING).any():
            raise self._no_room("the elements cannot stay")
        ends = np.sort([(low - start) * self._sign, (high - start) * self._sign], axis=0)[:, self._moves]
        lowest, highest = np.full(self.count, -np.inf), np.full(self.count, np.inf)
        np.maximum.at(lowest, self._unknown[self._moves], ends[0])
        np.minimum.at(highest, self._unknown[self._moves], ends[1])
        return np.minimum(lowest, highest), highest

    def _pitch(self) -> float:
        """The given layout's usual distance between neighbors."""
        if len(self._axes) == 1:
            return float(np.ptp(self._original)) / (len(self._original) - 1)
        return float(np.median(neighbor_distances(self._original)))

    def _feasible_start(self) -> Floats:
        from scipy.optimize import minimize

        given = np.zeros(self.count)
        reached = np.ptp(self._points(np.array([self.low, self.high])), axis=(0, 1))
        fit = reached / np.ptp(self._start, axis=0)
        shrunk = self.scaled(np.minimum(fit, 1), given)
        if self.ordered:
            return self.repair(shrunk)
        jolts = np.random.default_rng(0).normal(0, 0.05, (6, self.count))
        for trial in (shrunk, self.scaled(fit, given), *(self.scaled(fit, given) + jolts)):
            x = np.clip(trial, self.low, self.high)
            if self.violation(x)[0] > ROUNDING**2:
                bounds, exact = np.column_stack([self.low, self.high]), {"ftol": 0, "gtol": 1e-9}
                x = minimize(self.violation, x, (_PUSH,), "L-BFGS-B", True, bounds=bounds, options=exact).x
            if self.violation(x)[0] <= ROUNDING**2:
                return x
        raise self._no_room("no layout was found whose elements stay")

    def _separated(self, x: Floats) -> Floats:
        """Push close elements apart; those that remain close retreat to the anchor."""
        for step in range(40):
            if self.violation(x)[0] <= ROUNDING**2:
                return x
            push = self.violation(x, _PUSH * (1 + step))[1] / self._shares
            x = np.clip(x - 0.4 * push, self.low, self.high)
        share = 0.01
        while (broken := self.violation(x))[0] > ROUNDING**2:
            stuck = (broken[1] != 0) & (x != self.anchor)
            x = np.where(stuck | ~stuck.any(), self.anchor + (1 - share) * (x - self.anchor), x)
            share = min(2 * share, 1)
        return x

    def _no_room(self, cause: str) -> InputError:
        gap = " by ".join(dict.fromkeys(self._length(gap) for gap in self.gaps))
        origin = " (the patch and its clearance)" if self._spec.min_spacing is None else ""
        return InputError(
            f"synthesis.min_spacing: {cause} {gap} apart{origin} with "
            f"{self._named('max_length', 'keep_ends', 'max_shift', 'outer')}. "
            "Lower min_spacing, ease those limits, or use fewer elements."
        )

    def _named(self, *keys: str) -> str:
        """Those of the keys that the design gives, with their values."""
        named = []
        for key in keys:
            value = getattr(self._spec, key)
            if isinstance(value, float):
                named.append(f"{key} = {self._length(value / self.wavelength)}")
            elif value:
                named.append(f"{key} = {str(value).lower()}")
        return " and ".join(named) or "no max_length"

    def _length(self, wavelengths: float) -> str:
        return f"{wavelengths * self.wavelength * 1e3:.5g} mm ({wavelengths:.4g} lambda)"
