"""Named curves over one axis, and families of them with one curve for each port."""

from collections.abc import Mapping

import numpy as np

from arrayproof.core.numeric import PORT_IMPEDANCE, Complexes, Floats
from arrayproof.patterns.network.ports import impedance
from arrayproof.report.figures.colors import BLUE, INK, ORANGE, Pen
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot

Curves = Mapping[str, tuple[Floats, Pen]]
MOST_CURVES = 16  # of a family; more are drawn as the band that they cover


def curves_figure(at: Floats, x: Axis, y: Axis, curves: Curves) -> bytes:
    """Each of `curves` is (len(at),), or a family (len(at), ports) in which a port may be NaN."""
    plot = Plot(HALF_WIDTH, 290, x, y)
    span = y.high - y.low
    for values, pen in curves.values():
        family = np.clip(values.reshape(len(at), -1).T, y.low - 10 * span, y.high + 10 * span)
        family = family[np.isfinite(family).all(axis=1)]
        if len(family) > MOST_CURVES:
            rim = np.concatenate([family.min(axis=0), family.max(axis=0)[::-1]])
            plot.line(np.concatenate([at, at[::-1]]), rim, pen, f"{pen.color}40")
        else:
            for curve in family:
                plot.line(at, curve, pen)
    plot.legend({name: pen for name, (_, pen) in curves.items()})
    return plot.svg()


def axis_around(label: str, values: Floats, step: float, lowest: float, highest: float) -> Axis:
    """From one multiple of `step` to another, within the bounds."""
    low = float(np.clip(step * np.floor(np.nanmin(values) / step), lowest, highest - step))
    return Axis(label, low, float(np.clip(step * np.ceil(np.nanmax(values) / step), low + step, highest)))


def impedance_figure(at: Floats, x: Axis, reflection: Complexes) -> bytes:
    """`reflection` is (len(at), ports)."""
    ohms = impedance(reflection)
    y = axis_around("Active impedance (Ω)", np.append([ohms.real, ohms.imag], (0, 55)), 20, -100, 200)
    curves = {
        "Resistance": (ohms.real, Pen(BLUE)),
        "Reactance": (ohms.imag, Pen(ORANGE)),
        f"{PORT_IMPEDANCE:g} Ω": (np.full(len(at), PORT_IMPEDANCE), Pen(INK, 1, "2 3")),
    }
    return curves_figure(at, x, y, curves)
