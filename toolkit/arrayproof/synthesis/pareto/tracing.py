"""Three ways to find designs along the front of sidelobe level against the level in the null bands."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.population.encodings import encode
from arrayproof.synthesis.positions.descent import CostTerms
from arrayproof.synthesis.positions.search import MARGIN_DB, SOLVER, PositionSearch
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.single_objective import best_array
from arrayproof.synthesis.synthesized import Synthesized

DESIGNS = 40  # along a front of positions, where the array is small enough
WEIGHT_DESIGNS = 8
SIDELOBE_RISE_DB = 1.0  # a front ends where the sidelobes are this far above those given,
BAND_DEPTH_DB = 10.0  # or the bands this far below their deepest limit
TRACING = 0.8  # of the progress bar; measuring takes the rest
_POLISH_DB = 0.05  # about what a polish gains
_WORK = 6e6  # phasors in one evaluation of every design


@dataclass(frozen=True, eq=False)
class FrontCandidates:
    """Candidates for the front; some may be dominated."""

    method: str
    solver: str
    arrays: list[Array]
    sampled_db: Floats | None = None  # (designs, 1 + nulls), on fine samples


def by_descent(problem: SynthesisProblem, budget: Budget) -> FrontCandidates:
    """The lowest sidelobes under each of a row of limits on the bands, each from its neighbors' positions."""
    goal, spacing = problem.goal, Spacing(problem.design, problem.array)
    search = PositionSearch(problem, spacing, budget)
    coarse, depths = search.coarse, [null.depth_db for null in goal.nulls]
    highest_db = max(coarse.levels(spacing.anchor)[0] + SIDELOBE_RISE_DB, goal.sidelobe_db or -np.inf)
    first = search.best(CostTerms((), bands=0.01), 0.12, (0, 0.1))
    for_goal = search.best(CostTerms((None, *(depth - MARGIN_DB for depth in depths))), 0.2, (0.1, 0.2))
    last = search.best(CostTerms((), sidelobe=0.25, bands=1), 0.6, (0.2, 0.4))
    budget.keep(partial(spacing.array, for_goal))
    if budget.spent:
        return _traced(search, [first, for_goal, last])
    if coarse.levels(last)[0] > highest_db:
        last = search.polish(last, CostTerms((highest_db,), sidelobe=0.02, bands=0.5), 0.2)
    top, bottom = (search.fine.levels(x)[1:].max() for x in (first, last))
    floor = min(*depths, top) - BAND_DEPTH_DB
    count = int(np.clip(_WORK / search.fine.work, WEIGHT_DESIGNS, DESIGNS))
    limits = np.linspace(top, max(bottom, floor), count - 1)[1:-1]
    row = [CostTerms((None, *[float(limit)] * len(depths))) for limit in limits]
    layouts = [for_goal] * len(row)
    for order, x in ((range(len(row)), first), (range(len(row))[::-1], last)):
        for index in order:
            trial = coarse.descend(x, row[index], (40,), 30, budget)
            x = layouts[index] = min(trial, layouts[index], key=partial(coarse.value, terms=row[index]))
    for index, terms in enumerate(row):
        if budget.spent:
            break
        # The neighbor's polish carries over, unless the sweeps found a better valley.
        value = partial(search.fine.value, terms=terms)
        x = search.fine.descend(layouts[index - 1] if index else first, terms, (150, 1000), 25, budget)
        if value(layouts[index]) < value(x) + _POLISH_DB:
            x = min(x, search.fine.descend(layouts[index], terms, (150, 1000), 25, budget), key=value)
        layouts[index] = x
        budget.record(np.inf, TRACING * (1 + index / len(row)) / 2)
    layouts += [first, for_goal, *([last] if bottom > floor else [])]
    return _traced(search, layouts)


def _traced(search: PositionSearch, layouts: list[Floats]) -> FrontCandidates:
    levels = np.array([search.fine.levels(x) for x in layouts])
    return FrontCandidates("epsilon-constraint", SOLVER, [search.spacing.array(x) for x in layouts], levels)


def by_synthesis(problem: SynthesisProblem, given_db: float, budget: Budget) -> FrontCandidates:
    """The usual synthesis: for the goal, with no nulls, and under each of a row of limits on the bands."""
    goal, single = problem.goal, problem.spec.model_copy(update={"objective": "goal"})
    deepest = min(null.depth_db for null in goal.nulls)
    limits = np.linspace(max(given_db, deepest + BAND_DEPTH_DB), deepest - BAND_DEPTH_DB, WEIGHT_DESIGNS - 2)
    rows = [
        tuple(null.model_copy(update={"depth_db": min(float(limit), -1)}) for null in goal.nulls)
        for limit in limits
    ]
    runs: list[Synthesized] = []
    for nulls in (goal.nulls, (), *rows):
        asked = {"goal": goal.model_copy(update={"nulls": nulls}), "synthesis": single}
        design = problem.design.model_copy(update=asked)
        runs.append(best_array(SynthesisProblem(design, problem.array, problem.model)))
        budget.keep(lambda: runs[0].array)
        budget.record(np.inf, TRACING * len(runs) / WEIGHT_DESIGNS)
        if budget.spent:
            break
    return FrontCandidates("epsilon-constraint", runs[0].solver, [run.array for run in runs])


def by_evolution(problem: SynthesisProblem, budget: Budget) -> FrontCandidates:
    """NSGA-II's last front, thinned evenly."""
    from arrayproof.synthesis.population.evolution import evolved

    spec, encoding = problem.spec, encode(problem)
    x, scores = evolved(encoding, objectives, spec, budget)
    count = DESIGNS if spec.vary == "positions" else 2 * WEIGHT_DESIGNS
    x = x[np.argsort(scores[:, 0])[np.unique(np.linspace(0, len(x) - 1, count).round().astype(int))]]
    levels = None
    if spec.vary == "positions":
        fine = PositionSearch(problem, Spacing(problem.design, problem.array), budget).fine
        levels = np.array([fine.levels(each) for each in x])
    return FrontCandidates("nsga-ii", "pymoo", [encoding.array(each) for each in x], levels)


def objectives(levels_db: Floats) -> Floats:
    """From the sidelobe level and each null's, (..., 1 + nulls): the two objectives, (..., 2)."""
    return np.stack([levels_db[..., 0], levels_db[..., 1:].max(axis=-1)], axis=-1)
