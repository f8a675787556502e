"""The lowest ceiling that any complex weights of a half-wave line reach beside a floor.

The power pattern is linear in the weights' autocorrelation, and any such pattern that is nowhere negative
has weights (Wu, Boyd and Vandenberghe, 1996). So a linear program gives the true optimum.
"""

import numpy as np
from scipy.optimize import linprog, minimize_scalar

from arrayproof import Design


def _cosecant(theta, start):
    return (np.sin(np.radians(start)) / np.sin(np.radians(theta))) ** 2


def lowest_ceiling_db(count, beam, ripple_db, clear, cosecant=False):
    """Outside the thetas `clear`, with the beam over the thetas `beam` within `ripple_db` of its curve."""

    def power(low, high):
        theta = np.degrees(np.arcsin(np.linspace(*np.sin(np.radians([low, high])), 12 * count)))
        turns = np.pi * np.outer(np.sin(np.radians(theta)), np.arange(1, count))
        return theta, np.column_stack([np.ones(len(theta)), np.cos(turns), np.sin(turns)])

    def rows(matrix, of_ceiling):
        return np.column_stack([matrix, np.full(len(matrix), of_ceiling)])

    theta, inside = power(*beam)
    curve = _cosecant(theta, beam[0]) if cosecant else np.ones(len(theta))
    outside, between = np.vstack([power(-90, clear[0])[1], power(clear[1], 90)[1]]), power(*clear)[1]
    # The ceiling counts in thousandths, since the solver's tolerances are absolute.
    limits = [
        (rows(inside, 0), curve),
        (rows(-inside, 0), -curve * 10 ** (-ripple_db / 10)),
        (rows(1e3 * outside, -1), 0),
        (rows(-1e3 * outside, 0), 0),
        (rows(between, 0), 1),
        (rows(-between, 0), 0),
    ]
    matrix = np.vstack([each for each, _ in limits])
    bounds = np.concatenate([np.broadcast_to(bound, len(each)) for each, bound in limits])

    def ceiling(peak=None):
        at_peak = (None, None) if peak is None else (rows(power(peak, peak)[1][:1], 0), [1])
        found = linprog(np.eye(2 * count)[-1], matrix, bounds, *at_peak, bounds=(None, None))
        return 10 * np.log10(found.fun / 1e3) if found.success else 0.0

    if not cosecant:
        return ceiling()
    # Limits count from the peak. A flat top scales up to it, but a cosecant must have it somewhere.
    peaks = np.linspace(clear[0], beam[0], 13)
    best = int(np.argmin([ceiling(each) for each in peaks]))
    around = peaks[max(best - 1, 0)], peaks[min(best + 1, 12)]
    return minimize_scalar(ceiling, bounds=around, options={"xatol": 0.005}).fun


def masked_line(count, beam, ripple_db, clear, cosecant=False, *, ceiling_db):
    """The same problem as a design."""
    shape = (
        {"min_db": f"cosecant - {ripple_db}", "max_db": "cosecant"} if cosecant else {"min_db": -ripple_db}
    )
    sides = [{"theta": each, "max_db": ceiling_db} for each in ([-90, clear[0]], [clear[1], 90])]
    return Design.from_dict(
        {
            "frequency": "2.4 GHz",
            "layout": {"kind": "linear", "count": count, "spacing": "0.5 lambda"},
            "goal": {"masks": [{"theta": beam, **shape}, *sides]},
            "synthesis": {"model": "array-factor"},
        }
    )
