"""The weights for MATLAB and Octave."""

from io import BytesIO

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.weight_columns import weight_columns, weight_settings

# In place of SciPy's, which holds the time.
_HEADER = b"MATLAB 5.0 MAT-file, written by arrayproof".ljust(116)


def _files(bundle: Bundle) -> dict[str, bytes]:
    from scipy.io import savemat

    # As doubles: MATLAB rounds any product with an integer.
    columns = {name: values.astype(float) for name, values in weight_columns(bundle).items()}
    stream = BytesIO()
    savemat(stream, {**weight_settings(bundle), **columns, "weights": bundle.array.weights}, oned_as="column")
    return {"weights.mat": _HEADER + stream.getvalue()[len(_HEADER) :]}


EXPORT = Export("mat", "Positions, weights and hardware codes for MATLAB", "array", _files)
