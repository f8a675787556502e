from dataclasses import replace

import numpy as np
import pytest

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.patterns.goals.tolerance import ToleranceStudy
from arrayproof.patterns.network.run_record import RunRecord
from arrayproof.report.page import report_html
from arrayproof.report.tables import requirements_table
from arrayproof.results.records import FullWave
from arrayproof.results.result import Compensation
from arrayproof.workflows.steps.beam import Beam

RUN = RunRecord("none", "none", "draft", 1, 1, 1, 1, 0, ())


def characterized(build, count, **sections):
    """With a coupling of -20 dB at half a wavelength, which falls as the square of the distance."""
    layout = {"kind": "grid", "count": count, "spacing": "0.5 lambda"}
    result = arrayproof.synthesize(design_from_dict({"frequency": "2.4 GHz", "layout": layout, **sections}))
    positions = result.array.positions
    halves = np.linalg.norm(positions[:, None] - positions, axis=-1) / 0.062457
    array = build(positions, 0.1 * np.exp(-1j * np.pi * halves) / np.maximum(halves, 1) ** 2)
    measured = Beam(result.design, result.array).evaluate("full_wave", array)
    driven = array.drive(result.array.weights)
    design = result.design
    study = ToleranceStudy(
        array, result.array.weights, design.goal, design.excitation.steer, design.tolerance
    )
    full_wave = FullWave(
        **vars(measured),
        board=result.board,
        driven=driven,
        run=RUN,
        characterized=array,
        tolerance=design.goal and study,
    )
    return replace(result, full_wave=full_wave)


def test_a_characterized_result_shows_every_section_and_its_figures(made_up_array):
    goal = {"sidelobe_db": -3, "scan_deg": [-10, 10]}
    result = characterized(
        made_up_array, [4, 3], goal=goal, tolerance={"amplitude_db": "0.1 dB", "failure_rate": 0}
    )
    page, document = report_html(result), result.to_dict()
    for title in ("Cross-polarization", "Coupling", "Embedded patterns", "Scanning", "Tolerance"):
        assert f"<h2>{title}</h2>" in page
    assert "sum of the embedded patterns" in page
    assert "Failed elements" not in page
    expected = {"strongest_db": -20, "e_plane_db": -20, "h_plane_db": -20, "other_db": -26.02}
    assert document["coupling"] == pytest.approx(expected, abs=0.01)
    assert document["cross_polarization_db"] < -70
    assert document["tolerance"]["all"]["probability"] == 1


def test_one_port_has_a_pattern_but_no_pairs_and_no_scan(made_up_array):
    result = characterized(made_up_array, 1, goal={"sidelobe_db": -10}, tolerance={"failure_rate": 0.5})
    page = report_html(result)
    assert "<h2>Embedded patterns" in page
    assert "<h2>Coupling" not in page and "<h2>Scanning" not in page
    assert result.to_dict()["coupling"]["strongest_db"] is None
    assert result.full_wave.tolerance.by_cause["failures"].probability == pytest.approx(0.5, abs=0.08)


def test_a_repair_shows_the_levels_before_and_after(made_up_array):
    goal = {"sidelobe_db": -18}
    before = characterized(made_up_array, [8, 1], goal=goal)
    after = characterized(made_up_array, [8, 1], goal=goal, synthesis={"vary": "complex"})
    result = replace(after, compensation=Compensation(before, "residual"))
    table = requirements_table(result)
    row = dict(zip(table.header, table.rows[0], strict=True))
    assert row["Before"] == f"{before.requirements[0].value_db:.2f} dB" != row["After"]
    page = report_html(result)
    assert page.index("<h2>Before and after") < page.index("<h2>Patterns")
    assert "residuals of driven runs" in page


def test_a_percentage_for_the_failure_rate_is_refused():
    layout = {"kind": "linear", "count": 1}
    with pytest.raises(InputError, match=r"tolerance\.failure_rate"):
        design_from_dict({"frequency": "2.4 GHz", "layout": layout, "tolerance": {"failure_rate": 5}})
