"""Our far-field transform on the dumps that the baseline made for the stock nf2ff."""

import h5py
import numpy as np

from arrayproof.core.numeric import wavenumber
from arrayproof.openems.readout.dumps import read_spectra
from arrayproof.openems.readout.transform import Sheet, radiate
from arrayproof.patterns.models.series import SphereSeries, sample_angles


def _spectrum(path, frequency):
    """The nodes of a dump, and its field (3, x, y, z) as the one-sided spectrum that nf2ff takes."""
    with h5py.File(path) as file:
        nodes = [file[f"Mesh/{axis}"][()].astype(float) for axis in "xyz"]
        names = sorted(file["FieldData/TD"], key=int)
        first, last = (np.ravel(file[f"FieldData/TD/{names[end]}"].attrs["time"])[0] for end in (0, -1))
    times = np.linspace(0, float(last - first), len(names))
    weights = 2 * times[1] * np.exp(-2j * np.pi * frequency * times)
    return nodes, read_spectra(path, nodes, weights[None], np.array([frequency]))[0]


def _trapezoid_lengths(nodes):
    return np.convolve(np.diff(nodes), [0.5, 0.5]) if len(nodes) > 1 else np.ones(1)


def _face_sheets(folder, face, frequency):
    """J = n x H and M = -n x E. Faces are numbered low x, high x, low y, and so on."""
    normal = np.eye(3)[face // 2] * (1 if face % 2 else -1)
    for name, sign in (("H", 1), ("E", -1)):
        nodes, field = _spectrum(folder / f"nf2ff_{name}_{face}.h5", frequency)
        area = np.einsum("i,j,k->ijk", *map(_trapezoid_lengths, nodes))
        moments = sign * np.cross(normal, field, axisb=0, axisc=0) * area
        for component in np.flatnonzero(normal == 0):
            yield Sheet(nodes, int(component), moments[component], magnetic=name == "E")


def far_field(folder, frequency, theta, phi):
    """The field at 1 m, (theta, phi, 2), as nf2ff gives it."""
    sheets = [sheet for face in range(6) for sheet in _face_sheets(folder, face, frequency)]
    k, origin = wavenumber(frequency), np.zeros(3)
    # The whole box sets the bandwidth: what MUR reflects makes it radiate more than the board alone would.
    radius = k * max(np.linalg.norm([np.abs(axis).max() for axis in sheet.coordinates]) for sheet in sheets)
    coarse_theta, coarse_phi = sample_angles(radius)
    samples = radiate(sheets, k, coarse_theta[:, None], coarse_phi, origin)
    return SphereSeries.from_samples(samples, origin, radius).on_grid(theta, phi) * np.exp(-1j * k)
