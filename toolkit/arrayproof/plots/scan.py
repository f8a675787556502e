"""Gain and match as the beam is steered."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from arrayproof.core import wording
from arrayproof.patterns.network.coupling import Sweep
from arrayproof.patterns.sky import decibels
from arrayproof.plots.axes import angle_ticks, axes_for, label_axes, legend_above, limits_around
from arrayproof.plots.curves import draw_curves, draw_impedance
from arrayproof.plots.style import EACH_PORT, GUIDE, MAIN, ORANGE, line

_STYLES = (MAIN, line(ORANGE, 1.6, "--"))


def plot_scan_gain(sweeps: Sequence[Sweep], ax: Axes | None = None) -> Axes:
    """The realized gain toward the scan direction, in one plane or two."""
    axes = _scan_axes(ax, "Realized gain (dBi)")
    for sweep, style in zip(sweeps, _STYLES, strict=False):
        draw_curves(axes, sweep.theta_deg, {wording.plane(sweep.phi_deg): (sweep.gain_dbi, style)})
    gain = np.array([sweep.gain_dbi for sweep in sweeps])
    legend_above(axes, *limits_around(gain, 2, np.floor(gain.max()) - 30, np.inf))
    return axes


def plot_scan_loss(sweeps: Sequence[Sweep], ax: Axes | None = None) -> Axes:
    """The gain given up against a beam at broadside, beside that of a large aperture's projected area."""
    axes, theta = _scan_axes(ax, "Scan loss (dB)"), sweeps[0].theta_deg
    curves = {
        f"φ = {sweep.phi_deg:g}°": (sweep.scan_loss_db, style)
        for sweep, style in zip(sweeps, _STYLES, strict=False)
    }
    curves["Projected area, cos θ"] = -decibels(np.cos(np.radians(theta))), GUIDE
    draw_curves(axes, theta, curves)
    legend_above(axes, *limits_around([loss for loss, _ in curves.values()], 1, -30, 30))
    return axes


def plot_scan_reflection(sweep: Sweep, ax: Axes | None = None) -> Axes:
    """The active reflection of each port, and the total."""
    axes = _scan_axes(ax, "Active reflection (dB)", sweep.phi_deg)
    ports, total = sweep.port_reflection_db, sweep.reflection_db
    draw_curves(axes, sweep.theta_deg, {"Each port": (ports, EACH_PORT), "Total": (total, MAIN)})
    legend_above(axes, *limits_around(np.append(ports, total), 5, -40, 10))
    return axes


def plot_scan_impedance(sweep: Sweep, ax: Axes | None = None) -> Axes:
    """Each driven port's active resistance and reactance."""
    axes = _scan_axes(ax, "Active impedance (Ω)", sweep.phi_deg)
    draw_impedance(axes, sweep.theta_deg, sweep.active_reflection)
    return axes


def _scan_axes(ax: Axes | None, quantity: str, phi_deg: float | None = None) -> Axes:
    axes, plane = axes_for(ax), "" if phi_deg is None else f" at {wording.plane(phi_deg)}"
    label_axes(axes, f"Scan angle θ (°){plane}", quantity, angle_ticks())
    return axes
