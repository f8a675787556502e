import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import changed, design_from_dict

K = 2 * np.pi * 2.4e9 / 299_792_458
THETA = np.radians(np.linspace(-90, 90, 7201))


def cross(count=9, arms="multiplied", **sections):
    layout = {"kind": "cross", "count": count, "spacing": "0.5 lambda", "arms": arms}
    return design_from_dict(
        {"frequency": "2.4 GHz", "layout": layout, "element": {"use": "thesis-patch"}, **sections}
    )


def product_db(array, theta, phi):
    x, y = array.positions.T
    u, v = np.outer(np.sin(theta), [np.cos(phi), np.sin(phi)]).T
    along_x = np.exp(1j * K * np.outer(u, x[y == 0])) @ array.weights[y == 0]
    along_y = np.exp(1j * K * np.outer(v, y[x == 0])) @ array.weights[x == 0]
    return 20 * np.log10(np.abs(along_x * along_y) + 1e-30)


def test_a_chebyshev_cross_has_its_sidelobes_only_with_the_arms_multiplied():
    taper = {"taper": {"kind": "chebyshev", "sidelobe_db": -20}}
    multiplied, summed = (
        arrayproof.synthesize(cross(arms=arms, excitation=taper)) for arms in ("multiplied", "summed")
    )
    assert multiplied.array_factor.metrics.sidelobe_db == pytest.approx(-20, abs=0.01)
    assert -6 < summed.array_factor.metrics.sidelobe_db < -4.5
    assert (multiplied.to_dict()["arms"], summed.to_dict()["arms"]) == ("multiplied", "summed")


def test_synthesis_meets_a_goal_on_the_product():
    nulls = [{"theta": 50, "phi": 70, "width": 2, "depth_db": -50}]
    goal = {"sidelobe_db": -22, "main_lobe_deg": 40, "nulls": nulls}
    design = cross([11, 9], goal=goal, synthesis={"vary": "complex", "model": "array-factor"})
    array = arrayproof.synthesize(design).array
    peak = product_db(array, THETA, 0).max()
    for phi in (0, np.pi / 2):
        assert product_db(array, THETA[np.abs(THETA) > np.radians(20)], phi).max() - peak <= -22
    assert product_db(array, np.radians(np.linspace(49, 51, 41)), np.radians(70)).max() - peak <= -50


def test_positions_of_a_mills_cross_are_refused():
    with pytest.raises(arrayproof.InputError, match="share their center"):
        arrayproof.synthesize(cross(synthesis={"vary": "positions"}))


@pytest.mark.solver
def test_each_arm_is_driven_in_a_run_of_its_own():
    design = changed(cross(3), simulation={"quality": "draft"})
    result = arrayproof.verify(design)
    assert result.solver_runs == 2
    assert result.full_wave.realized_gain_dbi is None
    near = np.abs(result.cuts.theta_deg) < 20
    levels = result.cuts.levels_db
    np.testing.assert_allclose(levels["full_wave"][:, near], levels["ideal"][:, near], atol=2)
