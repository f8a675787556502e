"""What may vary: the weights as a linear function of real unknowns."""

from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Complexes


@dataclass(frozen=True, eq=False)
class Parameters:
    """weights = basis @ x. The columns are orthonormal over the reals, so |x| is the weights' norm."""

    basis: Complexes  # (N, K)
    reference: Complexes  # the untapered weights, (N,)
    nonnegative: bool
    moves_beam: bool


def amplitudes(phases: Complexes) -> Parameters:
    """Non-negative amplitudes on fixed unit phasors."""
    return Parameters(np.diag(phases), phases, nonnegative=True, moves_beam=False)


def complex_weights(steering: Complexes) -> Parameters:
    basis = np.hstack([np.diag(steering), np.diag(1j * steering)])
    return Parameters(basis, steering, nonnegative=False, moves_beam=True)
