import io
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.report.blocks import Gallery, Picture, Section
from arrayproof.report.figure_files import figure_files
from arrayproof.report.figures.colors import INK
from arrayproof.report.figures.plot import Axis, Plot
from arrayproof.report.figures.surface import surface_figure


def design(count, **sections):
    layout = {"kind": "grid", "count": count, "spacing": "0.5 lambda"}
    return design_from_dict({"frequency": "2.4 GHz", "layout": layout, **sections})


def saved(caption):
    plot = Plot(200, 40, Axis("", 0, 1), Axis("", 0, 1), axes=False).svg()
    return figure_files([Section("", [Gallery([Picture(plot, caption, saved_as="cuts")])])])


def test_a_png_shows_its_text():
    blank, theta, phi = (
        np.asarray(Image.open(io.BytesIO(saved(caption)["cuts.png"])).convert("L"))
        for caption in ("", "θθθ", "φφφ")
    )
    assert blank.min() == 255
    assert (theta < 128).sum() > 30
    # Missing letters would all be the same box.
    assert not np.array_equal(theta, phi)


def test_a_caption_stays_text():
    root = ElementTree.fromstring(saved("<script/> & b")["cuts.svg"])
    assert [text.text for text in root.iterfind(".//{*}text")] == ["<script/> & b"]


def test_a_users_picture_is_not_overwritten(tmp_path):
    (tmp_path / "cuts.png").write_text("mine")
    with pytest.raises(InputError, match=r"cuts\.png"):
        arrayproof.synthesize(design([2, 2]), tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"cuts.png": "mine"}


@pytest.mark.parametrize("count", [[10, 8], [8, 10]])
def test_the_3d_beam_points_where_it_is_steered_by_the_drawn_axes(count):
    result = arrayproof.synthesize(design(count, excitation={"steer": {"theta": 30, "phi": 120}}))
    root = ElementTree.fromstring(surface_figure(result.array_factor, (np.array(count) - 1) / 2, -20))
    lines = [line.get("points") for line in root.iterfind(f".//{{*}}polyline[@stroke='{INK}']")]
    ends = np.array([[point.split(",") for point in line.split()] for line in lines], dtype=float)
    axes = (ends[:, 1] - ends[:, 0]) / [[1.1], [1.1], [1.3]]
    image = root.find(".//{*}image")
    pixels = np.asarray(Image.open(io.BytesIO(b64decode(image.get("href").split(",")[1]))), dtype=int)
    yellow = np.argwhere((pixels[..., 0] > 0.97 * pixels[..., 1]) & (pixels[..., 1] > 2 * pixels[..., 2]))
    scale, origin = float(image.get("width")) / len(pixels), ends[0, 0] @ (1, 1j)
    beam = np.array([-0.25, 0.433, 0.866]) @ axes @ (1, 1j)
    # The yellow cap's middle lies under the tip, so it gives the direction, and the outline the length.
    assert abs(np.angle((yellow.mean(axis=0) @ (1j, 1) * scale - origin) / beam, deg=True)) < 1.5
    reach = np.abs(np.argwhere(pixels[..., 3]) @ (1j, 1) * scale - origin).max()
    assert reach == pytest.approx(abs(beam), rel=0.02)
