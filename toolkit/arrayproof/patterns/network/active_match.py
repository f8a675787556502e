"""The total active reflection of any weights, over the steering angles and frequencies that a goal names."""

from collections.abc import Sequence

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.sky import degrees_to_uv

_SAMPLES_PER_PERIOD = 32


def total_reflection(scattering: Complexes, weights: Complexes) -> Floats:
    """|S w| / |w| for weights (..., ports); 1 where they are all zero."""
    incident = np.linalg.norm(weights, axis=-1)
    reflected = np.linalg.norm(weights @ scattering.T, axis=-1)
    return np.divide(reflected, incident, out=np.ones_like(incident), where=incident > 0)


def worst_scattering(
    array: CharacterizedArray,
    weights: Complexes,
    steer: Steer,
    scan_deg: Sequence[float] | None = None,
    frequencies: Sequence[float] | None = None,
) -> Complexes:
    """The matrix (ports, ports) that takes `weights` (ports,) to the reflected waves, where they are largest.

    It is S at the design frequency or one of `frequencies` (hertz), times the phase ramp that moves the
    beam from `steer` to an angle of the range `scan_deg`.
    """
    ramps = np.ones((1, len(weights)), complex)
    if scan_deg is not None:
        # In sin(theta), the reflected power varies no faster than the phase across the array.
        low, high = np.sin(np.radians(scan_deg))
        span = wavenumber(array.frequency) * np.linalg.norm(np.ptp(array.positions, axis=0))
        count = int(np.ceil(_SAMPLES_PER_PERIOD * (high - low) * span / (2 * np.pi))) + 2
        beams = np.linspace(low, high, count)[:, None] * degrees_to_uv(90, steer.phi)
        ramps = phase_ramp(array.positions, array.frequency, beams - steer.uv)
    matrices = [array.design_scattering, *(_scattering_at(array, each) for each in frequencies or ())]
    levels = np.array([total_reflection(matrix, ramps * weights) for matrix in matrices])
    matrix, ramp = np.unravel_index(levels.argmax(), levels.shape)
    return matrices[matrix] * ramps[ramp]


def _scattering_at(array: CharacterizedArray, frequency: float) -> Complexes:
    index = np.interp(frequency, array.band, np.arange(len(array.band)))
    below, above = array.scattering[[int(np.floor(index)), int(np.ceil(index))]]
    return below + index % 1 * (above - below)
