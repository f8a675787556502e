"""The pictures are read back as a reader would: by their tick labels and colors."""

import io
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.report.figures.colors import LEVEL_RAMP, Pen, Scale
from arrayproof.report.figures.cuts import cut_limits
from arrayproof.report.figures.plot import Axis, Plot
from arrayproof.report.figures.sky import uv_figure


def grid(**sections):
    layout = {"kind": "grid", "count": [8, 8], "spacing": "0.5 lambda"}
    return arrayproof.synthesize(design_from_dict({"frequency": "2.4 GHz", "layout": layout, **sections}))


def test_a_point_lies_at_its_tick_labels_with_y_upward():
    plot = Plot(490, 300, Axis("x <b>", -90, 90, 30), Axis("y", -50, 0, 10))
    plot.line([60], [-20], Pen("red"))
    root = ElementTree.fromstring(plot.svg())
    labels = {text.text: text.attrib for text in root.iterfind(".//{*}text")}
    point = root.find(".//{*}polyline[@stroke='red']").get("points").split(",")
    expected = [float(labels["60"]["x"]), float(labels["−20"]["y"])]
    assert list(map(float, point)) == pytest.approx(expected, abs=0.1)
    assert float(labels["−20"]["y"]) < float(labels["−40"]["y"])
    assert "x <b>" in labels


@given(st.floats(-1e3, 1e3), st.floats(1e-2, 1e4), st.integers(120, 900))
def test_ticks_are_inside_the_axis_and_readable(low, span, pixels):
    ticks = Axis("", low, low + span).ticks(pixels)
    assert len(ticks) >= 1
    assert np.abs(ticks - (low + span / 2)).max() <= span / 2 * (1 + 1e-6)
    assert (np.diff(ticks) * pixels / span > 24).all()


def test_a_scale_clips_to_its_ends_and_shows_nan_white():
    colors = Scale("", "#000000 #c80064", 0, 1, ()).rgb(np.array([-1, 0.5, 2, np.nan]))
    assert colors.tolist() == [[0, 0, 0], [100, 0, 50], [200, 0, 100], [255, 255, 255]]


def test_the_uv_picture_is_brightest_where_the_beam_is_steered():
    result = grid(excitation={"steer": {"theta": 30, "phi": 120}})
    image = ElementTree.fromstring(uv_figure(result.array_factor, result.lobe, -40)).find(".//{*}image")
    pixels = np.asarray(Image.open(io.BytesIO(b64decode(image.get("href").split(",")[1]))), dtype=int)
    brightest = list(bytes.fromhex(LEVEL_RAMP[-6:]))
    row, column = np.argwhere(np.abs(pixels - brightest).sum(axis=-1) < 8).mean(axis=0) / (len(pixels) - 1)
    assert (2 * column - 1, 1 - 2 * row) == pytest.approx((-0.25, 0.433), abs=0.01)


def test_limits_are_drawn_outside_the_mask_and_in_a_nulls_own_plane():
    null = {"theta": 50, "phi": 270, "width": 4, "depth_db": -40}
    result = grid(goal={"sidelobe_db": -20, "main_lobe_deg": 30, "nulls": [null]})
    sidelobes = [(-90, -15, -20), (15, 90, -20)]
    np.testing.assert_allclose(cut_limits(result, 0), sidelobes, atol=1e-4)
    np.testing.assert_allclose(cut_limits(result, 90), [*sidelobes, (-52, -48, -40)], atol=1e-4)
