"""From a design's layout and excitation to positions and weights."""

import numpy as np

from arrayproof.arrays.array import Array, ElementTable
from arrayproof.arrays.tapers import taper_weights
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Complexes, Floats, wavenumber
from arrayproof.design.layout_spec import Layout
from arrayproof.design.limits import size_fault
from arrayproof.design.spec import Design

_SAME_PLACE_WAVELENGTHS = 1e-6


def lay_out(design: Design, table: ElementTable | None = None) -> Array:
    """The design's array, tapered and steered. `table` is the content of a table layout's file."""
    layout, taper = design.layout, design.excitation.taper
    if (layout.kind == "table") != (table is not None):
        raise InputError('layout: an element table goes with kind = "table", and with no other kind.')
    place = str(layout.file or "layout")
    if table is not None:
        positions = np.array(table.positions, dtype=float)
        _check_finite(place, "position", positions)
    else:
        positions = _rings(layout) if layout.kind == "ring" else _lattice(layout)
    if layout.kind in ("table", "ring"):
        _check_positions(place, positions, design.frequency)
    if table is None or table.weights is None:
        return excited(design, positions)
    if taper is not None:
        raise InputError(
            f"excitation.taper: {place} has weights, and a table's weights are final. "
            "Remove the taper, or the table's weight columns."
        )
    return with_weights(place, positions, table.weights)


def excited(design: Design, positions: Floats) -> Array:
    """Elements at `positions`, tapered and steered as the design says."""
    weights, taper = steering_weights(design, positions), design.excitation.taper
    return Array(positions, weights if taper is None else weights * taper_weights(taper, positions))


def with_weights(place: str, positions: Floats, weights: Complexes) -> Array:
    """The array with a file's weights, once they are known to be usable."""
    if len(weights) != len(positions):
        raise InputError(
            f"{place}: found {len(weights)} weights, but the layout has {len(positions)} elements. "
            "Give one for each, with 0 for those unused."
        )
    _check_finite(place, "weight", weights)
    if not weights.any():
        raise InputError(f"{place}: all weights are zero. Give at least one element an amplitude.")
    if not 1e-30 < np.abs(weights).max() < 1e30:
        raise InputError(f"{place}: the weights are out of range. Scale them so that the largest is near 1.")
    return Array(positions, np.array(weights, dtype=complex))


def phase_ramp(positions: Floats, frequency: float, uv: Floats) -> Complexes:
    """exp(-jk uv.p), (..., N): unit weights that move a beam by `uv`, (..., 2). The origin has zero phase."""
    return np.exp(-1j * wavenumber(frequency) * (uv @ positions.T))


def steering_weights(design: Design, positions: Floats) -> Complexes:
    """The unit weights, (N,), that point the beam where the design steers it. `positions` are in meters."""
    return phase_ramp(positions, design.frequency, design.excitation.steer.uv)


def joining_phasors(design: Design, array: Array) -> Complexes:
    """Steering weights in phase with the array's beam: for an element that a table leaves with no phase."""
    steering = steering_weights(design, array.positions)
    return steering * np.exp(1j * np.angle(np.vdot(steering, array.weights)))


def _lattice(layout: Layout) -> Floats:
    """Rows of rising y, x fastest."""
    x, y = (
        (np.arange(n) - (n - 1) / 2) * pitch for n, pitch in zip(layout.counts, layout.pitches, strict=True)
    )
    if layout.kind != "cross":
        shifts = (np.arange(len(y)) % 2 - 0.5) * layout.pitches[0] / 2
        rows = x + shifts[:, None] * (layout.kind == "triangular" and len(y) > 1)
        return np.column_stack([rows.ravel(), np.repeat(y, len(x))])
    column = np.column_stack([np.zeros_like(y), y])
    return np.vstack([column[y < 0], np.column_stack([x, np.zeros_like(x)]), column[y > 0]])


def _rings(layout: Layout) -> Floats:
    """Ring after ring, each counterclockwise from +x."""
    points = np.concatenate(
        [
            radius * np.round(np.exp(2j * np.pi * np.arange(count) / count), 15)
            for count, radius in zip(layout.count, layout.radii, strict=True)
        ]
    )
    return np.column_stack([points.real, points.imag])


def _check_finite(place: str, what: str, values: Floats | Complexes) -> None:
    if len(values) == 0:
        raise InputError(f"{place}: there are no elements. Give one row for each.")
    bad = np.argwhere(~np.isfinite(values))
    if len(bad):
        raise InputError(
            f"{place}: the {what} of element {bad[0, 0] + 1} is not a finite number. Correct it."
        )


def _check_positions(place: str, positions: Floats, frequency: float) -> None:
    from scipy.spatial import KDTree

    if fault := size_fault(len(positions), float(np.ptp(positions, axis=0).max()), 0, frequency):
        raise InputError(f"{place}: {fault}.")
    if len(positions) == 1:
        return
    # Exact repeats go first: a tree of many equal points takes quadratic time.
    _, firsts, groups = np.unique(positions @ [1, 1j], return_index=True, return_inverse=True)
    twins = firsts[groups]
    second = int(np.argmax(twins != np.arange(len(positions))))
    first, gap = int(twins[second]), 0.0
    if first == second:
        distances, neighbors = KDTree(positions).query(positions, k=2)
        closest = int(np.argmin(distances[:, 1]))
        first, second = sorted(neighbors[closest])
        gap = distances[closest, 1]
    if gap < _SAME_PLACE_WAVELENGTHS * LIGHT_SPEED / frequency:
        x, y = positions[first] * 1e3
        raise InputError(
            f"{place}: elements {first + 1} and {second + 1} have the same position, ({x:.6g}, {y:.6g}) mm. "
            "Move or remove the duplicate."
        )
    if fault := size_fault(len(positions), 0, gap, frequency):
        raise InputError(f"{place}: {fault}.")
