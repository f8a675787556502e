"""Bayliss's difference taper for a line (Bell System Technical Journal 47, 1968, 623-650)."""

import numpy as np

from arrayproof.core.numeric import Floats

# His polynomials in the sidelobe level, for the parameter A and the first four zeros.
_POLYNOMIALS = np.array(
    [
        [0.30387530, -0.05042922, -0.00027989, -0.00000343, -0.00000002],
        [0.98583020, -0.03338850, 0.00014064, 0.00000190, 0.00000001],
        [2.00337487, -0.01141548, 0.00041590, 0.00000373, 0.00000001],
        [3.00636321, -0.00683394, 0.00029281, 0.00000161, 0.0],
        [4.00518423, -0.00501795, 0.00021735, 0.00000088, 0.0],
    ]
)


def bayliss(count: int, nbar: int, sidelobe_db: float) -> Floats:
    """The line source at the centers of `count` equal cells. It is odd, and positive in its second half."""
    a, *first_zeros = _POLYNOMIALS @ sidelobe_db ** np.arange(5)
    zeros = np.hypot(a, np.arange(1, nbar))
    zeros[:4] = first_zeros[: nbar - 1]
    zeros *= (nbar + 0.5) / np.hypot(a, nbar)
    harmonics = np.arange(nbar) + 0.5
    others = 1 - (harmonics[:, None] / harmonics) ** 2 + np.eye(nbar)
    shares = np.prod(1 - (harmonics[:, None] / zeros) ** 2, axis=1) / others.prod(axis=1)
    places = (2 * np.arange(count) + 1 - count) / count
    return np.sin(np.pi * np.outer(places, harmonics)) @ ((-1) ** np.arange(nbar) * harmonics**2 * shares)
