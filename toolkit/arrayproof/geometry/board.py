"""The board that the solver, every export and the picture read. Lengths are meters, seen from the front."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, Ints

Point = tuple[float, float]
# From what drew the board. (board, port index, hertz, whether a run showed the mismatch) -> cause and cure.
MismatchAdvice = Callable[["Board", int, float, bool], str | None]
_TABLE_ROUNDING = 1e-9  # of the positions in elements.csv


def _no_advice(*_: object) -> None:
    """The default of a board that no feed drew."""


@dataclass(frozen=True)
class Substrate:
    """The laminate. `thickness` is meters."""

    permittivity: float  # relative
    loss_tangent: float
    thickness: float


@dataclass(frozen=True)
class Polygon:
    """One connected piece of copper. Its corners run counterclockwise, and count from `origin`.

    Copies of a shape differ in their origin alone, so that no rounding makes their sizes differ.
    """

    corners: tuple[Point, ...]
    origin: Point = (0.0, 0.0)
    holes: tuple[tuple[Point, ...], ...] = ()  # the corners of each, likewise

    @classmethod
    def of(cls, area: Any) -> "Polygon":
        """From a `shapely.Polygon`, to the nanometer."""

        def corners(ring: Any) -> tuple[Point, ...]:
            points = np.round(ring.coords[:-1], 9) + 0.0
            return tuple(map(tuple, (points if ring.is_ccw else points[::-1]).tolist()))

        return cls(corners(area.exterior), holes=tuple(map(corners, area.interiors)))

    @property
    def points(self) -> Floats:
        """The corners on the board, (corners, 2)."""
        return np.add(self.origin, self.corners)

    @property
    def hole_points(self) -> list[Floats]:
        """Those of each hole."""
        return [np.add(self.origin, hole) for hole in self.holes]

    @property
    def area(self) -> Any:
        """As a `shapely.Polygon`."""
        import shapely

        return shapely.Polygon(self.points, self.hole_points)

    def as_rectangle(self) -> tuple[Point, Point] | None:
        """Its center, from `origin`, and its extents along x and y; None unless its sides lie along them."""
        xs, ys = (sorted(set(values)) for values in zip(*self.corners, strict=True))
        if (len(self.corners), len(xs), len(ys)) != (4, 2, 2) or self.holes:
            return None
        return (sum(xs) / 2, sum(ys) / 2), (xs[1] - xs[0], ys[1] - ys[0])


@dataclass(frozen=True)
class Port:
    """A 50 ohm source between the ground and `copper`, at `offset` from the copper's origin.

    It is a coaxial probe that rises through the ground, or with `on_edge`, an edge-launch connector at the
    end of a line. That is taken as a strip as wide as the line, which acts as a wire of a quarter of it.
    """

    number: int  # as printed, from 1. An element's own port has the element's number
    copper: Polygon
    offset: Point
    radius: float
    on_edge: bool = False

    @property
    def position(self) -> Point:
        return self.copper.origin[0] + self.offset[0], self.copper.origin[1] + self.offset[1]


@dataclass(frozen=True)
class Placement:
    """An element centered at (x, y). `element` is its row in the array, from 0."""

    element: int
    x: float
    y: float
    patch: Any  # its sizes, in the record of its kind: `geometry.elements.patch.Patch`


@dataclass(frozen=True, repr=False)
class Board:
    """Copper at z = thickness on one rectangular substrate, with ground under all of it at z = 0.

    Waves and S-matrices are in the order of `ports`. `placements` and `margin` record what was drawn,
    for tuning, storing and reporting: a board that is made by hand needs neither.
    """

    substrate: Substrate
    bounds: tuple[Point, Point]  # the lower and the upper corner
    copper: tuple[Polygon, ...]
    ports: tuple[Port, ...]
    conductivity: float | None = None  # of copper and ground, S/m; None is lossless
    placements: tuple[Placement, ...] = ()
    margin: float = 0.0  # from the outermost element to the edge
    explain_mismatch: MismatchAdvice = field(default=_no_advice, compare=False)
    # Where one port feeds all the elements: for each, a point whose voltage to ground shows its excitation.
    taps: tuple[Point, ...] = ()

    def __repr__(self) -> str:
        width, height = np.ptp(self.outline, axis=0) * 1e3
        return f"<Board {width:.4g} x {height:.4g} mm: {len(self.copper)} polygons, {len(self.ports)} ports>"

    @property
    def outline(self) -> Floats:
        """`bounds` as an array, (2, 2)."""
        return np.array(self.bounds)

    @property
    def elements(self) -> Ints:
        """The array row of each element on the board, (elements,)."""
        return np.array([placement.element for placement in self.placements], int)

    @property
    def has_network(self) -> bool:
        """Whether the weights are in the copper, behind one port."""
        return bool(self.taps)

    def port_waves(self, weights: Complexes) -> Complexes:
        """The incident waves, (ports,), for the array's weights, (N,)."""
        return np.ones(1, complex) if self.has_network else weights[self.elements]

    @property
    def centers(self) -> Floats:
        """Of the elements, (elements, 2)."""
        return np.array([(placement.x, placement.y) for placement in self.placements])

    @property
    def sizes(self) -> Floats:
        """The elements' extents along x and y, (elements, 2)."""
        return np.array([(placement.patch.width, placement.patch.length) for placement in self.placements])

    def same_as(self, other: "Board") -> bool:
        """Whether it is the same hardware, to within a table's rounding of positions. Numbers may differ."""

        def shapes(board: Board) -> object:
            probes = [(port.offset, port.radius) for port in board.ports]
            copper = [(each.corners, each.holes) for each in board.copper]
            return board.substrate, board.conductivity, copper, probes

        def places(board: Board) -> list[Point]:
            probes = (port.position for port in board.ports)
            return [*board.bounds, *(each.origin for each in board.copper), *probes]

        alike = shapes(self) == shapes(other)
        return alike and np.allclose(places(self), places(other), rtol=0, atol=_TABLE_ROUNDING)
