"""The pattern as a surface for ParaView, in VTK's legacy text format."""

import numpy as np

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.far_fields import gain_pattern
from arrayproof.patterns.models.series import unit_vectors
from arrayproof.patterns.sky import decibels

_RANGE_DB = 40  # from the center to a radius of 1


def _files(bundle: Bundle) -> dict[str, bytes]:
    theta, phi = np.radians(np.arange(181.0)), np.radians(np.arange(361.0))
    gain_dbi = decibels(np.sum(np.abs(gain_pattern(bundle).on_grid(theta, phi)) ** 2, axis=-1))
    radius = np.maximum(1 + (gain_dbi - gain_dbi.max()) / _RANGE_DB, 0)
    points = (radius[..., None] * unit_vectors(theta[:, None], phi)).reshape(-1, 3)
    lines = [
        "# vtk DataFile Version 3.0",
        f"Far field from arrayproof; the radius spans {_RANGE_DB} dB",
        "ASCII",
        "DATASET STRUCTURED_GRID",
        f"DIMENSIONS {len(phi)} {len(theta)} 1",
        f"POINTS {len(points)} float",
        *(f"{x:z.5f} {y:z.5f} {z:z.5f}" for x, y, z in points.tolist()),
        f"POINT_DATA {len(points)}",
        "SCALARS realized_gain_dbi float 1",
        "LOOKUP_TABLE default",
        *(f"{gain:z.3f}" for gain in gain_dbi.ravel().tolist()),
    ]
    return {"pattern.vtk": ("\n".join(lines) + "\n").encode()}


EXPORT = Export("vtk", "The realized gain as a surface, for ParaView", "run", _files)
