"""What the field in the substrate tells: the power that is lost, and the voltages under the patches."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.openems.mesh.printed.mesh import PrintedMesh
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.surface import substrate_coordinates
from arrayproof.patterns.network.excitation import FeedResponse


def _conductivities(model: Model, shape: tuple[int, ...]) -> Floats:
    """At each sample of the dump, (3, x, y, z), for the part of its cell that lies in the substrate."""
    mesh, (x, y, z), conductivity = model.mesh, model.mesh.axes, np.full(shape, model.conductivity)
    if isinstance(mesh, PrintedMesh):
        on_board = tuple(slice(axis.board[0], axis.board[1] + 1) for axis in (x, y))
        for axis, (factor, added) in enumerate(
            zip(mesh.plane.permittivity, mesh.plane.conductivity, strict=True)
        ):
            conductivity[axis, ..., -1] = (model.conductivity * factor + added / mesh.stack.in_substrate)[
                on_board
            ]
        return conductivity
    for ((left, right), ends), lumped in zip(mesh.metal, model.lumped, strict=True):
        for line, edge in zip(ends, lumped.edges, strict=True):
            area = x.dual_cells[left : right + 1].sum() * y.dual_cells[line]
            columns = slice(left - x.board[0], right + 1 - x.board[0])
            conductivity[2, columns, line - y.board[0]] = edge.conductance * z.lines[z.board[1]] / area
    return conductivity


def dissipated_power(model: Model, field: Complexes) -> Floats:
    """Half of sigma |E|^2 in the substrate and at the copper's edges, (x, y). `field` is (3, x, y, z)."""
    density = _conductivities(model, field.shape) * np.abs(field) ** 2 / 2
    along = [np.append(np.diff(lines), 0) for lines in substrate_coordinates(model.mesh)]
    across = [axis.dual_cells[axis.board[0] : axis.board[1] + 1] for axis in model.mesh.axes[:2]]
    across.append((along[2] + np.roll(along[2], 1)) / 2)
    return np.sum(
        [np.einsum("ijk,i,j,k->ij", density[n], *across[:n], along[n], *across[n + 1 :]) for n in range(3)],
        axis=0,
    )


def feed_response(model: Model, field: Complexes, dissipated: Floats) -> FeedResponse:
    """An excitation is the voltage at the element's tap, with the sign of the side that the tap is on.

    `dissipated` is the field's `dissipated_power`.
    """
    from scipy.interpolate import interpn

    board, (x, y, z) = model.board, substrate_coordinates(model.mesh)
    taps, lost = np.array(board.taps), dissipated.copy()
    voltages = interpn((x, y), -field[2, ..., :-1] @ np.diff(z), taps)
    for center, reach in zip(board.centers, board.sizes / 2 + board.substrate.thickness, strict=True):
        lost[np.ix_(np.abs(x - center[0]) < reach[0], np.abs(y - center[1]) < reach[1])] = 0
    return FeedResponse(voltages * np.sign(taps[:, 1] - board.centers[:, 1]), float(lost.sum()))
