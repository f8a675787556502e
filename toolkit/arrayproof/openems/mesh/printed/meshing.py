"""From a printed board to its checked mesh."""

from dataclasses import replace
from math import ceil, sqrt

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.geometry.board import Board
from arrayproof.openems.mesh.grid import Grid, layers
from arrayproof.openems.mesh.lines import Grading, height_axis
from arrayproof.openems.mesh.printed.axis import CellSizes, printed_axis
from arrayproof.openems.mesh.printed.check import difference
from arrayproof.openems.mesh.printed.edge_cells import Stack
from arrayproof.openems.mesh.printed.mesh import PrintedMesh
from arrayproof.openems.mesh.printed.outline import Outline
from arrayproof.openems.mesh.printed.plane import Plane
from arrayproof.openems.mesh.printed.scan import INSIDE, Edges
from arrayproof.openems.mesh.quality import Resolution

_LARGEST_CELLS = 2.2, 1.5  # in edge cells, along x and along y, where the mesh's dispersion detunes a patch
_REFINEMENTS = (1.0, 1.15, 1.35, 1.7)  # tried in turn, until the mesh holds the drawing
MAX_PLANE_CELLS, MAX_SIDES = 10_000_000, 10_000


def _meshed(
    board: Board, outline: Outline, frequency: float, resolution: Resolution, finer: float
) -> tuple[PrintedMesh, str | None]:
    substrate, counts, wavelength = board.substrate, resolution.printed, LIGHT_SPEED / frequency
    thickness = substrate.thickness
    by_wave = wavelength / sqrt(substrate.permittivity) / 2 / counts.per_half_wave
    at_edge = min(by_wave, thickness / counts.per_thickness) / finer
    grading = Grading(by_wave, resolution.growth, wavelength, resolution.absorber)
    layer_count = max(counts.in_substrate, ceil(thickness / at_edge / 1.3))
    z = height_axis(thickness, layer_count, thickness / layer_count, grading, first_below=by_wave * 1.5)
    sizes = [
        CellSizes(at_edge, counts.per_feature * finer, replace(grading, largest_on_board=each * by_wave))
        for each in _LARGEST_CELLS
    ]
    feeds, mirrored = np.array([port.position for port in board.ports]), outline.is_mirrored_on(board)
    x, y = (
        printed_axis(
            outline,
            axis,
            board.outline[:, axis],
            feeds[:, axis],
            sizes[axis],
            z,
            mirrored=mirrored and not axis,
        )
        for axis in (0, 1)
    )
    if len(x.lines) * len(y.lines) > MAX_PLANE_CELLS:
        raise InputError(
            f"The copper needs {len(x.lines):,} by {len(y.lines):,} mesh lines, over the limit of "
            f"{MAX_PLANE_CELLS:,} cells in a plane. Check the units of its sizes, or use a lower quality."
        )
    grid, stack = Grid(x, y, z), Stack(substrate, *layers(z), frequency, board.conductivity)
    inner = outline.shrunk((x.lines, y.lines), INSIDE)
    along_x, along_y = (Edges.scanned(inner, grid, axis, stack) for axis in (0, 1))
    plane = Plane.of(along_x, along_y)
    fault = difference(board, outline, grid, plane, along_x.faults + along_y.faults)
    return PrintedMesh(x, y, z, stack, plane), fault


def mesh_printed(board: Board, frequency: float, resolution: Resolution) -> PrintedMesh:
    """At `frequency` in hertz. Refuses a board whose meshed copper would differ from the drawn."""
    outline = Outline.of(board)
    if len(outline.lengths) > MAX_SIDES:
        raise InputError(
            f"The copper has {len(outline.lengths):,} sides, over the limit of {MAX_SIDES:,} for a "
            "simulation. Use fewer elements, or leave lettering and fine patterns out of the drawing."
        )
    for finer in _REFINEMENTS:
        mesh, fault = _meshed(board, outline, frequency, resolution, finer)
        if fault is None:
            return mesh
    raise InputError(
        f"The mesh cannot hold this copper, so it was not simulated: {fault}. "
        "Widen or remove what is narrow there, or use a higher quality."
    )
