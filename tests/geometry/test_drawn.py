"""A user's own DXF, as CAD programs save it."""

import ezdxf
import numpy as np
import pytest
import shapely

import arrayproof
from arrayproof import InputError
from arrayproof.geometry.build import sketch_board
from arrayproof.workflows.steps.prepare import checked_array, prepared

PATCHES = [shapely.box(x - 17, -14.5, x + 17, 14.5) for x in (-31, 31)]
TRACKS = [[(-31, -14), (-31, -25), (31, -25), (31, -14)], [(0, -25), (0, -45)]]
LINES = [shapely.LineString(each).buffer(1.5, cap_style="flat", join_style="mitre") for each in TRACKS]
COPPER, OUTLINE = shapely.union_all(PATCHES + LINES).simplify(0), shapely.box(-60, -45, 60, 25)


def corners(area, scale=1.0, shift=(0, 0)):
    return ((np.array(area.exterior.coords[:-1]) + shift) * scale).tolist()


def polylines(space, areas=(COPPER,), layer="TOP_COPPER", **how):
    for area in areas:
        space.add_lwpolyline(corners(area, **how), close=True, dxfattribs={"layer": layer})


def loose_lines(space, skipped=None):
    random, points = np.random.default_rng(1), np.array(COPPER.exterior.coords)
    for index in random.permutation(len(points) - 1):
        ends = points[index : index + 2][:: random.choice([-1, 1])] + random.uniform(-2e-3, 2e-3, (2, 2))
        for _ in range((index != skipped) * (1 + (index == 3))):
            space.add_line(*ends.tolist(), dxfattribs={"layer": "Top Layer"})


def blocks(space):
    block = space.doc.blocks.new("PATCH")
    polylines(block, PATCHES[1:], "0")
    for sign in (1, -1):
        space.add_blockref("PATCH", (0, 0), {"layer": "F.Cu", "xscale": sign})
    for track in TRACKS:
        space.add_lwpolyline(track, dxfattribs={"layer": "F.Cu", "const_width": 3})


def hatched(space):
    polylines(space)
    space.add_hatch(dxfattribs={"layer": "TOP_COPPER"}).paths.add_polyline_path(corners(COPPER))


def with_notes(space):
    polylines(space, layer="Layer1")
    polylines(space, [OUTLINE], "GROUND")
    space.add_text("Rev. A", dxfattribs={"layer": "Layer1"})
    space.add_line((0, 0), (500, 3), dxfattribs={"layer": "Dimensions"})


def board_of(
    folder, draw, outline="OUTLINE", units=4, scale=1.0, shift=(0, 0), version="R2010", fmt="asc", **feed
):
    document = ezdxf.new(version, units=units)
    draw(document.modelspace())
    if outline:
        points = corners(OUTLINE, scale, shift)
        document.modelspace().add_polyline2d(points, close=True, dxfattribs={"layer": outline})
    document.saveas(folder / "board.dxf", fmt=fmt)
    return read(folder, shift, **feed)


def read(folder, shift=(0, 0), **feed):
    keys = {
        "kind": "drawn",
        "file": str(folder / "board.dxf"),
        "port": [f"{shift[0] + 0.4} mm", f"{shift[1] - 45} mm"],
    }
    layout = {"kind": "linear", "count": 2, "spacing": "62 mm"}
    design = prepared({"frequency": "2.4 GHz", "layout": layout, "feed": keys | feed}, None)
    return sketch_board(design, checked_array(design))


def in_mm(board):
    return shapely.transform(
        shapely.union_all([each.area for each in board.copper]), lambda points: points * 1e3
    )


@pytest.mark.parametrize(
    ("draw", "how"),
    [
        (polylines, {}),
        (polylines, {"fmt": "bin"}),
        (polylines, {"units": 6}),
        (polylines, {"outline": "Edge.Cuts"}),
        (polylines, {"outline": "TOP_COPPER"}),
        (lambda space: polylines(space, PATCHES + LINES, "0"), {}),
        (lambda space: polylines(space, [COPPER, COPPER]), {}),
        (lambda space: polylines(space, scale=1 / 25.4), {"units": 1, "scale": 1 / 25.4}),
        (lambda space: polylines(space, scale=1e3 / 25.4), {"units": 0, "scale": 1e3 / 25.4}),
        (lambda space: polylines(space, shift=(140, -90)), {"shift": (140, -90)}),
        (lambda space: space.add_polyline2d(corners(COPPER), close=True), {"version": "R12", "units": 0}),
        (lambda space: polylines(space, layer="Kupfer oben"), {"layer": "kupfer OBEN"}),
        (loose_lines, {}),
        (blocks, {}),
        (hatched, {}),
        (with_notes, {}),
    ],
)
def test_every_way_of_drawing_it_gives_the_same_board(tmp_path, draw, how):
    board = board_of(tmp_path, draw, **how)
    (port,) = board.ports
    assert len(board.copper) == 1
    assert in_mm(board).hausdorff_distance(COPPER) < 0.01
    np.testing.assert_allclose(board.outline.ravel() * 1e3, OUTLINE.bounds, atol=0.01)
    assert port.on_edge
    np.testing.assert_allclose([*port.position, port.radius], [0, -0.045, 0.75e-3], atol=1e-5)
    np.testing.assert_allclose(board.taps, [(-0.031, 0.0123), (0.031, 0.0123)], atol=1e-4)


def test_blanks_at_the_ends_of_its_lines_change_nothing(tmp_path):
    clean, path = board_of(tmp_path, polylines), tmp_path / "board.dxf"
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"  \r\n"))
    assert read(tmp_path).same_as(clean)


def test_arcs_and_holes_keep_their_areas(tmp_path):
    def draw(space):
        polylines(space)
        space.add_circle((-40, 8), 2, {"layer": "TOP_COPPER"})
        space.add_lwpolyline([(38, 8, 1), (42, 8, 0)], "xyb", close=True, dxfattribs={"layer": "TOP_COPPER"})
        space.add_arc((0, 10), 3, 0, 180, dxfattribs={"layer": "TOP_COPPER"})
        space.add_line((-3, 10), (3, 10), {"layer": "TOP_COPPER"})

    board = board_of(tmp_path, draw)
    assert sorted(len(each.holes) for each in board.copper) == [0, 2]
    assert in_mm(board).area - COPPER.area == pytest.approx(np.pi * (9 / 2 - 4 - 2), abs=0.1)


def test_with_no_outline_the_board_ends_at_the_port_and_a_margin_elsewhere(tmp_path):
    np.testing.assert_allclose(
        board_of(tmp_path, polylines, None).outline.ravel() * 1e3, [-52.8, -45, 52.8, 19.3], atol=1e-3
    )


def test_a_port_within_the_board_is_a_probe(tmp_path):
    assert not board_of(tmp_path, polylines, port=["0 mm", "-40 mm"]).ports[0].on_edge


@pytest.mark.parametrize(
    ("draw", "how", "message"),
    [
        (lambda space: loose_lines(space, skipped=5), {}, r"an outline is open at \(.*\) mm"),
        (
            polylines,
            {"port": ["20 mm", "-45 mm"]},
            r"no copper at \(20, -45\) mm; the nearest is at \(1\.5, -45\)",
        ),
        (polylines, {"layer": "TOP_COPER"}, "Did you mean|Known: TOP_COPPER"),
        (polylines, {"unit": "in"}, "no patch of about 2.* mm along y is centered on element 1"),
        (lambda space: polylines(space, [PATCHES[0], *LINES]), {}, r"centered on element 2, at \(31, 0\) mm"),
        (
            lambda space: (
                polylines(space),
                space.add_polyface({"layer": "TOP_COPPER"}).append_face([(0, 0), (1, 0), (0, 1)]),
            ),
            {},
            "Explode it",
        ),
        (
            lambda space: (polylines(space), space.add_circle((0, 0), 70, {"layer": "OUTLINE"})),
            {"outline": None},
            "no rectangle",
        ),
        (lambda space: None, {"outline": None}, "has no lines"),
    ],
)
def test_a_drawing_that_is_not_the_intended_board_is_refused(tmp_path, draw, how, message):
    with pytest.raises(InputError, match=message):
        board_of(tmp_path, draw, **how)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda _: b"", "no DXF"),
        (lambda _: b"AC1032\0\0", "DWG"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, spoil, message):
    board_of(tmp_path, polylines)
    (tmp_path / "board.dxf").write_bytes(spoil((tmp_path / "board.dxf").read_bytes()))
    with pytest.raises(InputError, match=message):
        read(tmp_path)


def test_an_exported_board_reads_back_and_its_folder_keeps_the_drawing(tmp_path):
    built = arrayproof.synthesize("corporate-1x4")
    arrayproof.export(built, tmp_path, "dxf")
    feed = {"kind": "drawn", "file": tmp_path / "board.dxf", "port": built.board.ports[0].position}
    arrayproof.synthesize(built.design.replace(feed=feed), tmp_path / "out")
    (tmp_path / "board.dxf").unlink()
    again = arrayproof.load_result(tmp_path / "out").board
    assert in_mm(again).hausdorff_distance(in_mm(built.board)) < 1e-3
    np.testing.assert_allclose(
        [*again.taps, *again.bounds], [*built.board.taps, *built.board.bounds], atol=1e-7
    )
