"""Size a probe-fed patch so that it is matched to 50 ohm at a frequency.

Near its TM01 resonance f0 the patch is a parallel resonator behind the probe's inductance,

    Z = j X + R sin^2(pi feed_offset / Le) / (1 + j Q (f / f0 - f0 / f)),

where Le is the length with its fringing fields. The match lies a little above f0, where the resonator's
capacitance cancels X. Metal is lossless, as in the simulation.
"""

import math

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import EPSILON_0, FREE_SPACE_IMPEDANCE, LIGHT_SPEED, PORT_IMPEDANCE, wavenumber
from arrayproof.design.element_spec import PROBE_RADIUS
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.elements.patch import FedPatch, Patch, five_digits
from arrayproof.geometry.microstrip import effective_permittivity, open_end_extension
from arrayproof.geometry.stock import PROBE_CLEARANCE, setting, usual_thickness

_THICKEST_IN_DIELECTRIC_WAVELENGTHS = 0.2
# Of the probe's reactance over 50 ohm. Detuning any further would leave the mode that the model describes.
_MOST_CANCELED = 1.5
# A fit to the moment method: verify/sizing_fit.py. Other values would resize the patches of stored designs.
FRINGE_COEFFICIENTS = (0.8735, -0.0024, 0.0354, -0.0839, 0.2919, 0.1343, -0.0258, 0.0866)


def size_patch(
    frequency: float,
    substrate: Substrate,
    probe_radius: float = PROBE_RADIUS,
    *,
    length: float | None = None,
    width: float | None = None,
    feed_offset: float | None = None,
) -> Patch:
    """The matched patch. Sizes that are given are kept, and the others are fitted to them."""
    if length is not None and width is not None and feed_offset is not None:
        return Patch(length, width, feed_offset, probe_radius)
    width = width or usual_width(frequency, substrate)
    reactance = min(_probe_reactance(frequency, substrate, probe_radius) / PORT_IMPEDANCE, _MOST_CANCELED)
    _refuse_too_thick(frequency, substrate)
    length = length or resonant_length(frequency, substrate, width, reactance)
    if feed_offset is None:
        _, _, edge_resistance, effective_length = edge_resonator(substrate, length, width)
        share = PORT_IMPEDANCE * (1 + reactance**2) / edge_resistance
        offset = effective_length / math.pi * math.asin(math.sqrt(min(share, 1)))
        feed_offset = -five_digits(min(offset, feed_reach(length, probe_radius)))
    return Patch(length, width, feed_offset, probe_radius)


def _refuse_too_thick(frequency: float, substrate: Substrate) -> None:
    if is_too_thick(frequency, substrate):
        usual = usual_thickness(dielectric_wavelength(frequency, substrate))
        raise InputError(
            f"board.thickness: {substrate.thickness * 1e3:.4g} mm is too thick for a patch at "
            f"{frequency / 1e9:.6g} GHz. Set {setting('board.thickness', usual)}."
        )


def usual_width(frequency: float, substrate: Substrate) -> float:
    """Wider than long keeps the cross-polarized mode away; a cap leaves room in a half-wave grid. Meters."""
    return five_digits(
        min(0.55 * dielectric_wavelength(frequency, substrate), 0.36 * (LIGHT_SPEED / frequency))
    )


def resonant_length(frequency: float, substrate: Substrate, width: float, reactance: float = 0.0) -> float:
    """At which the patch cancels a feed's `reactance`, in units of 50 ohm. Meters."""
    _refuse_too_thick(frequency, substrate)
    length = dielectric_wavelength(frequency, substrate) / 2
    for _step in range(6):
        resonance, quality, _, effective_length = edge_resonator(substrate, length, width)
        # The f / f0 at which Q (f / f0 - f0 / f) equals the reactance.
        detuning = math.exp(math.asinh(reactance / (2 * quality)))
        length += effective_length * (resonance * detuning / frequency - 1)
        if length <= 0:
            raise InputError("element.width: no patch this wide can resonate here. Give a smaller one.")
    return five_digits(length)


def dielectric_wavelength(frequency: float, substrate: Substrate) -> float:
    """Meters, in the bulk dielectric, at `frequency` in hertz."""
    return LIGHT_SPEED / frequency / math.sqrt(substrate.permittivity)


def is_too_thick(frequency: float, substrate: Substrate) -> bool:
    """For a patch to be sized."""
    thickest = _THICKEST_IN_DIELECTRIC_WAVELENGTHS * dielectric_wavelength(frequency, substrate)
    return substrate.thickness > thickest


def feed_reach(length: float, probe_radius: float) -> float:
    """The largest offset at which a feed is put."""
    return max(length / 2 - PROBE_CLEARANCE * probe_radius, 0)


def input_impedance(frequency: float, substrate: Substrate, patch: Patch) -> complex:
    """The Z of the model that `size_patch` inverts. Ohms."""
    resonance, quality, edge_resistance, length = edge_resonator(substrate, patch.length, patch.width)
    resistance = edge_resistance * math.sin(math.pi * patch.feed_offset / length) ** 2
    resonator = resistance / (1 + 1j * quality * (frequency / resonance - resonance / frequency))
    return resonator + 1j * _probe_reactance(frequency, substrate, patch.probe_radius)


def reflection_db(frequency: float, substrate: Substrate, patch: Patch) -> float:
    """Of `input_impedance` against 50 ohm."""
    ohms = input_impedance(frequency, substrate, patch)
    return 20 * math.log10(max(abs((ohms - PORT_IMPEDANCE) / (ohms + PORT_IMPEDANCE)), 1e-10))


def matched_bandwidth(substrate: Substrate, patch: Patch) -> float:
    """The share of the frequency over which a matched resonator reflects under -10 dB: 2 / (3 Q)."""
    return 2 / (3 * edge_resonator(substrate, patch.length, patch.width)[1])


def radiation_share(frequency: float, substrate: Substrate, patch: FedPatch) -> complex:
    """The resonator's radiation conductance over its whole admittance, with the 50 ohm source on it."""
    resonance, quality, edge_resistance, length = edge_resonator(substrate, patch.length, patch.width)
    resistance = edge_resistance * math.sin(math.pi * patch.feed_offset / length) ** 2
    source = resistance / (PORT_IMPEDANCE + 1j * _probe_reactance(frequency, substrate, patch.probe_radius))
    detuning = quality * (frequency / resonance - resonance / frequency)
    return (1 - quality * substrate.loss_tangent) / (1 + 1j * detuning + source)


def fringe_terms(width: float, substrate: Substrate, frequency: float) -> list[float]:
    """What `FRINGE_COEFFICIENTS` multiply. The arguments are held near the range of their fit."""
    thickness = substrate.thickness * math.sqrt(substrate.permittivity) * frequency / LIGHT_SPEED
    t = math.log(np.clip(thickness, 0.008, 0.12))
    e = math.log(min(substrate.permittivity, 12))
    u = math.log(np.clip(width / substrate.thickness, 3, 70))
    return [1, t, t**2, u, e, e * t, e**2, e * u]


def _extension(width: float, substrate: Substrate, frequency: float) -> float:
    """The fringing length of a radiating edge: a line's static open end, times a factor of 1 to 1.3."""
    factor = float(np.dot(FRINGE_COEFFICIENTS, fringe_terms(width, substrate, frequency)))
    return factor * open_end_extension(width, substrate)


def edge_resonator(substrate: Substrate, length: float, width: float) -> tuple[float, float, float, float]:
    """f0, Q, the resistance R at the radiating edge, and Le."""
    resonance = LIGHT_SPEED / (2 * length * math.sqrt(substrate.permittivity))
    for _ in range(6):
        effective_length = length + 2 * _extension(width, substrate, resonance)
        in_air = LIGHT_SPEED / (2 * effective_length)
        resonance = in_air / math.sqrt(effective_permittivity(width, substrate, resonance))
    quality = _quality_factor(resonance, substrate, effective_length, width)
    area = effective_length * _effective_width(width, substrate)
    capacitance = EPSILON_0 * substrate.permittivity * area / (2 * substrate.thickness)
    return resonance, quality, quality / (2 * math.pi * resonance * capacitance), effective_length


def _effective_width(width: float, substrate: Substrate) -> float:
    return width + 2 * substrate.thickness * math.log(4) / math.pi


def _quality_factor(frequency: float, substrate: Substrate, effective_length: float, width: float) -> float:
    """Total Q from space-wave, surface-wave and dielectric loss (Jackson and Alexopoulos)."""
    er, k = substrate.permittivity, wavenumber(frequency)
    effective_width = _effective_width(width, substrate)
    kh, kw, kl = k * substrate.thickness, k * effective_width, k * effective_length
    dipole = 1 - 1 / er + 0.4 / er**2
    # The patch's radiated power over that of a point dipole of the same moment.
    spread = 1 - 0.016605 * kw**2 + 0.000229 * kw**4 - 0.01828 * kl**2 + 0.000217 * (kw * kl) ** 2
    space_wave = 3 * math.pi / 8 * er / (max(spread, 0.2) * dipole * kh) * effective_length / effective_width
    surface_share = 0.75 * math.pi * kh * (1 - 1 / er) ** 3 / dipole
    return 1 / ((1 + surface_share) / space_wave + substrate.loss_tangent)


def _probe_reactance(frequency: float, substrate: Substrate, probe_radius: float) -> float:
    """A post between parallel plates. Ohms."""
    k = wavenumber(frequency)
    logarithm = math.log(2 / (k * math.sqrt(substrate.permittivity) * probe_radius)) - np.euler_gamma
    return FREE_SPACE_IMPEDANCE / (2 * math.pi) * k * substrate.thickness * max(logarithm, 0)
