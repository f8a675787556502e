"""For Ansys HFSS: a PyAEDT script that builds the model, Edit Sources tables, and a custom array."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import inward, numbered_copper
from arrayproof.formats.exports.weights import drives, port_drives

_PREAMBLE = '''\
"""Builds a patch array in HFSS, ready to analyze. Needs PyAEDT 0.25.1 or later. Lengths are millimeters."""

import re

NEEDS = "This script needs PyAEDT 0.25.1 or later: python -m pip install --upgrade pyaedt"
try:
    from ansys.aedt.core import Hfss, __version__
except ImportError as error:
    raise SystemExit(f"{error}. {NEEDS}") from None
if [int(number) for number in re.findall("[0-9]+", __version__)[:3]] < [0, 25, 1]:
    raise SystemExit(f"Found PyAEDT {__version__}. {NEEDS}")
'''
_BUILD = """

hfss = Hfss(design="array", solution_type="Modal", new_desktop=True)
modeler = hfss.modeler
modeler.model_units = "mm"

material = hfss.materials.add_material("array_substrate")
material.permittivity = PERMITTIVITY
material.dielectric_loss_tangent = LOSS_TANGENT
left, front, right, back = OUTLINE
size = [right - left, back - front]
modeler.create_box([left, front, 0], [*size, THICKNESS], name="substrate", material="array_substrate")
metal = [modeler.create_rectangle("XY", [left, front, 0], size, name="ground").name]
for number, points in COPPER.items():
    corners = [[x, y, THICKNESS] for x, y in points]
    sheet = modeler.create_polyline(corners, cover_surface=True, close_surface=True, name=f"patch_{number}")
    metal.append(sheet.name)
for number, points in HOLES:
    corners = [[x, y, THICKNESS] for x, y in points]
    hole = modeler.create_polyline(corners, cover_surface=True, close_surface=True)
    modeler.subtract(f"patch_{number}", hole.name, keep_originals=False)

sources = {}
for number, x, y, probe_radius, room, amplitude, phase in PORTS:
    # A strip has the inductance of a wire whose radius is a quarter of its width.
    half = min(2 * probe_radius, room)
    dx, dy = (0, half) if number in ALONG_Y else (half, 0)
    corners = [[x - dx, y - dy, 0], [x + dx, y + dy, 0]]
    corners += [[x + dx, y + dy, THICKNESS], [x - dx, y - dy, THICKNESS]]
    strip = modeler.create_polyline(corners, cover_surface=True, close_surface=True, name=f"probe_{number}")
    upward = [[x, y, 0], [x, y, THICKNESS]]
    hfss.lumped_port(strip.name, integration_line=upward, impedance=50, name=f"Port{number}")
    sources[f"Port{number}:1"] = (f"{amplitude**2:.10g}W", f"{phase}deg")  # a modal source is a power

if CONDUCTIVITY is None:
    hfss.assign_perfect_e(metal, name="metal")
else:
    hfss.assign_finite_conductivity(metal, conductivity=CONDUCTIVITY, is_two_side=True, name="metal")
hfss.create_open_region(frequency=f"{GIGAHERTZ}GHz")
# PyAEDT 0.25 to 0.27 swap theta and phi in this call, so the angles are set afterwards.
sphere = hfss.insert_infinite_sphere(phi_start=0, theta_start=0, name="sphere")
sphere.theta_stop, sphere.theta_step = 180, 1
sphere.phi_stop, sphere.phi_step = 360, 2
setup = hfss.create_setup(name="Setup", Frequency=f"{GIGAHERTZ}GHz", MaximumPasses=20)
hfss.create_linear_count_sweep(
    setup.name, "GHz", 0.9 * GIGAHERTZ, 1.1 * GIGAHERTZ, 201, save_fields=False, sweep_type="Interpolating"
)
hfss.edit_sources(sources)
hfss.release_desktop(close_projects=False, close_desktop=False)
"""


def _numbers(*values: float) -> str:
    return f"({', '.join(f'{value:.10g}' for value in values)})"


def _script(bundle: Bundle) -> str:
    board, substrate = bundle.board, bundle.board.substrate
    copper, holes, ports = [], [], []
    for number, polygon, _ in numbered_copper(board):
        copper.append(f"    {number}: [{', '.join(_numbers(*point) for point in polygon.points)}],")
        holes += [
            f"    ({number}, [{', '.join(_numbers(*point) for point in each)}]),"
            for each in polygon.hole_points
        ]
    for port, (number, *drive) in zip(board.ports, port_drives(bundle), strict=True):
        across = port.copper.points[:, 0] - port.position[0]
        lengths = (
            *port.position,
            port.radius,
            2 * port.radius if port.on_edge else min(-across.min(), across.max()),
        )
        ports.append(f"    {_numbers(number, *(length * 1e3 for length in lengths), *drive)},")
    lines = [
        _PREAMBLE,
        f"TITLE = {bundle.design.title!a}",
        f"GIGAHERTZ = {bundle.design.frequency / 1e9:.12g}",
        f"PERMITTIVITY = {substrate.permittivity:.10g}",
        f"LOSS_TANGENT = {substrate.loss_tangent:.10g}",
        f"THICKNESS = {substrate.thickness * 1e3:.10g}",
        f"CONDUCTIVITY = {board.conductivity}  # S/m; None is lossless",
        f"OUTLINE = {_numbers(*board.outline.ravel() * 1e3)}",
        "COPPER = {  # the corners of each piece",
        *copper,
        "}",
        "HOLES = [  # in the piece of that number",
        *holes,
        "]",
        f"ALONG_Y = {[port.number for port in board.ports if port.on_edge and inward(board, port)[0]]}  # "
        "ports on a side edge",
        "PORTS = [  # number, x, y, probe radius, copper to either side along x, amplitude, phase in degrees",
        *ports,
        "]",
    ]
    return "\n".join(lines) + _BUILD


def _files(bundle: Bundle) -> dict[str, bytes]:
    board, ports, header = bundle.board, port_drives(bundle), "Source,Magnitude,Phase"
    modal = [f"Port{port}:1,{size**2:.10g}W,{phase:.10g}deg" for port, size, phase in ports]
    terminal = [f"Port{port}_T1,{size:.10g}V,{phase:.10g}deg" for port, size, phase in ports]
    elements = [
        f"{x:.10g}mm {y:.10g}mm 0mm {size:.10g} {phase:.10g}deg"
        for (x, y), (_, size, phase) in zip(board.centers * 1e3, drives(bundle, board.elements), strict=True)
    ]
    tables = {
        "hfss-sources-modal.csv": [header, *modal],
        "hfss-sources-terminal.csv": [header, *terminal],
        "hfss-array.txt": [str(len(elements)), *elements],
    }
    files = {name: "\n".join([*lines, ""]).encode() for name, lines in tables.items()}
    return {"hfss-model.py": _script(bundle).encode()} | files


EXPORT = Export("hfss", "A PyAEDT script, Edit Sources tables and a custom array for HFSS", "board", _files)
