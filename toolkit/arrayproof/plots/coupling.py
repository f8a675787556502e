"""The S-matrix, coupling against distance, and the embedded element patterns."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from arrayproof.core import wording
from arrayproof.core.numeric import Complexes, Ints
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.coupling import PLANES, Pairs, center_and_edge, embedded_gain_dbi
from arrayproof.patterns.sky import decibels
from arrayproof.plots.axes import (
    angle_ticks,
    axes_for,
    color_bar,
    label_axes,
    legend_above,
    legible_on,
    limits_around,
    note,
    signed,
)
from arrayproof.plots.curves import draw_curves
from arrayproof.plots.style import BLUE, EACH_PORT, GRAY, LEVEL_COLORS, MAIN, ORANGE, line

PLANE_NAMES = dict(zip(PLANES, ("E plane", "H plane", "Other"), strict=True))
_MARKERS = ((ORANGE, "o"), (BLUE, "s"), (GRAY, "^"))
_MOST_LABELED = 12  # ports
_DOTS_ACROSS = 70  # pairs that are closer in the plot share a dot


def plot_s_matrix(scattering: Complexes, ax: Axes | None = None) -> Axes:
    """|S| in dB, (ports, ports), laid out as a matrix is written: port 1 at the top and at the left."""
    axes = axes_for(ax)
    levels, count = decibels(np.abs(scattering) ** 2), len(scattering)
    floor = float(np.clip(10 * np.floor(levels.min() / 10), -60, -20))
    cells = {"origin": "upper", "extent": (0.5, count + 0.5, count + 0.5, 0.5), "interpolation": "none"}
    image = axes.imshow(levels, LEVEL_COLORS, vmin=floor, vmax=0, aspect="equal", **cells)
    most = _MOST_LABELED if count <= _MOST_LABELED else 8
    x_ticks, y_ticks = (MaxNLocator(most, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1) for _ in "xy")
    label_axes(axes, "From port", "To port", x_ticks, y_ticks, grid=False)
    color_bar(axes, image, "|S| (dB)")
    if count <= _MOST_LABELED:
        inks = legible_on(image.to_rgba(levels.ravel()))
        for ((row, column), level), ink in zip(np.ndenumerate(levels), inks, strict=True):
            note(axes, column + 1, row + 1, signed(round(level)), color=ink, size=7.5)
    return axes


def plot_coupling_distance(pairs: Pairs, ax: Axes | None = None) -> Axes:
    """The coupling of every two ports over their distance, by the plane in which they lie."""
    axes = axes_for(ax)
    top = float(5 * np.ceil(pairs.level_db.max() / 5 + 0.2))
    bottom = max(float(5 * np.floor(pairs.level_db.min() / 5 - 0.2)), top - 80)
    points, right = np.stack([pairs.distance, pairs.level_db], axis=1), 1.08 * pairs.distance.max()
    cells = np.round(_DOTS_ACROSS * points / (right, top - bottom)) @ (1, 1j)
    for plane in np.unique(pairs.plane):
        own, (color, marker) = np.flatnonzero(pairs.plane == plane), _MARKERS[plane]
        dots = points[own[np.unique(cells[own], return_index=True)[1]]]
        style = {"color": color, "markersize": 5.5 if len(points) < 200 else 3.5, "zorder": 4 - plane}
        axes.plot(*dots.T, marker, label=PLANE_NAMES[PLANES[plane]], **style)
    label_axes(axes, "Distance (λ)", "Coupling (dB)")
    axes.set_xlim(0, right)
    legend_above(axes, bottom, top)
    return axes


def plot_embedded(array: CharacterizedArray, elements: Ints, phi_deg: float, ax: Axes | None = None) -> Axes:
    """Each port's realized gain with the others terminated. `elements` is its row in the array, from 0."""
    axes = axes_for(ax)
    theta = np.linspace(-90, 90, 181)
    gain = embedded_gain_dbi(array, theta, phi_deg)
    center, edge = center_and_edge(array.positions)
    # Of two elements, or four in a square, none is nearer to the middle than another.
    reach = np.linalg.norm(array.positions - array.positions.mean(axis=0), axis=1)
    inner, outer = ("Center", "Edge") if reach[center] < 0.99 * reach[edge] else ("Element", "Element")
    curves = {"All ports": (gain, EACH_PORT)} if len(elements) > 2 else {}
    curves[f"{outer} (no. {elements[edge] + 1})"] = gain[:, edge], line(ORANGE, 1.6)
    curves[f"{inner} (no. {elements[center] + 1})"] = gain[:, center], MAIN
    draw_curves(axes, theta, curves)
    label_axes(axes, f"θ (°) at {wording.plane(phi_deg)}", "Realized gain (dBi)", angle_ticks())
    # The same for every plane of one array, as far as its peak is.
    top = 5 * np.ceil(gain.max() / 5)
    legend_above(axes, *limits_around(np.append(gain, top - 25), 5, top - 30, top))
    return axes
