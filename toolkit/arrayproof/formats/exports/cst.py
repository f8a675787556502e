"""For CST Studio Suite: a VBA macro that builds the model, and the array task's table."""

from arrayproof.core.numeric import PORT_IMPEDANCE
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.weight_columns import port_drives

_LINES_IN_A_SUB = 300  # VBA limits the size of a procedure
Step = tuple[str, list[str]]  # an entry of the history list: its caption and lines


def _call(method: str, *values: object) -> str:
    texts = (f"{value + 0.0:.10g}" if isinstance(value, float) else value for value in values)
    return (method + " " + ", ".join(f'"{text}"' for text in texts)).rstrip()


def _with(name: str, *calls: tuple[object, ...]) -> list[str]:
    return [f"With {name}", *(_call(f"  .{method}", *values) for method, *values in calls), "End With"]


def _brick(name: str, material: str, low: list[float], high: list[float]) -> Step:
    ranges = ((f"{axis}range", *ends) for axis, *ends in zip("XYZ", low, high, strict=True))
    named = ("Reset",), ("Name", name), ("Component", "array"), ("Material", material)
    return f"define brick: array:{name}", _with("Brick", *named, *ranges, ("Create",))


def _setting(bundle: Bundle) -> list[Step]:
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


def _geometry(bundle: Bundle) -> list[Step]:
    board = bundle.board
    top, (low, high) = board.substrate.thickness * 1e3, (board.outline * 1e3).tolist()
    steps = [
        _brick("substrate", "substrate", [*low, 0], [*high, top]),
        _brick("ground", "PEC", [*low, 0], [*high, 0]),
    ]
    for placed, center, size in zip(board.placements, board.centers * 1e3, board.sizes * 1e3, strict=True):
        number, feed = placed.element + 1, (placed.x * 1e3, (placed.y + placed.patch.feed_offset) * 1e3)
        steps.append(_brick(f"patch_{number}", "PEC", [*center - size / 2, top], [*center + size / 2, top]))
        port = _with(
            "DiscretePort",
            ("Reset",),
            ("PortNumber", number),
            ("Type", "SParameter"),
            ("Impedance", PORT_IMPEDANCE),
            ("Radius", placed.patch.probe_radius * 1e3),
            ("SetP1", False, *feed, 0),
            ("SetP2", False, *feed, top),
            ("InvertDirection", False),
            ("LocalCoordinates", False),
            ("Monitor", True),
            ("Create",),
        )
        steps.append((f"define discrete port: {number}", port))
    return steps


def _excitation(bundle: Bundle) -> list[Step]:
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
    lines = [
        "# Created by arrayproof",
        "# unit: meters",
        f"# design frequency: {bundle.design.frequency:.12g} Hz",
        "# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma",
    ]
    for (port, size, phase), (x, y) in zip(port_drives(bundle), bundle.board.centers, strict=True):
        lines.append("\t".join(f"{value:.10g}" for value in (port, x, y, 0, size, phase, 0, 0, 0)))
    return "\r\n".join([*lines, ""])


def _files(bundle: Bundle) -> dict[str, bytes]:
    if bundle.board.conductivity is not None:
        bundle.warn("The CST macro's metal is lossless. Give the ground and patches a lossy metal in CST.")
    return {"cst-model.bas": _macro(bundle).encode(), "cst-array.tsv": _array_table(bundle).encode()}


EXPORT = Export("cst", "A CST macro that builds and excites the board, and the array table", "board", _files)
