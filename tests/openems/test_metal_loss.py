"""Copper as an added loss tangent, against openEMS's own model of a conducting sheet."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.openems.mesh.quality import RESOLUTIONS

pytestmark = pytest.mark.solver

SHEET = runpy.run_path(str(Path(__file__).parents[2] / "verify" / "metal_sheet.py"))
COPPER = 5.8e7


def one_patch(metal):
    design = {
        "frequency": "2.4 GHz",
        "layout": {"kind": "grid", "count": [1, 1], "spacing": "0.5 lambda"},
        "element": {"use": "rt-duroid-5880"},
        "board": {"metal": metal},
    }
    return arrayproof.verify(design_from_dict(design), quality="draft").full_wave


def peak_resistance(driven):
    reflection = driven.active_reflection[:, 0]
    resistance = (50 * (1 + reflection) / (1 - reflection)).real
    near = resistance.argmax() + np.arange(-1, 2)
    # Near a resonance the reciprocal of the resistance is a parabola.
    curvature, slope, value = np.polyfit([-1, 0, 1], 1 / resistance[near], 2)
    return 1 / (value - slope**2 / (4 * curvature))


def test_copper_costs_the_efficiency_and_resistance_that_a_conducting_sheet_does():
    lossless, copper = one_patch("lossless"), one_patch("copper")
    sheet = SHEET["with_sheets"](lossless.board, 2.4e9, RESOLUTIONS["draft"], COPPER * SHEET["ONE_FACE"])

    def figures(driven):
        return np.array([driven.radiation_efficiency, peak_resistance(driven)])

    ours, theirs = (1 - figures(each) / figures(lossless.driven) for each in (copper.driven, sheet))
    assert (theirs > 0.03).all()
    # The sheet also loses in the currents at the edges and on the outer faces, which a cavity has not.
    assert ours == pytest.approx(theirs, rel=0.25)
