"""The design file's [synthesis] table: what may vary, within which limits, and by which method."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from arrayproof.design.fields import (
    ANY_CASE,
    LOW_AND_HIGH,
    Angle,
    Count,
    Distance,
    Level,
    Number,
    Size,
    Spec,
    Whole,
)

Vary = Literal["amplitude", "phase", "complex", "positions", "thinning"]
Method = Literal["auto", "ga", "mbc-ga", "ibc-ga", "pso", "iw-pso", "nsga-ii"]
Bits = Annotated[Count, Field(le=16)]

_GOES_WITH: dict[str, tuple[Vary, ...]] = {
    "amplitude_range": ("amplitude", "complex"),
    "amplitude_bits": ("amplitude", "complex"),
    "attenuator_step_db": ("amplitude", "complex"),
    "phase_range_deg": ("phase", "complex"),
    "phase_bits": ("amplitude", "phase", "complex"),
    "max_reflection_db": ("amplitude", "phase", "complex"),
    "min_spacing": ("positions",),
    "max_shift": ("positions",),
    "max_length": ("positions",),
    "keep_ends": ("positions", "thinning"),
    "merge_within": ("positions",),
    "active": ("thinning",),
    "core": ("thinning",),
}
_RESTRICTING = (
    "outer",
    "symmetric",
    "separable",
    "amplitude_range",
    "amplitude_bits",
    "attenuator_step_db",
    "phase_range_deg",
    "phase_bits",
)


def keys_unfit_for(vary: str) -> set[str]:
    """The keys that have no meaning where `vary` is what varies."""
    return {key for key, kinds in _GOES_WITH.items() if vary not in kinds}


class Synthesis(Spec):
    """docs/design-file.md describes each key."""

    vary: Annotated[Vary, ANY_CASE] = "amplitude"
    method: Annotated[Method, ANY_CASE] = "auto"
    objective: Annotated[Literal["goal", "gain", "compact", "pareto"], ANY_CASE] = "goal"
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    model: Annotated[Literal["ideal", "array-factor", "coupled", "embedded"], ANY_CASE] = "ideal"
    symmetric: bool = False
    separable: bool = False
    outer: Count | None = None  # rings, or elements a side, that may vary

    amplitude_range: Annotated[tuple[Annotated[Number, Field(ge=0, le=1)], ...], LOW_AND_HIGH] | None = None
    amplitude_bits: Bits | None = None
    attenuator_step_db: Annotated[Number, Field(gt=0, le=20)] | None = None
    phase_range_deg: Annotated[tuple[Annotated[Angle, Field(ge=-180, le=180)], ...], LOW_AND_HIGH] | None = (
        None
    )
    phase_bits: Bits | None = None
    max_reflection_db: Level | None = None  # as in [goal]

    min_spacing: Distance | None = None
    max_shift: Distance | None = None
    max_length: Size | None = None
    keep_ends: bool = False
    merge_within: Size | None = None

    active: Count | None = None  # elements left on
    core: Count | None = None  # central elements that stay on

    population: Annotated[Count, Field(ge=4, le=10_000)] | None = None
    generations: Count | None = None
    time_limit_s: Annotated[Number, Field(gt=0)] | None = None

    @property
    def restricting_keys(self) -> list[str]:
        """The given keys that hold the weights back."""
        return [key for key in _RESTRICTING if getattr(self, key)]

    @model_validator(mode="after")
    def _keys_fit_what_varies(self) -> Self:
        for key, kinds in _GOES_WITH.items():
            value = getattr(self, key)
            if value is not None and value is not False and self.vary not in kinds:
                allowed = " or ".join(f'"{kind}"' for kind in kinds)
                raise ValueError(f'"{key}" does not go with vary = "{self.vary}". It needs vary = {allowed}')
        return self

    @model_validator(mode="after")
    def _keys_fit_the_objective(self) -> Self:
        if self.objective == "compact" and (self.vary, self.method) != ("positions", "auto"):
            raise ValueError('objective = "compact" needs vary = "positions" and method = "auto"')
        if self.objective == "pareto" and self.method not in ("auto", "nsga-ii"):
            raise ValueError(
                f'method = "{self.method}" has one objective. For "pareto", use "auto" or "nsga-ii"'
            )
        if self.max_reflection_db is not None and self.method != "auto":
            raise ValueError('"max_reflection_db" needs method = "auto"')
        if self.merge_within is not None:
            if self.objective != "compact":
                raise ValueError('"merge_within" needs objective = "compact". Set that, or remove the key')
            if self.max_shift is not None or self.outer or self.separable:
                raise ValueError(
                    '"merge_within" replaces elements, so it does not go with "max_shift", "outer" or '
                    '"separable". Remove one or the other'
                )
        return self
