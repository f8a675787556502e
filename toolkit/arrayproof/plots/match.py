"""The match of driven ports over frequency: reflection, VSWR and impedance."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from arrayproof.core import wording
from arrayproof.core.numeric import MATCHED_DB, Floats
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.ports import standing_wave_ratio
from arrayproof.patterns.sky import decibels
from arrayproof.plots.axes import axes_for, label_axes, legend_above, limits_around, note, signed
from arrayproof.plots.curves import draw_curves, draw_impedance
from arrayproof.plots.style import BEFORE, EACH_PORT, GREEN, GUIDE, MAIN, THRESHOLD

_FREQUENCY = "Frequency (GHz)"
_MATCHED = f"{signed(MATCHED_DB)} dB"
_HIGHEST_VSWR = 6


def plot_match(
    driven: DrivenArray, *, vswr: bool = False, total: str = "Total", ax: Axes | None = None
) -> Axes:
    """The active reflection in dB, or the VSWR, of each port and in `total`, with the -10 dB band of that."""
    axes = axes_for(ax)

    def shown(reflection: Floats) -> Floats:
        # A port that gets back all that it sends has no VSWR, and its line leaves the frame.
        return np.minimum(standing_wave_ratio(reflection), 1e3) if vswr else decibels(reflection**2)

    ports, overall = shown(np.abs(driven.active_reflection)), shown(driven.total_reflection)
    curves = {"Each port": (ports, EACH_PORT)} if ports.shape[1] > 1 else {}
    draw_curves(axes, driven.band / 1e9, curves | {total: (overall, MAIN)})
    axes.axhline(float(shown(np.array(10 ** (MATCHED_DB / 20)))), label=_MATCHED, **THRESHOLD)
    axes.axvline(driven.frequency / 1e9, label="Design", **GUIDE)
    _mark_band(axes, driven)
    name = "Active " * (total != "Total" or ports.shape[1] > 1) + ("VSWR" if vswr else "reflection (dB)")
    label_axes(axes, _FREQUENCY, name[0].upper() + name[1:])
    if vswr:
        legend_above(axes, 1, max(_HIGHEST_VSWR, min(2 * np.ceil(overall.min()), 100)))
    else:
        # Coupling can return more to a weakly driven port than it sends.
        top = float(np.clip(np.ceil(np.nanmax(ports)), 0, 10))
        legend_above(axes, float(np.clip(5 * np.floor(overall.min() / 5) - 5, -50, -20)), top)
    return axes


def _mark_band(ax: Axes, driven: DrivenArray) -> None:
    """Shade the matched band, and say how wide it is in the lower corner that is farther from the dip."""
    edges, known = driven.matched_band, driven.band[[0, -1]]
    if edges is None:
        text = f"No {_MATCHED} band:\nnowhere matched"
    else:
        ax.axvspan(*np.array(edges) / 1e9, color=GREEN, alpha=0.1, linewidth=0)
        span = f"{edges[0] / 1e9:.4g} to {edges[1] / 1e9:.4g} GHz"
        if (width := driven.bandwidth) is None:
            text = f"{_MATCHED} bandwidth unknown:\nit passes the sweep's end"
        else:
            share = wording.number(200 * width / sum(edges), "%")
            text = f"{_MATCHED} bandwidth:\n{width / 1e6:.{0 if width >= 1e8 else 1}f} MHz ({share})\n{span}"
    x, side = (0.02, "left") if driven.resonance >= known.mean() else (0.98, "right")
    note(ax, x, 0.03, text, ha=side, va="bottom", transform=ax.transAxes, gid="bandwidth")


def plot_impedance(driven: DrivenArray, ax: Axes | None = None) -> Axes:
    """Each driven port's active resistance and reactance."""
    axes = axes_for(ax)
    axes.axvline(driven.frequency / 1e9, **GUIDE)
    label_axes(axes, _FREQUENCY, "Active impedance (Ω)")
    draw_impedance(axes, driven.band / 1e9, driven.active_reflection)
    return axes


def plot_tuning(
    before: DrivenArray, after: DrivenArray, others: Sequence[DrivenArray] = (), ax: Axes | None = None
) -> Axes:
    """The total active reflection of each run of a tuning, over the band of `after`."""
    axes = axes_for(ax)

    def levels(*runs: DrivenArray) -> Floats:
        each = [np.interp(after.band, run.band, run.total_reflection, np.nan, np.nan) for run in runs]
        return decibels(np.column_stack(each) ** 2)

    curves = {"Other runs": (levels(*others), EACH_PORT)} if others else {}
    curves |= {"Before": (levels(before), BEFORE), "After": (levels(after), MAIN)}
    draw_curves(axes, after.band / 1e9, curves)
    axes.axvline(after.frequency / 1e9, label="Design", **GUIDE)
    label_axes(axes, _FREQUENCY, "Reflection (dB)")
    legend_above(axes, *limits_around(np.append(levels(before, after, *others), (-20, 0)), 5, -50, 0))
    return axes
