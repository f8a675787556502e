"""The way into synthesis: one array for a goal, or a Pareto front and one array from it."""

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import time_limit
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.problem import OwnPattern, SynthesisProblem
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.single_objective import best_array
from arrayproof.synthesis.synthesized import Synthesized


def refuse_population(spec: Synthesis) -> None:
    for key in ("population", "generations"):
        if spec.method == "auto" and getattr(spec, key):
            raise InputError(
                f'synthesis.{key}: method = "auto" has none. Remove the key, or name a method such as "ga".'
            )


def synthesize_array(
    design: Design,
    array: Array,
    model: ArrayModel,
    progress: Progress = SILENT,
    *,
    reflection: ReflectionLimit | None = None,
    near: Complexes | None = None,
    own: OwnPattern | None = None,
) -> Synthesized:
    """New weights or positions for `array`. The arguments are as for `SynthesisProblem`."""
    problem = SynthesisProblem(design, array, model, progress, reflection, near, own)
    refuse_population(problem.spec)
    # The clock starts here, so that it counts the import of the method's libraries.
    with time_limit(problem.spec.time_limit_s):
        if problem.spec.objective != "pareto":
            return best_array(problem)
        from arrayproof.synthesis.pareto.front import pareto_design

        return pareto_design(problem)
