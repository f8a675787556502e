"""Whether a taper reaches the sidelobe level that it is named for."""

import numpy as np

from arrayproof.arrays.tapers import window, window_counts
from arrayproof.core.numeric import Floats
from arrayproof.design.excitation_spec import Taper

_NOTICED_DB = 1.0
_MOST_NBAR = 60  # enough for -130 dB
_SAMPLES_PER_ELEMENT = 32


def window_sidelobe_db(weights: Floats) -> float:
    """The highest sidelobe of an evenly spaced line with these weights, from broadside to half a period."""
    field = np.abs(np.fft.rfft(weights, _SAMPLES_PER_ELEMENT * max(len(weights), 16)))
    rising = np.flatnonzero(np.diff(field) > 0)
    return float(20 * np.log10(field[rising[0] :].max() / field[0])) if len(rising) else -np.inf


def taylor_caution(taper: Taper, positions: Floats) -> str | None:
    """Taylor's taper holds only `nbar` sidelobes at its level; with too few, later ones rise above it."""
    if taper.kind != "taylor" or taper.sidelobe_db is None or taper.nbar is None:
        return None
    counts, limit = window_counts(positions), taper.sidelobe_db + _NOTICED_DB

    def reached(nbar: int) -> float:
        each = taper.model_copy(update={"nbar": nbar})
        return max((window_sidelobe_db(window(each, count)) for count in counts if count), default=-np.inf)

    if (level := reached(taper.nbar)) <= limit:
        return None
    levels = {nbar: reached(nbar) for nbar in range(taper.nbar + 1, min(max(counts), _MOST_NBAR) + 1)}
    # A sampled taper never quite gets there, so the best of them may have to do.
    enough = max(min(levels.values(), default=level), taper.sidelobe_db + _NOTICED_DB / 2)
    cures = []
    if enough <= max(limit, level - _NOTICED_DB):
        nbar = next(nbar for nbar in levels if levels[nbar] <= enough)
        cures.append(f"Set `nbar = {nbar}`, which gives {levels[nbar]:.1f} dB.")
    elif level <= limit + _NOTICED_DB:
        return None  # what any short Taylor taper loses by sampling
    if enough > limit:
        cures.append('With so few elements, only kind = "chebyshev" reaches the level.')
    return (
        f"excitation.taper: with nbar = {taper.nbar}, this Taylor taper has sidelobes of {level:.1f} dB, "
        f"not {taper.sidelobe_db:g} dB. {' '.join(cures)}"
    )
