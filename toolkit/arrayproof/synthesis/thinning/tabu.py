"""Tabu search over switches. Several walkers move at once, and each move adds one column to a field."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arrayproof.core.blocks import blockwise
from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Complexes, Floats, Ints
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.objective import Objective, power_of
from arrayproof.synthesis.thinning.switches import Switches

WALKERS = 16
_PEAKS = 48  # sidelobes on which every move is tried
_NULL_ROWS = 8
_TENURE = (2, 8)  # steps for which a switch stays as it was just set
_PATIENCE = 400  # steps without a gain, after which a walker starts afresh
_POOL = 8


@dataclass(frozen=True, eq=False)
class ScoredSubarray:
    """The elements that are on, or with `inverse` those that are off, and what they are judged by."""

    objective: Objective
    weights: Complexes  # of every site, when it is in use
    inverse: bool = False
    allowance_db: float = 0.0  # taken off its score

    def used(self, switches: Switches, x: Floats) -> Complexes:
        """Its weights for the candidates `x`, (..., N)."""
        return self.weights * (switches.on(x) ^ self.inverse)

    def scores(self, switches: Switches, x: Floats) -> Floats:
        objective, sites = self.objective, len(self.weights)
        levels = blockwise(lambda some: objective.of_weights(self.used(switches, some)), x, sites)
        return objective.score(levels) - self.allowance_db


class _Incremental:
    """The field is linear in the switches. Flips are ranked on the highest lobes alone.

    `cost` is that of one step of one walker, in rough nanoseconds.
    """

    def __init__(self, part: ScoredSubarray, switches: Switches) -> None:
        self._part, matrix = part, part.objective.matrix
        nothing = part.used(switches, np.zeros(switches.count))
        weights = part.weights * (-1 if part.inverse else 1)

        def fields_of(rows: Ints) -> Complexes:
            """Row -1 is the field with every switch off."""
            shares = np.where(rows[:, None] < 0, nothing, switches.members[rows] * weights)
            return np.tensordot(shares.astype(np.complex64), matrix, 1)

        fields = blockwise(fields_of, np.arange(-1, switches.count), len(weights) + matrix.size / 1000)
        if np.abs(fields.imag).max() < 1e-4 * np.abs(fields.real).max():
            fields = np.ascontiguousarray(fields.real)
        self._base, self._columns = fields[0], fields[1:]
        self._by_row = np.ascontiguousarray(self._columns.T)
        parts = matrix.shape[1] * (2.5 if np.iscomplexobj(fields) else 1)
        self.cost = 12_000 + matrix.shape[2] * (10 + 2 * parts) + 3 * parts * _PEAKS * switches.count

    def reset(self, x: Floats) -> None:
        """Put the walkers at `x`, (W, G)."""
        self._field = self._base + np.tensordot(x.astype(np.float32), self._columns, 1)

    def flip(self, genes: Ints, signs: Floats) -> None:
        """Each walker turns one switch on (+1) or off (-1)."""
        self._field += signs[:, None, None] * self._columns[genes]

    def evaluate(self, x: Floats) -> tuple[Floats, Floats]:
        """Each walker's score, (W,), and an estimate of its score after each flip, (W, G)."""
        objective = self._part.objective
        relative = objective.relative(power_of(self._field))
        scores = objective.score(decibels(objective.worst(relative)))
        signs, levels = (1 - 2 * x).astype(np.float32), []
        beam = np.maximum(self._flipped(np.zeros((len(x), 1), int), signs), 1e-12)
        for region, (start, stop) in enumerate(objective.spans):
            checkpoint()
            if region == 0:
                rows = _peaks(relative[:, :stop])
            else:
                rows = np.tile(np.linspace(start, stop - 1, _NULL_ROWS).astype(int), (len(x), 1))
            power = self._flipped(objective.first_sample + rows, signs)
            power /= beam
            if region == 0:
                # A high norm of the lobes, unlike their maximum, also rewards lowering the runners-up.
                power *= (np.take_along_axis(relative, rows, axis=1) > 0)[..., None]
                np.clip(power, 1e-9, 100, out=power)
                power *= power
                levels.append(2.5 * np.log10(np.einsum("wkg,wkg->wg", power, power) + 1e-37))
            else:
                levels.append(decibels(power.max(axis=1)))
        guide = objective.score(np.stack(levels, axis=-1))
        return scores - self._part.allowance_db, guide - self._part.allowance_db

    def _flipped(self, rows: Ints, signs: NDArray[np.float32]) -> Floats:
        """The power in these rows, (W, K), after each flip: (W, K, G)."""
        field = self._by_row[rows]
        field *= signs[:, None, None]
        field += self._field[np.arange(len(rows))[:, None], :, rows][..., None]
        return power_of(field.reshape(-1, *field.shape[2:])).reshape(*rows.shape, -1)


class _Direct:
    """Rows and columns multiply, so each of the few flips is evaluated whole. Used like `_Incremental`."""

    def __init__(self, part: ScoredSubarray, switches: Switches) -> None:
        self._part, self._switches = part, switches
        rows = len(part.objective.offsets)
        self.cost = 12_000 + (switches.count + 1) * (0.3 * part.objective.matrix.size + 15 * rows)

    def reset(self, x: Floats) -> None:
        pass

    def flip(self, genes: Ints, signs: Floats) -> None:
        pass

    def evaluate(self, x: Floats) -> tuple[Floats, Floats]:
        count = x.shape[1]
        near = np.abs(x[:, None] - np.eye(count + 1, count)).reshape(-1, count)
        scores = self._part.scores(self._switches, near).reshape(len(x), -1)
        return scores[:, -1], scores[:, :-1]


def tabu_search(
    parts: list[ScoredSubarray],
    switches: Switches,
    random: np.random.Generator,
    budget: Budget,
    work_s: float,
    fractions: tuple[float, float],
    starts: Floats,
    keep: Callable[[Switches, Floats, float], None],
) -> Floats:
    """The best few candidates for the worst of the subarrays' scores, best first.

    `work_s` is turned into a count of steps, so a seed repeats. `fractions` is this search's stretch of
    the progress bar. With a fixed count, a flip is followed by the opposite flip of a switch of its kind.
    `keep` is told each new best candidate and its score.
    """
    scorers = [(_Direct if switches.separable else _Incremental)(part, switches) for part in parts]
    affordable = work_s * 1e9 / sum(each.cost for each in scorers) / WALKERS
    steps = int(max(min(affordable, 2 ** min(switches.count, 30) / 4, 6 * switches.count**2), 40))
    x = fresh_layouts(switches, random, WALKERS, even=len(parts) > 1)
    x[: len(starts)] = starts[:WALKERS]
    walkers, pool = np.arange(WALKERS), dict[bytes, float]()
    free_at, best, gained_at = np.zeros(x.shape), np.full(WALKERS, np.inf), np.zeros(WALKERS)
    owed = np.zeros(x.shape, bool)  # the flips that would restore the count
    bar = lowest = np.inf
    for step in range(steps):
        midway = np.asarray(owed.any(axis=1))
        if step % 50 == 0:  # also clears the rounding that the updates gather
            stale = (step - gained_at > _PATIENCE) & ~midway
            x[stale] = fresh_layouts(switches, random, int(stale.sum()), even=len(parts) > 1)
            best[stale], gained_at[stale] = np.inf, step
            for each in scorers:
                each.reset(x)
        evaluated = [each.evaluate(x) for each in scorers]
        scores, guide = (np.max(each, axis=0) for each in zip(*evaluated, strict=True))
        enough = switches.enough(x)
        scores[midway | ~enough] = np.inf
        gained_at[scores < best - 1e-3] = step
        best = np.minimum(best, scores)
        if scores.min() < lowest:
            lowest = float(scores.min())
            keep(switches, x[scores.argmin()].copy(), lowest)
        for walker in np.flatnonzero(scores < bar):
            pool[x[walker].astype(bool).tobytes()] = float(scores[walker])
        if len(pool) > _POOL:
            pool = dict(sorted(pool.items(), key=lambda entry: entry[1])[:_POOL])
            bar = max(pool.values())
        budget.record(float(scores.min()), float(np.interp(step, (0, steps), fractions)))
        if budget.spent:
            break

        if switches.quotas is None:
            allowed = enough[:, None] | (x == 0)
        else:
            partners = switches.kind[:, None] == np.arange(switches.kind.max() + 1)
            lit = (x @ partners)[:, switches.kind]
            allowed = np.where(midway[:, None], owed, (lit > 0) & (lit < partners.sum(axis=0)[switches.kind]))
        genes = np.argmin(guide + 1e3 * (free_at > step) + 1e6 * ~allowed, axis=1)
        signs = ((1 - 2 * x[walkers, genes]) * allowed[walkers, genes]).astype(np.float32)
        x[walkers, genes] += signs
        for each in scorers:
            each.flip(genes, signs)
        free_at[walkers, genes] = step + 1 + random.integers(*_TENURE, WALKERS)
        if switches.quotas is not None:
            owed = (switches.kind == switches.kind[genes, None]) & (x == x[walkers, genes, None])
            owed &= (~midway & (signs != 0))[:, None]
    return np.array([np.frombuffer(key, bool) for key in sorted(pool, key=pool.__getitem__)], float)


def fresh_layouts(switches: Switches, random: np.random.Generator, count: int, *, even: bool) -> Floats:
    """Random layouts. Unless `even`, they are denser at the center, as a good one is."""
    share = 0.5 if even else 1.05 - random.uniform(0.4, 0.9, (count, 1)) * switches.reach**2
    return switches.repair(np.clip(0.5 + (share - random.random((count, switches.count))) / 2, 0, 1), random)


def _peaks(levels: Floats) -> Ints:
    """In each row, the columns of the highest local maxima."""
    if levels.shape[1] <= _PEAKS:
        return np.tile(np.arange(levels.shape[1]), (len(levels), 1))
    tops = levels.copy()
    flank = (levels[:, 1:-1] < levels[:, :-2]) | (levels[:, 1:-1] < levels[:, 2:])
    tops[:, 1:-1] *= 1 - np.float32(0.999) * flank
    return np.argpartition(tops, -_PEAKS, axis=1)[:, -_PEAKS:]
