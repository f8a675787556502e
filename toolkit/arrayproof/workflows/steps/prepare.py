"""From what the caller names to a design with every default filled in, and its array."""

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.core.progress import named_step
from arrayproof.design import combinations
from arrayproof.design.load import DesignSource, load_design
from arrayproof.design.spec import BoardSpec, Design, Element
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import with_sizes
from arrayproof.patterns.goals.check import check_goal

_SHORTEST_DEFAULT_WAVELENGTH = 0.05  # meters, for the default board


def prepared(source: DesignSource, frequency: str | float | None, quality: str | None = None) -> Design:
    """The design with the caller's overrides, and every default filled in."""
    design = load_design(source, frequency=frequency)
    if quality is not None:
        design = design.replace(simulation={"quality": quality})
    return with_sizes(
        _with_stand_in(design) if is_pattern_set(design.simulation.characterization) else design
    )


def _with_stand_in(design: Design) -> Design:
    """Beside imported patterns our patch serves only the ideal model, so its default suits any frequency."""
    scale = LIGHT_SPEED / design.frequency / _SHORTEST_DEFAULT_WAVELENGTH
    if scale >= 1 or design.board != BoardSpec() or design.element != Element(pattern=design.element.pattern):
        return design
    board = {"thickness": design.board.thickness * scale, "margin": design.board.margin * scale}
    return design.replace(board=board, element={"probe_radius": design.element.probe_radius * scale})


def refuse_pairs(design: Design, *asked: str | None) -> None:
    """Raises InputError unless the design's features and those that the command asks for go together."""
    if refusal := combinations.refusal({*design.features, *filter(None, asked)}):
        raise InputError(f"{refusal}.")


@named_step("Reading and checking the array")
def checked_array(design: Design) -> Array:
    """The array as the design gives it, once its goal is known to make sense for it."""
    array = load_array(design)
    check_goal(
        design.goal,
        array.positions,
        design.frequency,
        design.excitation.steer,
        None if design.synthesis else array.weights,
    )
    return array
