"""A pattern over the front hemisphere, as a surface in three dimensions."""

import numpy as np
from PIL import Image, ImageDraw

from arrayproof.core.numeric import Floats
from arrayproof.patterns.sky import decibels, power
from arrayproof.report.figures.colors import GRAY, INK, Pen, level_scale
from arrayproof.report.figures.plot import HALF_WIDTH, Axis, Plot, area_width
from arrayproof.results.records import Evaluation

_SAMPLES_PER_LOBE, _FEWEST_SAMPLES, _MOST_FACETS = 6, 61, 14_000
_AZIMUTH, _ELEVATION = np.radians([35, 25])  # of the viewer
_TOWARD = np.append(np.cos(_ELEVATION) * np.array([np.cos(_AZIMUTH), np.sin(_AZIMUTH)]), np.sin(_ELEVATION))
_RIGHT = np.array([-np.sin(_AZIMUTH), np.cos(_AZIMUTH), 0])
_VIEW = np.stack([_RIGHT, np.cross(_TOWARD, _RIGHT), _TOWARD], axis=1)  # to right, up, and nearness
_X, _Y = Axis("", -1.05, 1.05), Axis("", -0.7, 1.4)
_PIXELS = 2 * round(area_width(HALF_WIDTH, color_bar=True))


def surface_figure(evaluation: Evaluation, extent: Floats, floor_db: float) -> bytes:
    """The radius is the level above `floor_db`. `extent` is the array's, along x and y, in wavelengths."""
    directions = _mesh(evaluation, extent)
    x, y, z = np.moveaxis(directions, -1, 0)
    field = power(evaluation.pattern, np.arccos(np.clip(z, 0, 1)), np.arctan2(y, x))
    levels = np.maximum(decibels(field / evaluation.metrics.peak_field**2), floor_db)
    points = (directions * (1 - levels / floor_db)[..., None]) @ _VIEW

    scale = level_scale(floor_db)
    plot = Plot(HALF_WIDTH, area_width(HALF_WIDTH, color_bar=True), _X, _Y, scale, axes=False)
    turn = np.linspace(0, 2 * np.pi, 121)
    horizon = np.stack([np.cos(turn), np.sin(turn)], axis=1) @ _VIEW[:2]
    plot.line(horizon[:, 0], horizon[:, 1], Pen(GRAY), "#f4f6f8")
    for name, tip in zip("xyz", _VIEW[:, :2] * [[1.1], [1.1], [1.3]], strict=True):
        plot.line([0, tip[0]], [0, tip[1]], Pen(INK, 0.8))
        plot.label(tip * 1.08, name, INK)
    plot.cells(_painted(_facets(points), scale.rgb(_facets(levels).mean(axis=1))))
    plot.title(evaluation.label)
    return plot.svg()


def is_coarse(extent: Floats) -> bool:
    """Whether the surface has too few facets for every sidelobe to show at its height."""
    return bool(_wanted_samples(extent).prod() > 4 * _MOST_FACETS)


def _wanted_samples(extent: Floats) -> Floats:
    return np.maximum(np.pi * _SAMPLES_PER_LOBE * (extent + 0.5), _FEWEST_SAMPLES)


def _mesh(evaluation: Evaluation, extent: Floats) -> Floats:
    """Unit vectors, the peak's among them, on cones around the array's longer side, as a line's lobes are."""
    order = np.argsort(-extent)
    wanted = _wanted_samples(extent[order])
    counts = (wanted * min(np.sqrt(_MOST_FACETS / wanted.prod()), 1)).astype(int) | 1
    theta, phi = np.radians([evaluation.metrics.peak.theta_deg, evaluation.metrics.peak.phi_deg])
    along, across = np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])[order]
    peak = np.arcsin(along), np.arctan2(across, abs(np.cos(theta)))
    angles = (
        np.union1d(np.linspace(-np.pi / 2, np.pi / 2, n), at) for n, at in zip(counts, peak, strict=True)
    )
    cone, roll = np.meshgrid(*angles)
    vectors = np.stack([np.sin(cone), np.cos(cone) * np.sin(roll), np.cos(cone) * np.cos(roll)], axis=-1)
    return vectors[..., [*order, 2]]


def _facets(nodes: Floats) -> Floats:
    """From (rows, columns, ...) to (facets, 4 corners, ...)."""
    corners = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
    return corners.reshape(-1, *corners.shape[2:])


def _painted(facets: Floats, colors: np.ndarray) -> np.ndarray:
    """RGBA pixels, the lowest row first. As SVG shapes, the facets would outweigh the rest of the page."""
    normals = np.cross(facets[:, 2] - facets[:, 0], facets[:, 3] - facets[:, 1])
    facing = np.abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)
    shaded = (colors * (0.7 + 0.3 * facing[:, None])).astype(int)
    corners = (facets[..., :2] - (_X.low, _Y.low)) * _PIXELS / (_X.high - _X.low)
    far_first = np.argsort(facets[..., 2].mean(axis=1))
    image = Image.new("RGBA", (_PIXELS, _PIXELS))
    draw = ImageDraw.Draw(image)
    outlines = corners[far_first].reshape(-1, 8).tolist()
    for outline, color in zip(outlines, shaded[far_first].tolist(), strict=True):
        draw.polygon(outline, fill=tuple(color))
    return np.asarray(image)
