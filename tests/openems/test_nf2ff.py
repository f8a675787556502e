"""Our far field against that of openEMS's own nf2ff program, from one run of the solver."""

import subprocess
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import h5py
import numpy as np
import pytest

from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.mesh.absorber import THICKEST
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.openems.readout.readout import read_run
from arrayproof.openems.readout.recording import Recording

pytestmark = pytest.mark.solver

FREQUENCY = 2.4e9
PATCH = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)
BOARD = probe_fed_board(
    Substrate(4.3, 0.025, 1.6e-3), (Placement(0, 0, 0, PATCH), Placement(1, 0.0625, 0, PATCH)), 4.8e-3
)
WEIGHTS = np.array([1, 0.6 * np.exp(-1.1j)])
THETA, PHI = np.radians(np.arange(0, 181, 4)), np.radians(np.arange(0, 360, 10))

# nf2ff needs fields that have died away, and averages them onto the nodes, which loses up to
# 1 - cos(k h / 2) of a wave. Long ringing and small air cells keep both from deciding the comparison.
RESOLUTION = replace(RESOLUTIONS["draft"], absorber=THICKEST, growth=1.3, ring_time=6)
AVERAGING_LOSS = 1 - np.cos(np.pi * THICKEST.last_air_cell)


def with_stock_dumps(model):
    """A box of node-interpolated frequency-domain dumps, one line outside our own surface."""
    root = fromstring(model_xml(model))
    corners = np.array([axis.lines[np.add(axis.box, [-1, 1])] for axis in model.mesh.axes]).T * 1e3
    for field, kind in (("E", "10"), ("H", "11")):
        for face in range(6):
            plane = corners + np.array([[1e-4], [-1e-4]])
            plane[:, face // 2] = corners[face % 2, face // 2]
            settings = {"Name": f"stock_{field}_{face}", "DumpType": kind, "DumpMode": "1", "FileType": "1"}
            dump = SubElement(root.find(".//Properties"), "DumpBox", settings)
            SubElement(dump, "FD_Samples").text = str(FREQUENCY)
            box = SubElement(SubElement(dump, "Primitives"), "Box", Priority="0")
            for name, point in zip(("P1", "P2"), plane, strict=True):
                SubElement(
                    box, name, {axis: f"{value:.6f}" for axis, value in zip("XYZ", point, strict=True)}
                )
    return tostring(root)


def stock_far_field(folder):
    """The field (theta, phi, 2) and the peak directivity."""
    root = Element("nf2ff", freq=str(FREQUENCY), Outfile="far.h5", NumThreads="1")
    for name, angles in (("theta", THETA), ("phi", PHI)):
        SubElement(root, name).text = ",".join(map(str, angles))
    for face in range(6):
        SubElement(root, "Planes", E_Field=f"stock_E_{face}.h5", H_Field=f"stock_H_{face}.h5")
    (folder / "nf2ff.xml").write_bytes(tostring(root))
    subprocess.run(["nf2ff", "nf2ff.xml"], cwd=folder, capture_output=True, check=False)
    with h5py.File(folder / "far.h5") as file:
        parts = [file[f"nf2ff/{name}/FD"] for name in ("E_theta", "E_phi")]
        field = np.array([part["f0_real"][()] + 1j * part["f0_imag"][()] for part in parts]).T
        return field, file["nf2ff"].attrs["Dmax"][0]


@pytest.fixture(scope="module")
def fields(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nf2ff")
    model = build_model(BOARD, WEIGHTS, FREQUENCY, RESOLUTION)
    (folder / "model.xml").write_bytes(with_stock_dumps(model))
    command = ["openEMS", "model.xml", "--engine=sse-compressed"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    array = read_run(Recording([folder], [model])).array
    ours = array.pattern.field(THETA[:, None], PHI) / np.sqrt(array.radiated_power)
    return ours, *stock_far_field(folder)


def test_the_complex_pattern_agrees_over_the_whole_sphere(fields):
    ours, stock, _ = fields
    # One complex factor stands for the pulse's spectrum, which nf2ff leaves in.
    stock = stock * np.vdot(stock, ours) / np.vdot(stock, stock)
    assert np.linalg.norm(ours - stock, axis=-1).max() < AVERAGING_LOSS * np.linalg.norm(ours, axis=-1).max()


def test_the_directivity_agrees(fields):
    ours, _, directivity = fields
    assert np.sum(np.abs(ours) ** 2, axis=-1).max() == pytest.approx(directivity, rel=2 * AVERAGING_LOSS)
