"""Capacitance of a microstrip's cross-section, as a given mesh sees it and as it truly is.

A mesh misjudges the field at a metal edge, by an amount that electrostatics alone decides. Solving
the same finite differences in two dimensions therefore tells how to correct a patch before it is run.
"""

from functools import lru_cache

import numpy as np

from arrayproof.core.numeric import EPSILON_0, Floats

Cells = tuple[float, ...]
_FAR = 30  # the open space is closed at this many strip widths


def _continued(cells: Cells, extent: float, growth: float) -> Floats:
    grown, total = list(cells), sum(cells)
    while total < extent:
        grown.append(grown[-1] * growth)
        total += grown[-1]
    return np.array(grown)


def _admittance(cells: Floats, permittivity: float, kappa_squared: Floats) -> Floats:
    """Charge over voltage of each lateral mode, looking through `cells` at a grounded wall."""
    shunt = permittivity * kappa_squared / 2
    admittance = permittivity / cells[-1] + shunt * cells[-1]
    for cell in cells[-2::-1]:
        admittance = 1 / (1 / (admittance + shunt * cell) + cell / permittivity) + shunt * cell
    return admittance


def _green(lateral: Floats, metal: slice, substrate: Floats, air: Floats, permittivity: float) -> Floats:
    """Voltage over charge / epsilon_0 between the lines `metal`. In uniform layers, modes separate."""
    link = 1 / lateral
    root_dual = np.sqrt((np.append(lateral, 0) + np.append(0, lateral)) / 2)
    stiffness = np.diag(np.append(link, 0) + np.append(0, link)) - np.diag(link, 1) - np.diag(link, -1)
    kappa_squared, modes = np.linalg.eigh(stiffness / np.outer(root_dual, root_dual))
    on_metal = (modes / root_dual[:, None])[metal]
    admittance = _admittance(substrate, permittivity, kappa_squared) + _admittance(air, 1, kappa_squared)
    return (on_metal / admittance) @ on_metal.T


def _solve(lateral: Floats, metal: slice, substrate: Floats, air: Floats, permittivity: float) -> float:
    green = _green(lateral, metal, substrate, air, permittivity)
    return EPSILON_0 * float(np.linalg.solve(green, np.ones(len(green))).sum())


def capacitance_matrix(
    before: Cells, strip: Cells, after: Cells, substrate: Cells, air: Cells, permittivity: float
) -> Floats:
    """F/m, (3, 3), between the line before the strip, the strip, and the line after it."""
    far = _FAR * max(sum(strip), sum(substrate))
    left, right = _continued(before, far, 1.4), _continued(after, far, 1.4)
    lines = slice(len(left) - 1, len(left) + len(strip) + 2)
    lateral = np.concatenate([left[::-1], strip, right])
    green = _green(lateral, lines, np.array(substrate), _continued(air, far, 1.4), permittivity)
    joined = np.eye(3)[[0, *[1] * (len(strip) + 1), 2]]
    return EPSILON_0 * joined.T @ np.linalg.solve(green, joined)


@lru_cache(maxsize=4096)
def meshed_capacitance(
    before: Cells, strip: Cells, after: Cells, substrate: Cells, air: Cells, permittivity: float
) -> float:
    """F/m. `before`, `after`, `substrate` and `air` list the cells outward from the strip."""
    far = _FAR * max(sum(strip), sum(substrate))
    left, right = _continued(before, far, 1.4), _continued(after, far, 1.4)
    lateral = np.concatenate([left[::-1], strip, right])
    metal = slice(len(left), len(left) + len(strip) + 1)
    return _solve(lateral, metal, np.array(substrate), _continued(air, far, 1.4), permittivity)


@lru_cache(maxsize=256)
def true_capacitance(width: float, thickness: float, permittivity: float) -> float:
    """F/m, from cells graded toward the edges until they no longer matter."""
    first, growth = (min(width, thickness) / 1000,), 1.08
    half, substrate = _continued(first, width / 2, growth), _continued(first, thickness, growth)
    half *= width / 2 / half.sum()
    outside = _continued(first, _FAR * max(width, thickness), growth)
    # A free end is a plane of symmetry, so half the cross-section is enough.
    lateral = np.concatenate([half[::-1], outside])
    metal = slice(0, len(half) + 1)
    return 2 * _solve(lateral, metal, substrate * thickness / substrate.sum(), outside, permittivity)
