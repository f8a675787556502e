"""The copper's plane on the mesh: which edges are metal, and the materials of the cells beside them."""

from dataclasses import dataclass
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from arrayproof.core.numeric import LIGHT_SPEED, Floats
from arrayproof.openems.mesh.grid import STABILITY_MARGIN, Grid
from arrayproof.openems.mesh.printed.edge_cells import Stack

if TYPE_CHECKING:
    from arrayproof.openems.mesh.printed.scan import Edges

_LEAST_PERMEABILITY = 0.04


@dataclass(frozen=True, eq=False)
class Plane:
    """Arrays are by x and y: the edges along x, those along y, and the cells that they surround."""

    nodes: np.ndarray
    metal: tuple[np.ndarray, np.ndarray]
    permittivity: tuple[Floats, Floats]  # factors on the plane's own
    conductivity: tuple[Floats, Floats]  # S/m, added
    permeability: Floats

    @classmethod
    def of(cls, x: "Edges", y: "Edges") -> "Plane":
        def both(name: str) -> tuple[Floats, Floats]:
            return getattr(x, name), getattr(y, name).T

        def rounded(name: str) -> tuple[Floats, Floats]:
            return np.round(getattr(x, name), 4), np.round(getattr(y, name).T, 4)

        def around(name: str) -> Floats:
            along_x, along_y = both(name)
            return np.array([along_x[:, :-1], along_x[:, 1:], along_y[:-1], along_y[1:]])

        nodes, free = x.nodes & y.nodes.T, around("permeability")
        corners = np.sum([nodes[1:, 1:], nodes[1:, :-1], nodes[:-1, 1:], nodes[:-1, :-1]], axis=0)
        slanted = around("slanted").sum(axis=0) >= 2
        # The share of a cell that the copper leaves free, from the free shares of its edges.
        beside_a_side = 1 / (np.sum(1 / free, axis=0) / 2 - 1)
        inner_corner = np.where(slanted, free.clip(max=1).prod(axis=0) / 2, free.prod(axis=0))
        covered = np.sort(1 - free, axis=0)[2:].clip(min=0).prod(axis=0)
        outer_corner = 1 - covered / np.where(slanted, 2, 1)
        share = np.choose(corners, [1.0, outer_corner, beside_a_side, inner_corner, 1.0])
        permeability = np.round(share.clip(min=_LEAST_PERMEABILITY), 4)
        return cls(nodes, both("metal"), rounded("permittivity"), rounded("conductivity"), permeability)

    @property
    def full_cells(self) -> np.ndarray:
        """Those with metal all around."""
        along_x, along_y = self.metal
        return along_x[:, :-1] & along_x[:, 1:] & along_y[:-1] & along_y[1:]

    @property
    def is_mirrored(self) -> bool:
        """In x."""
        arrays = (*self.metal, *self.permittivity, self.permeability)
        return all(np.allclose(each, each[::-1], rtol=2e-3, atol=0) for each in arrays)

    def time_step(self, grid: Grid, stack: Stack) -> float:
        """At which its own cells are stable, by Gershgorin's bound on their resonances. Seconds."""
        own, speed = stack.in_plane(stack.substrate.permittivity), self.permeability**-0.5
        x, y = (
            np.where(metal, 0, 1 / (own * each))
            for metal, each in zip(self.metal, self.permittivity, strict=True)
        )
        lateral = np.zeros_like(speed)
        for inverse, axis, turned in ((x, grid.y, False), (y, grid.x, True)):
            inverse, scaled = (inverse.T, speed.T) if turned else (inverse, speed)
            scaled = scaled / np.sqrt(axis.cells)
            shared = (
                inverse
                * (np.pad(scaled, [(0, 0), (1, 0)]) + np.pad(scaled, [(0, 0), (0, 1)]))
                / axis.dual_cells
            )
            part = scaled * (shared[:, 1:] + shared[:, :-1])
            lateral += part.T if turned else part
        vertical = (
            4 / (stack.below[0] * stack.above[0]) * np.maximum.reduce([x[:, 1:], x[:, :-1], y[1:], y[:-1]])
        )
        return float(f"{STABILITY_MARGIN * 2 / (LIGHT_SPEED * sqrt((lateral + vertical).max())):.4e}")
