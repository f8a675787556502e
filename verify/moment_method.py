"""A patch's resonance by the moment method, which shares nothing with the sizing formulas or with FDTD."""

import numpy as np
from scipy.special import jv

from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, wavenumber


def radial_path(k0, permittivity, thickness, side):
    """Nodes and weights: an arc over the surface-wave poles, then the real axis."""
    corner, end = k0 * (np.sqrt(permittivity) + 1), max(8 / thickness, 200 / side)
    t, w = np.polynomial.legendre.leggauss(60)
    t, w = (t + 1) * np.pi / 2, w * np.pi / 2
    nodes = list(corner / 2 * (1 - np.cos(t)) + 0.25j * k0 * np.sin(t))
    weights = list(w * (corner / 2 * np.sin(t) + 0.25j * k0 * np.cos(t)))
    t, w = np.polynomial.legendre.leggauss(5)
    starts, step = np.linspace(corner, end, 2 * int((end - corner) * side / 8), endpoint=False, retstep=True)
    for start in starts:
        nodes += list(start + (t + 1) * step / 2)
        # The tail falls as 1 / end, so counting the last half twice extrapolates it.
        weights += list(w * step / 2 * (2 if start > end / 2 else 1))
    return nodes, np.array(weights)


def moment_method(patch, substrate, frequency):
    """Resonance and peak resistance on an infinite lossless substrate.

    Spectral-domain Galerkin method, with 15 Chebyshev currents that meet the edge condition.
    """
    er, h, side = substrate.permittivity, substrate.thickness, max(patch.length, patch.width)
    nodes, weights = radial_path(wavenumber(frequency), er, h, side)
    grid = np.arange(0, nodes[-1] * side / 2 + 1, 0.02)
    tables = [jv(n, grid) for n in range(6)]

    def bessels(z):
        return [jv(n, z) if np.iscomplexobj(z) else np.interp(z, grid, tables[n]) for n in range(6)]

    tm, te, probe = [], [], []
    for k in nodes:
        count = int(abs(k) * side * 0.6) + 16
        angle = (np.arange(count) + 0.5) / count * np.pi / 2
        cos, sin = np.cos(angle), np.sin(angle)
        a, b = k * cos * patch.width / 2, k * sin * patch.length / 2
        ja, jb = bessels(a), bessels(b)
        along_y = np.array([jb[m + 1] / b * ja[n] for m in (0, 2, 4) for n in (0, 2, 4)])
        along_x = np.array([jb[m] * ja[n + 1] / a for m in (1, 3, 5) for n in (1, 3)])
        u, v = np.vstack([along_y * sin, along_x * cos]), np.vstack([along_y * cos, -along_x * sin])
        tm.append(u @ u.T / count)
        te.append(v @ v.T / count)
        probe.append(u @ np.sin(k * sin * patch.feed_offset) / count)
    k, tm, te, probe = map(np.array, (nodes, tm, te, probe))

    def system(f):
        k0 = wavenumber(f)
        above, inside = -1j * np.sqrt(k**2 - k0**2), np.sqrt(er * k0**2 - k**2)
        z_tm = weights * k / (k0 / above - 1j * er * k0 / inside / np.tan(inside * h))
        z_te = weights * k / (above / k0 - 1j * inside / k0 / np.tan(inside * h))
        return np.tensordot(z_tm, tm, 1) + np.tensordot(z_te, te, 1), (z_tm * k / inside**2) @ probe

    shifts = np.array([-0.01, 0, 0.01])
    for _ in range(3):
        mode = [1 / np.linalg.inv(system(frequency * (1 + shift))[0])[0, 0] for shift in shifts]
        frequency *= 1 + min(np.roots(np.polyfit(shifts, mode, 2)), key=abs).real
    matrix, voltage = system(frequency)
    return frequency, abs(voltage @ np.linalg.solve(matrix, voltage)) * FREE_SPACE_IMPEDANCE / (2 * np.pi)
