"""The board as closed solids in millimeters: one binary STL file for each material."""

from collections.abc import Sequence

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import COPPER, Land, circle, draw
from arrayproof.geometry.board import Polygon

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def _at(points: Floats, z: float) -> Floats:
    return np.insert(points, 2, z, axis=-1)


def _face(outer: Floats, holes: Sequence[Floats] = ()) -> Floats:
    """Counterclockwise triangles, (T, 3, 2), that cover a convex polygon less its round holes.

    No point lies inside a hole's circle, so the hole's sides are Delaunay edges without being forced.
    """
    from scipy.spatial import Delaunay

    rings = [outer, *holes]
    points = np.vstack(rings)
    triangles = Delaunay(points - outer.mean(axis=0)).simplices
    ring = np.repeat(np.arange(len(rings)), [len(each) for each in rings])[triangles]
    in_hole = (ring[:, 0] > 0) & (np.ptp(ring, axis=1) == 0)
    return points[triangles[~in_hole]]


def _concave_face(outer: Floats, holes: Sequence[Floats] = ()) -> Floats:
    """As `_face`, for any polygon. It is slow with many holes."""
    import shapely

    triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(shapely.Polygon(outer, holes)))
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]


def _wall(ring: Floats, bottom: float, top: float) -> Floats:
    """It faces outward if `ring` is counterclockwise."""
    following = np.roll(ring, -1, axis=0)
    a, b, c, d = _at(ring, bottom), _at(following, bottom), _at(following, top), _at(ring, top)
    return np.vstack([np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)])


def _plate(outer: Floats, holes: Sequence[Floats], bottom: float, top: float) -> Floats:
    face = _face(outer, holes)
    walls = [_wall(ring, bottom, top) for ring in (outer, *(hole[::-1] for hole in holes))]
    return np.vstack([_at(face, top), _at(face[:, ::-1], bottom), *walls])


def _copper_with_probes(polygon: Polygon, lands: list[Land], height: float) -> Floats:
    outer, probes = polygon.points, [circle(land.probe, land.hole) for land in lands]
    face = _face if polygon.as_rectangle() else _concave_face
    holes = polygon.hole_points
    parts = [_at(face(outer, holes), height + COPPER)]
    parts += [_wall(ring, height, height + COPPER) for ring in (outer, *(hole[::-1] for hole in holes))]
    parts.append(_at(face(outer, [*holes, *probes])[:, ::-1], height))
    for probe in probes:
        parts += [_wall(probe, -COPPER, height), _at(_face(probe)[:, ::-1], -COPPER)]
    return np.vstack(parts)


def _binary(material: str, triangles: Floats) -> bytes:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facets = np.zeros(len(triangles), _FACET)
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    facets["corners"] = triangles
    header = f"arrayproof {material}, UNITS=mm".encode().ljust(80)
    return header + len(facets).to_bytes(4, "little") + facets.tobytes()


def _files(bundle: Bundle) -> dict[str, bytes]:
    artwork = draw(bundle.board)
    lands, height = artwork.lands, artwork.thickness
    ground = _plate(artwork.outline, [circle(land.probe, land.clearance) for land in lands], -COPPER, 0)
    solids = {
        "substrate": _plate(artwork.outline, [circle(land.probe, land.hole) for land in lands], 0, height),
        "copper": np.vstack(
            [ground, *(_copper_with_probes(each, on, height) for _, each, on in artwork.copper)]
        ),
    }
    return {f"{material}.stl": _binary(material, triangles) for material, triangles in solids.items()}


EXPORT = Export("stl", "Closed solids of the substrate and the copper, in millimeters", "board", _files)
