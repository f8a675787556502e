"""What a section is made of. All text in them is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

# The files of the figures that are also saved on their own.
FIGURE_FILES = {name: (f"{name}.svg", f"{name}.png") for name in ("cuts", "pattern-uv", "pattern-3d")}


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str


@dataclass(frozen=True)
class Table:
    """Names in the first column, values in the others. With `folded_as`, it opens on a click on that."""

    kind: ClassVar[str] = "table"
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded_as: str = ""


@dataclass(frozen=True)
class Drawing:
    """One plot at one size."""

    svg: bytes
    readout: str  # JSON, for a cut that the page can zoom and read off
    figure: object  # matplotlib's


@dataclass(frozen=True)
class Picture:
    drawing: Drawing
    caption: str
    wide: bool = False  # takes a row to itself
    narrow: Drawing | None = None  # shown in place of a wide one on a phone
    saved_as: str = ""  # one of FIGURE_FILES; pictures with the same name share the file


@dataclass(frozen=True)
class Gallery:
    """Pictures side by side, or one under the other on a narrow screen."""

    kind: ClassVar[str] = "gallery"
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Paragraph | Table | Gallery]
