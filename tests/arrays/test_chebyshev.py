import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.arrays.tapers import window
from arrayproof.design.excitation_spec import Taper


@given(st.integers(3, 2000), st.floats(-100, -5))
def test_the_pattern_is_dolphs_polynomial(count, level):
    weights = window(Taper(kind="chebyshev", sidelobe_db=level), count)
    half_phase, ratio = np.linspace(0, np.pi / 2, 50), 10 ** (-level / 20)
    pattern = np.cos(np.outer(half_phase, 2 * np.arange(count) - (count - 1))) @ weights
    x = np.cosh(np.arccosh(ratio) / (count - 1)) * np.cos(half_phase)
    expected = np.polynomial.Chebyshev.basis(count - 1)(x) / ratio
    np.testing.assert_allclose(pattern / pattern[0], expected, atol=1e-7)
    assert weights.max() == 1
