"""The board as closed solids in millimeters: one binary STL file for each material."""

from collections.abc import Sequence

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import COPPER, Port, circle, draw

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


def _wall(ring: Floats, bottom: float, top: float) -> Floats:
    """It faces outward if `ring` is counterclockwise."""
    following = np.roll(ring, -1, axis=0)
    a, b, c, d = _at(ring, bottom), _at(following, bottom), _at(following, top), _at(ring, top)
    return np.vstack([np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)])


def _plate(outer: Floats, holes: Sequence[Floats], bottom: float, top: float) -> Floats:
    face = _face(outer, holes)
    walls = [_wall(ring, bottom, top) for ring in (outer, *(hole[::-1] for hole in holes))]
    return np.vstack([_at(face, top), _at(face[:, ::-1], bottom), *walls])


def _patch_with_probe(port: Port, height: float) -> Floats:
    probe = circle(port.probe, port.hole)
    return np.vstack(
        [
            _at(_face(port.patch), height + COPPER),
            _wall(port.patch, height, height + COPPER),
            _at(_face(port.patch, [probe])[:, ::-1], height),
            _wall(probe, -COPPER, height),
            _at(_face(probe)[:, ::-1], -COPPER),
        ]
    )


def _binary(material: str, triangles: Floats) -> bytes:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facets = np.zeros(len(triangles), _FACET)
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    facets["corners"] = triangles
    header = f"arrayproof {material}, UNITS=mm".encode().ljust(80)
    return header + len(facets).to_bytes(4, "little") + facets.tobytes()


def _files(bundle: Bundle) -> dict[str, bytes]:
    artwork = draw(bundle.board)
    ports, height = artwork.ports, artwork.thickness
    ground = _plate(artwork.outline, [circle(port.probe, port.clearance) for port in ports], -COPPER, 0)
    solids = {
        "substrate": _plate(artwork.outline, [circle(port.probe, port.hole) for port in ports], 0, height),
        "copper": np.vstack([ground, *(_patch_with_probe(port, height) for port in ports)]),
    }
    return {f"{material}.stl": _binary(material, triangles) for material, triangles in solids.items()}


EXPORT = Export("stl", "Closed solids of the substrate and the copper, in millimeters", "board", _files)
