"""Every board export writes copper that no element drew: an L on a port, and a triangle on none."""

import io
import re
import runpy
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh

from arrayproof.arrays.array import Array
from arrayproof.design.load import design_from_dict
from arrayproof.formats.exports import Bundle, cst, dxf, gerber, hfss, kicad, stl
from arrayproof.geometry.board import Board, Polygon, Port, Substrate

ELL = np.array([(10, 10), (40, 10), (40, 20), (20, 20), (20, 35), (10, 35)])  # mm
TRIANGLE = np.array([(25, 25), (40, 25), (30, 35)])
AREA, PROBE = 30 * 10 + 10 * 15 + 15 * 10 / 2, (15, 14)


def files(module):
    ell = Polygon(tuple(map(tuple, (ELL - 10) / 1e3)), (0.01, 0.01))
    copper, port = (ell, Polygon(tuple(map(tuple, TRIANGLE / 1e3)))), Port(1, ell, (0.005, 0.004), 0.0007)
    board = Board(Substrate(4.3, 0.025, 0.0016), ((0, 0), (0.05, 0.045)), copper, (port,))
    design = design_from_dict({"frequency": "2.4 GHz", "layout": {"kind": "linear", "count": 1}})
    array = Array(np.zeros((1, 2)), np.ones(1, complex))
    return module.EXPORT.files(Bundle(design, array, board, pytest.fail, str))


def numbers(pattern, text):
    return np.array(re.findall(pattern, text), float)


def assert_is_the_copper(rings):
    for ring, drawn in zip(rings, (ELL, TRIANGLE), strict=True):
        np.testing.assert_allclose(ring, drawn, atol=1e-5)


def test_dxf():
    layers = ezdxf.read(io.StringIO(files(dxf)["board.dxf"].decode())).modelspace().groupby("layer")
    assert_is_the_copper([each.get_points("xy") for each in layers["TOP_COPPER"]])
    np.testing.assert_allclose([each.dxf.center.xyz[:2] for each in layers["PROBES"]], [PROBE])


def test_gerber():
    written = files(gerber)
    regions = re.findall(r"(?s)G36\*(.*?)G37\*", written["board.gtl"].decode())
    assert_is_the_copper([numbers(r"X(\d+)Y(\d+)", each)[:-1] / 1e6 for each in regions])
    assert written["board.drl"].endswith(b"T1\nX15.0000Y14.0000\nM30\n")


def test_kicad():
    text = files(kicad)["board.kicad_pcb"].decode()
    (zero,) = numbers(r"aux_axis_origin (\S+) (\S+)\)", text)
    footprints = text.partition("(gr_rect")[0].split("(footprint")[1:]
    on_page = [
        numbers(r"\(xy (\S+) (\S+?)\)", each) + numbers(r"\(at (\S+) (\S+)\)", each)[0] for each in footprints
    ]
    assert_is_the_copper([(ring - zero) * [1, -1] for ring in on_page])
    assert ['"PORT1"' in each for each in footprints] == [True, False]


def test_stl():
    copper = trimesh.load(io.BytesIO(files(stl)["copper.stl"]), "stl")
    foil, probe = 50 * 45 - np.pi * 2.1**2 + AREA, np.pi * 0.7**2
    assert copper.is_watertight and copper.is_volume and copper.body_count == 3
    assert copper.volume == pytest.approx(foil * 0.035 + probe * 1.635, rel=1e-4)
    # Triangles across the L's notch would cancel in the volume, but not in the area.
    is_on_top = (copper.triangles[:, :, 2] > 1.63).all(axis=1)
    assert copper.area_faces[is_on_top].sum() == pytest.approx(AREA)


def test_cst():
    macro = files(cst)["cst-model.bas"].decode().replace('"', "")
    sheets = re.findall(r"(?s)With Extrude.*?End With", macro)
    assert_is_the_copper([numbers(r"LineTo (\S+), (\S+)", each) for each in sheets])
    assert macro.count(".Origin 0, 0, 1.6 ") == 2
    assert numbers(r"SetP2 False, (\S+), (\S+), (\S+)", macro).tolist() == [[*PROBE, 1.6]]


def test_hfss(tmp_path, monkeypatch):
    script, application = tmp_path / "model.py", MagicMock()
    script.write_bytes(files(hfss)["hfss-model.py"])
    monkeypatch.setitem(
        sys.modules, "ansys.aedt.core", SimpleNamespace(Hfss=application, __version__="1.0.0")
    )
    runpy.run_path(str(script))
    *sheets, strip = (np.array(each.args[0]) for each in application().modeler.create_polyline.call_args_list)
    assert_is_the_copper([sheet[:, :2] for sheet in sheets])
    assert (np.vstack(sheets)[:, 2] == 1.6).all()
    np.testing.assert_allclose(strip, [(13.6, 14, 0), (16.4, 14, 0), (16.4, 14, 1.6), (13.6, 14, 1.6)])


def ring_files(module):
    """A square ring whose line runs to a connector on the left edge."""
    area = shapely.box(0.01, 0.01, 0.04, 0.04).difference(shapely.box(0.02, 0.02, 0.03, 0.03))
    ring = Polygon.of(area.union(shapely.box(0, 0.0235, 0.01, 0.0265)))
    port = Port(1, ring, (0.0, 0.025), 0.00075, on_edge=True)
    board = Board(Substrate(4.3, 0.025, 0.0016), ((0, 0), (0.05, 0.05)), (ring,), (port,))
    design = design_from_dict({"frequency": "2.4 GHz", "layout": {"kind": "linear", "count": 1}})
    return module.EXPORT.files(
        Bundle(design, Array(np.zeros((1, 2)), np.ones(1, complex)), board, pytest.fail, str)
    )


def test_a_hole_stays_open_and_an_edge_connector_needs_no_drill():
    written, area = ring_files(gerber), 900 - 100 + 30
    (region,) = re.findall(r"(?s)G36\*(.*?)G37\*", written["board.gtl"].decode())
    assert shapely.Polygon(numbers(r"X(\d+)Y(\d+)", region) / 1e6).area == pytest.approx(area)
    assert "board.drl" not in written
    legs = numbers(r"X(\d+)Y(\d+)D03", written["board.gbs"].decode()) / 1e6
    np.testing.assert_allclose(legs, [(2.35, 21), (2.35, 29)])

    pad = ring_files(kicad)["board.kicad_pcb"].decode().partition("(gr_rect")[0]
    assert shapely.Polygon(numbers(r"\(xy (\S+) (\S+?)\)", pad)).area == pytest.approx(area)
    copper = trimesh.load(io.BytesIO(ring_files(stl)["copper.stl"]), "stl")
    assert copper.is_watertight
    assert copper.volume == pytest.approx((2500 + area) * 0.035, rel=1e-4)
    assert "Solid.Subtract array:patch_1, array:hole_1_1" in ring_files(cst)[
        "cst-model.bas"
    ].decode().replace('"', "")


def test_hfss_cuts_the_hole_and_turns_a_side_port(tmp_path, monkeypatch):
    script, application = tmp_path / "model.py", MagicMock()
    script.write_bytes(ring_files(hfss)["hfss-model.py"])
    monkeypatch.setitem(
        sys.modules, "ansys.aedt.core", SimpleNamespace(Hfss=application, __version__="1.0.0")
    )
    runpy.run_path(str(script))
    modeler = application().modeler
    _, hole, strip = (np.array(call.args[0]) for call in modeler.create_polyline.call_args_list)
    assert shapely.Polygon(hole[:, :2]).bounds == (20, 20, 30, 30)
    assert modeler.subtract.call_args.args[0] == "patch_1"
    np.testing.assert_allclose([strip.min(axis=0), strip.max(axis=0)], [(0, 23.5, 0), (0, 26.5, 1.6)])
