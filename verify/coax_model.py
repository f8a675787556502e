"""The thesis patch with its coax resolved, as a plain openEMS model that shares no code with arrayproof.

Run by the Python that has the bindings: `coax_model.py RESULT.npz`. Lengths are millimeters.
Only the half at x > 0 is meshed, behind a magnetic wall.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS
from openEMS.physical_constants import C0, EPS0

FREQUENCY, PERMITTIVITY, LOSS_TANGENT = 2.4e9, 4.3, 0.025
HALF_PATCH, HALF_BOARD, HEIGHT, FEED = 14.35, 19.15, 1.6, -6.175
PIN, BORE, TEFLON, COAX_LENGTH = 0.5, 1.674, 2.1, 6.607
COAX_CELL, EDGE_CELL, BOARD_CELL, AIR_CELL, GROWTH, CLEARANCE = 0.18, 0.6, 1.5, 8.0, 1.5, 90.0
LAYERS, SECONDS = 5, 15e-9
ALONG_COAX = np.linspace(-COAX_LENGTH, 0, 11)
MEASURED = 5  # the line of ALONG_COAX where only the TEM mode is left
BAND = np.linspace(2.2e9, 2.6e9, 801)


def graded(fixed, ends, board):
    """Lines that hold each run of `fixed` lines, with cells that grow away from the runs."""
    seeds = [(run[end], abs(run[end] - run[inner])) for run in fixed for end, inner in ((0, 1), (-1, -2))]
    lines = list(np.concatenate(fixed))
    limits = [ends[0], *(place for place, _ in seeds), ends[1]]
    for low, high in zip(limits[::2], limits[1::2], strict=True):
        if high > low:
            places = np.linspace(low, high, 4001)
            cells = np.min([cell + np.log(GROWTH) * np.abs(places - at) for at, cell in seeds], axis=0)
            cells = np.minimum(cells, np.where(np.abs(places) < board, BOARD_CELL, AIR_CELL))
            count = np.append(0, np.cumsum(np.diff(places) / cells[1:]))
            lines += list(np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, places))
    return np.unique(np.round(lines, 6))


def mesh_lines():
    across = (np.arange(-12, 12) + 0.5) * COAX_CELL
    patch_edge = HALF_PATCH + np.array([-1, 2]) / 3 * EDGE_CELL
    board_edge = HALF_BOARD + np.array([-1, 2]) / 3 * BOARD_CELL
    far = HALF_BOARD + CLEARANCE
    # The magnetic wall lies between the first two lines.
    x = graded([across[11:], patch_edge, board_edge], (across[11], far), HALF_BOARD)
    y_runs = [-board_edge[::-1], -patch_edge[::-1], FEED + across, patch_edge, board_edge]
    z_run = np.append(ALONG_COAX[:-1], np.linspace(0, HEIGHT, LAYERS + 1))
    return x, graded(y_runs, (-far, far), HALF_BOARD), graded([z_run], (-CLEARANCE, CLEARANCE), 0)


def add_antenna(structure):
    def rod(material, radius, low, high, priority):
        material.AddCylinder([0, FEED, low], [0, FEED, high], radius, priority=priority)

    kappa = 2 * np.pi * FREQUENCY * EPS0 * PERMITTIVITY * LOSS_TANGENT
    substrate = structure.AddMaterial("substrate", epsilon=PERMITTIVITY, kappa=kappa)
    substrate.AddBox([-HALF_BOARD, -HALF_BOARD, 0], [HALF_BOARD, HALF_BOARD, HEIGHT], priority=0)
    metal = structure.AddMetal("metal")
    for half, z in ((HALF_BOARD, 0), (HALF_PATCH, HEIGHT)):
        metal.AddBox([-half, -half, z], [half, half, z], priority=10)
    slack = 0.01  # keeps the ends of the rods clear of rounding
    staircase = COAX_CELL / 4  # a staircased surface acts as if it lay this far inside its metal
    rod(metal, BORE + 2 * COAX_CELL, -COAX_LENGTH - slack, 0, 10)
    rod(structure.AddMaterial("teflon", epsilon=TEFLON), BORE - staircase, -COAX_LENGTH + slack, slack, 20)
    rod(metal, PIN + staircase, ALONG_COAX[1] - slack, HEIGHT, 30)


def add_source_and_probes(structure):
    """A resistive source in the gap under the pin; three voltages and two currents along the coax."""
    gap = [COAX_CELL / 2, FEED - COAX_CELL / 2, ALONG_COAX[0]], [PIN / 2, FEED + COAX_CELL / 2, ALONG_COAX[1]]
    structure.AddLumpedElement("resistor", ny=2, caps=False, R=100).AddBox(*gap, priority=40)
    source = structure.AddExcitation("source", exc_type=0, exc_val=[0, 0, -1])
    source.AddBox([0, FEED - PIN / 2, gap[0][2]], [PIN * 0.6, FEED + PIN / 2, gap[1][2]], priority=40)
    planes = ALONG_COAX[MEASURED - 1 : MEASURED + 2]
    for index, z in enumerate(planes):
        probe = structure.AddProbe(f"voltage_{index}", p_type=0)
        probe.AddBox([COAX_CELL / 2, FEED + COAX_CELL / 2, z], [COAX_CELL / 2, FEED + BORE + COAX_CELL, z])
    for index, z in enumerate((planes[1:] + planes[:-1]) / 2):
        probe = structure.AddProbe(f"current_{index}", p_type=1, weight=2, norm_dir=2)
        probe.AddBox([0, FEED - 2 * PIN, z], [2 * PIN, FEED + 2 * PIN, z])


def spectrum(path):
    times, values = np.loadtxt(path, comments="%").T
    if np.abs(values[-len(values) // 20 :]).max() > 3e-3 * np.abs(values).max():
        raise SystemExit(f"{path.name} has not died away: lengthen the run.")
    return np.exp(-2j * np.pi * np.outer(BAND, times)) @ values


def at_ground_plane(folder):
    """The input impedance, and that of the meshed line, which the telegrapher's equations give."""
    before, voltage, after = (spectrum(folder / f"voltage_{index}") for index in range(3))
    lower, upper = (spectrum(folder / f"current_{index}") for index in range(2))
    current = (lower + upper) / 2
    series, shunt = (before - after) / 2 / current, (lower - upper) / voltage
    line = np.sqrt(series / shunt).real.mean()
    turn = 1j * np.tan(np.abs(np.sqrt(series * shunt)) * (len(ALONG_COAX) - 1 - MEASURED))
    measured = voltage / current
    return line * (measured - line * turn) / (line - measured * turn), line


def main(result):
    lines = mesh_lines()
    step = 0.97e-3 / (C0 * np.sqrt(sum(np.diff(axis).min() ** -2 for axis in lines)))
    solver = openEMS(NrTS=int(SECONDS / step), EndCriteria=1e-30)
    solver.SetTimeStep(step)
    solver.SetGaussExcite(FREQUENCY, 1.5e9)
    solver.SetBoundaryCond(["PMC", *["MUR"] * 5])
    structure = ContinuousStructure()
    solver.SetCSX(structure)
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for name, axis in zip("xyz", lines, strict=True):
        grid.SetLines(name, axis)
    add_antenna(structure)
    add_source_and_probes(structure)
    with tempfile.TemporaryDirectory(prefix="coax-") as folder:
        solver.Run(folder, numThreads=1)
        impedance, line = at_ground_plane(Path(folder))
    np.savez(result, band=BAND, impedance=impedance, line=line, cells=np.prod([len(axis) for axis in lines]))


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
