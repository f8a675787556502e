"""The steps that workflows share."""

from collections.abc import Sequence
from dataclasses import replace

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.core.progress import named_step
from arrayproof.design.load import DesignSource as DesignSource
from arrayproof.design.load import changed, load_design
from arrayproof.design.spec import BoardSpec, Design, Element
from arrayproof.formats.tables.elements import load_array
from arrayproof.fullwave.source import Resources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board, with_sizes
from arrayproof.patterns.goals.check import check_goal
from arrayproof.results.result import Result
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.ideal import ideal_result, synthesized
from arrayproof.workflows.match_advice import TUNE_ADVICE
from arrayproof.workflows.shared_aperture import subarrays

_SHORTEST_DEFAULT_WAVELENGTH = 0.05  # meters, for the default board


def settle(source: DesignSource, frequency: str | float | None, quality: str | None = None) -> Design:
    """The design with the caller's overrides, and every default filled in."""
    design = load_design(source, frequency=frequency)
    if quality is not None:
        design = changed(design, simulation={"quality": quality})
    return with_sizes(
        _with_stand_in(design) if is_pattern_set(design.simulation.characterization) else design
    )


def _with_stand_in(design: Design) -> Design:
    """Beside imported patterns our patch serves only the ideal model, so its default suits any frequency."""
    scale = LIGHT_SPEED / design.frequency / _SHORTEST_DEFAULT_WAVELENGTH
    if scale >= 1 or design.board != BoardSpec() or design.element != Element(pattern=design.element.pattern):
        return design
    board = {"thickness": design.board.thickness * scale, "margin": design.board.margin * scale}
    return changed(design, board=board, element={"probe_radius": design.element.probe_radius * scale})


@named_step("Reading and checking the array")
def checked_array(design: Design) -> Array:
    """The array as the design gives it, once its goal is known to make sense for it."""
    array = load_array(design)
    check_goal(design.goal, array.positions, design.frequency, design.excitation.steer)
    return array


def plan(design: Design, given: Array, resources: Resources, *, solver: bool = True) -> Sequence[Result]:
    """The final array with its ideal patterns; for a shared aperture, each of the two subarrays.

    `solver` says whether the job may characterize the board, to synthesize on its embedded patterns.
    """
    if design.shared is not None:
        return subarrays(design, given, resources.progress)
    if design.synthesis is not None and design.synthesis.model == "embedded":
        from arrayproof.workflows.repair import on_embedded_patterns

        bench = resources.bench(design, sketch_board(design, given))
        if not solver and bench.runs_to_characterize:
            raise InputError(
                'synthesis.model: "embedded" needs this board characterized at this quality. '
                "Run `arrayproof characterize` or `arrayproof verify` on the design first."
            )
        best = on_embedded_patterns(design, given, bench.board.elements, bench, resources.progress)
        return [on_its_own_board(design, best, bench.board)]
    found = synthesized(design, given, resources.progress)
    array = found.array if found else given
    return [ideal_result(design, array, sketch_board(design, array), found)]


def on_its_own_board(design: Design, found: Synthesized, searched: Board) -> Result:
    """The ideal result of weights that were found on the board `searched`.

    With `unused = "removed"`, a weight of zero takes its patch off. What is left is another board, with
    other coupling, and that is the one to simulate and export.
    """
    board = sketch_board(design, found.array)
    result = ideal_result(design, found.array, board, found)
    if not (gone := sorted(set(searched.elements.tolist()) - set(board.elements.tolist()))):
        return result
    cause = f"the weights turn off element{'s' * (len(gone) > 1)} {', '.join(str(row + 1) for row in gone)}"
    cure = 'Set unused = "terminated" to keep every patch.'
    if is_pattern_set(design.simulation.characterization):
        raise InputError(f"layout.unused: {cause}, and the imported patterns are of the whole array. {cure}")
    return warned(
        result, f"The board has fewer patches than the one whose coupling the search knew: {cause}. {cure}"
    )


def without_a_run(result: Result) -> Result:
    """With a warning for each part of the design that its verdict does not cover."""
    design, left = result.design, []
    if design.max_reflection_db is not None and result.full_wave is None:
        left.append("max_reflection_db")
    if design.simulation.frequencies:
        left.append("simulation.frequencies")
    if design.simulation.converge and result.full_wave is not None:
        left.append("simulation.converge")
    return warned(
        result,
        *(
            f"{key} takes a run of the array, so this verdict leaves it out. `arrayproof verify` counts it."
            for key in left
        ),
    )


def warned(result: Result, *warnings: str | None) -> Result:
    return replace(result, warnings=tuple(dict.fromkeys((*result.warnings, *filter(None, warnings)))))


def joined(results: Sequence[Result]) -> Result:
    """One result, which holds the second subarray's if there is one."""
    first, *others = results
    for second in others:
        own = [f"Second subarray: {warning}" for warning in second.warnings if warning not in first.warnings]
        first = warned(replace(first, second=second), *own)
        # `tune` refuses a shared aperture.
        first = replace(first, warnings=tuple(each.replace(TUNE_ADVICE, "") for each in first.warnings))
    return first
