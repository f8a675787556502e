"""The design file's [feed] table: one connector for all the elements."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from arrayproof.design.fields import ANY_CASE, Length, Number, Size, Spec, Weights

_ONLY_FOR = {"corporate": ("trim", "match_ohm"), "drawn": ("file", "port", "layer", "unit")}
Impedance = Annotated[Number, Field(ge=5, le=300)]


class Feed(Spec):
    """docs/design-file.md describes each key."""

    kind: Annotated[Literal["corporate", "drawn"], ANY_CASE]
    min_width: Size = 0.2e-3
    min_gap: Size = 0.2e-3
    # What `build` found: a factor on each element's weight, and the two sections that match the input.
    trim: Weights | None = None
    match_ohm: tuple[Impedance, Impedance] | None = None

    file: Path | None = None
    port: tuple[Length, Length] | None = None
    layer: str | None = None
    unit: Annotated[Literal["m", "cm", "mm", "um", "in", "mil"], ANY_CASE] | None = None

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        for kind, keys in _ONLY_FOR.items():
            for key in keys:
                if kind != self.kind and getattr(self, key) is not None:
                    raise ValueError(
                        f'"{key}" does not go with kind = "{self.kind}". It needs kind = "{kind}"'
                    )
        if self.kind == "drawn" and (self.file is None or self.port is None):
            raise ValueError(
                'kind = "drawn" needs the drawing and the place of its connector, such as '
                'file = "board.dxf" and port = ["0 mm", "-80 mm"]'
            )
        if self.trim and not all(self.trim):
            raise ValueError('"trim" holds factors, and none may be 0. Remove the key, and run `build` again')
        return self
