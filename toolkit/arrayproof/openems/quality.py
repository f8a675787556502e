"""What draft, standard and fine mean: the mesh, the run's length, and what a run must satisfy."""

from dataclasses import dataclass

from arrayproof.design.spec import Quality


@dataclass(frozen=True)
class Resolution:
    cells_along: float  # on a patch's resonant side
    cells_across: float
    substrate_cells: int
    board_cells_per_wavelength: float  # between patches; of the free-space wavelength
    air_cells_per_wavelength: float
    growth: float  # largest ratio of neighboring cells
    clearance: float  # wavelengths from the board to the absorber
    absorber_cells: int  # of PML; 0 gives Mur's boundary
    ring_time: float  # simulated after the pulse, in time constants of a matched patch


@dataclass(frozen=True)
class Tolerances:
    incident_db: float  # measured incident waves against the weights, from the largest weight
    decay_db: float  # change of the far field and port waves when the record is cut short
    power_percent: float  # accepted power against radiated and dissipated power


RESOLUTIONS: dict[Quality, Resolution] = {
    "draft": Resolution(7, 5, 1, 16, 10, 1.8, 0.25, 4, 1.0),
    "standard": Resolution(11, 9, 2, 24, 14, 1.5, 0.25, 5, 1.5),
    "fine": Resolution(17, 15, 3, 32, 18, 1.35, 0.3, 8, 2.5),
}

TOLERANCES: dict[Quality, Tolerances] = {
    "draft": Tolerances(-45, -38, 5),
    "standard": Tolerances(-50, -48, 2),
    "fine": Tolerances(-55, -58, 1),
}
