"""What a feed network gives each patch, beside the weights."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from arrayproof.core.numeric import Complexes, Ints
from arrayproof.plots.axes import axes_for, label_axes
from arrayproof.plots.style import GRAY, INK

_LEAST_SPAN_DEG = 10


def plot_excitations(
    numbers: Ints,
    intended: Complexes,
    achieved: Complexes,
    ax: Axes | None = None,
    *,
    show: str = "amplitude",
) -> Axes:
    """The "amplitude" of each element, or its "phase" less the intended one. The arrays are (elements,)."""
    axes = axes_for(ax)
    if show == "amplitude":
        axes.bar(numbers, np.abs(intended), color=GRAY, alpha=0.35, label="Intended")
        axes.plot(numbers, np.abs(achieved), "o", color=INK, label="Achieved")
        axes.set_ylim(0, 1.3 * max(1, np.abs(achieved).max()))
        axes.legend(loc="upper center", ncols=2, frameon=False)
    else:
        errors = np.where(intended != 0, np.angle(achieved * intended.conj(), deg=True), np.nan)
        axes.axhline(0, color=GRAY, linewidth=0.8)
        axes.plot(numbers, errors, "o", color=INK)
        axes.set_ylim(np.array([-1, 1]) * max(_LEAST_SPAN_DEG, 1.15 * np.nanmax(np.abs(errors))))
    axes.set_xlim(numbers.min() - 0.6, numbers.max() + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    label_axes(axes, "Element", "Amplitude" if show == "amplitude" else "Phase error (°)")
    return axes
