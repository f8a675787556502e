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
    assert_is_the_copper([each.get_points("xy") for each in layers["PATCHES"]])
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
