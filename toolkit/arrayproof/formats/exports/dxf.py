"""The board's outlines as a DXF drawing in millimeters, one named layer for each kind of shape."""

import io

import numpy as np

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.artwork import LABEL_HEIGHT, Artwork, draw, rectangle

_COLORS = {
    "OUTLINE": 7,
    "PATCHES": 1,
    "GROUND": 5,
    "CLEARANCES": 4,
    "PADS": 6,
    "PROBES": 3,
    "PORT_NUMBERS": 8,
}


def _drawing(artwork: Artwork) -> bytes:
    import ezdxf
    from ezdxf.enums import TextEntityAlignment

    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    top = (
        "PATCHES"
        if all(each.as_rectangle() for _, each, _ in artwork.copper) and artwork.lands
        else "TOP_COPPER"
    )
    for name, color in _COLORS.items():
        document.layers.add(top if name == "PATCHES" else name, color=color)
    space = document.modelspace()
    for layer in ("OUTLINE", "GROUND"):
        space.add_lwpolyline(artwork.outline.tolist(), close=True, dxfattribs={"layer": layer})
    for _, polygon, lands in artwork.copper:
        for ring in (polygon.points, *polygon.hole_points):
            space.add_lwpolyline(ring.tolist(), close=True, dxfattribs={"layer": top})
        for land in lands:
            for layer, size in (("CLEARANCES", land.clearance), ("PADS", land.pad), ("PROBES", land.hole)):
                space.add_circle(land.probe, size / 2, dxfattribs={"layer": layer})
            text = space.add_text(str(land.number), height=LABEL_HEIGHT, dxfattribs={"layer": "PORT_NUMBERS"})
            text.set_placement(land.label, align=TextEntityAlignment.MIDDLE_CENTER)
    for launch in artwork.all_launches:
        for center, sides in np.array(launch.legs):
            pad = rectangle(center - sides / 2, center + sides / 2)
            space.add_lwpolyline(pad.tolist(), close=True, dxfattribs={"layer": "PADS"})
    document.set_modelspace_vport(1.1 * artwork.size.max(), artwork.outline.mean(axis=0).tolist())
    # ezdxf gathers these from a set, whose order changes with the hash seed.
    document.classes.add_required_classes(document.dxfversion)
    document.classes.classes = dict(sorted(document.classes.classes.items()))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _files(bundle: Bundle) -> dict[str, bytes]:
    from ezdxf import options

    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True  # no clock, no random ids
    try:
        return {"board.dxf": _drawing(draw(bundle.board))}
    finally:
        options.write_fixed_meta_data_for_testing = before


EXPORT = Export("dxf", "The board's outlines on named layers, in millimeters", "board", _files)
