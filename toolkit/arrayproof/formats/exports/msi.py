"""The two principal cuts, for radio planning tools."""

import numpy as np

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.far_fields import gain_pattern
from arrayproof.formats.fields.msi import ANGLES_DEG, PLANES_DEG, msi_text
from arrayproof.patterns.sky import decibels, power


def _files(bundle: Bundle) -> dict[str, bytes]:
    planes = np.radians(list(PLANES_DEG.values()))[:, None]
    gain_dbi = decibels(power(gain_pattern(bundle), np.radians(ANGLES_DEG), planes))
    if bundle.design.excitation.steer.theta and bundle.design.excitation.steer.phi % 90:
        bundle.warn("The beam is steered out of both planes of the MSI file, whose gain is their highest.")
    text = msi_text(bundle.design.title or "array", bundle.design.frequency, gain_dbi)
    return {"pattern.msi": text.encode()}


EXPORT = Export("msi", "MSI Planet: realized gain in the two principal planes", "run", _files)
