"""The result of a search that was stopped before it could finish."""

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import unhurried
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.finish import normalized
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized

NOTHING_FOUND = "The search had found nothing yet, so the result is the array that it starts from."


def cut_short(problem: SynthesisProblem, budget: Budget, searched_by: tuple[str, str]) -> Synthesized:
    """What the budget kept, or else a start within the limits of [synthesis].

    There was no time to measure it, so it does not count as `met`; the verdict measures it as any other.
    """
    with unhurried():
        array = budget.kept() if budget.kept else _start(problem)
    notes = budget.notes if budget.kept else (*budget.notes, NOTHING_FOUND)
    return Synthesized(array, *searched_by, False, notes, budget.history)


def _start(problem: SynthesisProblem) -> Array:
    design, array, spec, near = problem.design, problem.array, problem.spec, problem.near
    if spec.vary == "positions":
        from arrayproof.synthesis.positions.spacing import Spacing

        spacing = Spacing(design, array)
        return spacing.array(spacing.anchor)
    if spec.vary == "thinning":
        from arrayproof.synthesis.thinning.selection import first_sites, thinning_weights

        weights = thinning_weights(problem)
        return normalized(Array(array.positions, weights * first_sites(array.positions, weights, spec)))
    if not spec.restricting_keys and (near is not None or design.excitation.taper or design.may_list_weights):
        return normalized(array if near is None else Array(array.positions, near))
    controls = Controls.of(design, array)
    return Array(array.positions, controls.final_weights(controls.rounded(controls.untapered)))
