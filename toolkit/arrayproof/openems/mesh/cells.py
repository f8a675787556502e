"""The mesh of probe-fed patches: which cells the patches take, and the lines along each axis."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Floats, Ints
from arrayproof.geometry.board import Board
from arrayproof.openems.mesh.grid import Grid, layers
from arrayproof.openems.mesh.lines import EDGE_REACH, Grading, MeshAxis, board_axis, height_axis
from arrayproof.openems.mesh.quality import Resolution
from arrayproof.openems.mesh.rectangles import FedRectangle, fed_rectangles
from arrayproof.openems.mesh.strip import meshed_capacitance, true_capacitance

LEAST_PERMITTIVITY = 0.3  # along z, under a radiating edge; less would shorten the time step too much
_MOST_REFINEMENT = 3  # for narrow gaps and for patches of unlike width
_FEW_PATCHES = 16


@dataclass(frozen=True, eq=False)
class Mesh(Grid):
    """Of probe-fed patches: where each lies on the lines."""

    rectangles: list[FedRectangle]  # the true copper at each port
    centers: Floats  # (ports, 2): where it truly lies, meters
    metal: Ints  # (ports, 2 axes, 2): the first and last line of each patch
    moved: Floats  # (ports, 2): from where each patch is to where the mesh has it, meters
    smallest_gap_cells: float  # between two patches


def nearest_gaps(centers: Floats, sizes: Floats) -> Floats:
    """The smallest gap that faces along x, and along y."""
    smallest = np.full(2, np.inf)
    for index in range(len(centers) - 1):
        gaps = np.abs(centers[index + 1 :] - centers[index]) - (sizes[index + 1 :] + sizes[index]) / 2
        np.minimum.at(smallest, gaps.argmax(axis=1), gaps.max(axis=1))
    return smallest


def _cell_across(widths: list[float], target: float, thickness: float, z: MeshAxis) -> float:
    """The cell of which an even number has the inductance of the widest patch, and suits the others."""
    width = max(widths)
    fewest = max(2, ceil(width / (2 * target) - EDGE_REACH))

    def misfit(half: int) -> float:
        halves = np.array(widths) / width * (half + EDGE_REACH)
        return max(0.02, float(np.max(np.abs(np.round(halves - EDGE_REACH) + EDGE_REACH - halves) / halves)))

    half = min(range(fewest, fewest * _MOST_REFINEMENT), key=misfit)
    cell = width / (2 * (half + EDGE_REACH))
    for _ in range(4):
        meshed = meshed_capacitance((cell,), (cell,) * 2 * half, (cell,), *layers(z), 1.0)
        cell *= true_capacitance(width, thickness, 1.0) / meshed
    return cell


def _cells_along(patch: FedRectangle, cell: float, permittivity: float) -> Ints:
    """Whole cells from the feed to each radiating edge. An edge load makes up the remainder.

    A load can take away only part of the capacitance under the edge, so the metal must not be too long.
    """
    reaches = patch.reaches / cell
    most = np.floor(reaches - 0.5 + 0.6 * (1 - LEAST_PERMITTIVITY / permittivity))
    return np.minimum(np.round(reaches - EDGE_REACH), most).clip(min=0).astype(int)


def _cell_along(patches: list[FedRectangle], target: float, permittivity: float) -> float:
    """The cell near `target` that keeps the radiating edges their true distance apart."""

    def misfit(cell: float) -> float:
        meshed = cell * (np.array([_cells_along(each, cell, permittivity) for each in patches]) + EDGE_REACH)
        short = [each.reaches for each in patches] - meshed
        return float(np.sum(short.sum(axis=1) ** 2) + 0.1 * np.sum(np.diff(short) ** 2))

    return float(min(target * np.linspace(0.86, 1.08, 111), key=misfit))


def _refuse_touching(board: Board, metal: Ints) -> None:
    for index in range(len(metal) - 1):
        others, own = metal[index + 1 :], metal[index]
        touching = np.all((others[..., 0] <= own[:, 1]) & (others[..., 1] >= own[:, 0]), axis=1)
        if touching.any():
            first, second = board.ports[index].number, board.ports[index + 1 + touching.argmax()].number
            raise InputError(
                f"The patches of elements {first} and {second} are so close that the mesh would join them. "
                "Move them apart, or use a higher quality."
            )


def mesh_board(board: Board, frequency: float, resolution: Resolution) -> Mesh:
    """At `frequency` in hertz. Refuses patches that it would join."""
    wavelength = LIGHT_SPEED / frequency
    substrate = board.substrate
    patches, centers = fed_rectangles(board)
    kinds = list(dict.fromkeys(patches))
    half_wave = wavelength / sqrt(substrate.permittivity) / 2
    side = min(half_wave, *(patch.length for patch in kinds))
    cells_across = max(
        resolution.cells_across, resolution.cells_across_if_few * (len(patches) <= _FEW_PATCHES)
    )
    nominal = side / np.array([cells_across, resolution.cells_along])
    gaps = nearest_gaps(centers, np.array([(patch.width, patch.length) for patch in patches]))
    target = np.clip(gaps * 7 / resolution.cells_along, nominal / _MOST_REFINEMENT, nominal)
    grading = Grading(
        largest_on_board=min(wavelength / resolution.board_cells_per_wavelength, 2 * nominal[1]),
        growth=resolution.growth,
        wavelength=wavelength,
        absorber=resolution.absorber,
    )
    layer_count = max(resolution.substrate_cells, ceil(substrate.thickness / nominal[1] * 1.4))
    first_air = max(substrate.thickness / layer_count, nominal[1] / 2.5)
    z = height_axis(substrate.thickness, layer_count, first_air, grading)

    dx = _cell_across([patch.width for patch in kinds], target[0], substrate.thickness, z)
    dy = _cell_along(kinds, target[1], substrate.permittivity)
    across = np.array([max(1, round(patch.width / (2 * dx) - EDGE_REACH)) for patch in patches])
    below, above = np.array([_cells_along(patch, dy, substrate.permittivity) for patch in patches]).T
    # It is the metal that radiates, so that is centered, and the feed's line follows.
    feeds = centers + np.outer((below - above) * dy / 2, [0, 1])
    x = board_axis(feeds[:, 0], across, across, dx, board.outline[:, 0], z, grading)
    y = board_axis(feeds[:, 1], below, above, dy, board.outline[:, 1], z, grading)
    spans = [[x.feeds - across, x.feeds + across], [y.feeds - below, y.feeds + above]]
    metal = np.transpose(spans, (2, 0, 1))
    _refuse_touching(board, metal)
    moved = np.column_stack([x.lines[x.feeds], y.lines[y.feeds]]) - feeds
    return Mesh(x, y, z, patches, centers, metal, np.round(moved, 8), float(np.min(gaps / [dx, dy])))
