"""The pattern of which only a table of cuts is left."""

from pathlib import Path

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.formats.fields.coverage import cut_of
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN
from arrayproof.formats.fields.pattern_file import read_far_fields
from arrayproof.formats.fields.table_values import CST_DRIVE_W

_VOLTS_AT_0_DB = VOLTS_FOR_GAIN * np.sqrt(CST_DRIVE_W)  # as a table of levels is read


class CutsOnly:
    """A `Pattern` with a peak of 1 and no phase. It is NaN behind the board, and refuses other planes."""

    def __init__(self, path: Path, electrical_radius: float) -> None:
        self._path, self._far, self.electrical_radius = path, read_far_fields(path)[0], electrical_radius

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta_deg, phi_deg = np.broadcast_arrays(np.degrees(theta), np.degrees(phi))
        sizes = np.empty(theta_deg.shape)
        for plane in np.unique(phi_deg):
            if np.isnan(cut_of(self._far, plane, np.array([1.0]))[0]):
                raise InputError(
                    f"{self._path.parent} holds the full-wave pattern only in its cuts, which are at "
                    "`result.cuts.phi_deg`. `arrayproof.verify` of the folder gives every direction."
                )
            sizes[phi_deg == plane] = cut_of(self._far, plane, theta_deg[phi_deg == plane])
        return (sizes / _VOLTS_AT_0_DB)[..., None].astype(complex)
