"""The weights for NumPy."""

from io import BytesIO
from typing import Any

import numpy as np

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.weight_columns import weight_columns, weight_settings


def _files(bundle: Bundle) -> dict[str, bytes]:
    arrays: dict[str, Any] = {**weight_settings(bundle), **weight_columns(bundle)}
    stream = BytesIO()
    np.savez(stream, **arrays, weights=bundle.array.weights)
    return {"weights.npz": stream.getvalue()}


EXPORT = Export("npz", "Positions, weights and hardware codes for NumPy", "array", _files)
