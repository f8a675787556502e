"""The S-matrix of a characterized board."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.touchstone import touchstone_name, touchstone_text


def _files(bundle: Bundle) -> dict[str, bytes]:
    array = bundle.characterized
    assert array is not None
    if not array.has_match:
        bundle.warn("The imported set has no S-matrix, so no Touchstone file was written.")
        return {}
    return {touchstone_name(len(array.positions)): touchstone_text(array, bundle.port_rows).encode()}


EXPORT = Export("touchstone", "The S-matrix, for 50 ohm", "characterization", _files)
