"""The lowest ceiling that any complex weights of a half-wave line reach beside a floor.

The power pattern is linear in the weights' autocorrelation, and any such pattern that is nowhere negative
has weights (Wu, Boyd and Vandenberghe, 1996). So a linear program gives the true optimum.
"""

import numpy as np
from scipy.optimize import linprog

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
    return 10 * np.log10(linprog(np.eye(2 * count)[-1], matrix, bounds, bounds=(None, None)).fun / 1e3)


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
