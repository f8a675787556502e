"""Spectra of signals that are still ringing when the run ends.

Once the sources are silent, every signal in the model is a sum of the same damped resonances, so
one linear predictor continues them all. The continuation's spectrum has a closed form in the last
samples. The whole spectrum is thus a weighted sum of the recorded samples, and the same weights
serve for ports and field dumps alike.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arrayproof.core.numeric import Complexes, Floats

_MOST_TAPS = 100
_MOST_NETWORK_TAPS, _FILTER_SHARE, _WINDOWS = 1500, 0.95, 30
_NOISE = 3e-7  # the solver's single precision


def spectrum_weights(signals: Floats, interval: float, quiet: float, frequencies: Floats) -> Complexes:
    """Weights (F, T) such that `weights @ signal` is the signal's Fourier transform to infinite time.

    `signals` (T, channels) are examples, sampled every `interval` from time 0; sources end at `quiet`.
    """
    count = len(signals)
    free = signals[int(np.ceil(quiet / interval)) :]
    # An array's resonances lie close together, and only a long predictor tells them apart.
    free = free[len(free) // 10 :]
    span = 4 * len(free) // 5
    stride = 1 + span // (2 * _MOST_TAPS)
    taps = min(_MOST_TAPS, span // stride)
    windows = sliding_window_view(free, taps * stride + 1, axis=0)[:, :, ::-stride].reshape(-1, taps + 1)
    predictor = np.linalg.lstsq(windows[:, 1:], windows[:, 0], rcond=_NOISE)[0]

    lags = stride * np.arange(1, taps + 1)
    turn = -2j * np.pi * interval * frequencies[:, None]
    terms = predictor * np.exp(turn * lags)
    # The sample `back` steps before the end enters the continuation through every lag of at least `back`.
    back = count - np.arange(count)
    tail = terms @ (lags[:, None] >= back) / (1 - terms.sum(axis=1, keepdims=True))
    return np.asarray(interval * np.exp(turn * np.arange(count)) * (1 + tail), complex)


def network_weights(signals: Floats, interval: float, quiet: float, frequencies: Floats) -> Complexes:
    """As `spectrum_weights`, for a feed network, which has more resonances than a predictor can hold.

    Each frequency gets a filter of its own, which passes it and leaves the least ringing (Capon, 1969).
    The spectrum's missing tail is what that filter would take to silence the signal.
    """
    count = len(signals)
    free = signals[int(np.ceil(quiet / interval)) :]
    taps = min(int(_FILTER_SHARE * len(free)), _MOST_NETWORK_TAPS)
    windows = sliding_window_view(free, taps, axis=0)[::-1][:_WINDOWS, :, ::-1].reshape(-1, taps)
    covariance = windows.T @ windows
    covariance += _NOISE**2 * 10 * np.trace(covariance) * np.eye(taps)
    turn, lags = -2j * np.pi * interval * frequencies[:, None], np.arange(taps)
    terms = np.linalg.solve(covariance, np.exp(-turn * lags).T).T * np.exp(turn * lags)
    tail = -terms @ (lags[:, None] >= count - np.arange(count)) / terms.sum(axis=1, keepdims=True)
    return np.asarray(interval * np.exp(turn * np.arange(count)) * (1 + tail), complex)
