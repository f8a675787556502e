"""A KiCad 6 board, with a footprint for each piece of copper, and the project file that holds its rules."""

import json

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
    circle,
    draw,
    rectangle,
    slit,
)
from arrayproof.geometry.board import Point, Polygon

_PAGE_MARGIN = 25.0
_TITLE_BLOCK = 40.0
_PULLBACK = 0.02  # of the ground from the outline: KiCad takes copper on the edge for an error
_GAP = 0.1
_LAYERS = """(layers (0 "F.Cu" signal) (31 "B.Cu" signal) (36 "B.SilkS" user) (37 "F.SilkS" user)
    (38 "B.Mask" user) (39 "F.Mask" user) (44 "Edge.Cuts" user) (46 "B.CrtYd" user) (47 "F.CrtYd" user)
    (48 "B.Fab" user) (49 "F.Fab" user))"""
_PROJECT = {
    "meta": {"filename": "board.kicad_pro", "version": 1},
    "board": {
        "design_settings": {
            "rules": {"min_copper_edge_clearance": 0.0, "min_clearance": _GAP},
            # The front has no mask, on purpose, and the footprints come from no library.
            "rule_severities": {"solder_mask_bridge": "ignore", "lib_footprint_issues": "ignore"},
        }
    },
    "net_settings": {"meta": {"version": 2}, "classes": [{"name": "Default", "clearance": _GAP}]},
}


def _quoted(text: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return json.dumps(printable, ensure_ascii=False)


def _xy(point: Point | Floats, origin: Point | Floats) -> str:
    """KiCad's y runs down the page."""
    return f"{point[0] - origin[0]:.6f} {origin[1] - point[1]:.6f}"


def _points(ring: Floats, origin: Floats) -> str:
    return "(pts\n" + "\n".join(f"      (xy {_xy(point, origin)})" for point in ring) + ")"


def _copper_pad(polygon: Polygon, anchor: Floats) -> str:
    """The pad's shape, about `anchor`."""
    if box := polygon.as_rectangle():
        return f"rect (at 0 0) (size {box[1][0]:.6f} {box[1][1]:.6f})"
    shape = (
        f"(primitives (gr_poly {_points(slit(polygon.points, polygon.hole_points), anchor)} (width 0) (fill "
        "yes)))"
    )
    return f"custom (at 0 0) (size 0.01 0.01) (options (clearance outline) (anchor circle)) {shape}"


def _footprint(
    number: int, polygon: Polygon, lands: list[Land], launches: list[Launch], net: int, origin: Floats
) -> str:
    signal, mount = f'(net {net} "PORT{number}")' if net else '(net 0 "")', "through_hole" if lands else "smd"
    font = f"(font (size {LABEL_HEIGHT} {LABEL_HEIGHT}) (thickness 0.18))"
    connectors: list[Land | Launch] = [*lands, *launches]
    # KiCad wants a pad's anchor within its copper.
    box = polygon.as_rectangle()
    anchor = np.add(polygon.origin, box[0]) if box else np.array(polygon.area.point_on_surface().coords[0])
    lines = [
        f'(footprint "Patch" (layer "F.Cu") (at {_xy(anchor, origin)}) (attr {mount})',
        f'(fp_text reference "AE{number}" (at 0 0) (layer "F.Fab") (effects {font}))',
        f'(fp_text value "Patch" (at 0 0) (layer "F.Fab") hide (effects {font}))',
        *(
            f'(fp_text user "{land.number}" (at {_xy(land.label, anchor)}) (layer "B.SilkS")'
            f" (effects {font} (justify mirror)))"
            for land in connectors
        ),
        f'(pad "1" smd {_copper_pad(polygon, anchor)} (layers "F.Cu") {signal})',
    ]
    for land in lands:
        lines.append(
            f'(pad "1" thru_hole circle (at {_xy(land.probe, anchor)}) (size {land.pad:.6f} {land.pad:.6f})'
            f' (drill {land.hole:.6f}) (layers *.Cu "B.Mask") {signal})'
        )
        lines += [
            f'(pad "2" smd rect (at {_xy(position, anchor)}) (size {GROUND_PAD} {GROUND_PAD})'
            ' (layers "B.Cu" "B.Mask") (net 1 "GND"))'
            for position in land.ground_pads
        ]
    lines += [
        f'(pad "2" smd rect (at {_xy(center, anchor)}) (size {size[0]} {size[1]}) (layers "B.Cu" "B.Mask") '
        '(net 1 "GND"))'
        for launch in launches
        for center, size in launch.legs
    ]
    return "\n    ".join(lines) + ")"


def _ground(artwork: Artwork, origin: Floats) -> str:
    """The clearances are cut-outs of the zone, so they survive a refill."""
    outer = rectangle(artwork.outline[0] + _PULLBACK, artwork.outline[2] - _PULLBACK)
    holes = [circle(land.probe, land.clearance) for land in artwork.lands]
    fill = slit(outer, holes)[::-1]  # KiCad connects pads only to a clockwise fill
    lines = [
        '(zone (net 1) (net_name "GND") (layer "B.Cu") (hatch edge 0.5)',
        f"(connect_pads yes (clearance {_GAP})) (min_thickness {_GAP}) (filled_areas_thickness no)",
        "(fill yes (thermal_gap 0.5) (thermal_bridge_width 0.5) (island_removal_mode 1))",
        *(f"(polygon {_points(ring, origin)})" for ring in (outer, *holes)),
        f'(filled_polygon (layer "B.Cu") {_points(fill, origin)})',
    ]
    return "\n    ".join(lines) + ")"


def _board(bundle: Bundle, artwork: Artwork) -> str:
    origin = artwork.outline[3] + (-_PAGE_MARGIN, _PAGE_MARGIN)  # the page's corner
    width, height = np.maximum(artwork.size + 2 * _PAGE_MARGIN + (0, _TITLE_BLOCK), (297, 210))
    substrate, zero = bundle.board.substrate, _xy((0, 0), origin)
    # KiCad takes copper on the outline for an error, so the edge that a line runs to is drawn just beyond it.
    low, high = artwork.outline[[0, 2]]
    ends = np.reshape([each.end for each in artwork.all_launches], (-1, 2))
    low, high = (
        edge + sign * _PULLBACK * np.isclose(ends, edge, rtol=0, atol=1e-3).any(axis=0)
        for sign, edge in ((-1, low), (1, high))
    )
    corners = f"(start {_xy((low[0], high[1]), origin)}) (end {_xy((high[0], low[1]), origin)})"
    fed = [number for number, _, lands in artwork.copper if lands or artwork.launches[number]]
    nets = {number: net for net, number in enumerate(fed, 2)}
    lines = [
        "(kicad_pcb (version 20211014) (generator arrayproof)",
        f"(general (thickness {artwork.thickness + 2 * COPPER:.6f}))",
        f'(paper "User" {width:.0f} {height:.0f})',
        f"(title_block (title {_quoted(bundle.design.title)}))",
        _LAYERS,
        f'(setup (stackup (layer "F.Cu" (type "copper") (thickness {COPPER}))',
        f'  (layer "dielectric 1" (type "core") (thickness {artwork.thickness:.6f})'
        f" (epsilon_r {substrate.permittivity:.6f}) (loss_tangent {substrate.loss_tangent:.6f}))",
        f'  (layer "B.Cu" (type "copper") (thickness {COPPER})))',
        f"  (pad_to_mask_clearance 0) (aux_axis_origin {zero}) (grid_origin {zero}))",
        '(net 0 "")',
        '(net 1 "GND")',
        *(f'(net {net} "PORT{number}")' for number, net in nets.items()),
        *(
            _footprint(number, each, on, artwork.launches[number], nets.get(number, 0), origin)
            for number, each, on in artwork.copper
        ),
        f'(gr_rect {corners} (layer "Edge.Cuts") (width 0.01) (fill none))',
        f'(gr_rect {corners} (layer "F.Mask") (width 0) (fill solid))',
        _ground(artwork, origin),
    ]
    return "\n  ".join(lines) + "\n)\n"


def _files(bundle: Bundle) -> dict[str, bytes]:
    artwork = draw(bundle.board)
    for caution in cautions(artwork, bundle.design.frequency):
        bundle.warn(caution)
    return {
        "board.kicad_pcb": _board(bundle, artwork).encode(),
        "board.kicad_pro": (json.dumps(_PROJECT, indent=2) + "\n").encode(),
    }


EXPORT = Export("kicad", "A KiCad board with a net for each port", "board", _files)
