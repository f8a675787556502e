"""The S-matrix of a characterized board, or the reflection of a feed network."""

import numpy as np

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.touchstone import touchstone_name, touchstone_text
from arrayproof.patterns.network.characterized import CharacterizedArray


def _files(bundle: Bundle) -> dict[str, bytes]:
    if bundle.board.has_network and (driven := bundle.driven):
        scattering = (driven.reflected / driven.incident)[..., None]
        one_port = CharacterizedArray(
            driven.frequency, np.zeros((1, 2)), driven.pattern, driven.band, scattering
        )
        return {touchstone_name(1): touchstone_text(one_port, None).encode()}
    array = bundle.characterized
    assert array is not None
    if not array.has_match:
        bundle.warn("The imported set has no S-matrix, so no Touchstone file was written.")
        return {}
    return {touchstone_name(len(array.positions)): touchstone_text(array, bundle.port_rows).encode()}


EXPORT = Export("touchstone", "The S-matrix, for 50 ohm", "characterization", _files)
