"""Patterns in one plane through broadside, rectangular or polar, with limits and an error range."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter

from arrayproof.core import wording
from arrayproof.core.numeric import Floats
from arrayproof.plots.axes import (
    angle_ticks,
    axes_for,
    label_axes,
    legend,
    legend_above,
    round_ticks,
    shade,
    signed,
)
from arrayproof.plots.curves import Curves, joined
from arrayproof.plots.style import BLUE, GREEN, INK, LIMIT, ORANGE, PURPLE, RED, SMALL_PT

_PATTERN_GID = "pattern"
_SPARE = (BLUE, ORANGE, GREEN, PURPLE, INK)  # for a line whose color an earlier cut on the same Axes has
_NARROWEST_DEG, _MARKED_DEG = 1.0, 3.0  # a null of no width must still show
_HEADROOM_DB = 1.0


def plot_cut(
    theta_deg: Floats,
    curves: Curves,
    phi_deg: float,
    range_db: tuple[float, float],
    *,
    quantity: str = "Level (dB)",
    limits: Sequence[tuple[float, float, float]] = (),
    masks: Sequence[tuple[Floats, Floats, bool]] = (),
    error_range: Floats | None = None,
    polar: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Levels over signed `theta_deg`, (K,), from -90 to 90 or all the way round.

    Each of `curves` is (K,), in the decibels that `quantity` names, and NaN where it is not known.
    The plot covers `range_db`, from a floor to the patterns' peak, even where the plane misses the beam.
    Each of `limits` is from which theta to which it holds, and its level. Each of `masks` is thetas, their
    levels, and whether those are a floor. `error_range` is (2, K): the lowest and the highest that the true
    level may be. A polar plot has broadside up and theta clockwise.
    """
    axes = axes_for(ax, "polar" if polar else "rectilinear")
    drawn = [np.nanmax(line.get_ydata()) for line in pattern_lines(axes)]
    floor_db, peak_db = range_db
    top = max(peak_db, *drawn, *(np.nanmax(levels) for levels, _ in curves.values())) + _HEADROOM_DB
    # Under its floor, a polar plot would go through the center.
    lowest = floor_db if polar else -np.inf

    def placed(theta: Any, levels: Any) -> tuple[Floats, Floats]:
        return np.radians(theta) if polar else np.asarray(theta), np.maximum(levels, lowest)

    is_mixed = _name_earlier_planes(axes, phi_deg)
    taken = {line.get_color() for line in pattern_lines(axes)}
    for index, (label, (levels, style)) in enumerate(curves.items(), len(drawn)):
        label += f", φ = {phi_deg:g}°" * is_mixed + " (under the plot)" * bool(np.nanmax(levels) < floor_db)
        if style["color"] in taken:
            used = {line.get_color() for line in pattern_lines(axes)}
            style = {**style, "color": next((each for each in _SPARE if each not in used), style["color"])}
        axes.plot(*placed(theta_deg, levels), label=label, gid=f"{_PATTERN_GID}{index}", **style)
    labels = axes.get_legend_handles_labels()[1]
    if limits:
        start, stop, level = np.array(limits).T
        pad = np.maximum(_NARROWEST_DEG - (stop - start), 0) / 2
        along = np.linspace(start - pad, stop + pad, 91 if polar else 2, axis=1)
        axes.plot(*placed(*joined(along, level[:, None])), label="Limit" * ("Limit" not in labels), **LIMIT)
        if (narrow := stop - start < _MARKED_DEG).any():
            axes.plot(*placed((start + stop)[narrow] / 2, level[narrow]), "d", color=RED, markersize=3.5)
        for theta, bound in zip(along, level, strict=True):
            shade(axes, *placed(theta, bound), max(top, bound), color=RED, alpha=0.07)
    for index, (theta, levels, is_floor) in enumerate(masks):
        label = "Limit" * (not index and not limits and "Limit" not in labels)
        marker = "d" if np.ptp(theta) < _NARROWEST_DEG else ""
        axes.plot(*placed(theta, levels), label=label, marker=marker, markersize=3.5, **LIMIT)
        shade(axes, *placed(theta, levels), floor_db if is_floor else top, color=RED, alpha=0.07)
    if error_range is not None:
        known = np.flatnonzero(~np.isnan(error_range[0]))[::2]
        theta, (low, high) = placed(theta_deg[known], np.maximum(error_range[:, known], floor_db - 1))
        shade(
            axes, theta, low, high, color=BLUE, alpha=0.2, label="Error range" * ("Error range" not in labels)
        )
    angle = "θ (°)" if is_mixed else f"θ (°) at {wording.plane(phi_deg)}"
    if polar:
        _polar_frame(axes, theta_deg[-1], angle, quantity, floor_db, top)
        return axes
    if theta_deg[-1] > 90:
        for side in (-1, 1):
            label = "Behind" * (side < 0 and "Behind" not in labels)
            axes.axvspan(90 * side, 180 * side, color=INK, alpha=0.06, linewidth=0, label=label)
    label_axes(axes, angle, quantity, angle_ticks(7 if theta_deg[-1] <= 90 else 8))
    axes.set_xlim(theta_deg[0], theta_deg[-1])
    legend_above(axes, floor_db, top)
    return axes


def pattern_lines(ax: Axes) -> list[Line2D]:
    """The lines that `plot_cut` drew on `ax` for its curves."""
    return [line for line in ax.lines if str(line.get_gid()).startswith(_PATTERN_GID)]


def _name_earlier_planes(ax: Axes, phi_deg: float) -> bool:
    """Whether `ax` has cuts in another plane. The axis then cannot name the plane, so each line does."""
    lines, plane = pattern_lines(ax), re.search(r"φ = \S+°", ax.get_xlabel())
    if not lines or (plane and plane[0] == f"φ = {phi_deg:g}°"):
        return False
    if plane:
        for line in lines:
            line.set_label(f"{line.get_label()}, {plane[0]}")
    return True


def _polar_frame(ax: Any, reach_deg: float, angle: str, quantity: str, low: float, high: float) -> None:
    ax.set_theta_zero_location("N")
    ax.set_theta_direction(-1)
    ax.set_thetalim(np.radians([-reach_deg, reach_deg]))
    ax.set_ylim(low, high)
    spokes = np.arange(max(-reach_deg, -150), reach_deg + 1, 30)
    ax.xaxis.set_major_locator(FixedLocator(np.radians(spokes).tolist()))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda at, _: f"{signed(np.degrees(at))}°"))
    ax.yaxis.set_major_locator(round_ticks(7))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda at, _: signed(at) if at > low else ""))
    ax.set_rlabel_position(165)
    ax.tick_params(gridOn=True, grid_color="#cfd5dc", grid_linewidth=0.6, labelsize=SMALL_PT, pad=5)
    ax.set_axisbelow(True)
    ax.set_xlabel(f"{quantity} over {angle.replace(' (°)', '')}", usetex=False)
    legend(ax, loc="upper left", bbox_to_anchor=(1, 1.1))
