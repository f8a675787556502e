"""Three ways to find designs along the front of sidelobe level against the level in the null bands."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.design.spec import Design, Goal
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.finish import scaled
from arrayproof.synthesis.population.encodings import encode
from arrayproof.synthesis.positions.descent import Aim
from arrayproof.synthesis.positions.search import MARGIN_DB, SOLVER, Search
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.synthesized import Synthesized

DESIGNS = 40  # along a front of positions, where the array is small enough
WEIGHT_DESIGNS = 8
SIDELOBE_RISE_DB = 1.0  # a front ends where the sidelobes are this far above those given,
BAND_DEPTH_DB = 10.0  # or the bands this far below their deepest limit
TRACING = 0.8  # of the progress bar; measuring takes the rest
_POLISH_DB = 0.05  # about what a polish gains
_WORK = 6e6  # phasors in one evaluation of every design


@dataclass(frozen=True, eq=False)
class Traced:
    method: str
    solver: str
    arrays: list[Array]
    sampled_db: Floats | None = None  # (designs, 1 + nulls), on fine samples


def by_descent(design: Design, array: Array, model: ArrayModel, budget: Budget) -> Traced:
    """The lowest sidelobes under each of a row of limits on the bands, each from its neighbors' positions."""
    goal, spacing = design.goal or Goal(), Spacing(design, array)
    search = Search(design, model, spacing, budget)
    coarse, depths = search.coarse, [null.depth_db for null in goal.nulls]
    ceiling = max(coarse.levels(spacing.anchor)[0] + SIDELOBE_RISE_DB, goal.sidelobe_db or -np.inf)
    first = search.best(Aim((), bands=0.01), 0.12, (0, 0.1))
    wished = search.best(Aim((None, *(depth - MARGIN_DB for depth in depths))), 0.2, (0.1, 0.2))
    last = search.best(Aim((), sidelobe=0.25, bands=1), 0.6, (0.2, 0.4))
    budget.keep(partial(spacing.array, wished))
    if budget.spent:
        return _traced(search, [first, wished, last])
    if coarse.levels(last)[0] > ceiling:
        last = search.polish(last, Aim((ceiling,), sidelobe=0.02, bands=0.5), 0.2)
    top, bottom = (search.fine.levels(x)[1:].max() for x in (first, last))
    floor = min(*depths, top) - BAND_DEPTH_DB
    count = int(np.clip(_WORK / search.fine.work, WEIGHT_DESIGNS, DESIGNS))
    limits = np.linspace(top, max(bottom, floor), count - 1)[1:-1]
    aims = [Aim((None, *[float(limit)] * len(depths))) for limit in limits]
    found = [wished] * len(aims)
    for order, x in ((range(len(aims)), first), (range(len(aims))[::-1], last)):
        for index in order:
            trial = coarse.descend(x, aims[index], (40,), 30, budget)
            x = found[index] = min(trial, found[index], key=partial(coarse.value, aim=aims[index]))
    for index, aim in enumerate(aims):
        if budget.spent:
            break
        # The neighbor's polish carries over, unless the sweeps found a better valley.
        value = partial(search.fine.value, aim=aim)
        x = search.fine.descend(found[index - 1] if index else first, aim, (150, 1000), 25, budget)
        if value(found[index]) < value(x) + _POLISH_DB:
            x = min(x, search.fine.descend(found[index], aim, (150, 1000), 25, budget), key=value)
        found[index] = x
        budget.record(np.inf, TRACING * (1 + index / len(aims)) / 2)
    found += [first, wished, *([last] if bottom > floor else [])]
    return _traced(search, found)


def _traced(search: Search, found: list[Floats]) -> Traced:
    levels = np.array([search.fine.levels(x) for x in found])
    return Traced("epsilon-constraint", SOLVER, [search.spacing.array(x) for x in found], levels)


def by_synthesis(design: Design, array: Array, model: ArrayModel, given_db: float, budget: Budget) -> Traced:
    """The usual synthesis: for the goal, with no nulls, and under each of a row of limits on the bands."""
    from arrayproof.synthesis.choose import synthesize_array

    goal = design.goal or Goal()
    single = (design.synthesis or Synthesis()).model_copy(update={"objective": "goal"})
    deepest = min(null.depth_db for null in goal.nulls)
    limits = np.linspace(max(given_db, deepest + BAND_DEPTH_DB), deepest - BAND_DEPTH_DB, WEIGHT_DESIGNS - 2)
    rows = [
        tuple(null.model_copy(update={"depth_db": min(float(limit), -1)}) for null in goal.nulls)
        for limit in limits
    ]
    runs: list[Synthesized] = []
    for nulls in (goal.nulls, (), *rows):
        asked = {"goal": goal.model_copy(update={"nulls": nulls}), "synthesis": single}
        runs.append(synthesize_array(design.model_copy(update=asked), array, model))
        budget.keep(lambda: runs[0].array)
        budget.record(np.inf, TRACING * len(runs) / WEIGHT_DESIGNS)
        if budget.spent:
            break
    return Traced("epsilon-constraint", runs[0].solver, [run.array for run in runs])


def by_evolution(design: Design, array: Array, model: ArrayModel, budget: Budget) -> Traced:
    """NSGA-II's last front, thinned evenly."""
    from arrayproof.synthesis.population.optimizers import run_optimizer

    wanted = design.synthesis or Synthesis()
    encoding = encode(design, array, model)
    x, scores = run_optimizer(
        "nsga-ii",
        encoding.space,
        lambda x: both(encoding.levels(x)),
        wanted,
        budget,
        lambda x, score: budget.keep(lambda: scaled(encoding.array(x), wanted), score),
    )
    count = DESIGNS if wanted.vary == "positions" else 2 * WEIGHT_DESIGNS
    x = x[np.argsort(scores[:, 0])[np.unique(np.linspace(0, len(x) - 1, count).round().astype(int))]]
    levels = None
    if wanted.vary == "positions":
        fine = Search(design, model, Spacing(design, array), budget).fine
        levels = np.array([fine.levels(each) for each in x])
    return Traced("nsga-ii", "pymoo", [scaled(encoding.array(each), wanted) for each in x], levels)


def both(levels_db: Floats) -> Floats:
    """From the sidelobe level and each null's, (..., 1 + nulls): the two objectives, (..., 2)."""
    return np.stack([levels_db[..., 0], levels_db[..., 1:].max(axis=-1)], axis=-1)
