"""The design file's [element] and [board] tables, which a geometry file holds too."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from arrayproof.design.fields import ANY_CASE, Distance, Length, Number, Size, Spec

PROBE_RADIUS = 0.5e-3


class Element(Spec):
    """The patch. A size that is left out is calculated for the frequency."""

    length: Size | None = None
    width: Size | None = None
    feed_offset: Length | None = None
    probe_radius: Size = PROBE_RADIUS
    pattern: Path | None = None  # a far-field file, in place of the cavity model

    @property
    def gives_probe(self) -> bool:
        """If not, `probe_radius` is the usual one, which sizing replaces where the patch is too small."""
        return "probe_radius" in self.model_fields_set


class BoardSpec(Spec):
    """The laminate, and how far the ground reaches past the patches."""

    permittivity: Annotated[Number, Field(ge=1, le=100)] = 4.3
    loss_tangent: Annotated[Number, Field(ge=0, le=0.2)] = 0.025
    thickness: Size = 1.6e-3
    margin: Distance = 4.8e-3
    metal: Annotated[Literal["lossless", "copper"], ANY_CASE] = "lossless"
