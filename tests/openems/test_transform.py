"""The surface currents and their far field, against a Hertzian dipole (Balanis, section 4.2)."""

from dataclasses import replace

import numpy as np
import pytest

from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, wavenumber
from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.mesh.cells import mesh_board
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.surface import FACES
from arrayproof.openems.readout.currents import face_currents
from arrayproof.openems.readout.transform import Sheet, radiate

FREQUENCY = 2.4e9
K = wavenumber(FREQUENCY)
PATCH = Patch(28.7e-3, 28.7e-3, -6e-3, 0.5e-3)
BOARD = probe_fed_board(
    Substrate(4.3, 0, 1.6e-3), (Placement(0, 0, 0, PATCH), Placement(1, 0.06, 0.02, PATCH)), 4.8e-3
)
POSITION = np.array([0.043, -0.002, 0.001])
ORIGIN = np.array([0.01, 0.02, -0.005])
THETA, PHI = np.meshgrid(np.linspace(0, np.pi, 19), np.linspace(0, 2 * np.pi, 25), indexing="ij")
RADIAL = np.stack([np.sin(THETA) * np.cos(PHI), np.sin(THETA) * np.sin(PHI), np.cos(THETA)], axis=-1)
THETA_HAT = np.stack([np.cos(THETA) * np.cos(PHI), np.cos(THETA) * np.sin(PHI), -np.sin(THETA)], axis=-1)
PHI_HAT = np.stack([-np.sin(PHI), np.cos(PHI), 0 * PHI], axis=-1)
OBLIQUE = np.array([0.5, 0.7j, -0.4 + 0.3j])


def near_field(points, moment, position, *, magnetic):
    distance = np.linalg.norm(points - position, axis=-1, keepdims=True)
    outward, near = (points - position) / distance, 1 / (1j * K * distance)
    wave = 1j * K * np.exp(-1j * K * distance) / (4 * np.pi * distance)
    if magnetic:
        return wave * (1 + near) * np.cross(moment, outward)
    radial = outward * (outward @ moment)[..., None]
    return FREE_SPACE_IMPEDANCE * wave * (radial - moment + (3 * radial - moment) * (near + near**2))


def far_field(moment, position=POSITION):
    wave = -1j * K * FREE_SPACE_IMPEDANCE / (4 * np.pi) * np.exp(1j * K * RADIAL @ (position - ORIGIN))
    return wave[..., None] * np.stack([THETA_HAT @ moment, PHI_HAT @ moment], axis=-1)


def dump(mesh, face, moment, position, *, magnetic):
    """As on a Yee mesh: E is between lines along its own axis, and H along the other two."""
    labels = face.dump_coordinates(mesh, magnetic=magnetic)
    cells = [
        np.searchsorted(axis.lines, at, side="right") - 1 for axis, at in zip(mesh.axes, labels, strict=True)
    ]
    components = []
    for component in range(3):
        grid = [
            (axis.midpoints if (n == component) != magnetic else axis.lines)[cells[n]]
            for n, axis in enumerate(mesh.axes)
        ]
        points = np.stack(np.meshgrid(*grid, indexing="ij"), axis=-1)
        components.append(near_field(points, moment, position, magnetic=magnetic)[..., component])
    return np.array(components)


def through_surface(mesh, moment, position=POSITION):
    sheets = []
    for face in FACES:
        sheets += face_currents(
            face, mesh, *(dump(mesh, face, moment, position, magnetic=kind) for kind in (False, True))
        )
    return radiate(sheets, K, THETA, PHI, ORIGIN)


def error(found, expected):
    return np.linalg.norm(found - expected, axis=-1).max() / np.linalg.norm(expected, axis=-1).max()


def divided_mesh(quality, parts):
    """The board's mesh with the same surface, and every cell cut into `parts` along each axis."""
    mesh = mesh_board(BOARD, FREQUENCY, RESOLUTIONS[quality])
    axes = {}
    for name, axis in zip("xyz", mesh.axes, strict=True):
        lines = np.interp(
            np.arange(len(axis.cells) * parts + 1) / parts, np.arange(len(axis.lines)), axis.lines
        )
        axes[name] = replace(axis, lines=lines, box=tuple(parts * line for line in axis.box))
    return replace(mesh, **axes)


def test_one_current_element_radiates_as_a_dipole():
    sheets = [
        Sheet(POSITION[:, None], axis, np.full((1, 1, 1), OBLIQUE[axis]), magnetic=False) for axis in range(3)
    ]
    assert error(radiate(sheets, K, THETA, PHI, ORIGIN), far_field(OBLIQUE)) < 1e-6


@pytest.mark.parametrize("moment", [*np.eye(3), OBLIQUE], ids=["x", "y", "z", "oblique"])
@pytest.mark.parametrize("quality", RESOLUTIONS)
def test_the_surface_radiates_the_field_of_the_dipole_inside(quality, moment):
    # Exact fields are not quite those that the mesh would carry, so an error of second order in the cell
    # remains. A wrong area, sign or half-cell offset would leave one of lower order.
    coarse, fine = (
        error(through_surface(divided_mesh(quality, n), moment), far_field(moment)) for n in (3, 6)
    )
    assert fine < coarse / 3.5
    assert fine < 2e-3


def test_a_dipole_outside_the_surface_radiates_nothing_through_it():
    outside = np.array([0.03, 0.01, 0.07])
    leaked = through_surface(divided_mesh("standard", 3), OBLIQUE, outside)
    assert np.abs(leaked).max() < 2e-3 * np.abs(far_field(OBLIQUE, outside)).max()
