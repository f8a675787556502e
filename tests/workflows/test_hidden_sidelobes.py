"""Sidelobes that the goal's figure leaves out, against the closed forms of uniform arrays."""

import re

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.formats.tables.elements import load_array
from arrayproof.patterns.models.ideal import ArrayFactor
from arrayproof.workflows.steps.beam import Beam
from arrayproof.workflows.steps.hidden_sidelobes import tilted_beam_caution

UNIFORM_SIX_DB = -12.43


def judged(tilt_deg, goal):
    """A second row, as a feed is one, tilts a line's fan. Its factor is a cosine."""
    layout = {"kind": "linear", "count": 6, "spacing": "0.5 m"}
    design = design_from_dict(
        {"frequency": "299.792458 MHz", "layout": layout} | ({"goal": goal} if goal else {})
    )
    beam = Beam(design, load_array(design))
    rows = np.vstack([np.add(beam.array.positions, [0, y]) for y in (-0.25, 0.25)])
    weights = np.exp(-2j * np.pi * np.sin(np.radians(tilt_deg)) * rows[:, 1])
    evaluation = beam.evaluate_pattern("full_wave", ArrayFactor(rows, design.frequency).pattern(weights))
    return evaluation, tilted_beam_caution(beam, evaluation)


@pytest.mark.parametrize(
    ("tilt_deg", "goal"), [(21, None), (21, {"sidelobe_db": -10}), (8, {"sidelobe_db": -12.5})]
)
def test_the_warning_gives_the_levels_that_the_cut_hides(tilt_deg, goal):
    evaluation, warning = judged(tilt_deg, goal)
    drop_db = -20 * np.log10(np.cos(np.pi / 2 * np.sin(np.radians(tilt_deg))))
    assert evaluation.metrics.cuts[0].sidelobe_db == pytest.approx(UNIFORM_SIX_DB - drop_db, abs=0.01)
    figures = [float(each) for each in re.findall(r"(-?[\d.]+) dB", warning)]
    assert figures == pytest.approx([drop_db, UNIFORM_SIX_DB, UNIFORM_SIX_DB], abs=0.051)


@pytest.mark.parametrize(
    ("tilt_deg", "goal"),
    [(0, {"sidelobe_db": -12.4}), (8, {"sidelobe_db": -10}), (21, {"sidelobe_db": -10, "region": "visible"})],
)
def test_no_warning_where_little_is_hidden(tilt_deg, goal):
    assert judged(tilt_deg, goal)[1] is None


@pytest.mark.parametrize("count", [[20, 1], [20, 20]])
@pytest.mark.parametrize(
    ("main_lobe_deg", "limit_db", "hidden"), [(23, -15, True), (23, -13, False), (12, -15, False)]
)
def test_a_sidelobe_inside_the_stated_main_lobe_is_named(count, main_lobe_deg, limit_db, hidden):
    """Twenty equal elements have their first sidelobe at 8.2 degrees, and their second null at 11.5."""
    layout = {"kind": "grid", "count": count, "spacing": "0.5 lambda"}
    goal = {"sidelobe_db": limit_db, "main_lobe_deg": main_lobe_deg}
    result = arrayproof.synthesize({"frequency": "2.4 GHz", "layout": layout, "goal": goal})
    found = re.findall(r"A sidelobe of (\S+) dB \(θ -?([\d.]+)°", " ".join(result.warnings))
    assert len(found) == hidden
    if hidden:
        assert result.verdict == "pass"
        assert tuple(map(float, found[0])) == pytest.approx((-13.19, 8.2), abs=0.15)  # the patch takes 0.1 dB
