"""Shared apertures: give each site to one of two subarrays, so that the worse of them is at its best."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.choose import refuse_population
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import normalized, shortfalls
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.thinning.selection import objective_for, searched_by, select_sites, site_weights
from arrayproof.synthesis.thinning.tabu import ScoredSubarray

# Of the filled array's main lobe. Much wider, and each subarray would simply take one side of the board.
_WIDEST = 1.5


def interleave(
    designs: tuple[Design, Design],
    arrays: tuple[Array, Array],
    models: tuple[ArrayModel, ArrayModel],
    progress: Progress = SILENT,
) -> Synthesized:
    """The first subarray, with zeros on the second's sites. Both arrays hold all the sites.

    Where both goals limit the sidelobes, "worse" is by the margin to each one's own limit.
    """
    spec, positions = designs[0].synthesis or Synthesis(vary="thinning"), arrays[0].positions
    refuse_population(spec)
    if spec.separable:
        raise InputError(
            "synthesis.separable: what rows and columns leave to the second subarray is not separable. "
            "Remove the key."
        )
    weights = [site_weights(*each) for each in zip(designs, arrays, strict=True)]
    if not np.all(weights):
        raise InputError(
            "excitation.taper: it leaves some sites with no weight in either subarray. Choose another."
        )
    active = spec.active or _about_half(Freedom.of(positions, spec), spec)
    spec = spec.model_copy(update={"active": active})
    if not 2 <= active <= len(positions) - 2:
        raise InputError(
            f"synthesis.active: {spec.active} of {len(positions)} sites leaves a subarray fewer than two "
            "elements. Change it, or add sites."
        )
    limits = [design.goal.sidelobe_db if design.goal else None for design in designs]
    allowances = (0.0, 0.0 if limits[0] is None or limits[1] is None else limits[1] - limits[0])
    with Budget(spec.time_limit_s, progress, "Interleaving") as budget:
        objectives = [objective_for(designs[n], models[n], weights[n], _WIDEST) for n in (0, 1)]
        parts = [ScoredSubarray(objectives[n], weights[n], n == 1, allowances[n]) for n in (0, 1)]
        first = select_sites(parts, positions, spec, 0, budget)
        array, missed = normalized(Array(positions, weights[0] * first)), []
        budget.keep(lambda: array)
        for design, model, part, name in zip(designs, models, parts, ("first", "second"), strict=True):
            own = part.weights * (first ^ part.inverse)
            metrics = measure_array(model, own, design.goal, design.excitation.steer)
            missed += shortfalls(design, metrics, f"the {name} subarray")
        return Synthesized(array, *searched_by(spec), not missed, (*missed, *budget.notes), budget.history)
    halved, filled = designs[0].model_copy(update={"synthesis": spec}), Array(positions, weights[0])
    return cut_short(SynthesisProblem(halved, filled, models[0]), budget, searched_by(spec))


def _about_half(freedom: Freedom, spec: Synthesis) -> int:
    """Half of the sites, as nearly as mirror images allow. Fixed sites are the first subarray's."""
    sites, fixed = len(freedom.free), max(int((~freedom.free).sum()), spec.core or 0)
    half = (sites + 1) // 2 if fixed < sites / 2 else (sites + fixed) // 2
    counts = np.cumsum(np.sort(np.bincount(freedom.orbits)))
    return int(counts[np.abs(counts - half).argmin()])
