"""The areas that each layer of a DXF file encloses, however its outlines are drawn."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Floats
from arrayproof.core.text import read_bytes, read_text

_METERS = {1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 1e-2, 6: 1.0, 8: 2.54e-8, 9: 2.54e-5, 13: 1e-6}  # by $INSUNITS
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_FILLS = {"HATCH", "MPOLYGON", "SOLID", "TRACE", "3DFACE"}
_SOLIDS = {"REGION", "3DSOLID", "BODY", "SURFACE", "MESH"}
_SAGITTA = 1e-5  # meters, by which a chord may miss its arc
_JOINED = 2e-5  # meters: ends that are this near were meant to meet
_MOST_ENTITIES = 200_000


@dataclass(frozen=True, eq=False)
class Layer:
    """Meters."""

    area: Any  # a shapely geometry: outlines within outlines are holes
    # Where one rectangle is around all else: the area without that, and the rectangle.
    framed: tuple[Any, Any] | None
    loose_ends: Floats  # (K, 2): of the lines that enclose nothing
    unread: frozenset[str]  # kinds of entity that hold no outline


class DxfFile:
    """The entities of a DXF file's model space by layer, with blocks taken apart."""

    def __init__(self, path: Path) -> None:
        self.entities: dict[str, list[Any]] = defaultdict(list)
        try:
            document = _document(path)
            self.unit = _METERS.get(document.header.get("$INSUNITS", 0))
            for count, (layer, entity) in enumerate(_exploded(document.modelspace(), "0", 0)):
                if count == _MOST_ENTITIES:
                    raise InputError(
                        f"{path}: it has over {_MOST_ENTITIES:,} entities. Export the copper alone."
                    )
                self.entities[layer].append(entity)
        except InputError:
            raise
        except Exception as error:  # ezdxf raises many kinds on a damaged file
            raise InputError(
                f"{path}: this is no DXF file, or it is cut short ({str(error)[:80]}). Export it again as "
                "DXF."
            ) from None

    def layer(self, name: str, unit: float) -> Layer:
        """With `unit` meters for each of the drawing's."""
        from ezdxf.path import from_hatch, make_path

        def points(path: Any) -> Floats:
            return unit * np.array(
                [(each.x, each.y) for each in path.flattening(_SAGITTA / unit, 2)]
            ).reshape(-1, 2)

        lines, filled, unread = [], [], set()
        for entity in self.entities[name]:
            kind = entity.dxftype()
            if kind in _SOLIDS or (
                kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
            ):
                unread.add(kind)
            elif kind in _FILLS:
                paths = from_hatch(entity) if kind in ("HATCH", "MPOLYGON") else [make_path(entity)]
                filled.append(_even_odd(_areas(points(part) for each in paths for part in each.sub_paths())))
            elif (width := _track_width(entity)) and len(along := points(make_path(entity))) > 1:
                filled.append(
                    shapely.LineString(along).buffer(unit * width / 2, cap_style="flat", join_style="mitre")
                )
            else:
                lines.append(points(make_path(entity)))
        rings, loose = _rings([each for each in lines if len(each) > 1])
        outlined = sorted(_areas(rings), key=lambda each: -each.convex_hull.area)
        area, framed = shapely.union_all([_nested(outlined), *filled]), None
        if (
            outlined
            and is_rectangle(frame := outlined[0].convex_hull)
            and frame.buffer(_JOINED).contains(area)
        ):
            framed = shapely.union_all([_nested(outlined[1:]), *filled]), frame.envelope
        astray = ~shapely.intersects_xy(area.buffer(_JOINED), *loose.T)
        return Layer(area, framed, loose[astray], frozenset(unread))


def is_rectangle(area: Any) -> bool:
    """With sides along x and y. Its corners may be rounded."""
    return bool(area.area > 0.97 * area.envelope.area)


def _document(path: Path) -> Any:
    import ezdxf
    from ezdxf import recover

    content = read_bytes(path)
    if content.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    if content.startswith(b"AC10"):
        raise InputError(f"{path}: this is a DWG file. Save it as DXF.")
    text = "\n".join(line.rstrip() for line in read_text(path).split("\n")).strip()
    if not text.rstrip("\x1a \n").endswith("EOF"):
        raise ValueError("it does not end with EOF")
    return recover.read(io.BytesIO(f"{text}\n".encode()))[0]


def _exploded(entities: Iterable[Any], inherited: str, depth: int) -> Iterator[tuple[str, Any]]:
    for entity in entities:
        # What a block has on layer 0 lies on the layer of its reference.
        own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = inherited if own == "0" else own
        if entity.dxftype() == "INSERT":
            if depth > 20:
                raise ValueError("its blocks hold each other")
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _exploded(each.virtual_entities(), layer, depth + 1)
        elif entity.dxftype() in _CURVES | _FILLS | _SOLIDS:
            yield layer, entity


def _track_width(entity: Any) -> float:
    """A polyline with a width is a track, and not an outline."""
    if entity.dxftype() == "LWPOLYLINE":
        return float(entity.dxf.const_width or max((each[0] for each in entity.get_points("s")), default=0))
    if entity.dxftype() == "POLYLINE":
        widths = (each.dxf.start_width for each in entity.vertices)
        return float(entity.dxf.default_start_width or max(widths, default=0))
    return 0.0


def _rings(lines: list[Floats]) -> tuple[list[Floats], Floats]:
    """The closed outlines, with loose lines joined end to end; and the ends (K, 2) that meet no other."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    is_closed = [len(each) > 3 and np.linalg.norm(each[0] - each[-1]) < _JOINED for each in lines]
    rings = [each[:-1] for each, closed in zip(lines, is_closed, strict=True) if closed]
    if not (loose := [each for each, closed in zip(lines, is_closed, strict=True) if not closed]):
        return rings, np.empty((0, 2))
    ends = np.vstack([each[[0, -1]] for each in loose])
    pairs = KDTree(ends).query_pairs(_JOINED, output_type="ndarray").T
    joints = connected_components(coo_array((np.ones(pairs.shape[1]), pairs), shape=(len(ends),) * 2))[1]
    places = ends[np.unique(joints, return_index=True)[1]][joints].reshape(-1, 2, 2)
    snapped = [
        shapely.LineString([first, *each[1:-1], last])
        for each, (first, last) in zip(loose, places, strict=True)
    ]
    faces, _, dangling, _ = shapely.polygonize_full(shapely.get_parts(shapely.union_all(snapped)))
    rings += [shapely.get_coordinates(face.exterior)[:-1] for face in shapely.get_parts(faces)]
    tips = shapely.boundary(shapely.line_merge(shapely.union_all(shapely.get_parts(dangling))))
    return rings, shapely.get_coordinates(tips)


def _areas(rings: Iterable[Floats]) -> list[Any]:
    areas = (
        shapely.make_valid(shapely.Polygon(each), method="structure", keep_collapsed=False)
        for each in rings
        if len(each) > 2
    )
    return [each for each in areas if each.area > 0]


def _even_odd(areas: list[Any]) -> Any:
    whole = shapely.Polygon()
    for each in areas:
        whole = whole.symmetric_difference(each)
    return whole


def _nested(areas: list[Any]) -> Any:
    """Outlines that overlap are one piece. One within another is a hole, and one within that an island."""
    tree, depths, copies = shapely.STRtree(areas), np.zeros(len(areas), int), np.zeros(len(areas), bool)
    for index in np.argsort([-each.area for each in areas], kind="stable"):
        own = areas[index]
        around = [other for other in tree.query(own, "within") if other != index and not copies[other]]
        copies[index] = any(
            areas[other].area - own.area < 1e-9 * own.area for other in around if other < index
        )
        # One that touches the other's edge is a line drawn over a patch, and no hole.
        depths[index] = max(
            (depths[other] + areas[other].contains_properly(own) for other in around), default=0
        )
    whole = shapely.Polygon()
    for depth in range(depths.max(initial=-1) + 1):
        level = shapely.union_all([each for each, own in zip(areas, depths, strict=True) if own == depth])
        whole = whole.difference(level) if depth % 2 else whole.union(level)
    return whole
