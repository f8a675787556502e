"""What a user does without arrayproof: the recipe of openEMS's patch tutorial, on an array of thesis patches.

Run by the Python that has the bindings. It leaves openEMS's files and `baseline.npz` in a new folder.
Lengths are millimeters.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS
from openEMS.automesh import mesh_hint_from_box
from openEMS.physical_constants import C0, EPS0

vars(np).update(float=float, int=int)  # the bindings of 0.0.35 use these names, which NumPy dropped

FREQUENCY, PERMITTIVITY, LOSS_TANGENT = 2.4e9, 4.3, 0.025
PATCH, FEED, HEIGHT, MARGIN = 28.7, -6.175, 1.6, 4.8
PITCH = C0 / FREQUENCY * 1e3 / 2

# The tutorial's own choices.
CUTOFF, MOST_STEPS, END_ENERGY = 1e9, 30000, 1e-4
CELL, SUBSTRATE_CELLS, GROWTH = C0 / (FREQUENCY + CUTOFF) * 1e3 / 20, 4, 1.4
AIR_BESIDE, AIR_BELOW, AIR_ABOVE = 70, 50, 100

THETA_DEG, PHI_DEG = np.arange(0, 181, 2.0), np.arange(0, 360, 2.0)
BAND = FREQUENCY * np.linspace(0.9, 1.1, 481)


def add_edges(grid, metal, **rule):
    """What AddEdges2Grid is meant to do: in Debian 12's bindings it silently adds no line."""
    for box in metal.GetAllPrimitives():
        for axis, lines in zip("xy", mesh_hint_from_box(box, "xy", **rule)[:2], strict=True):
            grid.AddLine(axis, lines)


def add_board(structure, centers):
    half = centers[-1] + PATCH / 2 + MARGIN
    patches = structure.AddMetal("patches")
    for y in centers:
        for x in centers:
            corners = [x - PATCH / 2, y - PATCH / 2, HEIGHT], [x + PATCH / 2, y + PATCH / 2, HEIGHT]
            patches.AddBox(*corners, priority=10)
    kappa = 2 * np.pi * FREQUENCY * EPS0 * PERMITTIVITY * LOSS_TANGENT
    substrate = structure.AddMaterial("substrate", epsilon=PERMITTIVITY, kappa=kappa)
    substrate.AddBox([-half, -half, 0], [half, half, HEIGHT], priority=0)
    ground = structure.AddMetal("ground")
    ground.AddBox([-half, -half, 0], [half, half, 0], priority=10)

    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, feeds in (("x", centers), ("y", centers + FEED)):
        grid.AddLine(axis, [-half - AIR_BESIDE, *feeds, half + AIR_BESIDE])
    grid.AddLine("z", [-AIR_BELOW, *np.linspace(0, HEIGHT, SUBSTRATE_CELLS + 1), AIR_ABOVE])
    add_edges(grid, patches, metal_edge_res=CELL / 2)
    add_edges(grid, ground)
    grid.SmoothMeshLines("all", CELL, GROWTH)


def add_ports(solver, grid, centers):
    def on_lines(axis, places):
        """Smoothing may round a line, and a source that is off its line is silently dropped."""
        lines = grid.GetLines(axis)
        return [lines[np.abs(lines - place).argmin()] for place in places]

    feeds = [(x, y) for y in on_lines("y", centers + FEED) for x in on_lines("x", centers)]
    top = on_lines("z", [HEIGHT])[0]
    return [
        solver.AddLumpedPort(number, 50, [x, y, 0], [x, y, top], "z", 1.0, priority=5)
        for number, (x, y) in enumerate(feeds, 1)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help="patches on a side")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    folder = arguments.folder.absolute()
    folder.mkdir()

    solver = openEMS(NrTS=MOST_STEPS, EndCriteria=END_ENERGY)
    solver.SetGaussExcite(FREQUENCY, CUTOFF)
    solver.SetBoundaryCond(["MUR"] * 6)
    structure = ContinuousStructure()
    solver.SetCSX(structure)
    centers = (np.arange(arguments.size) - (arguments.size - 1) / 2) * PITCH
    add_board(structure, centers)
    ports = add_ports(solver, structure.GetGrid(), centers)
    box = solver.CreateNF2FFBox()
    solver.Run(str(folder))

    for port in ports:
        port.CalcPort(str(folder), BAND)
    began = time.perf_counter()
    far = box.CalcNF2FF(str(folder), FREQUENCY, THETA_DEG, PHI_DEG)
    np.savez(
        folder / "baseline.npz",
        transform_s=time.perf_counter() - began,
        theta=np.radians(THETA_DEG),
        phi=np.radians(PHI_DEG),
        field=np.stack([far.E_theta[0], far.E_phi[0]], axis=-1),
        band=BAND,
        incident=np.transpose([port.uf_inc for port in ports]),
        reflected=np.transpose([port.uf_ref for port in ports]),
    )


if __name__ == "__main__":
    main()
