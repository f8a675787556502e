"""Designs the absorbers of openems/mesh/absorber.py, and prints their layers and reflection."""

import numpy as np
from scipy.optimize import least_squares

from arrayproof.openems.mesh import absorber

ANGLES = np.radians(np.linspace(1, 87, 36))
FREQUENCIES = np.array([0.6, 0.9, 1, 1.1, 1.4])[:, None]  # of the design frequency
WORTH = np.array([0.02, 0.3, 1, 0.3, 0.02])[:, None, None] * np.cos(ANGLES)[:, None] ** 3
# A permittivity or permeability below 1 would break the Courant limit.
LOWEST, HIGHEST = [0.04, 1, 1e-4, 1, 1e-4], [0.6, 5, 9, 5, 9]


def reflection(layers, air, frequencies, angles):
    """Of TE and TM waves on the mesh itself, as a ladder network. `layers` is (..., 5, N)."""
    count = len(air)
    vacuum = np.array([air, [1] * count, [0] * count, [1] * count, [1e-12] * count])
    cells = np.concatenate([np.broadcast_to(vacuum, (*layers.shape[:-2], 5, count)), layers], axis=-1)
    size, eps, eps_loss, mu, mu_loss = np.moveaxis(cells, (-2, -1), (0, 1))[..., None, None]
    jk, sine2, dual = 2j * np.pi * frequencies, np.sin(angles) ** 2, (size[1:] + size[:-1]) / 2
    electric, magnetic = eps - 1j * eps_loss / frequencies, mu - 1j * mu_loss / frequencies

    def in_series(values):
        return 2 * dual / (size[1:] / values[1:] + size[:-1] / values[:-1])

    # On a line between two cells, as openEMS averages them.
    tangential = ((size * electric)[1:] + (size * electric)[:-1]) / (2 * dual)
    normal = in_series(mu) - 1j * in_series(mu_loss) / frequencies
    found = []
    for te, tm in ((1, 0), (0, 1)):
        series = jk * size * (magnetic - tm * sine2 / electric)
        shunt = jk * dual * (tangential - te * sine2 / normal)
        impedance = series[-1]
        for index in range(len(size) - 2, -1, -1):
            impedance = 1 / (1 / impedance + shunt[index]) + series[index]
        admittance = 1 / impedance + jk * size[0] / 2 * (1 - te * sine2)
        free = np.cos(angles) ** (te - tm)
        found.append((free - admittance) / (free + admittance))
    return np.stack(found, axis=-1)


def design(count, air):
    depth, ones = np.arange(1, count + 1) / count, np.full(count, 1.05)
    loss = 0.02 + 0.7 * depth**2
    start = np.log([air[-1] + (0.2 - air[-1]) * depth, ones, loss, ones, loss]).ravel()

    def residuals(logs):
        layers = np.exp(logs).reshape(*logs.shape[:-1], 5, count)
        weighted = (reflection(layers, air, FREQUENCIES, ANGLES) * WORTH).reshape(*logs.shape[:-1], -1)
        return np.concatenate([weighted.real, weighted.imag, 3e-4 * (logs - start)], axis=-1)

    def jacobian(logs):
        return (residuals(logs + 1e-6 * np.eye(len(logs))) - residuals(logs)).T / 1e-6

    bounds = np.log(np.repeat(LOWEST, count)), np.log(np.repeat(HIGHEST, count))
    return (
        np.exp(least_squares(residuals, start, jacobian, bounds, max_nfev=100).x).reshape(5, count).round(4)
    )


if __name__ == "__main__":
    shown = [0, 30, 45, 60, 70, 80]
    for name in ("THIN", "MEDIUM", "THICK", "THICKEST"):
        each = getattr(absorber, name)
        air = each.air_cells(0.004)
        layers = design(len(each.layers), air)
        worst = np.abs(reflection(layers, air, np.ones((1, 1)), np.radians(shown)))[0].max(axis=-1)
        print(name, "dB at", shown, "degrees:", np.round(20 * np.log10(worst)))
        print(*(f"        {tuple(layer.tolist())}," for layer in layers.T), sep="\n")
