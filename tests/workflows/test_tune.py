import json

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict

ONE = {"kind": "linear", "count": 1}
THESIS = {"use": "thesis-patch"}


def design(**keys):
    return design_from_dict(
        {"frequency": "2.4 GHz", "layout": ONE, "simulation": {"quality": "draft"}} | keys
    )


@pytest.mark.solver
def test_a_sized_patch_is_tuned_in_a_few_runs_and_its_folder_verifies(tmp_path):
    sized = design(frequency="5.8 GHz", element={"use": "ro4003c"}, board={"thickness": "0.813 mm"})
    result = arrayproof.tune(sized, tmp_path, quality="standard")
    written = json.loads((tmp_path / "result.json").read_text())
    assert written["tuning"]["tuned"]
    assert 1 < written["solver_runs"] == len(written["tuning"]["runs"]) <= 5
    assert "Tuning" in (tmp_path / "report.html").read_text()

    again = arrayproof.verify(tmp_path)
    assert (again.solver_runs, again.design.element) == (0, result.design.element)
    assert again.full_wave.resonance_hz == pytest.approx(5.8e9, rel=0.002)
    assert again.full_wave.reflection_db < -20
    assert arrayproof.tune(tmp_path).design.element == result.design.element


@pytest.mark.solver
def test_a_start_that_resonates_outside_the_band_is_tuned_and_keeps_its_feed_side():
    tuning = arrayproof.tune(design(element=THESIS | {"length": "36 mm", "feed_offset": "6 mm"})).tuning
    assert tuning.before.resonance_hz is None
    assert tuning.tuned and tuning.after.reflection_db < -20
    assert tuning.after.patch.feed_offset > 0


@pytest.mark.solver
def test_a_jump_in_the_mesh_does_not_keep_the_search_from_settling():
    thick = {"permittivity": 2.2, "loss_tangent": 0.001, "thickness": "6 mm"}
    assert arrayproof.tune(design(board=thick)).full_wave.reflection_db < -20


@pytest.mark.solver
@pytest.mark.parametrize("single", [False, True])
def test_the_folder_keeps_the_array_and_the_weights_synthesized_before_tuning(tmp_path, single):
    line = design(
        layout={"kind": "linear", "count": 3, "spacing": "0.5 lambda"},
        element=THESIS,
        goal={"main_lobe_deg": 100},
        synthesis={"vary": "amplitude"},
    )
    result = arrayproof.tune(line, tmp_path, single=single)
    assert result.tuning.tuned and result.tuning.single == single
    assert result.tuning.after.driven.incident.shape[1] == (1 if single else 3)
    assert (result.full_wave is None) == single
    again = arrayproof.synthesize(tmp_path)
    assert again.design.element == result.design.element != arrayproof.synthesize(line).design.element
    assert np.allclose(again.array.weights, arrayproof.synthesize(line).array.weights, atol=1e-6)
    if not single:
        assert arrayproof.verify(tmp_path).solver_runs == 0


@pytest.mark.solver
def test_patches_stop_short_of_overlapping():
    pair = {"kind": "grid", "count": [1, 2], "spacing": "29 mm"}
    result = arrayproof.tune(design(layout=pair, element=THESIS | {"length": "26.5 mm"}), single=True)
    assert not result.tuning.tuned and "overlap" in result.warnings[-1]
    assert result.design.element.length == pytest.approx(29e-3 - 1.6e-3)
    assert result.tuning.after.reflection_db < result.tuning.before.reflection_db


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"layout": {"kind": "linear", "count": 2, "spacing": "20 mm"}}, "overlap"),
        ({"layout": {"kind": "linear", "count": 4, "spacing": "70 mm"}, "shared": {}}, "subarrays"),
        ({"layout": {"kind": "cross", "count": 3, "spacing": "70 mm", "arms": "multiplied"}}, "--single"),
    ],
)
def test_bad_input_is_refused_before_the_solver_starts(monkeypatch, keys, message):
    monkeypatch.setattr(
        "arrayproof.openems.simulate.DrivenRun.complete", lambda *_: pytest.fail("solver started")
    )
    with pytest.raises(arrayproof.InputError, match=message):
        arrayproof.tune(design(**keys))
