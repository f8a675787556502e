"""A board whose copper is the user's own drawing, held against the array that they intended. Meters."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Floats
from arrayproof.core.text import suggestion
from arrayproof.core.wording import length as in_mm
from arrayproof.design.element_spec import PROBE_RADIUS
from arrayproof.design.feed_spec import Feed
from arrayproof.geometry.board import Board, Placement, Point, Polygon, Port, Substrate
from arrayproof.geometry.feeds.drawing import DxfFile, Layer, is_rectangle
from arrayproof.geometry.feeds.tracks import bounds_of, joined, tap

_UNITS = {"mm": 1e-3, "in": 0.0254, "mil": 2.54e-5, "cm": 1e-2, "m": 1.0, "um": 1e-6}
_COPPER = re.compile(r"top|f[._]cu|front|copper|patch|signal|antenna", re.IGNORECASE)
_NOT_COPPER = re.compile(
    r"bot|b[._]cu|back|ground|gnd|silk|mask|paste|fab|crtyd|dim|text|drill|defpoints", re.IGNORECASE
)
_OUTLINE = re.compile(r"outline|edge|board|profile|substrate|dielectric|contour", re.IGNORECASE)
_NEAR_AN_EDGE = 5e-4  # a port or a line's end that is this near the outline is on it
_SLIVER = 2e-6


def _at(point: Point | Floats) -> str:
    return f"({point[0] * 1e3:z.5g}, {point[1] * 1e3:z.5g}) mm"


@lru_cache(maxsize=4)
def _drawing(path: Path, _stamp: tuple[int, int]) -> DxfFile:
    return DxfFile(path)


def _opened(path: Path) -> DxfFile:
    try:
        facts = path.stat()
    except OSError as error:
        raise InputError(f"feed.file: cannot read {path} ({error.strerror}). Check its name.") from None
    return _drawing(path, (facts.st_mtime_ns, facts.st_size))


def _candidates(drawing: DxfFile, feed: Feed) -> list[str]:
    """The layers that may hold the copper."""
    names = list(drawing.entities)
    if not names:
        raise InputError(f"{feed.file}: its model space has no lines. Export the top copper's outlines.")
    if feed.layer is not None:
        if named := [name for name in names if name.casefold() == feed.layer.strip().casefold()]:
            return named
        raise InputError(
            f'feed.layer: {feed.file} has nothing on "{feed.layer}". {suggestion(feed.layer, names)}'
        )
    likely = [name for name in names if not (_NOT_COPPER.search(name) or _OUTLINE.search(name))] or names
    return [name for name in likely if _COPPER.search(name)] or likely


def _reaches(copper: Any, center: Floats, axis: int, span: float) -> Floats:
    """From `center` to the copper's edge, backward and forward along x or y; zeros off the copper."""
    step = span * np.eye(2)[axis]
    chords = shapely.get_parts(copper.intersection(shapely.LineString([center - step, center + step])))
    own = [each for each in chords if each.distance(shapely.Point(center)) < _SLIVER]
    return np.abs(np.array(own[0].bounds)[axis::2] - center[axis]) if own else np.zeros(2)


def _astray(copper: Any, placements: Sequence[Placement]) -> Placement | None:
    """The first element that is not at the middle of a patch of about its size."""
    for each in placements:
        center, length = np.array([each.x, each.y]), each.patch.length
        across, along = (_reaches(copper, center, axis, 5 * length) for axis in (0, 1))
        if (
            across.min() < 0.15 * length
            or np.ptp(across) > 0.3 * length
            or not 0.3 < along.min() / length < 0.75
        ):
            return each
    return None


def _offset(copper: Any, placements: Sequence[Placement]) -> Floats | None:
    """From the layout to the drawing, such that every element is on a patch; None if there is none."""
    if _astray(copper, placements) is None:
        return np.zeros(2)
    length, first = placements[0].patch.length, np.array([placements[0].x, placements[0].y])
    wide = copper.buffer(-length / 7, join_style="mitre").buffer(length / 7, join_style="mitre")
    for part in shapely.get_parts(wide):
        if not part.is_empty:
            offset = np.reshape(part.bounds, (2, 2)).mean(axis=0) - first
            if _astray(_moved(copper, offset), placements) is None:
                return offset
    return None


def _moved(area: Any, offset: Floats) -> Any:
    return shapely.transform(area, lambda points: points - offset)


def _found(drawing: DxfFile, feed: Feed, placements: Sequence[Placement]) -> tuple[Any, Any, float, Floats]:
    """The copper and any outline on its layer, in the drawing's place; the unit; and the offset."""
    # Many programs state no unit, or their template's: the patches' sizes tell the true one.
    units = (
        [_UNITS[feed.unit]] if feed.unit else list(dict.fromkeys([drawing.unit or 1e-3, *_UNITS.values()]))
    )
    names, first = _candidates(drawing, feed), None
    for unit in units:
        layers = [drawing.layer(name, unit) for name in names]
        whole = shapely.union_all([each.area for each in layers])
        first = first or (layers, whole)
        if (
            whole.is_empty
            or not 1
            < np.ptp(np.reshape(whole.bounds, (2, 2)), axis=0).max() / placements[0].patch.length
            < 1e3
        ):
            continue
        # The board's outline may be on the copper's layer.
        for copper, outline in [*filter(None, [layers[0].framed] * (len(layers) == 1)), (whole, None)]:
            if not copper.is_empty and (offset := _offset(copper, placements)) is not None:
                _refuse_remnants(feed, layers)
                return copper, outline, unit, offset
    assert first is not None
    _refuse_remnants(feed, first[0])
    raise _no_patches(drawing, feed, names, first[1], placements)


def _refuse_remnants(feed: Feed, layers: Sequence[Layer]) -> None:
    """What was not read would be copper that is not simulated."""
    for layer in layers:
        if layer.unread:
            raise InputError(
                f"{feed.file}: the copper has a {min(layer.unread)}, whose outline DXF does not hold. "
                "Explode it to lines or polylines, and export it again."
            )
        if len(layer.loose_ends):
            raise InputError(
                f"{feed.file}: an outline is open at {_at(layer.loose_ends[0])}. Close it, or move the "
                "stray line to another layer; feed.layer names that of the copper."
            )


def _no_patches(
    drawing: DxfFile, feed: Feed, names: list[str], copper: Any, placements: Sequence[Placement]
) -> InputError:
    read = f"{feed.file}: on {', '.join(names)}"
    layers = f"set feed.layer to one of {', '.join(drawing.entities)}"
    if copper.is_empty:
        return InputError(f"{read}, no outline is closed. Close them, or {layers}.")
    lost, (low, high) = _astray(copper, placements) or placements[0], np.reshape(copper.bounds, (2, 2))
    return InputError(
        f"{read}, no patch of about {in_mm(lost.patch.length)} along y is centered on element "
        f"{lost.element + 1}, at {_at((lost.x, lost.y))}. The copper reaches from {_at(low)} to "
        f"{_at(high)}. Give the patches' centers in [layout], and draw them to resonate along y; check the "
        f"frequency and feed.unit, or {layers}."
    )


def _outline(drawing: DxfFile, unit: float, feed: Feed) -> Any:
    """None if no layer holds one. Mounting holes are left out."""
    names = [name for name in drawing.entities if _OUTLINE.search(name) and name != feed.layer]
    area = shapely.union_all([drawing.layer(name, unit).area for name in names])
    if area.is_empty:
        return None
    solid = shapely.Polygon(max(shapely.get_parts(area), key=lambda part: part.area).exterior)
    if not is_rectangle(solid):
        raise InputError(
            f"{feed.file}: the outline on {names[0]} is no rectangle along x and y, and only those are "
            "simulated. Draw one, or remove that layer to get one at board.margin around the copper."
        )
    return solid.envelope


def _port(copper: Sequence[Polygon], bounds: Floats, place: Floats, offset: Floats) -> Port:
    """An edge connector on the middle of its line where `place` is at the outline; else a probe."""
    point = shapely.Point(place)
    own = min(copper, key=lambda each: each.area.distance(point))
    if own.area.distance(point) > _NEAR_AN_EDGE:
        nearest = shapely.get_coordinates(shapely.shortest_line(own.area, point))[0]
        raise InputError(
            f"feed.port: there is no copper at {_at(place + offset)}; the nearest is at "
            f"{_at(nearest + offset)}. Give the end of the feed line, as in the drawing."
        )
    side, axis = np.unravel_index(np.abs(bounds - place).argmin(), (2, 2))
    if abs(bounds[side, axis] - place[axis]) > _NEAR_AN_EDGE:
        return Port(1, own, (float(place[0]), float(place[1])), PROBE_RADIUS)
    inside = place.copy()
    inside[axis] = bounds[side, axis] + (1 - 2 * side) * _NEAR_AN_EDGE
    back, forth = _reaches(own.area, inside, int(1 - axis), float(np.ptp(bounds, axis=0).max()))
    if not back + forth:
        raise InputError(
            f"feed.port: no line reaches the board's edge at {_at(place + offset)}. Give the middle of its "
            "end."
        )
    inside[axis], inside[1 - axis] = bounds[side, axis], inside[1 - axis] + (forth - back) / 2
    x, y = (np.round(inside, 9) + 0.0).tolist()
    return Port(1, own, (x, y), float(back + forth) / 4, on_edge=True)


def _bounds(copper: Sequence[Polygon], outline: Any, place: Floats, margin: float) -> Floats:
    """The outline's, or `margin` beyond the copper; a line that ends at the port ends on the edge."""
    own = np.array(bounds_of(copper, 0))
    bounds = np.array(bounds_of(copper, margin)) if outline is None else np.reshape(outline.bounds, (2, 2))
    ends_there = np.abs(own - place) < _NEAR_AN_EDGE
    return np.where(ends_there & ((outline is None) | (np.abs(own - bounds) < _NEAR_AN_EDGE)), own, bounds)


def drawn_board(
    feed: Feed,
    substrate: Substrate,
    placements: Sequence[Placement],
    margin: float,
    conductivity: float | None,
) -> Board:
    """With ground under all of it. The drawing is moved to the layout's origin where it has another."""
    assert feed.file is not None and feed.port is not None
    drawing = _opened(feed.file)
    area, outline, unit, offset = _found(drawing, feed, placements)
    outline = outline or _outline(drawing, unit, feed)
    area, place = _moved(area if outline is None else area.intersection(outline), offset), feed.port - offset
    # Outlines that abut leave seams of rounding.
    area = (
        area.buffer(_SLIVER, join_style="mitre")
        .buffer(-2 * _SLIVER, join_style="mitre")
        .buffer(_SLIVER, join_style="mitre")
    )
    copper = joined(shapely.get_parts(area))
    bounds = _bounds(copper, outline and _moved(outline, offset), place, margin)
    port, taps = _port(copper, bounds, place, offset), []
    for each in placements:
        # The line is on the side where the copper goes on.
        below, above = _reaches(area, np.array([each.x, each.y]), 1, 5 * each.patch.length)
        taps.append(tap((each.x, each.y), each.y + (above if above <= below + _SLIVER else -below)))
    low, high = (tuple(each) for each in np.round(bounds, 9).tolist())
    return Board(
        substrate,
        (low, high),
        tuple(copper),
        (port,),
        conductivity,
        tuple(placements),
        margin,
        taps=tuple(taps),
    )
