"""A model as the XML file that openEMS reads. Lengths in it are millimeters."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from arrayproof.core.numeric import EPSILON_0, MU_0, Floats
from arrayproof.openems.mesh.lumped import ABOVE_VACUUM, Shunt
from arrayproof.openems.mesh.printed.mesh import PrintedMesh
from arrayproof.openems.model.build import OVERSAMPLING, Model
from arrayproof.openems.model.domain import Domain
from arrayproof.openems.model.plane_boxes import edge_materials, metal_spans
from arrayproof.openems.model.surface import FACES, LEFT_FACE, SUBSTRATE_DUMP, substrate_coordinates

Point = Sequence[float]
Tensor = float | Floats  # a material's value, or its values along x, y and z
_METAL_WALL, _MAGNETIC_WALL = "0", "1"
_IN_THE_WALL = 100  # added to the priority of what fills the cell of an electric wall
_SQUEEZED = {"Epsilon": (2, 1, 1), "Kappa": (2, 1, 1), "Mue": (1, 0.5, 0.5), "Sigma": (1, 0.5, 0.5)}
_NEVER = "1e-300"  # the end criterion is polled by the wall clock, so using it would make runs differ


def voltage_probe(port: int) -> str:
    return f"port_ut_{port + 1}"


def current_probes(model: Model, port: int) -> dict[str, int]:
    """The name and the cell in z of each. At a board's edge the current differs from layer to layer."""
    layers = model.mesh.z.board
    if isinstance(model.mesh, PrintedMesh):
        return {f"port_it_{port + 1}_{count}": cell for count, cell in enumerate(range(*layers), 1)}
    return {f"port_it_{port + 1}": sum(layers) // 2}


def _mm(length: float) -> str:
    return f"{length * 1e3:.6f}"


def _number(value: float) -> str:
    return f"{value:.7g}"


def _add(
    properties: Element,
    tag: str,
    name: str,
    boxes: Sequence[tuple[Point, Point]],
    priority: int = 0,
    **attributes: str,
) -> Element:
    node = SubElement(properties, tag, {"Name": name, **attributes})
    primitives = SubElement(node, "Primitives")
    for corners in boxes:
        box = SubElement(primitives, "Box", Priority=str(priority))
        for corner, (x, y, z) in zip(("P1", "P2"), corners, strict=True):
            SubElement(box, corner, X=_mm(x), Y=_mm(y), Z=_mm(z))
    return node


def _add_shunt(properties: Element, name: str, shunt: Shunt, low: Point, high: Point, share: float) -> None:
    values = {"C": _number(shunt.capacitance * share)}
    if shunt.conductance > 0:
        values["R"] = _number(1 / shunt.conductance / share)
    _add(properties, "LumpedElement", name, [(low, high)], 0, Direction="2", Caps="0", LEtype="0", **values)


def _add_material(
    properties: Element, domain: Domain, name: str, box: tuple[Point, Point], priority: int, **values: Tensor
) -> None:
    def add(name: str, box: tuple[Point, Point], priority: int, values: dict[str, Tensor]) -> None:
        isotropy = {} if all(np.ndim(value) == 0 for value in values.values()) else {"Isotropy": "0"}
        size = 3 if isotropy else 1
        texts = {key: ",".join(map(_number, np.broadcast_to(value, size))) for key, value in values.items()}
        SubElement(_add(properties, "Material", name, [box], priority, **isotropy), "Property", texts)

    add(name, box, priority, values)
    (left, *low), (_, *high) = box
    if domain.wall_in_cell and left < domain.x_lines[1]:
        # openEMS's wall is on a line, half a cell too far. Transformation optics squeezes that cell to half
        # its width: across x it gets twice the permittivity, and along the wall half the permeability.
        cell = (domain.x_lines[0], *low), (domain.x_lines[1], *high)
        scaled = {key: np.multiply(value, _SQUEEZED[key]) for key, value in ({"Mue": 1.0} | values).items()}
        add(f"{name}_in_wall", cell, priority + _IN_THE_WALL, dict(scaled))


def _add_board(properties: Element, model: Model, domain: Domain) -> None:
    x, y, z = model.mesh.axes
    top = z.lines[z.board[1]]
    (left, right), (front, back) = x.lines[list(x.board)], y.lines[list(y.board)]
    low, high = model.substrate_outline
    values = {"Epsilon": model.board.substrate.permittivity, "Kappa": model.conductivity}
    _add_material(properties, domain, "substrate", ((*low, 0), (*high, top)), 0, **values)
    priority = 10 + _IN_THE_WALL * domain.wall_in_cell
    _add(properties, "Metal", "ground", [((left, front, 0), (right, back, 0))], priority)
    mesh = model.mesh
    spans = metal_spans(mesh, domain.first_dumped) if isinstance(mesh, PrintedMesh) else mesh.metal
    patches = [
        ((x.lines[i0], y.lines[j0], top), (x.lines[i1], y.lines[j1], top))
        for (i0, i1), (j0, j1) in spans
        if i1 >= domain.first_free
    ]
    _add(properties, "Metal", "patches", patches, priority)


def _add_edge_cells(properties: Element, model: Model, domain: Domain) -> None:
    if not isinstance(mesh := model.mesh, PrintedMesh):
        return
    own, loss = (
        mesh.stack.in_plane(model.board.substrate.permittivity),
        mesh.stack.in_substrate * model.conductivity,
    )
    for number, (factors, boxes) in enumerate(edge_materials(mesh, domain.first_dumped).items()):
        permittivity, permeability, conductivity = factors
        values = {
            "Epsilon": own * permittivity,
            "Kappa": loss * permittivity + conductivity,
            "Mue": permeability,
        }
        node = _add(properties, "Material", f"edge_cells_{number}", boxes, 1)
        SubElement(node, "Property", {key: _number(value) for key, value in values.items()})


def _add_absorber(properties: Element, model: Model, domain: Domain) -> None:
    """Nested boxes, each overriding those around it. The innermost is the air."""
    omega = 2 * np.pi * model.frequency
    shells = [layer[1:] for layer in reversed(model.resolution.absorber.layers)] + [(1, 0, 1, 0)]
    for depth, (permittivity, electric_loss, permeability, magnetic_loss) in enumerate(shells):
        low, high = ([axis.lines[line] for axis in model.mesh.axes] for line in (depth, -1 - depth))
        values = {
            "Epsilon": permittivity,
            "Kappa": omega * EPSILON_0 * electric_loss,
            "Mue": permeability,
            "Sigma": omega * MU_0 * magnetic_loss,
        }
        _add_material(properties, domain, f"shell_{depth}", (low, high), depth - len(shells), **values)


def _add_edge_loads(properties: Element, model: Model, domain: Domain, port: int) -> None:
    if isinstance(model.mesh, PrintedMesh) or model.mesh.metal[port, 0, 1] < domain.first_free:
        return
    x, y, z = model.mesh.axes
    (first, last), ends = model.mesh.metal[port]
    top, lumped, substrate = z.lines[z.board[1]], model.lumped[port], model.board.substrate
    left, right = x.lines[[max(first, domain.first_free), last]]
    share = float(np.average(domain.shares[first : last + 1], weights=x.dual_cells[first : last + 1]))
    for side, line, shunt, along_z in zip(
        ("lower", "upper"), ends, lumped.edges, lumped.edge_permittivities, strict=True
    ):
        name, edge = f"edge_{side}_{port + 1}", y.lines[line]
        if along_z >= ABOVE_VACUUM:
            _add_shunt(properties, name, shunt, (left, edge, 0), (right, edge, top), share)
        else:
            ratios = np.array([1, 1, along_z / substrate.permittivity])
            values = {"Epsilon": substrate.permittivity * ratios, "Kappa": model.conductivity * ratios}
            low, high = np.transpose([x.around(first, last), y.around(line, line)])
            _add_material(properties, domain, name, ((*low, 0), (*high, top)), 1, **values)


def _add_ports(properties: Element, model: Model, domain: Domain) -> None:
    x, y, z = model.mesh.axes
    top = z.lines[z.board[1]]
    for port, lumped in enumerate(model.lumped):
        _add_edge_loads(properties, model, domain, port)
        if x.feeds[port] < domain.first_free:
            continue
        # After the edges: a feed on an edge's line replaces that part of it.
        feed = x.lines[x.feeds[port]], y.lines[y.feeds[port]]
        _add_shunt(
            properties,
            f"port_{port + 1}",
            lumped.source,
            (*feed, 0),
            (*feed, top),
            domain.shares[x.feeds[port]],
        )
        _add(properties, "ProbeBox", voltage_probe(port), [((*feed, 0), (*feed, top))], Type="0", Weight="-1")
        for name, cell in current_probes(model, port).items():
            loop = [((*feed, z.midpoints[cell]),) * 2]
            _add(properties, "ProbeBox", name, loop, Type="1", Weight="1", NormDir="2")


def _add_sources(properties: Element, model: Model, domain: Domain) -> None:
    """For each pulse and each row of ports, a curve that goes up one feed, across, and down the next.

    Curves on one edge add up in every openEMS; from 0.0.36, only the first of several boxes counts.
    A source takes one curve only: openEMS's loop over them overwrites its own index.
    """
    x, y, z = model.mesh.axes
    top, reach = z.lines[z.board[1]], x.cells.min() / 4
    for pulse, amplitudes in enumerate(domain.amplitudes):
        # openEMS rounds the delay down to whole steps.
        delay = _number((pulse * model.quarter_steps + 0.5) * model.time_step)
        for row in map(int, np.unique(y.feeds[amplitudes != 0])):
            ports = np.flatnonzero((y.feeds == row) & (amplitudes != 0))
            feeds = x.lines[x.feeds[ports]]
            name = f"pulse_{pulse}_line_{row}"
            source = _add(properties, "Excitation", name, [], Type="0", Excite="0,0,-1", Delay=delay)
            curve = SubElement(source[0], "Curve", Priority="0")
            for turn, feed in enumerate(np.sort(feeds)):
                for height in (top, 0) if turn % 2 else (0, top):
                    SubElement(curve, "Vertex", X=_mm(feed), Y=_mm(y.lines[row]), Z=_mm(height))
            terms = (
                f"(abs(x-({_mm(feed)}))<{_mm(reach)})*({amplitude:.7f})"
                for feed, amplitude in zip(feeds, amplitudes[ports], strict=True)
            )
            SubElement(source, "Weight", X="1", Y="1", Z="+".join(terms))


def _add_dump(properties: Element, name: str, coordinates: Sequence[Floats], *, magnetic: bool) -> None:
    low, high = np.transpose([axis[[0, -1]] for axis in coordinates])
    # openEMS widens a dump to the next line outside its box, so rounding must not put the box past a line.
    inset = (high - low) * 1e-5
    box = (low + inset).tolist(), (high - inset).tolist()
    _add(properties, "DumpBox", name, [box], DumpType=str(int(magnetic)), DumpMode="0", FileType="1")


def _add_dumps(properties: Element, model: Model, domain: Domain) -> None:
    for face in FACES:
        for magnetic in (False, True) if face != LEFT_FACE or not domain.parity else ():
            coordinates = face.dump_coordinates(model.mesh, magnetic=magnetic, from_line=domain.first_dumped)
            _add_dump(properties, face.dump_name(magnetic=magnetic), coordinates, magnetic=magnetic)
    if model.dumps_substrate:
        _add_dump(
            properties, SUBSTRATE_DUMP, substrate_coordinates(model.mesh, domain.first_dumped), magnetic=False
        )


def model_xml(model: Model) -> str:
    root, domain = Element("openEMS"), Domain.of(model)
    settings = SubElement(
        root,
        "FDTD",
        NumberOfTimesteps=str(model.steps),
        endCriteria=_NEVER,
        OverSampling=str(OVERSAMPLING),
        TimeStep=_number(model.time_step),
        f_max=_number(model.frequency + model.pulse_cutoff),
    )
    SubElement(settings, "Excitation", Type="0", f0=_number(model.frequency), fc=_number(model.pulse_cutoff))
    walls = {axis + end: _METAL_WALL for axis in "xyz" for end in ("min", "max")}
    SubElement(settings, "BoundaryCond", walls | ({"xmin": _MAGNETIC_WALL} if model.parity > 0 else {}))

    structure = SubElement(root, "ContinuousStructure", CoordSystem="0")
    properties = SubElement(structure, "Properties")
    for add in (_add_board, _add_edge_cells, _add_absorber, _add_ports, _add_sources, _add_dumps):
        add(properties, model, domain)

    grid = SubElement(structure, "RectilinearGrid", DeltaUnit="0.001", CoordSystem="0")
    for name, lines in zip("XYZ", (domain.x_lines, model.mesh.y.lines, model.mesh.z.lines), strict=True):
        SubElement(grid, f"{name}Lines").text = ",".join(_mm(line) for line in lines)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"
