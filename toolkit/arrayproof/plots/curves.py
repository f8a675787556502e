"""Named curves over one axis, and families of them with one curve for each port."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from arrayproof.core.numeric import PORT_IMPEDANCE, Complexes, Floats
from arrayproof.patterns.network.ports import impedance
from arrayproof.plots.axes import legend_above, limits_around, shade
from arrayproof.plots.style import BLUE, GUIDE, ORANGE, Style, line

Curves = Mapping[str, tuple[Floats, Style]]
MOST_CURVES = 16  # of a family; more are drawn as the band that they cover


def draw_curves(ax: Axes, x: Floats, curves: Curves) -> None:
    """Each of `curves` is (len(x),), or a family (len(x), ports) in which a port may be NaN."""
    for label, (values, style) in curves.items():
        family = values.reshape(len(x), -1).T
        family = family[~np.isnan(family).all(axis=1)]
        if len(family) > MOST_CURVES:
            shade(ax, x, family.min(axis=0), family.max(axis=0), color=style["color"], alpha=0.4, label=label)
        else:
            ax.plot(*joined(x, family), label=label, **style)
    ax.set_xlim(x[0], x[-1])


def joined(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The rows of x and y, (curves, points), as one line with gaps, which draws faster than many."""
    rows = np.pad(
        np.array(np.broadcast_arrays(x, y), float), [(0, 0), (0, 0), (0, 1)], constant_values=np.nan
    )
    return rows[0].ravel()[:-1], rows[1].ravel()[:-1]


def draw_impedance(ax: Axes, x: Floats, reflection: Complexes) -> None:
    """The resistance and reactance behind `reflection`, (len(x), ports), with their legend."""
    ohms = impedance(reflection)
    draw_curves(ax, x, {"Resistance": (ohms.real, line(BLUE, 1)), "Reactance": (ohms.imag, line(ORANGE, 1))})
    ax.axhline(PORT_IMPEDANCE, label=f"{PORT_IMPEDANCE:g} Ω", **GUIDE)
    legend_above(ax, *limits_around(np.append([ohms.real, ohms.imag], (0, 55)), 20, -100, 200))
