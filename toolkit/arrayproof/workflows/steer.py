"""A characterized result -> the same weights with the beam elsewhere, with no solver."""

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT
from arrayproof.design.load import changed
from arrayproof.design.spec import Goal
from arrayproof.formats.characterization_file import Characterization
from arrayproof.fullwave.source import Bench, Resources
from arrayproof.results.result import Result
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.ideal import ideal_result


def steered(result: Result, theta: float, phi: float) -> Result:
    """Only the steering phases change. The goal was for the old beam, so nothing is judged."""
    if result.full_wave is None or result.characterized is None:
        raise InputError("The beam moves only on a characterized board. Characterize it first.")
    design = changed(
        result.design,
        excitation={"steer": {"theta": theta, "phi": phi}},
        goal=Goal(cuts=(phi % 180, (phi + 90) % 180)),
        synthesis=None,
        simulation={"converge": False, "frequencies": None},
    )
    board, positions = result.board, result.array.positions
    known = Characterization(result.characterized, board, result.full_wave.run)
    move = design.excitation.steer.uv - result.design.excitation.steer.uv
    array = Array(positions, result.array.weights * phase_ramp(positions, design.frequency, move))
    return simulated(ideal_result(design, array, board, None), Bench(design, board, Resources(SILENT), known))
