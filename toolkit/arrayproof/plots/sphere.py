"""A pattern as a surface in three dimensions."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from mpl_toolkits.mplot3d.proj3d import proj_transform

from arrayproof.core.numeric import Floats, Ints
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.records import Direction
from arrayproof.patterns.sky import decibels, power
from arrayproof.plots.axes import axes_for, color_bar
from arrayproof.plots.style import GRAY, INK, LEVEL_COLORS

_SAMPLES_PER_LOBE, _FEWEST_SAMPLES, _MOST_NODES = 7, 61, 14_000  # of the front half
_TIPS = np.diag([1.0, 1.0, 1.25])  # of the drawn axes


class Surface(Artist):
    """A closed surface with its colors blended between nodes; mplot3d's own has flat facets.

    `nodes` is (K, 3), `colors` (K, 4), and `triangles` (T, 3), counterclockwise as seen from outside.
    """

    zorder = 3

    def __init__(self, nodes: Floats, colors: Floats, triangles: Ints) -> None:
        super().__init__()
        self.nodes, self.colors, self.triangles = nodes, colors, triangles
        self.set_rasterized(True)  # as shapes, the triangles would make a file of megabytes
        self.set_in_layout(False)
        first, second, third = nodes[triangles.T]
        sides = np.cross(second - first, third - first).repeat(3, axis=0)
        normals = np.stack([np.bincount(triangles.ravel(), part, len(nodes)) for part in sides.T], axis=1)
        self._normals = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)

    @allow_rasterization
    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        x, y, depth = proj_transform(*self.nodes.T, ax.M)
        spots = (x + 1j * y)[self.triangles.T]
        facing = self.triangles[((spots[1] - spots[0]).conj() * (spots[2] - spots[0])).imag > 0]
        far_first = facing[np.argsort(-depth[facing].sum(axis=1), kind="stable")]
        # Lit from above the viewer's left shoulder.
        elevation, azimuth = np.radians([ax.elev + 20, ax.azim - 25])
        light = np.append(np.cos(elevation) * np.array([np.cos(azimuth), np.sin(azimuth)]), np.sin(elevation))
        colors = self.colors.copy()
        colors[:, :3] *= 0.68 + 0.32 * np.clip(self._normals @ light, 0, 1)[:, None]
        context = renderer.new_gc()
        corners = np.stack([x, y], axis=1)[far_first]
        renderer.draw_gouraud_triangles(context, corners, colors[far_first], ax.transData.frozen())
        context.restore()


def plot_sphere(
    pattern: Pattern,
    unit_field: float,
    extent: Floats,
    peak: Direction,
    range_db: tuple[float, float],
    quantity: str = "Level (dB)",
    ax: Axes | None = None,
) -> Axes:
    """The level in dB from the field `unit_field`, as color and as radius: 0 to 1 over `range_db`.

    `extent` is the array's along x and y, in wavelengths, and sets the mesh, of which `peak` is a node.
    """
    axes = axes_for(ax, "3d")
    directions, triangles = _mesh(extent, peak)
    x, y, z = directions.T
    levels = decibels(power(pattern, np.arccos(np.clip(z, -1, 1)), np.arctan2(y, x)) / unit_field**2)
    colors = ScalarMappable(Normalize(*range_db), LEVEL_COLORS)
    radius = np.maximum((levels - range_db[0]) / (range_db[1] - range_db[0]), 0)
    axes.add_artist(Surface(directions * radius[:, None], colors.to_rgba(levels), triangles))

    turn = np.linspace(0, 2 * np.pi, 121)
    axes.plot(0.8 * np.cos(turn), 0.8 * np.sin(turn), 0, color=GRAY, linewidth=0.6)
    for name, tip in zip("xyz", _TIPS, strict=True):
        axes.plot(*np.outer(tip, (0, 1)), color=INK, linewidth=0.7, gid=f"{name}-axis")
        axes.text(*tip * 1.07, name, color=INK, ha="center", va="center")
    lowest = min(float((z * radius).min()), -0.3)
    middle, half = (lowest + 1.3) / 2, max((1.3 - lowest) / 2, 0.9)
    axes.set(xlim=(-half, half), ylim=(-half, half), zlim=(middle - half, middle + half), proj_type="ortho")
    axes.set_box_aspect((1, 1, 1), zoom=1.6)
    axes.view_init(elev=25, azim=60 if extent[0] > 1.5 * extent[1] else 30)  # across a line, to see its lobes
    axes.set(xticks=[], yticks=[], zticks=[])
    axes.set_axis_off()
    color_bar(axes, colors, quantity)
    return axes


def is_coarse(extent: Floats) -> bool:
    """Whether the surface has too few nodes for every sidelobe to show at its height."""
    return bool(_wanted_samples(extent).prod() > 5 * _MOST_NODES)


def _wanted_samples(extent: Floats) -> Floats:
    return np.maximum(np.pi * _SAMPLES_PER_LOBE * (extent + 0.5), _FEWEST_SAMPLES)


def _mesh(extent: Floats, peak: Direction) -> tuple[Floats, Ints]:
    """Unit vectors (K, 3) on cones around the array's longer side, as a line's lobes are; and triangles."""
    order = np.argsort(-extent)
    wanted = _wanted_samples(extent[order])
    cones, rolls = (wanted * min(np.sqrt(_MOST_NODES / wanted.prod()), 1)).astype(int) | 1
    theta, phi = np.radians([peak.theta_deg, peak.phi_deg])
    along, across = np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])[order]
    # The low lobes behind the board get half as many.
    front, back = np.linspace(-np.pi / 2, np.pi / 2, rolls), np.linspace(np.pi / 2, np.pi, rolls // 4 + 1)
    cone, roll = np.meshgrid(
        np.union1d(np.linspace(-np.pi / 2, np.pi / 2, cones), np.arcsin(along)),
        np.union1d(np.concatenate([-back, front, back]), np.arctan2(across, np.cos(theta))),
    )
    vectors = np.stack([np.sin(cone), np.cos(cone) * np.sin(roll), np.cos(cone) * np.cos(roll)], axis=-1)
    node = np.arange(cone.size).reshape(cone.shape)
    corners = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], axis=-1)
    triangles = corners[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    # Swapping x and y mirrors the mesh, and so turns its triangles round.
    return vectors[..., [*order, 2]].reshape(-1, 3), triangles[:, ::-1] if order[0] else triangles
