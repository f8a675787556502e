import numpy as np
import pytest
from scipy.optimize import least_squares

from arrayproof.core.fitting import fit_within


@pytest.mark.parametrize("seed", range(20))
def test_a_fit_is_scipys_inside_the_bounds_and_on_them(seed):
    random, time = np.random.default_rng(seed), np.linspace(0, 2, 30)

    def curve(unknowns):
        return unknowns[0] * np.exp(-unknowns[1] * time) + unknowns[2]

    data = curve(random.uniform(0.5, 3, 3)) + random.normal(0, 0.02, len(time))
    start, bounds = np.full(3, 1.5), np.array([[1.0] * 3, [2.5] * 3])
    expected = least_squares(lambda x: curve(x) - data, start, bounds=bounds, ftol=1e-14, gtol=1e-14).x
    assert fit_within(lambda x: curve(x) - data, start, bounds, np.ones(3)) == pytest.approx(
        expected, abs=1e-5
    )
