"""What makes a meshed strip act as the true one, wherever its edges fall between the lines.

The mesh edge that leads out of the copper is partly covered by it, so its capacitance is larger, and the
inductance of the cell beside it smaller (Dey and Mittra, 1997). The field there is singular, so the two
factors are not the covered share: they are solved from the cross-section's electrostatics, with the
substrate and without it.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import exp, pi, sqrt
from typing import Any

import numpy as np

from arrayproof.core.numeric import EPSILON_0, FREE_SPACE_IMPEDANCE, LIGHT_SPEED, MU_0, Floats
from arrayproof.geometry.board import Substrate
from arrayproof.openems.mesh.lines import EDGE_REACH
from arrayproof.openems.mesh.strip import Cells, capacitance_matrix, true_capacitance

_FACTORS = 0.2, 12.0  # beyond these the time step would suffer
_WIDTHS = np.geomspace(0.01, 300, 19)  # in thicknesses


@dataclass(frozen=True)
class Stack:
    """The layers, as the mesh has them."""

    substrate: Substrate
    below: Cells  # outward from the copper's plane
    above: Cells
    frequency: float
    conductivity: float | None  # of the metal

    @property
    def in_substrate(self) -> float:
        """The share of `height` that is."""
        return self.below[0] / (2 * self.height)

    def in_plane(self, permittivity: float) -> float:
        """The mean permittivity of the copper's plane."""
        return 1 + (permittivity - 1) * self.in_substrate

    @property
    def height(self) -> float:
        """That belongs to the copper's plane."""
        return (self.below[0] + self.above[0]) / 2


@dataclass(frozen=True)
class EdgeCells:
    """For the lower and the upper edge of a strip, (2,) each."""

    permittivity: Floats  # factors
    permeability: Floats
    conductivity: Floats  # S/m, for the metal's loss
    misfit: float  # the share by which the strip's impedance is still off


@lru_cache(maxsize=8)
def _fringe(thickness: float, permittivity: float) -> Any:
    """A strip's true capacitance less that of parallel plates, by the logarithm of its width."""
    from scipy.interpolate import CubicSpline

    true = [true_capacitance(each * thickness, thickness, permittivity) for each in _WIDTHS]
    return CubicSpline(np.log(_WIDTHS * thickness), true - EPSILON_0 * permittivity * _WIDTHS)


def _true(width: float, thickness: float, permittivity: float) -> tuple[float, float]:
    """The capacitance in F/m, and its derivative in the width."""
    fringe, plates = _fringe(thickness, permittivity), EPSILON_0 * permittivity / thickness
    at = np.log(np.clip(width, *thickness * _WIDTHS[[0, -1]]))
    return float(fringe(at) + plates * width), float(fringe(at, 1) / width + plates)


def _solved(matrix: Floats, added: Floats) -> tuple[float, Floats]:
    """The strip's capacitance with `added` across its two edge cells, and the voltages across them at 1 V."""
    links = np.array([[-1, 1, 0], [0, 1, -1]])
    voltages = np.linalg.solve(matrix + links.T * added @ links, [0, 1, 0])
    return float(1 / voltages[1]), links @ voltages / voltages[1]


def _factors(
    section: tuple[Cells, Cells, Cells], beyond: Floats, stack: Stack, permittivity: float
) -> tuple[Floats, Floats, float]:
    """Those of the two edge cells, the voltages across them, and the capacitance over the true one."""
    before, strip, after = section
    cells = np.array([before[0], after[0]])
    matrix = capacitance_matrix(*section, stack.below, stack.above, permittivity)
    own = EPSILON_0 * stack.in_plane(permittivity) * stack.height / cells
    true, slope = _true(sum(strip) + beyond.sum(), stack.substrate.thickness, permittivity)
    meshed, voltages = _solved(matrix, np.zeros(2))
    # Alone, a capacitance c across an edge cell adds v^2 c / (1 + c r).
    elastance, squares = 1 / np.diag(matrix)[[0, 2]], voltages**2
    least, most = (
        squares * each / (1 + each * elastance) for each in np.outer(np.subtract(_FACTORS, 1), own)
    )
    gains = slope * (beyond - EDGE_REACH * cells)
    gains += (true - meshed - gains.sum()) * cells / cells.sum()
    for _ in range(6):
        gains = gains.clip(least, most)
        added = gains / (squares - gains * elastance)
        meshed, voltages = _solved(matrix, added)
        if abs(meshed / true - 1) < 1e-5:
            break
        # What one edge cannot give, the other does: the width matters more than the place.
        free = gains < most if true > meshed else gains > least
        gains += (true - meshed) * free / max(1, free.sum())
    return 1 + added / own, voltages, meshed / true


def _crowding_conductance(width: float, stack: Stack) -> float:
    """S/m: gives a line the metal's loss (Hammerstad and Jensen, 1980) beyond that of parallel plates."""
    if stack.conductivity is None:
        return 0.0
    thickness, permittivity, omega = (
        stack.substrate.thickness,
        stack.substrate.permittivity,
        2 * pi * stack.frequency,
    )
    line, empty = (_true(width, thickness, each)[0] for each in (permittivity, 1.0))
    impedance, skin_depth = (
        1 / (LIGHT_SPEED * sqrt(line * empty)),
        sqrt(2 / (omega * MU_0 * stack.conductivity)),
    )
    resistance = (
        2 / (stack.conductivity * skin_depth * width) * exp(-1.2 * (impedance / FREE_SPACE_IMPEDANCE) ** 0.7)
    )
    in_substrate = (line - empty) * permittivity / (permittivity - 1) if permittivity > 1.01 else line
    return max(0.0, resistance / impedance**2 - omega * in_substrate * skin_depth / thickness)


@lru_cache(maxsize=20_000)
def edge_cells(
    before: Cells, strip: Cells, after: Cells, beyond: tuple[float, float], stack: Stack
) -> EdgeCells:
    """The cells are as for `meshed_capacitance`; the true edges lie `beyond` the strip's outer lines."""
    section, reach = (before, strip, after), np.array(beyond)
    electric, voltages, line = _factors(section, reach, stack, stack.substrate.permittivity)
    magnetic, _, empty = _factors(section, reach, stack, 1.0)
    conductance = _crowding_conductance(sum(strip) + sum(beyond), stack) / 2 / voltages**2
    conductivity = conductance * [before[0], after[0]] / stack.height
    return EdgeCells(electric, 1 / magnetic, conductivity, abs(sqrt(line * empty) - 1))
