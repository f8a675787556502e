"""The design file's [goal] table."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from arrayproof.core.numeric import Floats
from arrayproof.design.fields import (
    ANY_CASE,
    LOW_AND_HIGH,
    ONE_OR_MORE,
    Angle,
    Azimuth,
    Decibels,
    Gain,
    Level,
    Spec,
)

_DECIBELS: TypeAdapter[float] = TypeAdapter(Decibels)
_COSECANT = re.compile(r"(?:cosecant|csc)(?:[ -]?squared|\^?2|²)?\s*(?:[-−]\s*(\d+\.?\d*|\.\d+)\s*(?:db)?)?")
_HALF_POWER_DB = -3.0  # where a radar's cosecant-squared beam is taken to start
_Theta = Annotated[Angle, Field(ge=-90, le=90)]


class Null(Spec):
    """A sector that must stay `depth_db` below the peak; with no `phi`, in every cut."""

    theta: _Theta
    phi: Azimuth | None = None
    width: Annotated[Angle, Field(ge=0, lt=180)] = 0.0
    depth_db: Level


def _mask_level(value: Any) -> float | tuple[float, float] | str:
    if isinstance(value, str) and (found := _COSECANT.fullmatch(value.strip().lower())):
        return f"cosecant - {found[1]}" if found[1] else "cosecant"
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    try:
        levels = [_DECIBELS.validate_python(each) for each in (value if is_pair else [value])]
    except ValueError:
        levels = [np.nan]
    if not all(-200 <= each <= 0 for each in levels):
        raise ValueError(
            "expected a level of -200 to 0 dB from the peak, a pair of them for the two ends, "
            '"cosecant", or one that starts lower, such as "cosecant - 1.5"'
        )
    return (levels[0], levels[1]) if is_pair else levels[0]


_MaskLevel = Annotated[Any, PlainValidator(_mask_level)]


class Mask(Spec):
    """Limits on the level between two signed thetas, in dB from the peak; with no `phi`, in every cut."""

    theta: Annotated[tuple[_Theta, ...], LOW_AND_HIGH]
    phi: Azimuth | None = None
    min_db: _MaskLevel | None = None
    max_db: _MaskLevel | None = None

    @property
    def limits(self) -> list["MaskLimit"]:
        """The lower, then the upper."""
        given = (True, self.min_db), (False, self.max_db)
        return [MaskLimit(self, lower) for lower, level in given if level is not None]

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if not self.limits:
            raise ValueError('a mask needs "min_db" or "max_db". Add one, such as max_db = -25')
        if any(each.is_cosecant for each in self.limits) and self.theta[0] * self.theta[1] <= 0:
            raise ValueError("a cosecant is infinite at theta 0. Keep theta to one side, such as [8, 40]")
        along = np.linspace(self.theta[0], self.theta[1], 181)
        curves = [each.curve_db(along) for each in self.limits]
        if self.min_db is not None and curves[0].max() >= 0:
            raise ValueError('"min_db" reaches 0 dB, which only the peak does. Lower it, such as to -1')
        if len(curves) == 2 and (crossed := curves[0] >= curves[1]).any():
            raise ValueError(f'"min_db" is not below "max_db" at theta {along[crossed][0]:.3g}°. Part them')
        return self


@dataclass(frozen=True)
class MaskLimit:
    """One side of a mask."""

    mask: Mask
    lower: bool

    @property
    def _level(self) -> float | tuple[float, float] | str:
        return self.mask.min_db if self.lower else self.mask.max_db  # type: ignore[return-value]

    @property
    def is_cosecant(self) -> bool:
        return isinstance(self._level, str)

    @property
    def limit_db(self) -> float:
        """Where it starts: at the lower theta, or for a cosecant, at the end nearer to broadside."""
        if isinstance(level := self._level, str):
            _, _, below = level.partition("-")
            return 0.0 - float(below) if below else _HALF_POWER_DB * self.lower + 0.0
        return level[0] if isinstance(level, tuple) else level

    def curve_db(self, theta_deg: ArrayLike) -> Floats:
        """The limit at these angles of the mask."""
        level, ends = self._level, self.mask.theta
        if isinstance(level, str):
            sines = np.abs(np.sin(np.radians(theta_deg)))
            return np.asarray(self.limit_db + 20 * np.log10(np.abs(np.sin(np.radians(ends))).min() / sines))
        return np.asarray(np.interp(np.asarray(theta_deg, float), ends, np.broadcast_to(level, 2)))

    @property
    def name(self) -> str:
        """For people: "Floor from 8° to 40°, cosecant"."""
        (low, high), phi, level = self.mask.theta, self.mask.phi, self._level
        span = f"at {low:g}°" if low == high else f"from {low:g}° to {high:g}°"
        shape = ", cosecant" if self.is_cosecant else ", sloped" if isinstance(level, tuple) else ""
        return (
            f"{'Floor' if self.lower else 'Ceiling'} {span}{'' if phi is None else f', phi {phi:g}°'}{shape}"
        )

    def starting_at(self, limit_db: float) -> dict[str, Any]:
        """The mask's key for the same curve, moved to start at `limit_db`."""
        level: Any = self._level
        if isinstance(level, tuple):
            level = limit_db, level[1] + limit_db - level[0]
        else:
            level = f"cosecant - {max(-limit_db, 0):.4f}" if self.is_cosecant else limit_db
        return {"min_db" if self.lower else "max_db": level}


class Goal(Spec):
    """With `cuts` None: phi = 0 and 90, or the one cut along an array that lies on a line."""

    sidelobe_db: Level | None = None
    main_lobe_deg: Annotated[Angle, Field(gt=0, lt=180)] | None = None
    cuts: Annotated[tuple[Azimuth, ...], Field(min_length=1), ONE_OR_MORE] | None = None
    region: Annotated[Literal["cuts", "visible"], ANY_CASE] = "cuts"
    nulls: Annotated[tuple[Null, ...], ONE_OR_MORE] = ()
    masks: Annotated[tuple[Mask, ...], Field(max_length=200), ONE_OR_MORE] = ()
    # Theta of the beam, in the plane of the steering's phi.
    scan_deg: Annotated[tuple[Annotated[Angle, Field(gt=-90, lt=90)], ...], LOW_AND_HIGH] | None = None
    # These three are judged where the board is simulated.
    min_gain_dbi: Annotated[Gain, Field(ge=-100, le=100)] | None = None  # realized, at the peak
    min_front_to_back_db: Annotated[Decibels, Field(ge=0, le=100)] | None = None
    max_reflection_db: Level | None = None  # total active reflection

    @property
    def mask_limits(self) -> list[MaskLimit]:
        return [limit for mask in self.masks for limit in mask.limits]

    @property
    def floors(self) -> list[MaskLimit]:
        """The lower limits. They say where the beam is, in place of `steer`."""
        return [limit for limit in self.mask_limits if limit.lower]
