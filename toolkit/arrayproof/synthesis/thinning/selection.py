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
from arrayproof.synthesis.finish import scaled
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.population.space import gene_places
from arrayproof.synthesis.thinning.switches import Switches
from arrayproof.synthesis.thinning.tabu import Subarray, fresh_layouts, tabu_search

_WORK_S = 3.0
_SYMMETRIC_SHARE = 0.25


def site_weights(design: Design, array: Array) -> Complexes:
    """Each site's weight when it is on."""
    if not design.may_list_weights:
        return array.weights
    on = array.weights != 0
    return np.where(on, array.weights, np.abs(array.weights[on]).mean() * joining_phasors(design, array))


def objective_for(design: Design, model: ArrayModel, weights: Complexes, widest: float) -> Objective:
    taper = weights / steering_weights(design, model.positions)
    real = (
        np.abs((taper * np.conj(taper[np.abs(taper).argmax()])).imag).max() < 1e-6 * np.abs(taper).max() ** 2
    )
    return Objective(design, model, widest=widest, real_taper=bool(real))


def select_sites(
    parts: list[Subarray], positions: Floats, wanted: Synthesis, fewest: int, budget: Budget
) -> Bools:
    """The best choice found, (N,)."""
    make = partial(Switches, positions, dead=parts[0].weights == 0, fewest=fewest)
    random = np.random.default_rng(wanted.seed)

    def keep(switches: Switches, x: Floats, score: float) -> None:
        budget.keep(lambda: scaled(Array(positions, parts[0].weights * switches.on(x))), score)

    if wanted.method != "auto":
        return _evolved(parts, positions, make, wanted, random, budget, keep)
    switches = make(wanted)
    starts, share = np.empty((0, switches.count)), 0.0
    if not wanted.symmetric and (mirrored := _mirrored(make, wanted)):
        # With half the unknowns and a real field, symmetric layouts quickly give good starts.
        share = _SYMMETRIC_SHARE
        found = tabu_search(
            parts, mirrored, random, budget, share * _WORK_S, (0, share), np.empty((0, mirrored.count)), keep
        )
        starts = np.array([switches.members[:, on].any(axis=1) for on in mirrored.on(found)], float)
    found = tabu_search(parts, switches, random, budget, (1 - share) * _WORK_S, (share, 1), starts, keep)
    return switches.on(found[0])


def first_sites(positions: Floats, weights: Complexes, wanted: Synthesis) -> Bools:
    """A choice that keeps the limits of [synthesis], for a search that had no time for any."""
    if wanted.active is None:
        return np.ones(len(positions), bool)
    switches = Switches(positions, wanted, weights == 0, wanted.active)
    return switches.on(fresh_layouts(switches, np.random.default_rng(wanted.seed), 1, even=True)[0])


def searched_by(wanted: Synthesis) -> tuple[str, str]:
    """The method and the solver of `select_sites`."""
    return ("tabu", "arrayproof") if wanted.method == "auto" else (wanted.method, "pymoo")


def _mirrored(make: partial[Switches], wanted: Synthesis) -> Switches | None:
    try:
        return make(wanted.model_copy(update={"symmetric": True}))
    except InputError:  # the layout or the count has no symmetry
        return None


def _evolved(
    parts: list[Subarray],
    positions: Floats,
    make: partial[Switches],
    wanted: Synthesis,
    random: np.random.Generator,
    budget: Budget,
    keep: Callable[[Switches, Floats, float], None],
) -> Bools:
    from arrayproof.synthesis.population.optimizers import CORE_REACH, run_optimizer

    switches = make(wanted)
    if wanted.method == "ibc-ga" and wanted.core is None and len(parts) == 1:
        places = gene_places(positions, np.eye(len(positions), dtype=bool), separable=False)
        core = min(int((places.max(axis=1) < CORE_REACH).sum()), (wanted.active or len(positions)) // 2)
        with suppress(InputError):  # too few elements for a core
            switches = make(wanted.model_copy(update={"core": core}))

    def evaluate(x: Floats) -> Floats:
        return np.stack([part.scores(switches, x) for part in parts]).max(axis=0)[:, None]

    found, scores = run_optimizer(
        wanted.method, switches.space(random), evaluate, wanted, budget, partial(keep, switches)
    )
    return switches.on(found[scores.argmin()])
