"""What is measured on a pattern. Angles are degrees; levels are dB from the pattern's own peak.

None means that the pattern has no such feature. No value is NaN or infinite.
"""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "fail", "unresolved"]


@dataclass(frozen=True)
class Direction:
    """Theta is signed where the direction was found in a cut."""

    theta_deg: float
    phi_deg: float

    @property
    def label(self) -> str:
        """For people: "broadside", or "θ 20.0°, φ 90°"."""
        if abs(self.theta_deg) < 0.05:
            return "broadside"
        return f"θ {self.theta_deg:.1f}°, φ {round(self.phi_deg) % 360}°"


@dataclass(frozen=True)
class CutMetrics:
    """One plane through broadside. A cut that misses the beam has no beamwidths."""

    phi_deg: float
    sidelobe_db: float | None
    hpbw_deg: float | None
    fnbw_deg: float | None


@dataclass(frozen=True)
class NullDepth:
    """The worst level of one of the goal's nulls, over its width and its cuts."""

    depth_db: float
    direction: Direction


@dataclass(frozen=True)
class MaskLevel:
    """The worst level under one limit of a mask. The limit's slope is taken off it, so as to compare."""

    level_db: float
    direction: Direction


@dataclass(frozen=True)
class DifferenceNull:
    """The null between the two lobes of a difference beam."""

    depth_db: float
    direction: Direction
    slope_per_deg: float  # of the field over the peak's


@dataclass(frozen=True)
class Metrics:
    """The figures of merit of one pattern. docs/conventions.md defines each."""

    peak: Direction  # of the whole sphere
    peak_field: float  # |E| at the front hemisphere's peak, in the pattern's units
    directivity_dbi: float
    sidelobe_db: float | None
    sidelobe_direction: Direction | None
    average_sidelobe_db: float | None
    hpbw_deg: float | None  # of the first cut that has one
    fnbw_deg: float | None  # of the same cut
    pointing_error_deg: float | None  # from the steering direction; None where masks place the beam
    cuts: tuple[CutMetrics, ...]
    nulls: tuple[NullDepth, ...]  # in the order of the goal's nulls
    grating_lobes: tuple[Direction, ...]  # where the layout repeats the beam to within 1 dB
    front_to_back_db: float | None = None
    masks: tuple[MaskLevel, ...] = ()  # in the order of the goal's mask limits
    ripple_db: float | None = None  # from top to bottom, about the floors' curves
    difference: DifferenceNull | None = None


@dataclass(frozen=True)
class Requirement:
    """One limit of a goal, held against one pattern. With no sidelobe at all, the value is None."""

    name: str
    limit_db: float
    value_db: float | None
    direction: Direction | None  # where the value is worst
    # Of a simulated pattern: its error there, from the peak, and the range in which the true value lies.
    error_db: float | None = None
    low_db: float | None = None
    high_db: float | None = None
    lower: bool = False  # the value must be at least the limit, rather than at most
    unit: str = "dB"

    @property
    def resolved(self) -> bool:
        """Whether the limit lies outside the error."""
        if self.low_db is None or self.high_db is None:
            return True
        return self._allows(self.low_db) == self._allows(self.high_db)

    @property
    def passed(self) -> bool:
        return self.value_db is None or self._allows(self.value_db)

    @property
    def verdict(self) -> Verdict:
        """Unresolved where the limit lies within the error, whichever side of it the value is on."""
        if not self.resolved:
            return "unresolved"
        return "pass" if self.passed else "fail"

    @property
    def margin_db(self) -> float | None:
        """Decibels to spare; negative where the limit is missed."""
        return None if self.value_db is None else (self.limit_db - self.value_db) * (-1 if self.lower else 1)

    @property
    def worst_db(self) -> float | None:
        """The end of its range that is worse, or with no range, its value."""
        end = self.low_db if self.lower else self.high_db
        return self.value_db if end is None else end

    def _allows(self, level_db: float) -> bool:
        return level_db >= self.limit_db if self.lower else level_db <= self.limit_db
