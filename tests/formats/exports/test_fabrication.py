"""The geometry exports, read by ezdxf and trimesh. gerbv and KiCad read theirs in verify/fabrication.py."""

import io
import os
import re
import subprocess
import sys

import ezdxf
import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.formats.exports import Bundle, dxf, gerber, kicad, stl
from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board

LARGE, SMALL = Patch(0.028, 0.030, -0.006, 0.0007), Patch(0.012, 0.016, 0.003, 0.0005)
# Off the origin, two sizes, and element 2 removed.
MIXED = (Placement(0, 0.1, -0.02, LARGE), Placement(2, 0.15, -0.02, LARGE), Placement(3, 0.12, 0.03, SMALL))
PROBES = [(100, -26), (150, -26), (120, 33)]


def bundle(placements=MIXED, margin=0.005, title="", warn=lambda message: None):
    design = design_from_dict(
        {"title": title, "frequency": "2.4 GHz", "layout": {"kind": "linear", "count": 1}}
    )
    board = probe_fed_board(Substrate(4.3, 0.025, 0.0016), tuple(placements), margin)
    return Bundle(design, Array(board.centers, np.ones(len(placements), complex)), board, warn, str)


def line(count, pitch, patch=LARGE):
    return [Placement(n, n * pitch, 0.0, patch) for n in range(count)]


def solids(placements):
    files = stl.EXPORT.files(bundle(placements))
    return [trimesh.load(io.BytesIO(files[f"{name}.stl"]), "stl") for name in ("substrate", "copper")]


def test_dxf_is_clean_and_keeps_origin_units_and_numbers():
    document = ezdxf.read(io.StringIO(dxf.EXPORT.files(bundle())["board.dxf"].decode()))
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    assert document.units == ezdxf.units.MM
    layers = document.modelspace().groupby("layer")
    assert np.allclose(layers["OUTLINE"][0].get_points("xy"), [(80, -39), (170, -39), (170, 41), (80, 41)])
    assert np.allclose(layers["PATCHES"][2].get_points("xy"), [(112, 24), (128, 24), (128, 36), (112, 36)])
    assert np.allclose([each.dxf.center.xyz[:2] for each in layers["PROBES"]], PROBES)
    assert [each.dxf.text for each in layers["PORT_NUMBERS"]] == ["1", "3", "4"]


def test_solids_have_the_volumes_of_boxes_and_cylinders():
    substrate, copper = solids(MIXED)
    probes, clearances = np.pi * (2 * 0.7**2 + 0.5**2), 3 * np.pi * 2.1**2
    assert 90 * 80 * 1.6 - substrate.volume == pytest.approx(probes * 1.6, rel=0.004)
    foil = 90 * 80 - clearances + 2 * 28 * 30 + 12 * 16
    assert copper.volume == pytest.approx(foil * 0.035 + probes * 1.635, rel=1e-4)
    assert copper.body_count == 4  # no probe touches the ground


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(1, 5), st.integers(1, 5), st.sampled_from([0, 1e-4]), st.floats(0.1, 2), st.floats(-1, 1))
def test_solids_are_watertight(columns, rows, jitter, scale, feed):
    patch = Patch(0.02 * scale, 0.02 * scale, feed * 0.0095 * scale, 0.0005 * scale)
    centers = np.indices((columns, rows)).reshape(2, -1).T * 0.025 * scale
    centers += np.random.default_rng(1).uniform(-jitter, jitter, centers.shape)
    for solid in solids([Placement(n, x, y, patch) for n, (x, y) in enumerate(centers.tolist())]):
        assert solid.is_watertight and solid.is_volume


def test_drill_file_has_each_probe_under_its_tool():
    drill = gerber.EXPORT.files(bundle())["board.drl"].decode()
    assert "T1C1.400\nT2C1.000\n" in drill
    assert drill.endswith("T1\nX100.0000Y-26.0000\nX150.0000Y-26.0000\nT2\nX120.0000Y33.0000\nM30\n")


def test_gerber_numbers_fit_their_format_on_a_long_board():
    for name, content in gerber.EXPORT.files(bundle(line(30, 0.06))).items():
        if name.startswith("board.g"):
            assert b"%FSLAX46Y46*%" in content


@pytest.mark.parametrize("export", [gerber.EXPORT, kicad.EXPORT])
@pytest.mark.parametrize(
    ("placements", "margin", "expected"),
    [
        (line(10, 0.06), 0.005, None),
        (line(11, 0.06), 0.005, "640 x 38 mm, larger than a usual"),
        (line(2, 0.06, SMALL), 0.005, "1 mm probe holes are narrower"),
        (line(2, 0.008, Patch(0.005, 0.005, 0.0, 0.0007)), 0.005, "does not fit at port 1, 2"),
        (line(1, 0.0, Patch(0.005, 0.005, 0.0, 0.0007)), 0.0005, "does not fit at port 1:"),
    ],
)
def test_warns_of_what_cannot_be_built(export, placements, margin, expected):
    warnings = []
    export.files(bundle(placements, margin, warn=warnings.append))
    assert [expected in each for each in warnings] == ([True] if expected else [])


def test_refuses_a_probe_on_the_edge():
    with pytest.raises(InputError, match=r"element 1 .*board\.margin"):
        stl.EXPORT.files(bundle(line(1, 0.0, Patch(0.01, 0.01, 0.0045, 0.0005)), margin=0))


def test_kicad_has_a_net_for_each_port_and_keeps_the_title_text():
    text = kicad.EXPORT.files(bundle(title='a "b")\\'))["board.kicad_pcb"].decode()
    assert re.findall(r'^  \(net \d+ "(\w+)"', text, re.MULTILINE) == ["GND", "PORT1", "PORT3", "PORT4"]
    assert r'(title "a \"b\")\\")' in text


def test_bytes_are_the_same_in_every_process():
    def output(seed):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.run(
            [sys.executable, __file__], env=environment, capture_output=True, check=True
        ).stdout

    first = output("1")
    assert len(first) > 10_000
    assert first == output("4")


if __name__ == "__main__":
    for module in (dxf, gerber, kicad, stl):
        sys.stdout.buffer.write(b"".join(module.EXPORT.files(bundle()).values()))
