"""What a feed network gives the patches, against the weights that it is meant to carry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.patterns.sky import decibels


@dataclass(frozen=True, eq=False)
class FeedResponse:
    """At the design frequency, for an incident wave of 1."""

    excitations: Complexes  # (elements,): each patch's voltage
    lost_power: float  # in the copper and the substrate away from the patches

    def arrays(self, prefix: str = "") -> dict[str, Any]:
        """For an .npz file."""
        return {f"{prefix}feed/{name}": value for name, value in vars(self).items()}

    @classmethod
    def stored_in(cls, file: Mapping[str, Any], prefix: str = "") -> "FeedResponse | None":
        """What `arrays` gave, if the file has it."""
        if f"{prefix}feed/excitations" not in file:
            return None
        return cls(file[f"{prefix}feed/excitations"], float(file[f"{prefix}feed/lost_power"]))


def scaled_to(excitations: Complexes, weights: Complexes) -> Complexes:
    """With the power of `weights`, and the common phase that brings them nearest. Both are (elements,)."""
    turn = np.exp(1j * np.angle(np.vdot(excitations, weights)))
    return np.asarray(excitations * turn * np.linalg.norm(weights) / np.linalg.norm(excitations))


def excitation_error_db(excitations: Complexes, weights: Complexes) -> float:
    """The power of their difference over that of the weights, but for a common factor."""
    difference = scaled_to(excitations, weights) - weights
    return float(decibels(np.vdot(difference, difference).real / np.vdot(weights, weights).real))
