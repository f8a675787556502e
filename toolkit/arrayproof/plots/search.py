"""What a search went through: its best objective over time, and the Pareto front."""

import numpy as np
from matplotlib.axes import Axes

from arrayproof.core.numeric import Floats
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.goals.front import Front
from arrayproof.plots.axes import axes_for, label_axes, legend_above
from arrayproof.plots.style import GRAY, INK, MAIN, ORANGE, THRESHOLD

_DEEPEST_DB = 30  # of the plot; the first candidates can be far worse than any that matter


def plot_convergence(history: Floats, ax: Axes | None = None) -> Axes:
    """`history` is (steps, 2): seconds, and the best so far in dB."""
    axes = axes_for(ax)
    seconds, best = history.T
    axes.plot(seconds, best, drawstyle="steps-post", marker="o", markersize=4, markevery=[-1], **MAIN)
    bottom = float(np.floor(best.min() - 0.2))
    top = min(float(np.ceil(best.max() + 0.2)), bottom + _DEEPEST_DB)
    axes.set(xlim=(0, max(1.02 * seconds[-1], 1e-3)), ylim=(bottom, top))
    label_axes(axes, "Time (s)", "Objective (dB)")
    return axes


def plot_front(front: Front, goal: Goal, ax: Axes | None = None) -> Axes:
    """Sidelobes against the level in the null bands, with the goal's limits on both."""
    axes = axes_for(ax)
    axes.plot(*front.levels_db.T, marker="o", markersize=4, label="Front", **MAIN)
    dot = {"markersize": 8, "markeredgecolor": INK, "markeredgewidth": 0.6}
    axes.plot(*front.levels_db[front.picked], "o", color=ORANGE, label="Picked", **dot)
    axes.plot(*front.given_db, "s", color=GRAY, label="As given", **dot)
    limits = [axes.axhline(depth, **THRESHOLD) for depth in {null.depth_db for null in goal.nulls}]
    if goal.sidelobe_db is not None:
        limits.append(axes.axvline(goal.sidelobe_db, **THRESHOLD))
    if limits:
        limits[0].set_label("Goal")
    label_axes(axes, "Highest sidelobe (dB)", "Highest level in the null bands (dB)")
    legend_above(axes, *axes.get_ylim())
    return axes
