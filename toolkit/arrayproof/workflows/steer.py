"""A characterized result -> the same weights with the beam elsewhere, with no solver."""

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.layouts import steering_weights
from arrayproof.design.load import changed
from arrayproof.design.progress import SILENT
from arrayproof.design.spec import Goal
from arrayproof.workflows.bench import Bench, Resources
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.ideal import ideal_result
from arrayproof.workflows.result import Result


def steered(result: Result, theta: float, phi: float) -> Result:
    """Only the steering phases change. The goal was for the old beam, so nothing is judged."""
    design = changed(
        result.design,
        excitation={"steer": {"theta": theta, "phi": phi}},
        goal=Goal(cuts=(phi % 180, (phi + 90) % 180)),
        synthesis=None,
        simulation={"converge": False, "frequencies": None},
    )
    bench = Bench(design, result.board, Resources(SILENT))
    if bench.runs_to_characterize:
        raise InputError("The beam moves only on a characterized board. Characterize it first.")
    positions = result.array.positions
    old, new = (
        steering_weights(positions, design.frequency, each.excitation.steer)
        for each in (result.design, design)
    )
    array = Array(positions, result.array.weights * new / old)
    return simulated(ideal_result(design, array, result.board, None), bench)
