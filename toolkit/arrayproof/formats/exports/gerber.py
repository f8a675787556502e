"""The fabrication set: Gerber layers, an Excellon drill file and a stack-up note."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import (
    COPPER,
    GROUND_PAD,
    LABEL_HEIGHT,
    Artwork,
    Land,
    Launch,
    cautions,
    draw,
    slit,
)
from arrayproof.geometry.board import Point

# Each digit is one stroke through these points of a cell 1 wide and 2 high.
_CELL = {"a": (0, 2), "b": (1, 2), "c": (0, 1), "d": (1, 1), "e": (0, 0), "f": (1, 0)}
_EDGE_LAUNCH = (
    "The line runs to the edge for an edge-launch SMA connector: do not pull the front copper back."
)
_DIGITS = ("abfea", "bf", "abdcef", "abdcdfe", "acdbf", "bacdfe", "baefdc", "abe", "cabfecd", "dcabfe")


def _label_strokes(land: Land | Launch) -> Iterator[list[Point]]:
    """The port's number, mirrored so that it reads from the back."""
    digits, unit, advance = str(land.number), LABEL_HEIGHT / 2, 1.6
    start = -(advance * (len(digits) - 1) + 1) / 2
    x, y = land.label
    for place, digit in enumerate(digits):
        points = (_CELL[name] for name in _DIGITS[int(digit)])
        yield [(x - unit * (start + advance * place + u), y + unit * (v - 1)) for u, v in points]


def _path(points: Floats | list[Point], *, closed: bool = False) -> Any:
    from gerber_writer import Path

    path, (first, *others) = Path(), map(tuple, np.asarray(points).tolist())
    path.moveto(first)
    for point in [*others, first] if closed else others:
        path.lineto(point)
    return path


def _layers(artwork: Artwork) -> dict[str, Any]:
    from gerber_writer import Circle, DataLayer, Rectangle

    outline = _path(artwork.outline, closed=True)
    front, back = DataLayer("Copper,L1,Top"), DataLayer("Copper,L2,Bot")
    front_mask = DataLayer("Soldermask,Top", negative=True)
    back_mask = DataLayer("Soldermask,Bot", negative=True)
    legend, profile = DataLayer("Legend,Bot"), DataLayer("Profile,NP")
    profile.add_traces_path(outline, 0.1, "Profile")
    back.add_region(outline, "Conductor")
    # Mask would detune the patches. Flashes, not regions: gerbv complains of a file with no aperture.
    middle = tuple(artwork.outline.mean(axis=0).tolist())
    front_mask.add_pad(Rectangle(*artwork.size.round(6).tolist(), ""), middle)
    for _, polygon, lands in artwork.copper:
        if box := polygon.as_rectangle():
            center, size = np.add(polygon.origin, box[0]).tolist(), (round(side, 6) for side in box[1])
            front.add_pad(Rectangle(*size, "Conductor"), tuple(center))
        else:
            front.add_region(_path(slit(polygon.points, polygon.hole_points), closed=True), "Conductor")
            for land in lands:
                front.add_pad(Circle(round(land.hole, 6), "ComponentPad"), land.probe)
    for launch in artwork.all_launches:
        # Where the connector's pin is soldered, within the line.
        along = np.sign(np.round(np.mean(launch.legs, axis=0)[0] - launch.end, 6))
        pin = np.add(launch.end, along * launch.width / 4).tolist()
        front.add_pad(Circle(round(launch.width / 2, 6), "ConnectorPad"), tuple(pin))
        for place, sides in launch.legs:
            back.add_pad(Rectangle(*sides, "ConnectorPad"), place)
            back_mask.add_pad(Rectangle(*sides, ""), place)
        for stroke in _label_strokes(launch):
            legend.add_traces_path(_path(stroke), 0.18, "")
    for land in artwork.lands:
        pad = round(land.pad, 6)
        back.add_pad(Circle(round(land.clearance, 6), "AntiPad", negative=True), land.probe)
        back.add_pad(Circle(pad, "ComponentPad"), land.probe)
        back_mask.add_pad(Circle(pad, ""), land.probe)
        for position in land.ground_pads:
            back_mask.add_pad(Rectangle(GROUND_PAD, GROUND_PAD, ""), position)
        for stroke in _label_strokes(land):
            legend.add_traces_path(_path(stroke), 0.18, "")
    layers = {"gtl": front, "gbl": back, "gts": front_mask, "gbs": back_mask, "gbo": legend, "gko": profile}
    for layer in layers.values():
        # gerber-writer sizes its number format from this, and it must cover the whole board in every layer.
        layer.pointMax = tuple(abs(artwork.outline).max(axis=0) + 10)
    return layers


def _undated(layer: Any) -> str:
    return re.sub(r"G04 #@! TF\.CreationDate.*\n", "", layer.dumps_gerber()) + "\n"


def _drill(artwork: Artwork) -> str:
    """Every number has its decimal point, so no reader has to guess at zero suppression."""
    tools: dict[str, list[Point]] = {}
    for land in artwork.lands:
        tools.setdefault(f"{land.hole:.3f}", []).append(land.probe)
    lines = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "FMAT,2", "METRIC"]
    lines += [f"T{tool}C{diameter}" for tool, diameter in enumerate(tools, 1)]
    lines += ["%", "G90", "G05"]
    for tool, probes in enumerate(tools.values(), 1):
        lines += [f"T{tool}", *(f"X{x:.4f}Y{y:.4f}" for x, y in probes)]
    return "\n".join([*lines, "M30", ""])


def _stackup(bundle: Bundle, artwork: Artwork) -> str:
    substrate = bundle.board.substrate
    holes = ", ".join(sorted({f"{land.hole:.3f}" for land in artwork.lands}))
    is_lined = not all(polygon.as_rectangle() for _, polygon, _ in artwork.copper)
    lines = [
        f"Patch antenna array: {' '.join(bundle.design.title.split()) or 'untitled'}",
        f"Two layers, {artwork.size[0]:.2f} x {artwork.size[1]:.2f} mm. All files are seen from the front.",
        "",
        "board.gts  Front mask: open everywhere. No mask or legend on this side.",
        f"board.gtl  Front copper, {COPPER * 1e3:g} um: the patches{' and their lines' * is_lined}. Add no "
        "thieving or marks.",
        f"           Core: {artwork.thickness:.4g} mm without copper; permittivity {substrate.permittivity:g}"
        f" and loss tangent {substrate.loss_tangent:g} at {bundle.design.frequency / 1e9:.6g} GHz.",
        f"board.gbl  Back copper, {COPPER * 1e3:g} um: ground, to the edge. It may be pulled back 0.3 mm.",
        "board.gbs  Back mask: openings for the connectors.",
        "board.gbo  Back legend: port numbers.",
        "board.gko  Outline, along the line's center.",
        *[f"board.drl  {len(artwork.lands)} plated holes, finished diameter {holes} mm."] * bool(holes),
        *[_EDGE_LAUNCH] * bool(artwork.all_launches),
        "",
        "The core sets the antenna's frequency: do not substitute its material or thickness.",
        *cautions(artwork, bundle.design.frequency),
    ]
    return "\n".join([*lines, ""])


def _files(bundle: Bundle) -> dict[str, bytes]:
    artwork = draw(bundle.board)
    for caution in cautions(artwork, bundle.design.frequency):
        bundle.warn(caution)
    texts = {f"board.{suffix}": _undated(layer) for suffix, layer in _layers(artwork).items()}
    texts |= {"board.drl": _drill(artwork)} if artwork.lands else {}
    texts["stackup.txt"] = _stackup(bundle, artwork)
    return {name: text.encode() for name, text in texts.items()}


EXPORT = Export("gerber", "Gerber layers, drill file and stack-up note for a PCB maker", "board", _files)
