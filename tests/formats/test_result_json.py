import json
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.formats.result_json import result_document, result_json


@given(st.lists(st.floats()))
def test_finite_numbers_survive_and_the_others_are_null(values):
    text = result_json(result_document({"a": {"b": np.array(values)}, "c": (np.intp(3), np.True_)}))
    expected = [value if math.isfinite(value) else None for value in values]
    assert json.loads(text) == {"format": 1, "a": {"b": expected}, "c": [3, True]}
