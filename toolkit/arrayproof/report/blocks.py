"""What a section is made of. All text in them is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar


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
class Picture:
    svg: bytes
    caption: str
    wide: bool = False  # takes a row to itself


@dataclass(frozen=True)
class Gallery:
    """Pictures side by side, or one under the other on a narrow screen."""

    kind: ClassVar[str] = "gallery"
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Paragraph | Table | Gallery]
