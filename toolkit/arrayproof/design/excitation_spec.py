"""The design file's [excitation] table."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from arrayproof.core.numeric import Floats
from arrayproof.design.fields import (
    ANY_CASE,
    Angle,
    Azimuth,
    Count,
    Level,
    Number,
    Spec,
    Weights,
    listed_weights,
)
from arrayproof.design.table_spec import TableOptions

TaperKind = Literal[
    "uniform",
    "chebyshev",
    "taylor",
    "bayliss",
    "triangular",
    "binomial",
    "hann",
    "hamming",
    "blackman",
    "blackman-harris",
    "kaiser",
    "gaussian",
    "cosine",
    "tukey",
]
_TAPER_DEFAULTS: dict[str, dict[str, float | str]] = {
    "chebyshev": {"sidelobe_db": -30},
    "taylor": {"sidelobe_db": -30, "nbar": 4},
    "bayliss": {"sidelobe_db": -30, "nbar": 5, "axis": "x"},
    "kaiser": {"beta": 3},
    "gaussian": {"sigma": 0.5},
    "cosine": {"power": 1},
    "tukey": {"fraction": 0.5},
}
_TAPER_ALIASES = {
    "dolph": "chebyshev",
    "dolph-chebyshev": "chebyshev",
    "hanning": "hann",
    "bartlett": "triangular",
}


class Steer(Spec):
    """Where the beam points, in degrees: theta from broadside, phi from +x."""

    theta: Annotated[Angle, Field(ge=-90, le=90)] = 0.0
    phi: Azimuth = 0.0

    @property
    def uv(self) -> Floats:
        """The beam's place in the u-v plane."""
        theta, phi = np.radians([self.theta, self.phi])
        return np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])

    def turned(self, theta: float) -> Self:
        """Another beam in the same plane."""
        return self.model_copy(update={"theta": theta})


class Taper(Spec):
    """The parameters of its kind are filled in; the others are None."""

    kind: TaperKind
    sidelobe_db: Level | None = None
    nbar: Annotated[Count, Field(le=100)] | None = None
    axis: Annotated[Literal["x", "y"], ANY_CASE] | None = None  # along which a difference beam is split
    beta: Annotated[Number, Field(ge=0, le=50)] | None = None
    sigma: Annotated[Number, Field(ge=0.05, le=100)] | None = None
    power: Annotated[Number, Field(ge=0, le=20)] | None = None
    fraction: Annotated[Number, Field(ge=0, le=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, data: Any) -> Any:
        data = {"kind": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not isinstance(data.get("kind"), str):
            return data
        kind = data["kind"].strip().lower().replace("_", "-")
        kind = _TAPER_ALIASES.get(kind, kind)
        given = {key: value for key, value in data.items() if value is not None}
        return {**_TAPER_DEFAULTS.get(kind, {}), **given, "kind": kind}

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        keys = _TAPER_DEFAULTS.get(self.kind, {})
        for key, value in self:
            if key != "kind" and value is not None and key not in keys:
                takes = ", ".join(keys) or "no parameter"
                raise ValueError(f'"{key}" does not go with a {self.kind} taper, which takes {takes}')
        if self.kind == "bayliss" and not -45 <= (self.sidelobe_db or 0) <= -15:
            raise ValueError(
                'Bayliss\'s formulas hold for a "sidelobe_db" of -45 to -15. Choose one of those'
            )
        return self


def _file_or_list(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """So that a fault is told of once, and not for each kind that the value might have been."""
    return handler(value if value is None or isinstance(value, str | Path) else listed_weights(value))


class Excitation(Spec):
    """The weights: a taper with the steering's phases, or the user's own."""

    steer: Steer = Steer()
    taper: Taper | None = None
    weights: Annotated[Path | Weights | None, WrapValidator(_file_or_list)] = None  # final, for each element
    read: TableOptions | None = None

    @property
    def weights_file(self) -> Path | None:
        return self.weights if isinstance(self.weights, Path) else None

    @model_validator(mode="after")
    def _weights_stand_alone(self) -> Self:
        if self.weights and self.taper:
            raise ValueError('weights that are given are final. Remove "taper" or "weights"')
        if self.read and not self.weights_file:
            raise ValueError('"read" goes with "weights" in a file. For an element table, put it in [layout]')
        return self
