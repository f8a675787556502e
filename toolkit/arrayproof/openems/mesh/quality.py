"""What draft, standard and fine mean: the mesh, the run's length, and what a run must satisfy."""

from dataclasses import dataclass

from arrayproof.design.spec import Quality, finer_than
from arrayproof.openems.mesh.absorber import MEDIUM, THICK, THICKEST, THIN, Absorber

MESH_VERSION = 2  # raise it when the error of a quality changes: stored runs keep the error that they have


@dataclass(frozen=True)
class Resolution:
    """How finely a board is meshed, and for how long it is run."""

    cells_along: float  # on a patch's resonant side
    cells_across: float
    substrate_cells: int
    board_cells_per_wavelength: float  # between patches; of the free-space wavelength
    growth: float  # largest ratio of neighboring cells on the board
    absorber: Absorber
    ring_time: float  # simulated after the pulse, in time constants of a matched patch
    cells_across_if_few: float = 0  # a wide beam shows the error of each patch's H-plane pattern


@dataclass(frozen=True)
class Tolerances:
    """The limits of a run's checks."""

    incident_db: float  # measured incident waves against the weights, from the largest weight
    decay_db: float  # change of the far field and port waves when the record is cut short
    power_percent: float  # accepted power against radiated and dissipated power
    reciprocity: float  # largest |S - transposed S| over the band


RESOLUTIONS: dict[Quality, Resolution] = {
    "draft": Resolution(7, 5, 1, 16, 1.8, THIN, 1.1, cells_across_if_few=7),
    "standard": Resolution(12, 9, 2, 24, 1.5, MEDIUM, 1.4),
    "fine": Resolution(20, 16, 2, 36, 1.35, THICK, 2.4),
}
REFERENCE = Resolution(28, 22, 4, 50, 1.25, THICKEST, 3.2)  # what the qualities are measured against

TOLERANCES: dict[Quality, Tolerances] = {
    "draft": Tolerances(-45, -38, 5, 3e-3),
    "standard": Tolerances(-50, -48, 2, 1e-3),
    "fine": Tolerances(-55, -58, 1, 1e-3),
}


def next_resolution(quality: Quality) -> Resolution:
    return RESOLUTIONS[finer] if (finer := finer_than(quality)) else REFERENCE
