"""For CST Studio Suite: a VBA macro that builds the model, and the array task's table."""

from arrayproof.core.numeric import PORT_IMPEDANCE
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import numbered_copper
from arrayproof.formats.exports.weights import drives, port_drives
from arrayproof.geometry.board import Polygon, Port

_LINES_IN_A_SUB = 300  # VBA limits the size of a procedure
HistoryStep = tuple[str, list[str]]  # its caption and lines


def _call(method: str, *values: object) -> str:
    texts = (f"{value + 0.0:.10g}" if isinstance(value, float) else value for value in values)
    return (method + " " + ", ".join(f'"{text}"' for text in texts)).rstrip()


def _with(name: str, *calls: tuple[object, ...]) -> list[str]:
    return [f"With {name}", *(_call(f"  .{method}", *values) for method, *values in calls), "End With"]


def _brick(name: str, material: str, low: list[float], high: list[float]) -> HistoryStep:
    ranges = ((f"{axis}range", *ends) for axis, *ends in zip("XYZ", low, high, strict=True))
    named = ("Reset",), ("Name", name), ("Component", "array"), ("Material", material)
    return f"define brick: array:{name}", _with("Brick", *named, *ranges, ("Create",))


def _sheet(name: str, polygon: Polygon, z: float) -> HistoryStep:
    points = polygon.points
    if polygon.as_rectangle():
        return _brick(name, "PEC", [*points.min(axis=0), z], [*points.max(axis=0), z])
    named = ("Reset",), ("Name", name), ("Component", "array"), ("Material", "PEC"), ("Mode", "Pointlist")
    plane = ("Height", 0), ("Origin", 0, 0, z), ("Uvector", 1, 0, 0), ("Vvector", 0, 1, 0)
    path = ("Point", *points[-1]), *(("LineTo", *point) for point in points)
    return f"define extrude: array:{name}", _with("Extrude", *named, *plane, *path, ("Create",))


def _port(port: Port, top: float) -> HistoryStep:
    x, y = (1e3 * each for each in port.position)
    named = ("Reset",), ("PortNumber", port.number), ("Type", "SParameter"), ("Impedance", PORT_IMPEDANCE)
    wire = ("Radius", port.radius * 1e3), ("SetP1", False, x, y, 0), ("SetP2", False, x, y, top)
    options = ("InvertDirection", False), ("LocalCoordinates", False), ("Monitor", True)
    return f"define discrete port: {port.number}", _with("DiscretePort", *named, *wire, *options, ("Create",))


def _setting(bundle: Bundle) -> list[HistoryStep]:
    substrate, gigahertz = bundle.board.substrate, bundle.design.frequency / 1e9
    material = _with(
        "Material",
        ("Reset",),
        ("Name", "substrate"),
        ("FrqType", "all"),
        ("Type", "Normal"),
        ("SetMaterialUnit", "GHz", "mm"),
        ("Epsilon", substrate.permittivity),
        ("Mu", 1),
        ("TanD", substrate.loss_tangent),
        ("TanDFreq", gigahertz),
        ("TanDGiven", True),
        ("TanDModel", "ConstTanD"),
        ("Create",),
    )
    walls = ((axis + end, "expanded open") for axis in "XYZ" for end in ("min", "max"))
    monitor = _with(
        "Monitor",
        ("Reset",),
        ("Name", f"farfield (f={gigahertz:.10g})"),
        ("Domain", "Frequency"),
        ("FieldType", "Farfield"),
        ("MonitorValue", gigahertz),
        ("Create",),
    )
    return [
        ("define units", _with("Units", ("Geometry", "mm"), ("Frequency", "GHz"))),
        ("change solver type", [_call("ChangeSolverType", "HF Time Domain")]),
        ("define frequency range", [_call("Solver.FrequencyRange", 0.8 * gigahertz, 1.2 * gigahertz)]),
        ("define background", _with("Background", ("Type", "Normal"), ("Epsilon", 1), ("Mu", 1))),
        ("define boundaries", _with("Boundary", *walls)),
        ("define material: substrate", material),
        ("new component: array", [_call("Component.New", "array")]),
        ("define farfield monitor", monitor),
    ]


def _geometry(bundle: Bundle) -> list[HistoryStep]:
    board = bundle.board
    top, (low, high) = board.substrate.thickness * 1e3, (board.outline * 1e3).tolist()
    steps = [
        _brick("substrate", "substrate", [*low, 0], [*high, top]),
        _brick("ground", "PEC", [*low, 0], [*high, 0]),
    ]
    for number, polygon, ports in numbered_copper(board):
        steps.append(_sheet(f"patch_{number}", polygon, top))
        for count, hole in enumerate(polygon.holes, 1):
            whole, cut = f"array:patch_{number}", f"hole_{number}_{count}"
            steps.append(_sheet(cut, Polygon(hole, polygon.origin), top))
            steps.append(
                (
                    f"boolean subtract shapes: {whole}, array:{cut}",
                    [_call("Solid.Subtract", whole, f"array:{cut}")],
                )
            )
        steps += [_port(port, top) for port in ports]
    return steps


def _excitation(bundle: Bundle) -> list[HistoryStep]:
    """In the order, and in the two steps, in which CST records a simultaneous excitation."""
    modes = _with(
        "Solver",
        ("ResetExcitationModes",),
        ("SParameterPortExcitation", False),
        ("SimultaneousExcitation", True),
        ("SetSimultaneousExcitAutoLabel", False),  # an automatic label would list every port
        ("SetSimultaneousExcitationLabel", "weights"),
        ("SetSimultaneousExcitationOffset", "Phaseshift"),
        ("PhaseRefFrequency", bundle.design.frequency / 1e9),
        *(
            ("ExcitationPortMode", port, 1, size, phase, "default", True)
            for port, size, phase in port_drives(bundle)
            if size
        ),
    )
    selected = _with("Solver", ("StimulationPort", "Selected"), ("StimulationMode", "All"))
    return [("define solver excitation modes", modes), ("define time domain solver parameters", selected)]


def _macro(bundle: Bundle) -> str:
    # One line of ASCII that cannot end in VBA's continuation mark.
    lines = [
        f"' Title: {bundle.design.title!a}",
        "' Written by arrayproof. Run it in an empty Microwave Studio project, then start the solver.",
    ]
    body = []
    for caption, commands in _setting(bundle) + _geometry(bundle) + _excitation(bundle):
        quoted = (command.replace('"', '""') for command in commands)
        body += ["", '  s = ""', *(f'  s = s & "{command}" & vbLf' for command in quoted)]
        body.append(f'  AddToHistory "{caption}", s')
    starts = range(0, len(body), _LINES_IN_A_SUB)
    lines += ["", "Dim s As String"]  # shared, since a step may run on into the next procedure
    lines += ["", "Sub Main", *(f"  Part{part}" for part in range(1, len(starts) + 1)), "End Sub"]
    for part, start in enumerate(starts, 1):
        lines += ["", f"Sub Part{part}", *body[start : start + _LINES_IN_A_SUB], "End Sub"]
    return "\r\n".join([*lines, ""])


def _array_table(bundle: Bundle) -> str:
    board = bundle.board
    lines = [
        "# Created by arrayproof",
        "# unit: meters",
        f"# design frequency: {bundle.design.frequency:.12g} Hz",
        "# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma",
    ]
    for (number, size, phase), (x, y) in zip(drives(bundle, board.elements), board.centers, strict=True):
        lines.append("\t".join(f"{value:.10g}" for value in (number, x, y, 0, size, phase, 0, 0, 0)))
    return "\r\n".join([*lines, ""])


def _files(bundle: Bundle) -> dict[str, bytes]:
    if bundle.board.conductivity is not None:
        bundle.warn("The CST macro's metal is lossless. Give the ground and patches a lossy metal in CST.")
    return {"cst-model.bas": _macro(bundle).encode(), "cst-array.tsv": _array_table(bundle).encode()}


EXPORT = Export("cst", "A CST macro that builds and excites the board, and the array table", "board", _files)
