"""A single pattern from another solver: as the element of the ideal model, or as a reference."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Floats
from arrayproof.formats.fields.far_field import FarField
from arrayproof.formats.fields.pattern_file import at_frequency, cautions, read_far_fields, whole_sphere
from arrayproof.patterns.comparison import Comparison
from arrayproof.patterns.cuts import cut_levels
from arrayproof.patterns.metrics import measure
from arrayproof.patterns.sampled import series_of
from arrayproof.patterns.series import SphereSeries
from arrayproof.patterns.sky import decibels
from arrayproof.report.outcome import Outcome


def element_pattern(path: Path, frequency: float) -> tuple[SphereSeries, list[str]]:
    """With a peak of 1, and warnings."""
    return _element_pattern(path, frequency, path.stat().st_mtime_ns if path.is_file() else 0)


@lru_cache(maxsize=2)
def _element_pattern(path: Path, frequency: float, _changed: int) -> tuple[SphereSeries, list[str]]:
    far = at_frequency(path, read_far_fields(path), frequency)
    sphere = whole_sphere(path, far)
    notes = cautions(path, sphere, far.incident_w, far.radiated_w)
    return series_of(sphere / np.linalg.norm(sphere, axis=-1).max(), np.zeros(3)), notes


@dataclass(frozen=True, eq=False)
class Reference:
    path: Path
    far: FarField
    pattern: SphereSeries | None  # if the file covers the sphere
    warnings: list[str]

    @classmethod
    def read(cls, path: Path, frequency: float) -> "Reference":
        far = at_frequency(path, read_far_fields(path), frequency)
        if (sphere := far.sphere()) is None:
            return cls(path, far, None, [])
        notes = cautions(path, sphere, far.incident_w, far.radiated_w)
        return cls(path, far, series_of(sphere, np.zeros(3)), notes)

    def compared(self, outcome: Outcome) -> Comparison:
        """With the outcome's judged pattern."""
        design, cuts = outcome.design, outcome.cuts
        own, metrics = cuts.levels_db[outcome.judged.kind], None
        if self.pattern is not None:
            steer, positions = design.excitation.steer, outcome.array.positions
            metrics = measure(self.pattern, positions, design.frequency, design.goal, steer)
            peak = metrics.peak_field
            levels = np.array([cut_levels(self.pattern, peak, phi, cuts.theta_deg) for phi in cuts.phi_deg])
        else:
            levels = np.array([self._cut(phi, cuts.theta_deg) for phi in cuts.phi_deg])
            if np.isnan(levels).all():
                planes = ", ".join(f"{phi:g}" for phi in cuts.phi_deg)
                raise InputError(
                    f"{self.path}: it has none of the design's cuts (phi = {planes}). Export those, or the "
                    "whole sphere."
                )
            # Its peak may lie outside the file, so the two meet at their highest in what it covers.
            levels += own[np.isfinite(levels)].max() - np.nanmax(levels)
        return Comparison(self.path.name, levels, own, metrics)

    def _cut(self, phi_deg: float, theta_deg: Floats) -> Floats:
        theta, phi, volts = self.far.folded()
        turn = np.round(phi - phi_deg, 2) % 360
        kept = (turn == 0) | (turn == 180)
        if kept.sum() < 3:
            return np.full(len(theta_deg), np.nan)
        signed, first = np.unique(np.where(turn == 0, theta, -theta)[kept], return_index=True)
        sizes = np.linalg.norm(volts[kept][first], axis=-1)
        return decibels(np.interp(theta_deg, signed, sizes, left=np.nan, right=np.nan) ** 2)
