"""Choose which sites are on: the search behind both thinning and shared apertures."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import joining_phasors, steering_weights
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Bools, Complexes, Floats
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.finish import normalized
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.population.space import gene_places
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.thinning.switches import Switches
from arrayproof.synthesis.thinning.tabu import ScoredSubarray, fresh_layouts, tabu_search

_WORK_S = 3.0
_SYMMETRIC_SHARE = 0.25


def site_weights(design: Design, array: Array) -> Complexes:
    """Each site's weight when it is on."""
    if not design.may_list_weights:
        return array.weights
    on = array.weights != 0
    return np.where(on, array.weights, np.abs(array.weights[on]).mean() * joining_phasors(design, array))


def thinning_weights(problem: SynthesisProblem) -> Complexes:
    """The same, but a site that may not vary keeps its given weight."""
    free = Freedom.of(problem.array.positions, problem.spec).free
    return np.where(free, site_weights(problem.design, problem.array), problem.array.weights)


def objective_for(design: Design, model: ArrayModel, weights: Complexes, widest: float) -> Objective:
    """The `Objective` of switching these weights, with half the rows if they are real but for steering."""
    taper = weights / steering_weights(design, model.positions)
    largest = taper[np.abs(taper).argmax()]
    real = np.abs((taper * np.conj(largest)).imag).max() < 1e-6 * abs(largest) ** 2
    return Objective(design, model, widest=widest, real_taper=bool(real))


def select_sites(
    parts: list[ScoredSubarray], positions: Floats, spec: Synthesis, fewest: int, budget: Budget
) -> Bools:
    """The best choice found, (N,)."""
    make = partial(Switches, positions, dead=parts[0].weights == 0, fewest=fewest)
    random = np.random.default_rng(spec.seed)

    def keep(switches: Switches, x: Floats, score: float) -> None:
        budget.keep(lambda: normalized(Array(positions, parts[0].weights * switches.on(x))), score)

    if spec.method != "auto":
        return _evolved(parts, positions, make, spec, random, budget, keep)
    switches = make(spec)
    starts, share = np.empty((0, switches.count)), 0.0
    if not spec.symmetric and (mirrored := _mirrored(make, spec)):
        # With half the unknowns and a real field, symmetric layouts quickly give good starts.
        share = _SYMMETRIC_SHARE
        none = np.empty((0, mirrored.count))
        best = tabu_search(parts, mirrored, random, budget, share * _WORK_S, (0, share), none, keep)
        starts = np.array([switches.members[:, on].any(axis=1) for on in mirrored.on(best)], float)
    best = tabu_search(parts, switches, random, budget, (1 - share) * _WORK_S, (share, 1), starts, keep)
    return switches.on(best[0])


def first_sites(positions: Floats, weights: Complexes, spec: Synthesis) -> Bools:
    """A choice that keeps the limits of [synthesis], for a search that had no time for any."""
    if spec.active is None:
        return np.ones(len(positions), bool)
    switches = Switches(positions, spec, weights == 0, spec.active)
    return switches.on(fresh_layouts(switches, np.random.default_rng(spec.seed), 1, even=True)[0])


def searched_by(spec: Synthesis) -> tuple[str, str]:
    """The method and the solver of `select_sites`."""
    return ("tabu", "arrayproof") if spec.method == "auto" else (spec.method, "pymoo")


def _mirrored(make: partial[Switches], spec: Synthesis) -> Switches | None:
    try:
        return make(spec.model_copy(update={"symmetric": True}))
    except InputError:  # the layout or the count has no symmetry
        return None


def _evolved(
    parts: list[ScoredSubarray],
    positions: Floats,
    make: partial[Switches],
    spec: Synthesis,
    random: np.random.Generator,
    budget: Budget,
    keep: Callable[[Switches, Floats, float], None],
) -> Bools:
    from arrayproof.synthesis.population.optimizers import CORE_REACH, run_optimizer

    switches = make(spec)
    if spec.method == "ibc-ga" and spec.core is None and len(parts) == 1:
        places = gene_places(positions, np.eye(len(positions), dtype=bool), separable=False)
        core = min(int((places.max(axis=1) < CORE_REACH).sum()), (spec.active or len(positions)) // 2)
        with suppress(InputError):  # too few elements for a core
            switches = make(spec.model_copy(update={"core": core}))

    def evaluate(x: Floats) -> Floats:
        return np.stack([part.scores(switches, x) for part in parts]).max(axis=0)[:, None]

    best, scores = run_optimizer(
        spec.method, switches.space(random), evaluate, spec, budget, partial(keep, switches)
    )
    return switches.on(best[scores.argmin()])
