"""The `read` key: what a table's file leaves unsaid."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from arrayproof.core.units import meters_per, plain
from arrayproof.design.fields import ANY_CASE, ONE_OR_MORE, Spec

BINARY_SUFFIXES = (".xlsx", ".xlsm", ".mat", ".npy", ".npz")


def _length_unit(unit: str) -> str:
    if meters_per(plain(unit), 1) is None:
        raise ValueError("expected mm, cm, m, um, mil, in or lambda")
    return plain(unit)


_Names = Annotated[tuple[str, ...], Field(min_length=1), ONE_OR_MORE]


class TableOptions(Spec):
    """A unit here serves only columns that name none."""

    length_unit: Annotated[str, AfterValidator(_length_unit)] | None = None
    phase_unit: Annotated[Literal["deg", "rad"], ANY_CASE] | None = None
    magnitude: Annotated[Literal["linear", "db", "power"], ANY_CASE] | None = None
    columns: _Names | None = None  # in place of the file's header
    sheet: str | None = None
    variables: _Names | None = None
    rows: Annotated[Literal["+y", "-y", "+x"], ANY_CASE] | None = None  # the way down a matrix, on the board
