"""The design file's [layout] table."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import model_validator

from arrayproof.design.fields import (
    ANY_CASE,
    ONE_OR_MORE,
    Count,
    Distance,
    Point,
    Size,
    Spec,
)
from arrayproof.design.limits import size_fault
from arrayproof.design.table_spec import TableOptions

_LAYOUT_KEYS = {
    "linear": ("count", "spacing"),
    "grid": ("count", "spacing"),
    "triangular": ("count", "spacing"),
    "cross": ("count", "spacing", "arms"),
    "ring": ("count", "spacing", "radius"),
    "table": ("file", "read", "positions"),
}


class Layout(Spec):
    """`count` and `spacing` hold one value for both axes, or x and y. For rings: one value a ring."""

    kind: Annotated[Literal["linear", "grid", "triangular", "cross", "ring", "table"], ANY_CASE]
    count: Annotated[tuple[Count, ...], ONE_OR_MORE] = ()
    spacing: Annotated[tuple[Size, ...], ONE_OR_MORE] = ()
    radius: Annotated[tuple[Distance, ...], ONE_OR_MORE] = ()
    file: Path | None = None
    read: TableOptions | None = None
    positions: tuple[Point, ...] = ()  # in place of a file
    arms: Annotated[Literal["summed", "multiplied"], ANY_CASE] | None = None  # of a cross; None is summed
    unused: Annotated[Literal["terminated", "removed"], ANY_CASE] = "terminated"

    @property
    def has_rows(self) -> bool:
        """Whether the elements fill rows of equal length, so that a matrix can list them."""
        return self.kind in ("grid", "triangular")

    @property
    def counts(self) -> tuple[int, int]:
        """Elements along x and y, of a line, grid or cross."""
        return self.count[0], 1 if self.kind == "linear" else self.count[-1]

    @property
    def pitches(self) -> tuple[float, float]:
        """Spacing along x and y, of a line, grid or cross. A lone element needs none."""
        return (self.spacing[0], self.spacing[-1]) if self.spacing else (0.0, 0.0)

    @property
    def radii(self) -> tuple[float, ...]:
        """Each ring's radius: as given, or such that its neighbors are `spacing` apart."""
        return self.radius or tuple(
            self.spacing[0] / (2 * math.sin(math.pi / count)) if count > 1 else 0.0 for count in self.count
        )

    @property
    def elements(self) -> int:
        """How many there are; 0 for a file, which is yet to be read."""
        if self.kind in ("ring", "table"):
            return sum(self.count) + len(self.positions)
        return sum(self.counts) - 1 if self.kind == "cross" else math.prod(self.counts)

    def size_fault(self, frequency: float) -> str | None:
        """Which limit on size it passes, if any. A table's is known only once that is read."""
        if self.kind == "table":
            return None
        elements = self.elements
        # The count comes first: an absurd one overflows the lengths.
        if fault := size_fault(elements, 0, 0, frequency):
            return fault
        if self.kind == "ring":
            extent = 2 * max(self.radii)
            return size_fault(elements, extent, extent / max(self.count), frequency)
        extent = max((n - 1) * pitch for n, pitch in zip(self.counts, self.pitches, strict=True))
        return size_fault(elements, extent, max(self.pitches), frequency)

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        keys = _LAYOUT_KEYS[self.kind]
        for key in ("count", "spacing", "radius", "file", "read", "positions", "arms"):
            if getattr(self, key) and key not in keys:
                raise ValueError(
                    f'"{key}" does not go with kind = "{self.kind}", which takes {", ".join(keys)}'
                )
        if self.kind == "table":
            if self.positions and (self.file or self.read):
                raise ValueError('"positions" stands in place of "file" and "read". Remove one or the other')
            if self.file is None and not self.positions:
                raise ValueError('"file" is missing. Add one, such as file = "elements.csv"')
        elif not self.count:
            raise ValueError('"count" is missing. Add one, such as count = 9')
        elif self.kind == "ring":
            self._check_rings()
        else:
            self._check_axes()
        return self

    def _check_rings(self) -> None:
        if bool(self.radius) == bool(self.spacing):
            raise ValueError('a ring takes either "radius" or "spacing" (between neighbors)')
        if len(self.spacing) > 1:
            raise ValueError('rings take one "spacing". To size each ring, give "radius" a list')
        if self.radius and len(self.radius) != len(self.count):
            raise ValueError('"radius" needs one value for each ring in "count"')

    def _check_axes(self) -> None:
        most, expected = (1, "one value") if self.kind == "linear" else (2, "one value, or two for x and y")
        for key, values in (("count", self.count), ("spacing", self.spacing)):
            if len(values) > most:
                raise ValueError(f'"{key}" has {len(values)} values; kind = "{self.kind}" takes {expected}')
        if not self.spacing and max(self.count) > 1:
            raise ValueError('"spacing" is missing. Add one, such as spacing = "0.5 lambda"')
        if self.kind == "cross" and not all(count % 2 for count in self.count):
            raise ValueError('the arms of a cross share a center element, so "count" must be odd')
