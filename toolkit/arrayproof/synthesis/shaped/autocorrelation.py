"""The best weights of an evenly spaced line, by a linear program.

Its power pattern is linear in the weights' autocorrelation, and any such pattern that is nowhere negative has
weights (Wu, Boyd and Vandenberghe, 1996). Which zeros they have is free, and sets only how even they are.
"""

import numpy as np
from scipy.optimize import linprog

from arrayproof.core.numeric import Complexes, Floats, Ints, wavenumber
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.shaped.aim import Aim

_MOST_ELEMENTS, _MOST_ROWS = 96, 6000
_SAMPLES_PER_ELEMENT = 16
_CHOICES = 200


def _places(positions: Floats) -> tuple[Ints, Floats] | None:
    """Each element's number along the line, and the step (2,); None unless the line is even and full."""
    order = np.lexsort(positions.T[:: 1 if np.ptp(positions[:, 1]) > np.ptp(positions[:, 0]) else -1])
    steps = np.diff(positions[order], axis=0)
    even = len(steps) and np.allclose(steps, steps[0], rtol=0, atol=1e-6 * np.linalg.norm(steps[0]))
    return (np.argsort(order), steps[0]) if even else None


def _powers(turns: Floats, count: int) -> Floats:
    """From the autocorrelation's real and imaginary parts to the array factor's power, (turns, 2N - 1)."""
    lags = np.outer(turns, np.arange(1, count))
    return np.column_stack([np.ones(len(turns)), np.cos(lags), np.sin(lags)])


def _factored(lags: Floats, random: np.random.Generator) -> Complexes:
    """The evenest weights of some that have this autocorrelation."""
    count = (len(lags) + 1) // 2
    terms = (lags[1:count] - 1j * lags[count:]) / 2
    dense = _powers(np.linspace(0, 2 * np.pi, 256 * count), count) @ lags
    # Between the samples the power may dip below zero, and then it has no square root.
    lifted = lags[0] + 1.05 * max(-dense.min(), 0) + 1e-10 * dense.max()
    roots = np.roots(np.concatenate([terms[::-1], [lifted], terms.conj()]))
    inner = roots[np.argsort(np.abs(roots))[: count - 1]]
    circle = np.exp(2j * np.pi * np.arange(count) / count)[:, None]
    either = np.log([circle - inner, 1 - circle * inner.conj()])
    mirrored = random.random((_CHOICES, count - 1)) < 0.5
    logarithms = ~mirrored @ either[0].T + mirrored @ either[1].T
    weights = np.fft.fft(np.exp(logarithms - logarithms.real.max()), axis=1)
    return weights[np.abs(weights).max(axis=1).argmin()]


def line_optimum(
    aim: Aim, model: ArrayModel, response: Complexes, peak: int, random: np.random.Generator
) -> Complexes | None:
    """With the floors held and the ceilings lowest, for the elements' mean pattern; None where there is none.

    `response` is that of the rows of `aim`, (R, P, N). `peak` is the row at which the beam is highest.
    """
    count, samples, line = len(model.positions), aim.samples, _places(model.positions)
    if line is None or count > _MOST_ELEMENTS or len(response) > _MOST_ROWS:
        return None
    places, step = line
    turns = wavenumber(model.frequency) * (samples.uv - samples.shifts[samples.beam]) @ step
    element = np.mean(np.sum(np.abs(response) ** 2, axis=1), axis=1)
    factor = _powers(turns, count)
    rows = factor * (element / element.max())[:, None]
    squares, shaping = aim.bounds(1.0)[0] ** 2, aim.shaping & aim.counted
    sides = np.where(samples.lower, -1, 1)[shaping]
    ceilings = aim.counted & ~aim.shaping & ~samples.lower
    # A ceiling counts from a level at which the solver's absolute tolerances are fine.
    over = rows[ceilings] / (1e-3 * squares[ceilings] / squares[ceilings].max(initial=0))[:, None]
    around = _powers(np.linspace(0, 2 * np.pi, _SAMPLES_PER_ELEMENT * count, endpoint=False), count)
    # The last of these keeps what does not radiate from growing, as in a superdirective array.
    limits = (
        (sides[:, None] * rows[shaping], 0, sides * squares[shaping]),
        (over, -1, 0),
        (rows[~ceilings], 0, 1),
        (-1e3 * around, 0, 0),
        (around, 0, element.max() / element[shaping].min(initial=element.max())),
    )
    matrix = np.vstack([np.column_stack([each, np.full(len(each), level)]) for each, level, _ in limits])
    bounds = np.concatenate([np.broadcast_to(bound, len(each)) for each, _, bound in limits])
    free = [(None, None)] * (2 * count - 1)
    # Limits count from the peak. Floors alone push the beam up to it, but a ceiling on the beam may not.
    at_peak = ([np.append(rows[peak], 0)], [1]) if (shaping & ~samples.lower).any() else (None, None)
    found = linprog(
        np.eye(2 * count)[-1], matrix, bounds, *at_peak, bounds=[*free, (0, None)], method="highs-ipm"
    )
    return _factored(found.x[:-1], random)[places] if found.success else None
