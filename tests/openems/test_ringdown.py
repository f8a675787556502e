"""Spectra of cut-off records against the geometric series of damped sinusoids."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.openems.readout.ringdown import network_weights, spectrum_weights

CENTER = 2.4e9
INTERVAL = 1 / (7.3 * CENTER)
QUIET = 9
BAND = CENTER * np.linspace(0.88, 1.12, 49)


def ringing(modes, samples, seed):
    """Signals (T, 8) in single precision, and their spectra (F, 8). `modes` are (frequency / CENTER, Q)."""
    random = np.random.default_rng(seed)
    poles = np.exp([np.pi * ratio * CENTER * INTERVAL * (2j - 1 / q) for ratio, q in modes])
    residues = random.normal(size=(len(modes), 8)) + 1j * random.normal(size=(len(modes), 8))
    poles, residues = np.append(poles, poles.conj()), np.vstack([residues, residues.conj()])
    signals = (poles ** np.arange(samples)[:, None] @ residues).real
    pulse = 5 * random.normal(size=(QUIET, 8))
    signals[:QUIET] += pulse
    turn = np.exp(-2j * np.pi * BAND * INTERVAL)[:, None]
    spectra = 1 / (1 - turn * poles) @ residues + turn ** np.arange(QUIET) @ pulse
    return signals.astype(np.float32).astype(float), INTERVAL * spectra


def error(weights, signals, spectra):
    return np.abs(weights @ signals - spectra).max() / np.abs(spectra).max()


@given(
    modes=st.lists(st.tuples(st.floats(0.9, 1.1), st.floats(10, 60)), min_size=1, max_size=3),
    samples=st.integers(100, 600),
    seed=st.integers(0, 1000),
)
def test_the_spectrum_is_that_of_the_endless_signal(modes, samples, seed):
    signals, spectra = ringing(modes, samples, seed)
    assert error(spectrum_weights(signals, INTERVAL, QUIET * INTERVAL, BAND), signals, spectra) < 1e-3


@pytest.mark.parametrize("samples", [80, 150, 400])
def test_the_weights_serve_other_signals_with_the_same_resonances(samples):
    modes = [(0.98, 90), (1.03, 60), (1.6, 40)]
    weights = spectrum_weights(ringing(modes, samples, 1)[0], INTERVAL, QUIET * INTERVAL, BAND)
    signals, spectra = ringing(modes, samples, 2)
    plain = INTERVAL * np.exp(-2j * np.pi * np.outer(BAND, np.arange(samples) * INTERVAL))
    assert error(plain, signals, spectra) > 0.05
    assert error(weights, signals, spectra) < 1e-4


def test_a_signal_that_has_died_gets_the_plain_transform():
    signals, spectra = ringing([(1.0, 3)], 900, 3)
    assert error(spectrum_weights(signals, INTERVAL, QUIET * INTERVAL, BAND), signals, spectra) < 1e-6


def test_a_network_with_more_resonances_than_samples_is_continued_at_its_frequency():
    """Two hundred that ring on and on lie away from it, and a few damped ones near it."""
    random, interval = np.random.default_rng(1), 0.135
    tones = np.concatenate([random.uniform(0.05, 0.88, 100), random.uniform(1.12, 2, 100), [0.98, 1, 1.03]])
    poles = 2j * np.pi * tones - np.where(np.abs(tones - 1) < 0.1, 0.05, 0.005)
    residues = random.normal(size=(len(poles), 300, 2)) @ [1, 1j]
    signals = (np.exp(np.arange(300)[:, None] * interval * poles) @ residues).real
    exact = sum(
        interval / 2 / (1 - np.exp((own - 2j * np.pi) * interval)) @ sizes
        for own, sizes in ((poles, residues), (poles.conj(), residues.conj()))
    )
    ours, predicted = (
        np.linalg.norm(each(signals, interval, 0, np.ones(1))[0] @ signals - exact) / np.linalg.norm(exact)
        for each in (network_weights, spectrum_weights)
    )
    assert ours < 1e-3 < predicted
