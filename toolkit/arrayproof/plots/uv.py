"""A pattern over the front hemisphere, in direction cosines."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import decibels, power_uv
from arrayproof.plots.axes import axes_for, color_bar, label_axes, round_ticks
from arrayproof.plots.curves import joined
from arrayproof.plots.style import LEVEL_COLORS, WHITE

_SAMPLES_PER_LOBE = 8
_FEWEST_SAMPLES, _MOST_SAMPLES = 129, 601
_RINGS_DEG = (30, 60)


def plot_uv(
    pattern: Pattern,
    unit_field: float,
    lobe: float,
    range_db: tuple[float, float],
    quantity: str = "Level (dB)",
    ax: Axes | None = None,
) -> Axes:
    """The level in dB from the field `unit_field`, colored over `range_db`, with rings at theta 30° and 60°.

    `lobe` is the width of a usual sidelobe in u, and sets the sampling.
    """
    axes = axes_for(ax)
    count = int(np.clip(2 * _SAMPLES_PER_LOBE / lobe, _FEWEST_SAMPLES, _MOST_SAMPLES)) | 1
    along, step = np.linspace(-1, 1, count, retstep=True)
    grid = np.stack(np.meshgrid(along, along), axis=-1)
    # Samples just past the horizon take its level, so that the disk has a clean edge.
    near = np.linalg.norm(grid, axis=-1) <= 1 + 3 * step
    levels = np.full(near.shape, range_db[0], float)
    levels[near] = np.maximum(decibels(power_uv(pattern, grid[near]) / unit_field**2), range_db[0])
    edge = 1 + step / 2
    image = axes.imshow(
        levels, LEVEL_COLORS, origin="lower", extent=(-edge, edge, -edge, edge), interpolation="bilinear"
    )
    image.set(clim=range_db, clip_path=Circle((0, 0), 1, transform=axes.transData))
    rings = np.sin(np.radians(_RINGS_DEG))[:, None] * np.exp(2j * np.pi * np.linspace(0, 1, 121))
    axes.plot(*joined(rings.real, rings.imag), color=WHITE, alpha=0.5, linewidth=0.5)
    axes.set(xlim=(-1, 1), ylim=(-1, 1), aspect="equal")
    label_axes(axes, "u = sin θ cos φ", "v = sin θ sin φ", round_ticks(4), round_ticks(4), grid=False)
    color_bar(axes, image, quantity)
    return axes
