"""The methods that give one array. Each is imported on demand, since its libraries load slowly."""

from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized


def best_array(problem: SynthesisProblem) -> Synthesized:
    """By the method that [synthesis] asks for. An unreachable goal is no error."""
    if problem.spec.objective == "compact":
        from arrayproof.synthesis.positions.compact import compact_array as method
    elif problem.spec.vary in ("positions", "thinning") and (
        problem.is_shaped or isinstance(problem.model, CoupledArray)
    ):
        from arrayproof.synthesis.shaped.layout import shape_layout as method
    elif problem.is_shaped:
        from arrayproof.synthesis.shaped.weights import shape_weights as method
    elif problem.spec.vary == "thinning":
        from arrayproof.synthesis.thinning.thin import thin_array as method
    elif problem.spec.method != "auto":
        from arrayproof.synthesis.population.evolution import evolve as method
    elif problem.spec.vary == "positions":
        from arrayproof.synthesis.positions.search import place_elements as method
    else:
        from arrayproof.synthesis.weights.find import find_weights as method
    return method(problem)
