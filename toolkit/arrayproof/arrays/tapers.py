"""Amplitude tapers: a window along x times one along y."""

import warnings

import numpy as np

from arrayproof.arrays.bayliss import bayliss
from arrayproof.core.numeric import Floats, neighbor_distances
from arrayproof.design.excitation_spec import Taper

_LONGEST_LATTICE = 4001


def window(taper: Taper, count: int) -> Floats:
    """Weights of `count` evenly spaced elements, with a peak of 1. No end element is wasted at zero."""
    if taper.kind == "uniform" or count <= (1 if taper.kind == "bayliss" else 2):
        return np.ones(count)
    weights = _shape(taper, count)
    return weights / np.abs(weights).max()


def _shape(taper: Taper, count: int) -> Floats:
    from scipy.signal import windows  # slow to import, so only a design with a taper pays
    from scipy.special import gammaln

    index = np.arange(count)
    match taper:
        case Taper(kind="chebyshev", sidelobe_db=float(level)):
            # SciPy warns that above -45 dB it is unfit for spectral analysis, which an array does not do.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                return windows.chebwin(count, -level)
        case Taper(kind="taylor", sidelobe_db=float(level), nbar=int(nbar)):
            return windows.taylor(count, nbar, -level, norm=False)
        case Taper(kind="bayliss", sidelobe_db=float(level), nbar=int(nbar)):
            return bayliss(count, nbar, level)
        case Taper(kind="kaiser", beta=float(beta)):
            return windows.kaiser(count, beta)
        case Taper(kind="gaussian", sigma=float(sigma)):
            return windows.gaussian(count, sigma * (count - 1) / 2)
        case Taper(kind="cosine", power=float(power)):
            return windows.cosine(count) ** power
        case Taper(kind="tukey", fraction=float(fraction)):
            return windows.tukey(count + 2, fraction)[1:-1]
        case Taper(kind="binomial"):
            # In logarithms, since the coefficients of a long row overflow.
            logarithm = -gammaln(index + 1) - gammaln(count - index)
            return np.exp(logarithm - logarithm.max())
        case Taper(kind="hamming"):
            return windows.hamming(count)
    # These end at zero, so their ends go one pitch outside the array.
    name = {"triangular": "bartlett", "blackman-harris": "blackmanharris"}.get(taper.kind, taper.kind)
    return windows.get_window(name, count + 2, fftbins=False)[1:-1]


def taper_weights(taper: Taper, positions: Floats) -> Floats:
    """The taper (N,) at any positions (N, 2), with a peak of 1: exact on a lattice, interpolated off it."""
    weights, counts, tapers = np.ones(len(positions)), window_counts(positions), [taper, taper]
    if taper.kind == "bayliss":
        split = int(taper.axis == "y") if all(counts) else int(np.argmax(counts))
        tapers[1 - split] = taper.model_copy(update={"kind": "taylor"})
    for along, count, each in zip(positions.T, counts, tapers, strict=True):
        if count:
            share = (along - along.min()) / np.ptp(along)
            weights *= np.interp(share, np.linspace(0, 1, count), window(each, count))
    return weights / np.abs(weights).max()


def window_counts(positions: Floats) -> list[int]:
    """The length of the window along x and along y; 0 where the array has no extent."""
    counts = []
    for along in positions.T:
        extent, count = float(np.ptp(along)), 0
        if extent > 1e-6 * np.ptp(positions, axis=0).max():
            count = _lattice_count((along - along.min()) / extent) or max(
                3, round(extent / np.median(neighbor_distances(positions))) + 1
            )
        counts.append(min(count, max(_LONGEST_LATTICE, len(positions))))
    return counts


def _lattice_count(share: Floats) -> int | None:
    """How many evenly spaced columns span positions from 0 to 1, if all of them lie on such columns."""
    steps = np.diff(np.sort(share))
    steps = steps[steps > 1e-3 * steps.max()]
    # Averaging the single steps keeps the rounding of a table's digits from adding up along a long row.
    pitches = round(1 / steps[steps < 1.5 * steps.min()].mean())
    columns = share * pitches
    on_lattice = np.abs(columns - np.round(columns)).max() < 0.01
    return pitches + 1 if on_lattice and pitches < 3 * (len(steps) + 1) else None
