"""The sources of a model, read by the rules of each version of openEMS. None needs to be installed."""

import ast
from collections import defaultdict
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml

PATCH = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)
# Two rows, and in the first the ports are not in the order of x.
CENTERS = [(0.0574, 0), (0, 0), (0.1148, 0), (0, 0.06), (0.1148, 0.06)]
BOARD = probe_fed_board(
    Substrate(4.3, 0.025, 1.6e-3),
    tuple(Placement(number, x, y, PATCH) for number, (x, y) in enumerate(CENTERS)),
    4.8e-3,
)


def points(shape):
    return np.array([[float(point.get(axis)) for axis in "XYZ"] for point in shape])


def passes(shapes, feed):
    """How often a source's shapes cover a feed, and whether one of them is a box."""
    if shapes[0].tag == "Box":
        return int(
            any((low[:2] <= feed).all() and (feed <= high[:2]).all() for low, high in map(points, shapes))
        ), True
    path = points(shapes[0])  # openEMS loses any further curve
    at_feed = np.isclose(path[:, :2], feed, atol=1e-6).all(axis=1)
    return int((at_feed[:-1] & at_feed[1:] & (path[:-1, 2] != path[1:, 2])).sum()), False


def phasors(xml, boxes_add):
    """What each port's feed gets at the design frequency, over the first port's."""
    root = fromstring(xml)
    step, frequency = float(root[0].get("TimeStep")), float(root[0][0].get("f0"))
    properties = root.find("ContinuousStructure/Properties")
    feeds = [points(each[0][0])[0, :2] for each in properties.findall("ProbeBox[@Type='0']")]
    found, boxed = np.zeros(len(feeds), complex), defaultdict(bool)
    for source in properties.findall("Excitation"):
        delay = int(float(source.get("Delay")) / step) * step
        for port, feed in enumerate(feeds):
            times, is_box = passes(list(source[0]), feed)
            if times and (boxes_add or not is_box or not boxed[port]):
                amplitude = eval(source.find("Weight").get("Z"), {"x": feed[0]})
                found[port] += times * amplitude * np.exp(-2j * np.pi * frequency * delay)
                boxed[port] |= is_box
    return found / found[0]


@pytest.mark.parametrize("boxes_add", [True, False], ids=["0.0.35", "from 0.0.36"])
@settings(max_examples=15)
@given(st.lists(st.complex_numbers(max_magnitude=2) | st.just(0), min_size=4, max_size=4))
def test_each_feed_gets_its_weight(boxes_add, others):
    weights = np.array([1, *others], complex)
    xml = model_xml(build_model(BOARD, weights, 2.4e9, RESOLUTIONS["draft"]))
    np.testing.assert_allclose(phasors(xml, boxes_add), weights, atol=1e-5)


def test_the_exported_model_and_script_steer_on_a_newer_openems(tmp_path):
    design = {
        "frequency": "2.4 GHz",
        "layout": {"kind": "linear", "count": 3, "spacing": "0.5 lambda"},
        "excitation": {"steer": {"theta": 20, "phi": 0}},
    }
    arrayproof.export(design_from_dict(design), tmp_path, "openems")
    xml, script = ((tmp_path / name).read_text() for name in ("model.xml", "openems-model.py"))
    wanted = np.exp(-1j * np.pi * np.sin(np.radians(20)) * np.arange(3))
    np.testing.assert_allclose(phasors(xml, boxes_add=False), wanted, atol=1e-5)

    (table,) = (node.value for node in ast.parse(script).body if ast.unparse(node).startswith("SOURCES ="))
    curves = [points(curve).tolist() for curve in fromstring(xml).iter("Curve")]
    assert [row[-1] for row in ast.literal_eval(table)] == curves
    assert "source.AddCurve(" in script
