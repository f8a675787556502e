import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict


def shared(count=12, spacing="0.3 lambda", second=None, **sections):
    layout = {"kind": "linear", "count": count, "spacing": spacing}
    return design_from_dict({"frequency": "2.4 GHz", "layout": layout, "shared": second or {}, **sections})


def test_each_subarray_has_its_own_sites_beam_frequency_and_goal(tmp_path):
    second = {"frequency": "3 GHz", "steer": {"theta": 10}, "goal": {"sidelobe_db": -70, "main_lobe_deg": 30}}
    design = shared(second=second, goal={"sidelobe_db": -20}, synthesis={"model": "array-factor"})
    result = arrayproof.synthesize(design, tmp_path / "a")
    first, other = result.array, result.second.array
    assert np.all((first.weights != 0) != (other.weights != 0))
    theta = np.linspace(-30, 30, 601)
    phase = 2 * np.pi * 3e9 / 299_792_458 * np.outer(np.sin(np.radians(theta)), other.positions[:, 0])
    assert theta[np.argmax(np.abs(np.exp(1j * phase) @ other.weights))] == pytest.approx(10, abs=0.1)
    lengths = result.board.sizes[:, 1]
    assert lengths[1] / lengths[0] == pytest.approx(0.8, abs=0.02)
    assert result.requirements[0].passed
    assert result.verdict == "fail"

    arrayproof.synthesize(tmp_path / "a", tmp_path / "b")
    for name in ("design.toml", "elements.csv", "second-elements.csv", "second-cuts.csv"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


@pytest.mark.parametrize("synthesis", [{"vary": "thinning", "objective": "pareto"}, {"vary": "positions"}])
def test_it_has_fixed_sites_and_one_objective(synthesis):
    with pytest.raises(arrayproof.InputError, match="fixed sites and one objective"):
        shared(synthesis=synthesis)


def test_wavelengths_of_the_second_element_are_its_own():
    design = shared(second={"frequency": "4.8 GHz", "element": {"width": "0.25 lambda"}})
    assert design.shared.element.width == pytest.approx(0.25 * 299_792_458 / 4.8e9)


@pytest.mark.parametrize(("spacing", "overlap"), [("24.9 mm", True), ("25.1 mm", False)])
def test_unlike_patches_overlap_by_their_mean_width(spacing, overlap):
    design = shared(
        4, spacing, {"frequency": "4 GHz", "element": {"width": "20 mm"}}, element={"width": "30 mm"}
    )
    assert any("overlap" in warning for warning in arrayproof.synthesize(design).warnings) == overlap


@pytest.mark.solver
def test_each_subarray_is_verified_with_the_other_terminated():
    design = shared(4, "0.35 lambda", {"frequency": "2.9 GHz"}, simulation={"quality": "draft"})
    result = arrayproof.verify(design)
    assert result.solver_runs == 2
    for each, frequency, driven in ((result, 2.4e9, [1, 0, 1, 0]), (result.second, 2.9e9, [0, 1, 0, 1])):
        wave = each.full_wave
        assert wave.resonance_hz == pytest.approx(frequency, rel=0.025)
        np.testing.assert_allclose(wave.driven.incident[wave.driven.design_index], driven, atol=0.01)
