"""The Pareto front of sidelobes against null bands, and one design from it (Tokan and Gunes)."""

from dataclasses import replace
from functools import partial

import numpy as np

from arrayproof.core import deadline
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.patterns.goals.front import Front
from arrayproof.patterns.records import Metrics
from arrayproof.patterns.sky import FLOOR_DB
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured, off_cut_note
from arrayproof.synthesis.pareto.tracing import TRACING, by_descent, by_evolution, by_synthesis, objectives
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized

_SAME_DB = 0.01


def pareto_design(problem: SynthesisProblem) -> Synthesized:
    """The front, and the design that `pick` takes from it."""
    if not problem.goal.nulls:
        raise InputError(
            'synthesis.objective: "pareto" trades the sidelobes against the goal\'s nulls, but it has none. '
            "Add a band, such as nulls = [{ theta = 70, width = 2, depth_db = -30 }]."
        )
    with problem.budget("Tracing the front") as budget:
        return _front(problem, budget)
    searched_by = ("nsga-ii", "pymoo") if problem.spec.method == "nsga-ii" else ("epsilon-constraint", "none")
    result = cut_short(problem, budget, searched_by)
    return replace(result, notes=(*result.notes, "The search ended before it had a front."), history=None)


def _front(problem: SynthesisProblem, budget: Budget) -> Synthesized:
    goal, spec = problem.goal, problem.spec
    limits = np.array([goal.sidelobe_db or np.inf, *(null.depth_db for null in goal.nulls)])
    began = deadline.monotonic()
    given = objectives(_levels(measured(problem, problem.array)))
    measuring_s = deadline.monotonic() - began
    if spec.method == "nsga-ii":
        traced = by_evolution(problem, budget)
    elif spec.vary == "positions":
        traced = by_descent(problem, budget)
    else:
        traced = by_synthesis(problem, given[1], budget)
    exact: dict[int, Metrics] = {}
    # Measuring over a scan range is slow, so there only a design that is picked leaves its samples.
    if (levels := traced.sampled_db) is None or goal.scan_deg is None:
        for index in _ends_first(len(traced.arrays)):
            if exact and budget.ends_within(3 * measuring_s):
                break
            exact[index] = measured(problem, traced.arrays[index])
            budget.record(np.inf, TRACING + (1 - TRACING) * len(exact) / len(traced.arrays))
        traced = replace(traced, arrays=[traced.arrays[index] for index in sorted(exact)])
        exact = dict(enumerate(exact[index] for index in sorted(exact)))
        levels = np.array([_levels(metrics) for metrics in exact.values()])
    while True:
        meets = np.asarray((levels <= limits).all(axis=1))
        kept = undominated(objectives(levels), meets)
        picked = pick(objectives(levels[kept]), meets[kept])
        index = int(kept[picked])
        budget.keep(partial(traced.arrays.__getitem__, index))
        if index in exact:
            break
        exact[index] = measured(problem, traced.arrays[index])
        levels[index] = _levels(exact[index])
    arrays = tuple(traced.arrays[index] for index in kept)
    front = Front(arrays, objectives(levels[kept]), meets[kept], picked, given)
    array, lowest = traced.arrays[index], front.levels_db.min(axis=0)
    missed = (
        "No design of the front meets the goal, so its knee was taken. Its ends reach sidelobes of "
        f"{lowest[0]:.2f} dB, or null bands of {lowest[1]:.2f} dB. Take the limits from a row of front.csv."
    )
    met = bool(meets.any())
    notes = (*([] if met else [missed]), *off_cut_note(problem, array, exact[index]), *budget.notes)
    return Synthesized(array, traced.method, traced.solver, met, notes, front=front)


def _ends_first(count: int) -> list[int]:
    """Every index: the first, the last two, then ever finer between them, so any few span the front."""
    strides = (2**power for power in range(count.bit_length(), -1, -1))
    spread = [index for stride in strides for index in range(0, count, stride)]
    return list(dict.fromkeys([0, *range(max(count - 2, 0), count), *spread]))


def undominated(levels: Floats, meets: Bools) -> Ints:
    """By rising sidelobes: each design with lower bands than all before, and the first to meet the goal."""
    order = np.lexsort(levels.T[::-1])
    kept: list[int] = []
    lowest = np.inf
    for index in order:
        if levels[index, 1] < lowest - _SAME_DB or (meets[index] and not meets[kept].any()):
            kept.append(index)
            lowest = min(lowest, levels[index, 1])
    return np.array(kept)


def pick(levels: Floats, meets: Bools) -> int:
    """The first design that meets the goal; else the knee, farthest below the line between the ends."""
    if meets.any():
        return int(np.argmax(meets))
    scaled = (levels - levels.min(axis=0)) / np.maximum(np.ptp(levels, axis=0), _SAME_DB)
    return int(np.argmin(scaled.sum(axis=1)))


def _levels(metrics: Metrics) -> Floats:
    sidelobe = FLOOR_DB if metrics.sidelobe_db is None else metrics.sidelobe_db
    return np.array([sidelobe, *(null.depth_db for null in metrics.nulls)])
