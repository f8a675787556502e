"""Element positions for a goal, by gradient descent from many starts. docs/positions.md gives the rules."""

from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.design.spec import Design
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.metrics.main_lobe import first_minimum
from arrayproof.patterns.models.coupled import moved
from arrayproof.patterns.models.ideal import ArrayFactor
from arrayproof.patterns.sky import decibels, power_uv
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured_result
from arrayproof.synthesis.objective import width_for
from arrayproof.synthesis.positions.descent import CostTerms, PositionDescent
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized

METHOD, SOLVER = "gradient", "L-BFGS-B"
MARGIN_DB = 0.1  # kept from each limit, for what lies between the samples
_WORK = 5e8  # phasors for the starts, and as many again for what follows
_MOST_STARTS = 64
_STEPS = 40


def place_elements(problem: SynthesisProblem) -> Synthesized:
    """New positions for the array, whose taper and steering carry over."""
    with problem.budget("Placing elements") as budget:
        search = PositionSearch(problem, Spacing(problem.design, problem.array), budget)
        x = search.best(CostTerms((None, *(null.depth_db - MARGIN_DB for null in problem.goal.nulls))))
        return measured_result(problem, search.spacing.array(x), budget, (METHOD, SOLVER))
    return cut_short(problem, budget, (METHOD, SOLVER))


class PositionSearch:
    """Many starts on coarse samples, hops from the best of them, then a polish on fine samples.

    With no mask, the main lobe may be `widest` times as wide as that of `reference` with equal amplitudes.
    """

    def __init__(
        self,
        problem: SynthesisProblem,
        spacing: Spacing,
        budget: Budget,
        widest: float | None = None,
        reference: Array | None = None,
    ) -> None:
        design, goal = problem.design, problem.goal
        self.spacing, self._budget = spacing, budget
        self._random = np.random.default_rng(problem.spec.seed)
        widest = widest or max(width_for(goal.sidelobe_db), _taper_width(design, spacing))
        model = moved(problem.model, (reference or spacing.array(spacing.anchor)).positions)
        self.coarse = PositionDescent(design, model, spacing, 6, widest)
        # Finer samples cost their square over an area or a scan range.
        area = goal.region == "visible" and self.coarse.work > 5e4
        costly = area + (goal.scan_deg is not None) + (self.coarse.work > 1e6)
        self.fine = PositionDescent(design, model, spacing, (32, 16, 10, 8)[costly], widest)

    def best(self, terms: CostTerms, effort: float = 1.0, span: tuple[float, float] = (0, 1)) -> Floats:
        """The best candidate found. `span` is this search's part of the progress bar."""
        coarse, budget = self.coarse, self._budget
        affordable = effort * _WORK / (2 * _STEPS * coarse.work)
        starts = int(np.clip(affordable, 2, max(effort * min(_MOST_STARTS, 6 * self.spacing.count), 2)))
        finalists, hops = max(starts // 6, 1), starts // 3
        ranked: list[tuple[float, Floats]] = []

        def keep(x: Floats, done: float) -> None:
            ranked.append((coarse.value(x, terms), x))
            ranked.sort(key=lambda entry: entry[0])
            if ranked[0][1] is not self.spacing.anchor:
                budget.keep(partial(self.spacing.array, ranked[0][1]))
            budget.record(ranked[0][0], span[0] + done * (span[1] - span[0]))

        keep(self.spacing.anchor, 0)
        for number in range(starts):
            if not budget.spent:
                x = coarse.descend(self._start(number), terms, (3, 12), _STEPS, budget)
                keep(x, 0.45 * number / starts)
        for _, x in ranked[:finalists]:
            keep(coarse.descend(x, terms, (40,), 2 * _STEPS, budget), 0.5)
        for number in range(hops):
            if not budget.spent:
                x = self.spacing.repair(ranked[0][1] + self._perturbation(mirrored=number % 2 == 0))
                keep(coarse.descend(x, terms, (6, 40), 2 * _STEPS, budget), 0.55 + 0.3 * number / hops)
        count = 2 if starts > 8 and self.fine.work < 5e5 else 1
        polished = [self.polish(x, terms, effort) for _, x in ranked[:count]]
        return min([*polished, ranked[0][1], self.spacing.anchor], key=lambda x: self.fine.value(x, terms))

    def polish(self, x: Floats, terms: CostTerms, effort: float = 1.0) -> Floats:
        """The nearest minimum on the fine samples."""
        steps = int(np.clip(effort * _WORK / (6 * self.fine.work), 20, 200 * effort))
        return self.fine.descend(x, terms, (60, 250, 1000), steps, self._budget)

    def _start(self, number: int) -> Floats:
        """The given layout; then layouts that thin out toward their edges, every second one symmetric."""
        spacing, random = self.spacing, self._random
        if number == 0:
            return spacing.anchor
        offsets = spacing.offsets
        out = np.abs(offsets) if spacing.ordered else np.linalg.norm(offsets, axis=1, keepdims=True)
        squeeze, size = random.uniform(0.05, 0.45), random.uniform(0.92, 1.12)
        tapered = spacing.scaled(size * (1 - squeeze * (1 - np.minimum(out, 1) ** random.uniform(1.5, 5))))
        return spacing.repair(tapered + self._perturbation(mirrored=number % 2 == 1))

    def _perturbation(self, *, mirrored: bool) -> Floats:
        """Random shifts. Descent keeps a symmetric layout symmetric for as long as that is best."""
        spacing, random = self.spacing, self._random
        size = random.uniform(0.02, 0.2)
        if not mirrored:
            return random.normal(0, size, spacing.count)
        offsets = spacing.offsets
        _, twin = np.unique(np.abs(offsets).round(4), axis=0, return_inverse=True)
        return spacing.candidate(np.sign(offsets.round(4)) * random.normal(0, size, offsets.shape)[twin])


def _taper_width(design: Design, spacing: Spacing) -> float:
    """How much wider the taper makes the main lobe, along a line or along x and y."""
    positions = spacing.positions(spacing.anchor)
    factor, axis = ArrayFactor(positions, design.frequency), line_axis(positions)
    amplitudes = np.abs(spacing.taper), np.ones(len(positions))
    patterns = [factor.pattern(each.astype(complex)) for each in amplitudes]
    lobes = Aperture.of(patterns[1], positions, design.frequency).lobes
    rays = np.diag(lobes) if axis is None else lobes.min() * axis[None]
    uv = np.arange(0, 6, 1 / 48)[:, None] * rays[:, None]
    tapered, uniform = (
        first_minimum(decibels(power / power[:, :1])) for power in (power_uv(each, uv) for each in patterns)
    )
    return float(np.where((tapered > 0) & (uniform > 0), tapered / uniform, 1).max())
