"""The result of a search that was stopped before it could finish."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import unhurried
from arrayproof.core.numeric import Complexes
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.finish import scaled
from arrayproof.synthesis.synthesized import Synthesized

NOTHING_FOUND = "The search had found nothing yet, so the result is the array that it starts from."


def cut_short(
    design: Design, array: Array, budget: Budget, searched_by: tuple[str, str], near: Complexes | None = None
) -> Synthesized:
    """What the budget kept, or else a start within the limits of [synthesis].

    There was no time to measure it, so it does not count as `met`; the verdict measures it as any other.
    """
    with unhurried():
        found = budget.kept() if budget.kept else _start(design, array, near)
    notes = budget.notes if budget.kept else (*budget.notes, NOTHING_FOUND)
    return Synthesized(found, *searched_by, False, notes, budget.history)


def _start(design: Design, array: Array, near: Complexes | None) -> Array:
    wanted = design.synthesis or Synthesis()
    if wanted.vary == "positions":
        from arrayproof.synthesis.positions.spacing import Spacing

        spacing = Spacing(design, array)
        return spacing.array(spacing.anchor)
    if wanted.vary == "thinning":
        from arrayproof.synthesis.freedom import Freedom
        from arrayproof.synthesis.thinning.selection import first_sites, site_weights

        weights = np.where(
            Freedom.of(array.positions, wanted).free, site_weights(design, array), array.weights
        )
        return scaled(Array(array.positions, weights * first_sites(array.positions, weights, wanted)))
    if not wanted.restricting_keys and (
        near is not None or design.excitation.taper or design.may_list_weights
    ):
        return scaled(array if near is None else Array(array.positions, near))
    controls = Controls.of(design, array)
    return Array(array.positions, controls.final_weights(controls.rounded(controls.untapered)))
