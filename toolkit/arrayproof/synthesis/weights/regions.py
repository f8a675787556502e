"""The directions in which a goal bounds the pattern."""

from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.beam import find_beam, lobes_off_beam
from arrayproof.patterns.metrics.main_lobe import Area, Contour, Fan
from arrayproof.patterns.metrics.search import Maxima, Path, disk_maxima
from arrayproof.patterns.metrics.sidelobes import Cuts, find_sidelobes


@dataclass(frozen=True, eq=False)
class ScanRange:
    """The beam moves from `steer` by any shift from `low` to `high`, along `heading` in the u-v plane."""

    heading: Floats
    low: float
    high: float

    def shifts(self, step: float) -> Floats:
        return np.linspace(self.low, self.high, int(np.ceil((self.high - self.low) / step)) + 1)


@dataclass(frozen=True, eq=False)
class Regions:
    """Region 0 holds the sidelobes, and region n the nth null."""

    aperture: Aperture
    steer: Floats
    main_lobe: Area
    masked: bool  # if not, a lobe past the first minima is a sidelobe even inside `main_lobe`
    cuts: Cuts
    nulls: tuple[list[Path], ...]
    scan: ScanRange | None = None

    def shifted(self, shift: float) -> "Regions":
        """The same with the beam scanned. Nulls stay."""
        if self.scan is None:
            return self
        move, lobe = shift * self.scan.heading, self.main_lobe
        if isinstance(lobe, Fan):
            along = float(move @ lobe.axis)
            lobe = Fan(lobe.axis, lobe.low + along, lobe.high + along)
        elif isinstance(lobe, Contour):
            lobe = replace(lobe, center=lobe.center + move)
        return replace(self, steer=self.steer + move, main_lobe=lobe)

    def sidelobes(self, pattern: Pattern) -> Maxima:
        """The exact local maxima of region 0."""
        sidelobes = [find_sidelobes(pattern, self.aperture, self.main_lobe, self.cuts)]
        if not self.masked:
            lobe = find_beam(pattern, self.aperture, self.steer).lobe
            lobes = find_sidelobes(pattern, self.aperture, lobe, self.cuts)
            sidelobes.append(lobes.where(self.main_lobe.contains(lobes.uv)))
        return Maxima.join(sidelobes)

    def off_cut_lobes(self, pattern: Pattern) -> Maxima:
        """The sidelobes of the whole hemisphere, where the goal's cuts leave some of them free."""
        if self.cuts is None or self.aperture.axis is not None:
            return Maxima.join([])
        return lobes_off_beam(pattern, self.aperture, self.steer)

    def highest_lobes(self, pattern: Pattern) -> Maxima:
        """The highest lobes, wherever they are."""
        return disk_maxima(pattern, self.aperture, share=0.5)
