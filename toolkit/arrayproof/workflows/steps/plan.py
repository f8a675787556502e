"""From a design to the final weights of each of its beams, on their board."""

from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints
from arrayproof.core.progress import Progress
from arrayproof.design import combinations
from arrayproof.design.spec import Design
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board
from arrayproof.geometry.stock import RatioError
from arrayproof.results.result import Result
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.ideal import ideal_result, synthesized
from arrayproof.workflows.steps.subarrays import subarrays

_MOST_NARROWINGS = 8


def plan(design: Design, given: Array, sources: Sources, *, solver: bool = True) -> list[Result]:
    """The final array with its ideal patterns; for a shared aperture, each of the two subarrays.

    `solver` says whether the job may characterize the board, to synthesize on its embedded patterns.
    """
    coupled = partial(_with_coupling, sources, solver) if combinations.EMBEDDED in design.features else None
    if design.shared is not None:
        return subarrays(design, given, sources.progress, coupled)
    if coupled:
        board = sketch_board(design, given)
        return [on_its_own_board(design, coupled(design, given, board, board.elements), board)]
    return [_etchable(design, given, sources.progress)]


def _etchable(design: Design, given: Array, progress: Progress) -> Result:
    """A synthesis whose weights no divider can give is made again, each time within a narrower range."""
    search, note = design, None
    for _ in range(_MOST_NARROWINGS):
        synthesis = synthesized(search, given, progress)
        array = synthesis.array if synthesis else given
        try:
            return ideal_result(design, array, sketch_board(design, array), synthesis).warned(note)
        except RatioError as error:
            refusal, wanted = error, search.synthesis
        if wanted is None or wanted.vary not in ("amplitude", "complex"):
            break
        sizes = np.abs(array.weights) / np.abs(array.weights).max()
        least = round(float(min(max(sizes[sizes > 0].min() * refusal.shortfall, 0.1) + 0.01, 1)), 2)
        search = search.model_copy(
            update={"synthesis": wanted.model_copy(update={"amplitude_range": (least, 1.0)})}
        )
        note = (
            f"The amplitudes were kept to {least:g} of the largest or more, so that the dividers can be "
            "etched."
        )
    raise InputError(str(refusal))


def _with_coupling(
    sources: Sources, solver: bool, design: Design, given: Array, board: Board, rows: Ints
) -> Synthesized:
    from arrayproof.workflows.steps.repair import on_embedded_patterns

    source = sources.of(design, board)
    if not solver and source.runs_to_characterize:
        raise InputError(
            'synthesis.model: "embedded" needs this board characterized at this quality. '
            "Run `arrayproof characterize` or `arrayproof verify` on the design first."
        )
    return on_embedded_patterns(design, given, rows, source, sources.progress)


def on_its_own_board(design: Design, synthesis: Synthesized, searched: Board) -> Result:
    """The ideal result of weights that were found on the board `searched`.

    With `unused = "removed"`, a weight of zero takes its patch off. What is left is another board, with
    other coupling, and that is the one to simulate and export.
    """
    board = sketch_board(design, synthesis.array) if design.layout.unused == "removed" else searched
    result = ideal_result(design, synthesis.array, board, synthesis)
    if not (gone := sorted(set(searched.elements.tolist()) - set(board.elements.tolist()))):
        return result
    cause = f"the weights turn off element{'s' * (len(gone) > 1)} {', '.join(str(row + 1) for row in gone)}"
    cure = 'Set unused = "terminated" to keep every patch.'
    if combinations.IMPORTED in design.features:
        raise InputError(f"layout.unused: {cause}, and the imported patterns are of the whole array. {cure}")
    return result.warned(
        f"The board has fewer patches than the one whose coupling the search knew: {cause}. {cure}"
    )
