"""Microstrip lines on one laminate, by scikit-rf's model. Lengths are meters."""

from functools import lru_cache
from typing import Any

import numpy as np

from arrayproof.core.numeric import PORT_IMPEDANCE, Complexes, Floats
from arrayproof.geometry.board import Substrate

_WIDTHS = np.geomspace(0.01, 40, 40)  # in thicknesses: where the model holds
_AIRLESS = 1.0001  # scikit-rf divides by the permittivity less 1


class Lines:
    """Of thin, lossless metal: the metal's loss moves no width or length."""

    def __init__(self, substrate: Substrate, frequency: float) -> None:
        from scipy.interpolate import CubicSpline

        self.substrate, self.frequency = substrate, frequency
        widths = _WIDTHS * substrate.thickness
        media = [self.medium(width) for width in widths]
        impedances = np.array([each.z0[0].real for each in media])
        self._impedance = CubicSpline(np.log(widths), np.log(impedances))
        self._width = CubicSpline(np.log(impedances[::-1]), np.log(widths[::-1]))
        self._gamma = CubicSpline(np.log(widths), [each.gamma[0] for each in media])
        self.usual_width = self.width(PORT_IMPEDANCE)

    def medium(self, width: float, band: Floats | None = None) -> Any:
        """A `skrf.media.MLine` between 50 ohm ports, at the frequency or over `band`."""
        from skrf import Frequency
        from skrf.media import MLine

        return MLine(
            Frequency.from_f([self.frequency] if band is None else band, unit="hz"),
            z0_port=PORT_IMPEDANCE,
            w=width,
            h=self.substrate.thickness,
            t=None,
            ep_r=max(self.substrate.permittivity, _AIRLESS),
            tand=self.substrate.loss_tangent,
            diel="frequencyinvariant",
            rough=0,
        )

    def _logarithm(self, width: float) -> float:
        return float(np.log(np.clip(width, *self.substrate.thickness * _WIDTHS[[0, -1]])))

    def impedance(self, width: float) -> float:
        """Ohms."""
        return float(np.exp(self._impedance(self._logarithm(width))))

    def width(self, impedance: float) -> float:
        """To the micron."""
        return round(float(np.exp(self._width(np.clip(np.log(impedance), *self._width.x[[0, -1]])))), 6)

    def gamma(self, width: float) -> complex:
        """The propagation constant, in 1/m."""
        return complex(self._gamma(self._logarithm(width)))

    def wavelength(self, width: float) -> float:
        """Along the line."""
        return 2 * np.pi / self.gamma(width).imag

    def round_trip(self, length: float, band: Floats) -> Complexes:
        """The factor by which a 50 ohm line changes a reflection, (F,)."""
        return np.asarray(np.exp(-2 * self.medium(self.usual_width, band).gamma * length))


lines_on = lru_cache(maxsize=8)(Lines)
