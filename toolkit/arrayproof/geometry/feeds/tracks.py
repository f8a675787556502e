"""The shapes that printed feeds are made of, as shapely polygons, and the board around them. Meters."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from arrayproof.geometry.board import Placement, Point, Polygon, Substrate

_SEAM = 1e-7  # pieces that abut are grown by this to join them
_TAP = 0.85  # of the way from a patch's center to its far edge


def strip(start: Point, end: Point, width: float) -> Any:
    """A straight line with square ends."""
    return shapely.LineString([start, end]).buffer(width / 2, cap_style="flat")


def mitre(corner: Point, sides: Point, widths: Point) -> Any:
    """The bend between a line along x and one along y, with its outer half cut off.

    The two leave `corner` toward the signs `sides`. `widths` are of the one along x, and the one along y.
    """
    half = np.multiply(sides, widths[::-1]) / 2
    return shapely.Polygon(corner + half * np.array([(1, 1), (1, -1), (-1, 1)]))


def joined(pieces: Iterable[Any]) -> list[Polygon]:
    """Each connected piece of copper."""
    whole = shapely.union_all(shapely.buffer(list(pieces), _SEAM, join_style="mitre"))
    return [
        Polygon.of(part.simplify(_SEAM))
        for part in shapely.get_parts(whole.buffer(-_SEAM, join_style="mitre"))
    ]


def bounds_of(copper: Sequence[Polygon], margin: float, bottom: float | None = None) -> tuple[Point, Point]:
    """`margin` beyond the copper, but at `bottom` where lines end on that edge."""
    points = np.vstack([each.points for each in copper])
    (left, low), (right, high) = (
        (points.min(axis=0) - margin).tolist(),
        (points.max(axis=0) + margin).tolist(),
    )
    return (left, low if bottom is None else bottom), (right, high)


def launch_length(substrate: Substrate) -> float:
    """Of the plain 50 ohm line at a connector: an SMA's pin and its solder take about this."""
    return max(5e-3, 3 * substrate.thickness)


def tap(center: Point, edge_y: float) -> Point:
    """Near the radiating edge at `edge_y`, where the voltage hardly depends on the place."""
    return center[0], center[1] + _TAP * (edge_y - center[1])


def lower_edge(placed: Placement) -> Point:
    """Where the line leaves an inset patch."""
    return placed.x, placed.y - placed.patch.length / 2
