"""What draft, standard and fine mean: the mesh, the run's length, and what a run must satisfy."""

from dataclasses import dataclass

from arrayproof.design.spec import Quality, finer_than
from arrayproof.openems.mesh.absorber import MEDIUM, THICK, THICKEST, THIN, Absorber

MESH_VERSION = 2  # raise it when the error of a quality changes: stored runs keep the error that they have


@dataclass(frozen=True)
class PrintedCells:
    """How finely printed lines are meshed."""

    per_half_wave: float  # at an edge of the copper; of the wavelength in the dielectric
    per_thickness: float  # likewise; of the substrate's
    per_feature: float  # across the narrowest line or gap
    in_substrate: int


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
    printed: PrintedCells = PrintedCells(50, 2.6, 2.4, 4)


@dataclass(frozen=True)
class Tolerances:
    """The limits of a run's checks."""

    incident_db: float  # measured incident waves against the weights, from the largest weight
    decay_db: float  # change of the far field and port waves when the record is cut short
    power_percent: float  # accepted power against radiated and dissipated power
    reciprocity: float  # largest |S - transposed S| over the band
    network_decay_db: float  # for a feed network, which rings far longer and has a larger error of the mesh


RESOLUTIONS: dict[Quality, Resolution] = {
    "draft": Resolution(7, 5, 1, 16, 1.8, THIN, 1.1, 7, PrintedCells(18, 1.0, 1.28, 2)),
    "standard": Resolution(12, 9, 2, 24, 1.5, MEDIUM, 1.4, 0, PrintedCells(25, 1.3, 1.3, 2)),
    "fine": Resolution(20, 16, 2, 36, 1.35, THICK, 2.4, 0, PrintedCells(35, 1.8, 1.7, 3)),
}
REFERENCE = Resolution(28, 22, 4, 50, 1.25, THICKEST, 3.2)  # what the qualities are measured against

TOLERANCES: dict[Quality, Tolerances] = {
    "draft": Tolerances(-45, -38, 5, 3e-3, -34),
    "standard": Tolerances(-50, -48, 2, 1e-3, -40),
    "fine": Tolerances(-55, -58, 1, 1e-3, -46),
}


def next_resolution(quality: Quality) -> Resolution:
    return RESOLUTIONS[finer] if (finer := finer_than(quality)) else REFERENCE
