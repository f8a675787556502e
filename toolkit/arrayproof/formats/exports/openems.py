"""For openEMS: the model file, and a script on the official bindings that builds the same model.

The script's tables are read from the model file, so the two cannot drift.
"""

import textwrap
from collections import defaultdict
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from arrayproof.formats.exports import Bundle, Export

# arrayproof extrapolates the ring-down from a short run. The script simulates it.
_LONGER = 8
_TABLES = {
    "MATERIALS": "The substrate; a printed board's edge cells; nested shells that absorb, air innermost.",
    "METAL": "The ground, then the copper as the mesh holds it.",
    "LUMPED": "Ports, and edge loads that make up for the mesh's coarse fringing field.",
    "VOLTAGE_PROBES": "From the ground to each patch.",
    "CURRENT_PROBES": "Around each feed.",
    "SOURCES": "For each row, up to three delayed pulses that sum to its weights.",
}

_HEAD = '''"""Builds a patch array in openEMS, runs it and plots its pattern. Lengths are millimeters.

Run it with a Python that has the openEMS bindings. It leaves the pattern beside itself, in a new
folder, as pattern.csv and pattern.png.
"""

import tempfile
from pathlib import Path

import numpy as np

# The bindings of openEMS 0.0.35 use names that NumPy has dropped.
vars(np).update(float=float, int=int, complex=complex)

from CSXCAD import ContinuousStructure
from matplotlib.figure import Figure
from openEMS import openEMS
from openEMS.nf2ff import nf2ff

'''

_BODY = """

def build():
    structure = ContinuousStructure()
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, lines in MESH.items():
        grid.SetLines(axis, lines)
    for name, values, priority, start, stop in MATERIALS:
        structure.AddMaterial(name, **values).AddBox(start, stop, priority=priority)
    metal = structure.AddMetal("metal")
    for start, stop in METAL:
        metal.AddBox(start, stop, priority=10)
    for name, values, start, stop in LUMPED:
        structure.AddLumpedElement(name, ny="z", caps=False, **values).AddBox(start, stop)
    for name, start, stop in VOLTAGE_PROBES:
        structure.AddProbe(name, p_type=0, weight=-1).AddBox(start, stop)
    for name, start, stop in CURRENT_PROBES:
        structure.AddProbe(name, p_type=1, weight=1, norm_dir=2).AddBox(start, stop)
    for name, delay, amplitude, points in SOURCES:
        source = structure.AddExcitation(name, exc_type=0, exc_val=[0, 0, -1], delay=delay)
        source.SetWeightFunction(["1", "1", amplitude])
        # Not a box: from openEMS 0.0.36 boxes that overlap do not add, and the phases would be lost.
        source.AddCurve(np.transpose(points))

    solver = openEMS(NrTS=STEPS, EndCriteria=1e-7, TimeStep=TIME_STEP, OverSampling=2)
    solver.SetGaussExcite(FREQUENCY, PULSE_CUTOFF)
    solver.SetBoundaryCond(["PEC"] * 6)  # behind the absorber
    solver.SetCSX(structure)
    return solver


def check_decay(folder):
    volts = np.abs([np.loadtxt(folder / name, comments="%")[:, 1] for name, _, _ in VOLTAGE_PROBES])
    left = volts[:, -20:].max() / volts.max()
    if not left < 1e-3:
        print(f"Warning: the ports still ring at {20 * np.log10(left):.0f} dB. Raise STEPS.")


def main():
    folder = Path(tempfile.mkdtemp(prefix="openems-run-", dir=Path(__file__).resolve().parent))
    solver = build()
    # Not CreateNF2FFBox, which takes the walls behind the absorber for mirrors.
    surface = nf2ff(solver.GetCSX(), "far_field", *SURFACE, frequency=[FREQUENCY])
    solver.Run(str(folder), numThreads=1)
    check_decay(folder)

    theta = np.arange(-90, 90.25, 0.5)
    center = np.mean(SURFACE, axis=0) * 1e-3
    field = surface.CalcNF2FF(str(folder), FREQUENCY, theta, CUTS, center=center).E_norm[0]
    levels = 20 * np.log10(field / field.max()).T
    rows = [(phi, *point) for phi, cut in zip(CUTS, levels) for point in zip(theta, cut)]
    np.savetxt(folder / "pattern.csv", rows, "%.3f", ",", header="phi_deg,theta_deg,level_db", comments="")

    figure = Figure()
    axes = figure.subplots()
    for phi, cut in zip(CUTS, levels):
        axes.plot(theta, cut, label=f"phi = {phi:g} deg")
    axes.set(xlabel="theta (deg)", ylabel="dB from the peak of these cuts", xlim=(-90, 90), ylim=(-50, 1))
    axes.set_title(" ".join(TITLE.split()).replace("$", r"\\$"), wrap=True)
    axes.grid()
    axes.legend()
    figure.savefig(folder / "pattern.png", dpi=150)
    print("The pattern is in", folder)


if __name__ == "__main__":
    main()
"""


def _shapes(node: Element) -> list[list[list[float]]]:
    """The two corners of each box, or the points of each curve."""
    shapes = _first(node, "Primitives")
    return [[[float(point.attrib[axis]) for axis in "XYZ"] for point in shape] for shape in shapes]


def _first(node: Element, tag: str) -> Element:
    return next(node.iter(tag))


def _tables(properties: Element) -> list[str]:
    rows: dict[str, list[tuple[object, ...]]] = defaultdict(list)
    for node in properties:
        name, box = node.attrib["Name"], _shapes(node)[0]
        if node.tag == "Material":
            values = {key.lower(): float(value) for key, value in _first(node, "Property").items()}
            priority = int(_first(node, "Box").attrib["Priority"])
            rows["MATERIALS"] += [(name, values, priority, *each) for each in _shapes(node)]
        elif node.tag == "LumpedElement":
            values = {key: float(node.attrib[key]) for key in "RC" if key in node.attrib}
            rows["LUMPED"].append((name, values, *box))
        elif node.tag == "ProbeBox":
            rows["VOLTAGE_PROBES" if node.attrib["Type"] == "0" else "CURRENT_PROBES"].append((name, *box))
        elif node.tag == "Excitation":
            delay, amplitude = float(node.attrib["Delay"]), _first(node, "Weight").attrib["Z"]
            rows["SOURCES"].append((name, delay, amplitude, box))
        elif node.tag == "Metal":
            rows["METAL"] += map(tuple, _shapes(node))
    lines = []
    for name, comment in _TABLES.items():
        lines += ["", f"# {comment}", f"{name} = [", *(f"    {row!r}," for row in rows[name]), "]"]
    return lines


def _script(bundle: Bundle, root: Element) -> str:
    design, run = bundle.design, _first(root, "FDTD")
    pulse, properties = _first(run, "Excitation").attrib, _first(root, "Properties")
    faces = [_shapes(node) for node in properties if node.attrib["Name"].startswith("surface_E")]
    corners = np.reshape(faces, (-1, 3))
    cuts = {0.0, 90.0, float(design.excitation.steer.phi % 180)}
    lines = [
        f"TITLE = {design.title!a}",
        f"FREQUENCY = {pulse['f0']}",
        f"CUTS = {sorted(cuts)}  # phi, in degrees",
        f"PULSE_CUTOFF = {pulse['fc']}",
        f"TIME_STEP = {run.attrib['TimeStep']}  # stable, though openEMS warns that it would choose less",
        f"STEPS = {_LONGER * int(run.attrib['NumberOfTimesteps'])}  # at most",
        f"SURFACE = {corners.min(axis=0).tolist()}, {corners.max(axis=0).tolist()}  # for the far field",
        "MESH = {",
    ]
    for axis in "xyz":
        values = (_first(root, f"{axis.upper()}Lines").text or "").replace(",", ", ")
        lines += [f'    "{axis}": [', *(" " * 8 + line for line in textwrap.wrap(values, 100)), "    ],"]
    return _HEAD + "\n".join([*lines, "}", *_tables(properties), ""]) + _BODY


def _files(bundle: Bundle) -> dict[str, bytes]:
    model = bundle.model_xml()
    return {"model.xml": model.encode(), "openems-model.py": _script(bundle, fromstring(model)).encode()}


EXPORT = Export("openems", "The openEMS model file, and a script that builds and runs it", "board", _files)
