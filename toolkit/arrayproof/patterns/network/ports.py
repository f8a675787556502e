"""Between the waves at 50 ohm ports, their reflections and their impedances."""

import numpy as np

from arrayproof.core.numeric import PORT_IMPEDANCE, Complexes, Floats


def active_reflection(incident: Complexes, reflected: Complexes, drive: Complexes) -> Complexes:
    """b / a, (..., ports). NaN at a port with no `drive` (ports,) to speak of."""
    driven = np.broadcast_to(np.abs(drive) > 5e-3 * np.abs(drive).max(), incident.shape)
    return np.divide(reflected, incident, out=np.full_like(incident, np.nan), where=driven)


def mean_reflection(incident: Complexes, reflected: Complexes) -> Complexes:
    """The ports' active reflections, averaged by incident power: a^H b / a^H a, from (..., ports).

    The total active reflection squared is this squared, plus the ports' variance about it.
    """
    return np.sum(incident.conj() * reflected, axis=-1) / np.sum(np.abs(incident) ** 2, axis=-1)


def reflection_of(ohms: Complexes) -> Complexes:
    """(Z - 50) / (Z + 50)."""
    return (ohms - PORT_IMPEDANCE) / (ohms + PORT_IMPEDANCE)


def impedance(reflection: Complexes) -> Complexes:
    """In ohms; NaN where the reflection is."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return PORT_IMPEDANCE * (1 + reflection) / (1 - reflection)


def standing_wave_ratio(magnitude: Floats) -> Floats:
    """The VSWR of reflections of this magnitude; infinite from 1 up."""
    with np.errstate(divide="ignore"):
        return (1 + magnitude) / np.maximum(1 - magnitude, 0)
