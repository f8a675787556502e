"""Which method a design's [synthesis] asks for. Each is imported only when it is needed."""

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import time_limit
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.synthesized import Synthesized


def refuse_population(wanted: Synthesis) -> None:
    for key in ("population", "generations"):
        if wanted.method == "auto" and getattr(wanted, key):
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
) -> Synthesized:
    """New weights or positions for `array`, whose elements are those of `model`."""
    wanted = design.synthesis or Synthesis()
    refuse_population(wanted)
    # The clock starts here, so that it counts the import of the method's libraries.
    with time_limit(wanted.time_limit_s):
        return _search(design, array, model, progress, reflection, near)


def _search(
    design: Design,
    array: Array,
    model: ArrayModel,
    progress: Progress,
    reflection: ReflectionLimit | None,
    near: Complexes | None,
) -> Synthesized:
    wanted = design.synthesis or Synthesis()
    if wanted.objective == "pareto":
        from arrayproof.synthesis.pareto.front import pareto_design

        return pareto_design(design, array, model, progress)
    if wanted.objective == "compact":
        from arrayproof.synthesis.positions.compact import compact_array

        return compact_array(design, array, model, progress)
    if wanted.vary == "thinning":
        from arrayproof.synthesis.thinning.thin import thin_array

        return thin_array(design, array, model, progress)
    if wanted.method != "auto":
        from arrayproof.synthesis.population.evolution import evolve

        return evolve(design, array, model, progress)
    if wanted.vary == "positions":
        from arrayproof.synthesis.positions.search import place_elements

        return place_elements(design, array, model, progress)
    from arrayproof.synthesis.weights import find_weights

    return find_weights(design, array, model, progress, reflection=reflection, near=near)
