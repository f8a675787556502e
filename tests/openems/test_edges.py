"""Metal edges that act where they truly are: the ground's, and a patch's radiating ones."""

import numpy as np
import pytest

from arrayproof import Design
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board
from arrayproof.openems.mesh.edge import edge_reach
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.simulate import DrivenRun


@pytest.mark.parametrize(
    ("height", "reach"),
    [(1, np.sqrt(2) / 4), (0.05, 1 / 4)],
    ids=["a square lattice", "the method of lines (Schulz and Pregla, 1981)"],
)
def test_the_reach_of_an_edge_has_its_closed_form(height, reach):
    along, across = (1.0,) * 9, (height,) * 60
    assert edge_reach(along, along, across, across) == pytest.approx(reach, abs=0.02)


def error_db(positions_mm, quality, **keys):
    """Of the whole sphere, against `fine`."""
    design = Design.from_arrays(positions_mm, np.ones(len(positions_mm)), "2.4 GHz", "mm", **keys)
    array, levels = load_array(design), []
    for each in (quality, "fine"):
        settings = design.replace(simulation={"quality": "draft"}).simulation
        run = DrivenRun(
            build_board(design, array), array.weights, 2.4e9, settings, resolution=RESOLUTIONS[each]
        ).complete()
        field = np.linalg.norm(run.array.pattern.field(*np.radians(np.mgrid[0:181:5, 0:360:10])), axis=-1)
        levels.append(field / field.max())
    return 20 * np.log10(np.abs(levels[0] - levels[1]).max())


@pytest.mark.solver
@pytest.mark.parametrize(("quality", "most_db"), [("draft", -36), ("standard", -45)])
def test_a_lone_patch_on_a_small_ground_is_accurate(quality, most_db):
    assert error_db([0], quality, element={"use": "thesis-patch"}) < most_db


@pytest.mark.solver
def test_a_patch_on_foam_keeps_its_length():
    board = {"permittivity": 1.05, "thickness": "3 mm", "loss_tangent": 0.002, "margin": "0.1 lambda"}
    assert error_db([0], "standard", board=board) < -36


@pytest.mark.solver
def test_two_patches_with_a_narrow_gap_between_them_are_fed_alike():
    board = {"permittivity": 3.3, "thickness": "2 mm", "loss_tangent": 0.01, "margin": "6.6 mm"}
    assert error_db([[0, 0], [0, 41]], "draft", board=board) < -34
