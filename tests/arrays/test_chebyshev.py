import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from arrayproof.arrays.tapers import window
from arrayproof.design.excitation_spec import Taper


@pytest.mark.filterwarnings("ignore:This window is not suitable")
@given(st.integers(3, 2000), st.floats(-100, -5))
def test_the_taper_is_scipys(count, level):
    found = window(Taper(kind="chebyshev", sidelobe_db=level), count)
    np.testing.assert_allclose(found, chebwin(count, -level), atol=1e-7)
