"""One main lobe for the patterns of one array.

A ripple on a shaped beam is a minimum on one curve, and a mere shoulder on another 1 dB away. By first
minima alone their sidelobe levels would be far apart. So where curves are alike, one of them decides.
"""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Bools, Floats
from arrayproof.patterns.metrics.main_lobe import FirstMinima
from arrayproof.patterns.metrics.search import Maxima
from arrayproof.patterns.metrics.sidelobes import Cuts, find_sidelobes
from arrayproof.patterns.sky import decibels, power_uv

_ALIKE_DB = 6.0  # beyond this, a lobe is the pattern's own doing
_RIPPLE_DB = 3.0  # a top that stands higher above the dip before it is a lobe of its own
_ALONG_RAY = np.linspace(0, 1, 200)[:, None]


@dataclass(frozen=True, eq=False)
class CommonLobe:
    """A pattern's `own` main lobe, held to that of the `reference` pattern."""

    own: FirstMinima
    reference: FirstMinima

    def corrected(self, sidelobes: Maxima, cuts: Cuts) -> Maxima:
        """`sidelobes` less ripple inside the reference's main lobe, plus shoulders where it has sidelobes.

        The same object comes back where the two main lobes agree.
        """
        if not self.reference.contains(self.own.beam[None])[0]:
            return sidelobes  # the two are of different beams
        ripple = self._alike(sidelobes.uv)
        ripple[ripple] = self.reference.contains(sidelobes.uv[ripple])
        ripple[ripple] = self._rise_db(sidelobes.uv[ripple]) < _RIPPLE_DB
        tops = find_sidelobes(self.reference.pattern, self.reference.aperture, self.reference, cuts)
        # With no lobe of its own, a pattern would pass any limit, however high its shoulders.
        if len(sidelobes):
            tops = tops.where(self._alike(tops.uv))
            tops = tops.where(self.own.contains(tops.uv))
        if not ripple.any() and not len(tops):
            return sidelobes
        shoulders = Maxima(tops.uv, power_uv(self.own.pattern, tops.uv), tops.phi_deg)
        return Maxima.join([sidelobes.where(~ripple), shoulders])

    def _alike(self, uv: Floats) -> Bools:
        own, reference = (
            decibels(power_uv(lobe.pattern, uv) / power_uv(lobe.pattern, lobe.beam))
            for lobe in (self.own, self.reference)
        )
        return np.abs(own - reference) < _ALIKE_DB

    def _rise_db(self, tops: Floats) -> Floats:
        """How far each top stands above the lowest level between it and the beam."""
        offset = self.own.aperture.projected(tops - self.own.beam)
        power = power_uv(self.own.pattern, self.own.beam + _ALONG_RAY * offset[:, None])
        return -decibels(power.min(axis=-1) / np.maximum(power[:, -1], 1e-300))
