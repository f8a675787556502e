"""The directions in which a goal bounds the pattern: a few to start from, then a pattern's own worst."""

from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.beam import find_beam
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.main_lobe import Area
from arrayproof.patterns.search import Maxima, Path, disk_maxima, path_maxima
from arrayproof.patterns.sidelobes import Cuts, find_sidelobes, sidelobe_paths


@dataclass(frozen=True, eq=False)
class Regions:
    """Region 0 holds the sidelobes, and region n the nth null."""

    aperture: Aperture
    steer: Floats
    main_lobe: Area
    masked: bool  # if not, a lobe past the first minima is a sidelobe even inside `main_lobe`
    cuts: Cuts
    nulls: tuple[list[Path], ...]

    def seeds(self) -> list[Floats]:
        """Coarse samples of each region's paths."""
        step = self.aperture.lobe / (1 if self.cuts is None else 3)
        return [
            np.vstack([np.empty((0, 2)), *(path.uv(path.samples(step)) for path in paths)])
            for paths in (sidelobe_paths(self.main_lobe, self.cuts), *self.nulls)
        ]

    def maxima(self, pattern: Pattern) -> list[Maxima]:
        """The exact local maxima of each region."""
        sidelobes = [find_sidelobes(pattern, self.aperture, self.main_lobe, self.cuts)]
        if not self.masked:
            lobe = find_beam(pattern, self.aperture, self.steer).lobe
            found = find_sidelobes(pattern, self.aperture, lobe, self.cuts)
            sidelobes.append(found.where(self.main_lobe.contains(found.uv)))
        return [Maxima.join(sidelobes), *(path_maxima(pattern, self.aperture, paths) for paths in self.nulls)]

    def stray_lobes(self, pattern: Pattern) -> Maxima:
        """The sidelobes of the whole hemisphere, where the goal's cuts leave some of them free."""
        if self.cuts is None or self.aperture.axis is not None:
            return Maxima.join([])
        lobe = find_beam(pattern, self.aperture, self.steer).lobe
        found = disk_maxima(pattern, self.aperture, share=1e-3)
        return found.where(~lobe.contains(found.uv))

    def summits(self, pattern: Pattern) -> Maxima:
        """The highest lobes, wherever they are."""
        return disk_maxima(pattern, self.aperture, share=0.5)
