"""The cavity model of a rectangular patch on an infinite ground."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, wavenumber


@dataclass(frozen=True)
class CavityPatch:
    """Two slots along x, the fringe-extended length apart along y; 1 at broadside, 0 behind the ground.

    With F = sinc(k W u / 2) sinc(k h cos(theta) / 2) cos(k L_e v / 2), E_theta = F sin(phi) and
    E_phi = F cos(theta) cos(phi). L_e adds Hammerstad's fringe extension to each end.
    """

    frequency: float  # hertz
    length: float  # along y; meters, as are the next two
    width: float
    thickness: float
    permittivity: float

    @property
    def slot_distance(self) -> float:
        aspect = self.width / self.thickness
        effective = (self.permittivity + 1) / 2 + (self.permittivity - 1) / 2 / np.sqrt(1 + 12 / aspect)
        fringe = 0.412 * (effective + 0.3) * (aspect + 0.264) / ((effective - 0.258) * (aspect + 0.8))
        return float(self.length + 2 * fringe * self.thickness)

    @property
    def electrical_radius(self) -> float:
        return float(wavenumber(self.frequency) * np.hypot(self.slot_distance, self.width) / 2)

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        cycles = wavenumber(self.frequency) / (2 * np.pi)
        sine, cosine = np.sin(theta), np.cos(theta)
        slots = (
            np.sinc(cycles * self.width * sine * np.cos(phi))
            * np.sinc(cycles * self.thickness * cosine)
            / np.sinc(cycles * self.thickness)
            * np.cos(np.pi * cycles * self.slot_distance * sine * np.sin(phi))
            * (cosine > -1e-12)
        )
        return np.stack([slots * np.sin(phi), slots * cosine * np.cos(phi)], axis=-1).astype(complex)
