"""The kinds of value that the specs are made of."""

import cmath
import math
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from arrayproof.core.units import parse_frequency, parse_length, parse_scaled

_DEGREES = dict.fromkeys(("", "°", "deg", "degree", "degrees"), 1.0) | {"rad": 180 / math.pi}


class Spec(BaseModel):
    """A table of the design file: frozen, with no unknown key and no infinite number."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True)
class Reading:
    """The validation context: what a wavelength is, and whether a bare length is meters or a mistake."""

    frequency: float | None = None
    bare_meters: bool = True


def _length(value: object, info: ValidationInfo) -> object:
    reading = info.context or Reading()
    if reading.bare_meters and not isinstance(value, str | bool):
        return value
    return parse_length(str(value), reading.frequency)


def _number_in(units: dict[str, float], expected: str) -> BeforeValidator:
    def parse(value: object) -> object:
        return parse_scaled(str(value), units, expected) if isinstance(value, str | bool) else value

    return BeforeValidator(parse)


def _below_peak(level: float) -> float:
    if not -200 <= level < 0:
        raise ValueError("expected a negative level in dB from the peak, down to -200, such as -25")
    return level


def _several(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


def _ordered_pair(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) != 2 or values[0] > values[1]:
        raise ValueError("expected two values, the lower one first")
    return values


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _whole(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("expected a whole number")
    return value


def listed_weights(values: object) -> tuple[complex, ...]:
    """Weights that stand in a design itself."""
    expected = 'expected a list of finite numbers, with a complex one in quotes, such as [1, "0.5-0.2j"]'
    try:
        weights = tuple(
            complex(each.replace(" ", "") if isinstance(each, str) else each) for each in _several(values)
        )
    except (TypeError, ValueError, OverflowError):
        raise ValueError(expected) from None
    if not weights or not all(map(cmath.isfinite, weights)):
        raise ValueError(expected)
    return weights


def _point(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) != 2:
        raise ValueError('expected x, or x and y, for each element, such as ["30 mm", "0 mm"]')
    return value if isinstance(value, list | tuple) else (value, 0)


ONE_OR_MORE = BeforeValidator(_several)
LOW_AND_HIGH = AfterValidator(_ordered_pair)
ANY_CASE = BeforeValidator(_word)
_LENGTH = BeforeValidator(_length)

Frequency = Annotated[float, BeforeValidator(parse_frequency)]
Length = Annotated[float, _LENGTH]
Size = Annotated[float, Field(gt=0), _LENGTH]
Distance = Annotated[float, Field(ge=0), _LENGTH]
Number = Annotated[float, _number_in({"": 1}, "a number")]
Angle = Annotated[float, _number_in(_DEGREES, "an angle in degrees")]
Azimuth = Annotated[Angle, Field(ge=-360, le=360)]
Decibels = Annotated[float, _number_in({"": 1, "db": 1}, "a level in dB")]
Gain = Annotated[float, _number_in({"": 1, "db": 1, "dbi": 1}, "a gain in dBi")]
Level = Annotated[Decibels, AfterValidator(_below_peak)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_whole)]
Point = Annotated[tuple[Length, Length], BeforeValidator(_point)]
Weights = Annotated[tuple[complex, ...], BeforeValidator(listed_weights)]
